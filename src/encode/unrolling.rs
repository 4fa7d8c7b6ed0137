//! The executions of a net, one step at a time.

use crate::base::index::narrow;
use crate::formula::Normal;
use crate::net::{Net, Transition};
use crate::problem::{Problem, Scope};
use crate::program::{Builder, Literal, Symbol};
use crate::trace::{End, Semantics, Trace};

/// The atoms of one step.
#[derive(Default)]
pub(super) struct Step {
    /// In the order of the scope, and only those that can fire this early.
    pub firings: Vec<(Transition, Literal)>,
    /// The bodies under which the step overfills a place, if the unrolling watches for that.
    pub overfills: Vec<[Literal; 2]>,
}

/// A program whose stable models are the executions of a net.
///
/// An atom exists only from the step where it can first hold; before that its literal is false.
pub(crate) struct Unrolling {
    pub program: Builder,
    pub(super) net: Net,
    pub(super) scope: Scope,
    pub(super) semantics: Semantics,
    pub(super) watches_overfill: bool,
    pub(super) markings: Vec<Vec<Literal>>,
    pub(super) steps: Vec<Step>,
    /// The paper's `live` for the markings that were asked about.
    pub(super) live: Vec<Option<Literal>>,
    /// The paper's `idle(i)`, where defined.
    pub(super) idle: Vec<Literal>,
    /// The paper's `el(i)`, where defined.
    pub(super) loops_to: Vec<Literal>,
}

impl Unrolling {
    /// No steps yet, from the problem's initial markings.
    pub(crate) fn from_start(problem: &Problem, scope: Scope, semantics: Semantics) -> Self {
        let mut unrolling = Self::from_places(&problem.net, &problem.fixed, scope, semantics);
        unrolling.program.group("The initial condition");
        let admitted = unrolling.satisfies_initial_condition(problem);
        unrolling.program.forbid([!admitted]);
        unrolling
    }

    /// No steps yet, from any marking, one transition at a time.
    pub(crate) fn from_anywhere(net: &Net, scope: Scope) -> Self {
        Self::from_places(net, &vec![None; net.place_count()], scope, Semantics::Interleaving)
    }

    fn from_places(net: &Net, fixed: &[Option<bool>], scope: Scope, semantics: Semantics) -> Self {
        let mut program = Builder::default();
        program.group("The initial marking");
        let initial = net.places().map(|place| match fixed[place] {
            None => program.choose(Symbol::Marked(place, 0), []),
            Some(true) => program.define(Symbol::Marked(place, 0), [[]]),
            Some(false) => Literal::FALSE,
        });
        Self {
            markings: vec![initial.collect()],
            program,
            net: net.clone(),
            scope,
            semantics,
            watches_overfill: false,
            steps: Vec::new(),
            live: vec![None],
            idle: Vec::new(),
            loops_to: Vec::new(),
        }
    }

    /// Whether marking 0 is one of the problem's initial markings.
    pub(crate) fn is_initial(&mut self, problem: &Problem) -> Literal {
        let admitted = self.satisfies_initial_condition(problem);
        let fixed = self.markings[0]
            .iter()
            .zip(&problem.fixed)
            .filter_map(|(place, &value)| Some(place.with_sign(value?)));
        self.program.all(Symbol::Auxiliary, fixed.chain([admitted]))
    }

    fn satisfies_initial_condition(&mut self, problem: &Problem) -> Literal {
        problem
            .start
            .condition
            .as_ref()
            .map_or(Literal::TRUE, |condition| self.satisfies(&Normal::of(condition, true), 0))
    }

    /// The number of steps so far.
    pub(crate) fn bound(&self) -> usize {
        self.steps.len()
    }

    /// For each place, whether it is marked after `at` steps.
    pub(crate) fn marking(&self, at: usize) -> &[Literal] {
        &self.markings[at]
    }

    pub(crate) fn firings(&self, step: usize) -> &[(Transition, Literal)] {
        &self.steps[step].firings
    }

    pub(crate) fn add_step(&mut self) {
        self.program.forget_rules();
        let (step, marking) = match self.semantics {
            Semantics::Step | Semantics::Interleaving => self.concurrent_step(),
            Semantics::Serial => self.serial_step(),
        };
        self.steps.push(step);
        self.markings.push(marking);
        self.live.push(None);
    }

    /// Defines whether the last step fires nothing.
    pub(crate) fn define_idle(&mut self) -> Literal {
        let at = self.bound() - 1;
        self.program.group("Idling");
        let nothing_fires = self.steps[at].firings.iter().map(|&(_, fires)| !fires);
        let idle = self.program.define(Symbol::Timed(&"idle", narrow(at)), [nothing_fires]);
        self.idle.push(idle);
        idle
    }

    /// Idle steps come first, so that a short execution has one model rather than many.
    pub(super) fn idle_only_at_first(&mut self) {
        self.define_idle();
        if let [.., earlier, later] = self.idle[..] {
            self.program.forbid([later, !earlier]);
        }
    }

    /// `X` would see any other idle step, but a deadlock repeats anyway.
    pub(super) fn idle_only_in_deadlock(&mut self) {
        let live = self.live(self.bound() - 1);
        let idle = self.define_idle();
        self.program.forbid([idle, live]);
    }

    /// Whether the last step puts a second token on a place.
    pub(super) fn last_step_overfills(&mut self) -> Literal {
        let Some(step) = self.steps.last_mut() else { return Literal::FALSE };
        let bodies = std::mem::take(&mut step.overfills);
        self.program.group("A second token on a place");
        self.program.define(Symbol::Timed(&"overfills", narrow(self.steps.len() - 1)), bodies)
    }

    /// The execution that a model describes, without its idle steps.
    pub(crate) fn trace(&self, holds: impl Fn(Literal) -> bool) -> Trace {
        let initial = self.markings[0].iter().map(|&marked| u64::from(holds(marked))).collect();
        let mut trace = Trace { initial, steps: Vec::new(), end: End::Open };
        for (at, step) in self.steps.iter().enumerate() {
            if self.loops_to.get(at).is_some_and(|&loops| holds(loops)) {
                trace.end = End::Loop(trace.steps.len());
            }
            let fired: Vec<Transition> =
                step.firings.iter().filter(|&&(_, fires)| holds(fires)).map(|&(t, _)| t).collect();
            if !fired.is_empty() {
                trace.steps.push(fired);
            }
        }
        trace
    }
}

/// The literals under which a transition is enabled in a marking.
pub(super) fn enabling<'a>(
    net: &'a Net,
    marking: &'a [Literal],
    transition: Transition,
) -> impl Iterator<Item = Literal> + Clone + 'a {
    net.needed_marks(transition).map(|(place, marked)| marking[place].with_sign(marked))
}
