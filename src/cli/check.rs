//! `ptbmc check`: search for an execution.

use std::fs::File;
use std::io::Read;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use ptbmc::{Backend, Checker, Outcome, Property, Semantics};

use super::exit::{Exit, UsageError};
use super::output;
use super::presentation::PresentationArgs;
use super::progress::Meter;
use super::question::{Instance, QuestionArgs};
use super::search::{self, SearchArgs};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    question: QuestionArgs,
    /// This solver answers, and no other method: a name from `ptbmc backends`, or a TOML file
    #[arg(long, value_name = "NAME", help_heading = "Search")]
    backend: Option<String>,
    /// What one step may fire
    #[arg(long, value_parser = search::semantics(), help_heading = "Search")]
    semantics: Option<Semantics>,
    #[command(flatten)]
    search: SearchArgs,
    /// Also try to prove that there is no execution at any bound
    #[arg(long)]
    prove: bool,
    /// How many cores to use [default: all]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Seed the random walk of the automatic mode
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Leave the random walk out of the automatic mode
    #[arg(long)]
    no_walk: bool,
    /// Leave proofs out of the automatic mode
    #[arg(long, conflicts_with_all = ["prove", "certificate"])]
    no_proofs: bool,
    /// Work on the whole net, where the automatic mode and proofs would reduce it first
    #[arg(long)]
    no_reductions: bool,
    #[command(flatten)]
    presentation: PresentationArgs,
    /// Write a proof as DIMACS files that any SAT solver can refute; implies --prove
    #[arg(long, value_name = "DIR")]
    certificate: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<Exit> {
    if args.backend.is_none()
        && (!args.search.solver_arg.is_empty() || args.search.keep_files.is_some())
    {
        bail!(UsageError(
            "--solver-arg and --keep-files are for an outside solver; choose one with --backend"
                .to_owned()
        ));
    }
    let backend = args.backend.as_deref().map(Backend::find).transpose()?;
    let instance = args.question.load()?;
    args.presentation.validate(&args.question, &instance)?;
    let Instance { net, properties, mut options } = instance;
    args.search.apply(&mut options);
    options.backend = backend.map(|backend| args.search.configure(backend));
    options.semantics = args.semantics;
    options.prove = args.prove || args.certificate.is_some();
    options.no_reductions = args.no_reductions;
    options.certify = args.certificate.is_some();
    (options.jobs, options.seed) = (args.jobs, args.seed);
    (options.no_walk, options.no_proofs) = (args.no_walk, args.no_proofs);
    search::catch_signals(&options)?;

    let meter = Meter::new(properties.len());
    let (mut exit, mut unreported, mut is_read) = (Exit::Nothing, properties.len(), Ok(true));
    Checker::new(&net, options).with_watcher(|progress| meter.show(progress)).check_all(
        &properties,
        |outcome| {
            (exit, unreported) = (exit.and(outcome.verdict()), unreported - 1);
            is_read = meter.finish_one(|| {
                let is_read = args.presentation.present(&outcome)?;
                args.certificate
                    .iter()
                    .try_for_each(|folder| save_certificate(&outcome, folder, &properties))?;
                anyhow::Ok(is_read)
            });
            matches!(is_read, Ok(true))
        },
    )?;
    is_read?;
    if !properties.iter().any(Property::is_supported) {
        bail!(
            "ptbmc handles none of these properties; it checks deadlock, reachability, invariants and LTL"
        );
    }
    // Freeing a large net takes as long as a quick answer.
    std::mem::forget(net);
    Ok(if unreported > 0 { exit.and(ptbmc::Verdict::Unknown) } else { exit })
}

/// With several properties, each has a folder, numbered by its position in the file.
fn save_certificate(outcome: &Outcome, folder: &Path, properties: &[Property]) -> Result<()> {
    let files = outcome.to_certificate()?;
    let name = outcome.property().name();
    let folder = match properties.iter().position(|property| property.name() == name) {
        Some(at) if properties.len() > 1 => {
            let safe_name: String = name
                .chars()
                .take(100)
                .map(|c| if c.is_ascii_alphanumeric() { c } else { '-' })
                .collect();
            folder.join(format!("{at:02}-{safe_name}"))
        }
        _ if files.is_empty() => {
            output::note("nothing was proved, so no certificate was written");
            return Ok(());
        }
        _ => folder.to_owned(),
    };
    if !files.is_empty() {
        output::create_folder(&folder)?;
        remove_earlier_certificate(&folder)?;
    }
    for (name, content) in files {
        output::save(&folder.join(name), content)?;
    }
    Ok(())
}

/// Parts of two proofs in one folder would pass for one.
fn remove_earlier_certificate(folder: &Path) -> Result<()> {
    const SIGNATURE: &[u8; 26] = b"c part of a proof by ptbmc";
    for entry in std::fs::read_dir(folder)? {
        let (path, mut start) = (entry?.path(), [0; SIGNATURE.len()]);
        if path.is_file()
            && File::open(&path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
            && start == *SIGNATURE
        {
            std::fs::remove_file(path)?;
        }
    }
    Ok(())
}
