//! `ptbmc backends`: the known solvers.

use anyhow::Result;
use ptbmc::{Backend, Format};
use serde::Serialize;

use super::exit::Exit;
use super::output;
use super::table::{Table, cell};

#[derive(clap::Args)]
pub struct Args {
    /// Print one line of JSON per back end
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Line<'a> {
    name: &'a str,
    reads: Format,
    found: bool,
    version: Option<String>,
    path: Option<String>,
    install: Option<&'a str>,
}

pub fn run(args: &Args) -> Result<Exit> {
    let mut table = Table::new(&["name", "reads", "status", "version", "path, or how to install"]);
    for backend in Backend::all()? {
        let line = Line {
            name: backend.name(),
            reads: backend.format(),
            found: backend.is_installed(),
            version: backend.version(),
            path: backend.executable().map(|path| path.to_string_lossy().into_owned()),
            install: backend.install_hint(),
        };
        if args.json {
            output::print_json(&line)?;
        }
        let status = if line.found { "found" } else { "missing" };
        table.push(&[
            line.name.to_owned(),
            line.reads.to_string(),
            status.to_owned(),
            cell(line.version),
            cell(line.path.as_deref().or(line.install)),
        ]);
    }
    if !args.json {
        table.print(false)?;
    }
    Ok(Exit::Nothing)
}
