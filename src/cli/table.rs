//! Rows of cells, as aligned text or as CSV.

use anyhow::Result;
use ptbmc::printable;
use unicode_width::UnicodeWidthStr;

use super::output;

pub struct Table {
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(header: &[&str]) -> Self {
        Self { rows: vec![header.iter().map(|&title| title.to_owned()).collect()] }
    }

    pub fn push(&mut self, row: &[String]) {
        self.rows.push(row.iter().map(|cell| printable(cell).into_owned()).collect());
    }

    pub fn print(&self, as_csv: bool) -> Result<bool> {
        output::print(if as_csv { self.csv()? } else { self.text() }.trim_end())
    }

    /// Columns of numbers are aligned to the right.
    fn text(&self) -> String {
        let mut lines = vec![String::new(); self.rows.len()];
        for column in 0..self.rows[0].len() {
            let cells = || {
                self.rows.iter().map(|row| if row[column].is_empty() { "-" } else { &row[column] })
            };
            let width = cells().map(UnicodeWidthStr::width).max().unwrap_or(0);
            let is_numeric = cells().skip(1).all(|cell| cell == "-" || cell.parse::<f64>().is_ok());
            for (line, cell) in lines.iter_mut().zip(cells()) {
                let padding = " ".repeat(width - cell.width());
                line.extend(if is_numeric {
                    [&padding, cell, "  "]
                } else {
                    [cell, &padding, "  "]
                });
            }
        }
        lines.iter().map(|line| line.trim_end()).collect::<Vec<_>>().join("\n")
    }

    /// A spreadsheet would run a cell that starts like a formula, so such a cell gets an apostrophe.
    fn csv(&self) -> Result<String> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for row in &self.rows {
            writer.write_record(row.iter().map(|cell| {
                if cell.trim_start().starts_with(['=', '+', '-', '@']) {
                    format!("'{cell}")
                } else {
                    cell.clone()
                }
            }))?;
        }
        Ok(String::from_utf8(writer.into_inner()?)?)
    }
}

/// An empty cell for what is not known.
pub fn cell(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}
