//! The program for one bound, as a file for any solver.

use std::io::{self, Write};
use std::sync::Arc;

use serde::Serialize;

use super::{Error, Options};
use crate::base::control::{Control, Halt};
use crate::encode::Bounded;
use crate::formula::Property;
use crate::net::Net;
use crate::problem::Problem;
use crate::program::{Format, Program, write};

/// A program that is satisfiable exactly if, on a 1-safe net, the property has an execution within
/// the bound.
#[derive(Debug)]
pub struct Dump {
    net: Net,
    program: Program,
    format: Format,
    header: Vec<String>,
}

/// The size of an instance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Size {
    /// Of the ground program.
    pub atoms: usize,
    /// Of the ground program.
    pub rules: usize,
    /// Of its completion, if that was made.
    pub variables: Option<usize>,
    /// Of its completion, if that was made.
    pub clauses: Option<usize>,
}

impl Size {
    pub(super) fn of(program: &Program) -> Self {
        Self { atoms: program.atom_numbers().len(), rules: program.rule_count(), ..Self::default() }
    }

    pub(super) fn add_layer(&mut self, layer: &Program) {
        self.atoms += layer.atom_numbers().len();
        self.rules += layer.rule_count();
    }

    pub(crate) fn with_cnf(self, cnf_size: Option<(usize, usize)>) -> Self {
        let (variables, clauses) = cnf_size.unzip();
        Self { variables, clauses, ..self }
    }
}

impl Dump {
    /// Of the options, the semantics, the initial markings, the memory limit and the interrupt count.
    ///
    /// # Errors
    ///
    /// If the property is not supported, the semantics does not suit it, the program is too large,
    /// or memory runs out.
    pub fn new(
        net: &Net,
        property: &Property,
        options: &Options,
        bound: usize,
        format: Format,
    ) -> Result<Self, Error> {
        let semantics = options.semantics_for(property)?;
        let problem = Problem::new(net, &options.start, &property.question)
            .map_err(|reason| Error::Unsupported(format!("{}: {reason}", property.name)))?;
        let Bounded { program, .. } =
            Bounded::encode(&problem, semantics, bound, format.into(), &control(options)).map_err(
                |halt| match halt {
                    Halt::TooLarge => Error::TooLarge(bound),
                    Halt::Memory => Error::OutOfMemory,
                    _ => Error::Interrupted,
                },
            )?;
        let header = vec![
            format!(
                "made by ptbmc {}: dump --semantics {semantics} --bound {bound} --format {format}",
                env!("CARGO_PKG_VERSION")
            ),
            format!(
                "net: {} places, {} transitions, {} arcs",
                net.place_count(),
                net.transition_count(),
                net.arc_count()
            ),
            format!("property: {}", property.name),
            format!("initial markings: {}", options.start.spelled(net)),
            format!(
                "satisfiable exactly if there is a {} within the bound, given a 1-safe net",
                property.question.evidence()
            ),
        ];
        Ok(Self { net: net.clone(), program, format, header })
    }

    /// The same input always gives the same bytes. The output needs no buffer.
    ///
    /// # Errors
    ///
    /// If writing fails.
    pub fn write(&self, out: impl Write) -> io::Result<Size> {
        self.write_under(&Options::default(), out)
    }

    /// Like [`write`](Self::write), under the interrupt and the memory limit of the options.
    ///
    /// # Errors
    ///
    /// If writing fails or is interrupted, or, with [`io::ErrorKind::OutOfMemory`], memory runs out.
    pub fn write_under(&self, options: &Options, out: impl Write) -> io::Result<Size> {
        let Self { net, program, format, header } = self;
        let cnf_size = write::write(program, net, *format, header, &control(options), out)?;
        Ok(Size::of(program).with_cnf(cnf_size))
    }
}

fn control(options: &Options) -> Control {
    Control {
        interrupts: vec![Arc::clone(&options.interrupt)],
        memory_limit: options.memory_limit,
        ..Control::default()
    }
}
