//! The built-in solver: `CaDiCaL`, compiled in, on the completion.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::{Duration, Instant};

use cadical_sys::{CaDiCal, Status, Terminator};

use super::{Failure, Model, Session, SolverError, Usage};
use crate::base::control::{Control, Halt};
use crate::base::memory;
use crate::program::{Completion, Literal, Program};

const MEMORY_CHECK_INTERVAL: Duration = Duration::from_millis(20);
const CLAUSES_BETWEEN_CHECKS: usize = 4096;

pub(crate) fn version() -> String {
    format!("CaDiCaL {}", CaDiCal::version())
}

pub(crate) struct Builtin {
    solver: CaDiCal,
    completion: Completion,
    watch: Rc<RefCell<Watch>>,
    usage: Usage,
}

/// Decides when the solver has to stop, and remembers why.
struct Watch {
    control: Control,
    memory_limit: Option<u64>,
    memory_checked: Instant,
    halt: Option<Halt>,
}

impl Watch {
    fn proceed(&mut self) -> Result<(), Halt> {
        self.control.proceed()?;
        if self.memory_checked.elapsed() > MEMORY_CHECK_INTERVAL {
            self.memory_checked = Instant::now();
            if memory::is_short(self.memory_limit) {
                return Err(Halt::Memory);
            }
        }
        Ok(())
    }
}

struct Watcher(Rc<RefCell<Watch>>);

impl Terminator for Watcher {
    fn terminated(&mut self) -> bool {
        let mut watch = self.0.borrow_mut();
        if watch.halt.is_none() {
            watch.halt = watch.proceed().err();
        }
        watch.halt.is_some()
    }
}

impl Builtin {
    pub(crate) fn new(control: Control, memory_limit: Option<u64>) -> Self {
        let watch = Rc::new(RefCell::new(Watch {
            control,
            memory_limit,
            memory_checked: Instant::now(),
            halt: None,
        }));
        let mut solver = CaDiCal::new();
        solver.connect_terminator(Watcher(Rc::clone(&watch)));
        Self { solver, completion: Completion::default(), watch, usage: Usage::default() }
    }

    /// For thousands of easy questions. Trying empty places first gives small markings as models.
    pub(crate) fn for_small_questions(control: Control, memory_limit: Option<u64>) -> Self {
        let mut builtin = Self::new(control, memory_limit);
        for option in ["phase", "lucky", "inprocessing"] {
            builtin.solver.set(option, 0);
        }
        builtin
    }

    /// Adds an integrity constraint without constants.
    pub(crate) fn forbid(&mut self, body: &[Literal]) {
        for &literal in body {
            self.solver.add(self.dimacs(!literal));
        }
        self.solver.add(0);
    }

    /// Like `forbid`, for the next call of `is_satisfiable` only.
    pub(crate) fn forbid_once(&mut self, body: &[Literal]) {
        for &literal in body {
            self.solver.constrain(self.dimacs(!literal));
        }
        self.solver.constrain(0);
    }

    /// No assumption is a constant.
    pub(crate) fn is_satisfiable(&mut self, assumptions: &[Literal]) -> Result<bool, Halt> {
        self.watch.borrow_mut().proceed()?;
        for &literal in assumptions {
            self.solver.assume(self.dimacs(literal));
        }
        let started = Instant::now();
        let status = self.solver.solve();
        self.usage.solving += started.elapsed();
        match status {
            Status::SATISFIABLE => Ok(true),
            Status::UNSATISFIABLE => Ok(false),
            Status::UNKNOWN => {
                Err(self.watch.borrow_mut().halt.take().unwrap_or(Halt::Interrupted))
            }
        }
    }

    /// After a satisfiable call: the value of a literal that is no constant.
    pub(crate) fn holds(&mut self, literal: Literal) -> bool {
        (self.solver.val(self.dimacs(literal.atom().into())) > 0) == literal.is_positive()
    }

    /// After an unsatisfiable call: whether the refutation used this assumption.
    pub(crate) fn needed(&mut self, assumption: Literal) -> bool {
        self.solver.failed(self.dimacs(assumption))
    }

    fn dimacs(&self, literal: Literal) -> i32 {
        self.completion.lit(literal).to_dimacs()
    }
}

impl Session for Builtin {
    fn add(&mut self, layer: Program) -> Result<(), Failure> {
        let started = Instant::now();
        self.completion.add(&layer).map_err(|error| SolverError(error.to_string()))?;
        drop(layer);
        let clauses = std::mem::take(&mut self.completion.cnf.clauses);
        let variables = self.completion.cnf.variable_count();
        self.solver.resize(i32::try_from(variables).map_err(|_| Halt::Memory)?);
        for (number, clause) in clauses.iter().enumerate() {
            if number % CLAUSES_BETWEEN_CHECKS == 0 {
                self.watch.borrow_mut().proceed()?;
            }
            for lit in clause {
                self.solver.add(lit.to_dimacs());
            }
            self.solver.add(0);
        }
        self.usage.cnf_size = Some((
            variables,
            clauses.len() + self.usage.cnf_size.map_or(0, |(_, clauses)| clauses),
        ));
        self.usage.translation += started.elapsed();
        Ok(())
    }

    fn solve(&mut self, assumptions: &[Literal]) -> Result<Option<Model>, Failure> {
        if !self.is_satisfiable(assumptions)? {
            return Ok(None);
        }
        let values = self
            .completion
            .variables()
            .iter()
            .map(|variable| self.solver.val(variable.to_dimacs()) > 0);
        Ok(Some(Model([true].into_iter().chain(values).collect())))
    }

    fn usage(&self) -> Usage {
        self.usage
    }
}
