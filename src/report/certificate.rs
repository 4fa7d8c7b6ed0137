//! A proof as DIMACS files that any SAT solver can refute.

use std::io;

use crate::base::control::Control;
use crate::evidence::{Argument, Proof};
use crate::program::{Format, write};
use crate::search::Outcome;

impl Outcome {
    /// The names and contents of DIMACS files that are all unsatisfiable, and that together make
    /// the proof, that of 1-safety included. There are none unless the verdict is "proved".
    ///
    /// # Errors
    ///
    /// If an obligation cannot be turned into clauses.
    pub fn to_certificate(&self) -> io::Result<Vec<(String, Vec<u8>)>> {
        let mut files = Vec::new();
        let Some((problem, Proof { steps, argument: Argument::Inductive(proof) })) =
            self.proof.as_deref()
        else {
            return Ok(files);
        };
        if !steps.is_empty() {
            return Ok(files);
        }
        for (prefix, about, obligations) in [
            ("", self.property.name(), proof.obligations(problem)),
            ("safety-", "one-safe", proof.safety_obligations(problem)),
        ] {
            for obligation in obligations {
                let header = [
                    format!("part of a proof by ptbmc about: {about}"),
                    format!("unsatisfiable because {}", obligation.meaning),
                ];
                let mut content = Vec::new();
                write::write(
                    &obligation.program,
                    &self.net,
                    Format::Cnf,
                    &header,
                    &Control::default(),
                    &mut content,
                )?;
                files.push((format!("{prefix}{}.cnf", obligation.name), content));
            }
        }
        Ok(files)
    }
}
