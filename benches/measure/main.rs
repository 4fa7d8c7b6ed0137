//! The benchmarks of `docs/benchmarks.md`. Each checks every answer and prints a Markdown table.

#[path = "../../tests/common/corpus.rs"]
mod corpus;
#[path = "../../tests/common/philosophers.rs"]
mod philosophers;

mod contest;
mod paper;
mod pep;
mod process;
mod throughput;

use std::path::PathBuf;

use clap::{Parser, Subcommand};

#[derive(Parser)]
struct Args {
    #[command(subcommand)]
    benchmark: Option<Benchmark>,
    /// Cargo passes this
    #[arg(long, global = true, hide = true)]
    bench: bool,
}

#[derive(Subcommand)]
enum Benchmark {
    /// Contest questions, beside verifypn
    Contest(contest::Args),
    /// The time for the paper's tables, in the automatic mode and on clasp
    PaperTimes { cunf_examples: PathBuf },
    /// The bounds of the paper's tables, on one back end
    PaperBounds { cunf_examples: PathBuf, backend: String },
    /// The deadlock question and its smallest bounds, for the PEP nets of the corpus
    Pep { corpus: PathBuf },
    /// How fast PNML is read
    Reading { corpus: PathBuf },
    /// How fast dumps are written, and how that scales (the default)
    Dumping,
}

fn main() {
    match Args::parse().benchmark.unwrap_or(Benchmark::Dumping) {
        Benchmark::Contest(args) => contest::run(&args),
        Benchmark::PaperTimes { cunf_examples } => paper::times(&cunf_examples),
        Benchmark::PaperBounds { cunf_examples, backend } => {
            paper::bounds(&cunf_examples, &backend);
        }
        Benchmark::Pep { corpus } => pep::run(&corpus),
        Benchmark::Reading { corpus } => throughput::reading(&corpus),
        Benchmark::Dumping => throughput::dumping(),
    }
}

fn print_header(titles: &[&str]) {
    println!("\n| {} |\n|{}", titles.join(" | "), "---|".repeat(titles.len()));
}

fn geometric_mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) =
        values.fold((0.0, 0.0), |(sum, count): (f64, f64), value| (sum + value.ln(), count + 1.0));
    (sum / count).exp()
}
