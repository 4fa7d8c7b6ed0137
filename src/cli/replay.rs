//! `ptbmc replay`: check saved results with no solver.

use std::path::PathBuf;

use anyhow::Result;
use ptbmc::printable;

use super::exit::Exit;
use super::output;
use super::question::{Instance, QuestionArgs};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    question: QuestionArgs,
    /// What `ptbmc --json` printed; `-` is standard input
    #[arg(long, value_name = "RESULT.json")]
    trace: PathBuf,
}

pub fn run(args: &Args) -> Result<Exit> {
    let Instance { net, properties, options } = args.question.load()?;
    let shown = match (&args.question.property, &properties[..]) {
        (Some(_), [picked]) => ptbmc::replay_one(&net, picked, &options.start, &args.trace)?,
        _ => ptbmc::replay(&net, &properties, &options.start, &args.trace)?,
    };
    for property in shown {
        output::print(format!(
            "The trace for {} replays, and shows what it claims.",
            printable(property.name())
        ))?;
    }
    Ok(Exit::Nothing)
}
