//! How `check` and `decode` show a result.

use std::path::PathBuf;

use anyhow::Result;
use ptbmc::{Outcome, TextStyle};

use super::output::{self, shown};
use super::question::{Instance, QuestionArgs};

#[derive(clap::Args)]
pub struct PresentationArgs {
    /// Print one line of JSON per property
    #[arg(long)]
    json: bool,
    /// Print the contest's FORMULA lines, for decided properties only
    #[arg(long, conflicts_with = "json")]
    mcc: bool,
    /// Show long lists and traces in full, and say why a proof holds
    #[arg(long, short)]
    pub verbose: bool,
    /// Write a page that plays the trace on the net
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write the trace's causal order for Graphviz
    #[arg(long, value_name = "FILE")]
    dot: Option<PathBuf>,
}

impl PresentationArgs {
    /// Before any work is done: refuses pictures that could not be written, and warns of what the
    /// contest's lines cannot say.
    pub fn validate(&self, question: &QuestionArgs, instance: &Instance) -> Result<()> {
        for path in self.html.iter().chain(&self.dot) {
            instance.only_property("a picture")?;
            question.refuse_to_overwrite(path)?;
        }
        if self.mcc { instance.warn_if_vacuous() } else { Ok(()) }
    }

    /// Tells whether anyone still reads.
    pub fn present(&self, outcome: &Outcome) -> Result<bool> {
        if !outcome.property().is_supported() {
            output::note(outcome);
        }
        let is_read = if self.json {
            output::print_json(outcome)?
        } else if self.mcc {
            outcome.to_contest_line().map_or(Ok(true), output::print)?
        } else {
            let mut style = TextStyle::default();
            (style.verbose, style.colour) = (self.verbose, output::wants_colour());
            !outcome.property().is_supported() || output::print(outcome.to_text(style))?
        };
        for (path, draw) in
            [(&self.html, Outcome::to_html as fn(&Outcome) -> _), (&self.dot, Outcome::to_dot)]
        {
            let Some(path) = path else { continue };
            match draw(outcome) {
                Some(picture) => output::save(path, picture)?,
                None => output::note(format!(
                    "there is no trace to show, so {} was not written",
                    shown(path)
                )),
            }
        }
        Ok(is_read)
    }
}
