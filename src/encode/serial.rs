//! One serial step (Ogata, Tsuchiya and Kikuno, 2004): each transition in turn may fire, in the
//! marking that those before it have left.

use super::Unrolling;
use super::unrolling::{Step, enabling};
use crate::base::index::narrow;
use crate::program::{Literal, Symbol};

impl Unrolling {
    /// The next step and the marking after it.
    pub(super) fn serial_step(&mut self) -> (Step, Vec<Literal>) {
        let (net, time) = (&self.net, narrow(self.bound()));
        let mut marking = self.markings[self.bound()].clone();
        let mut step = Step::default();
        self.program.group("Each transition in turn may fire");
        for &transition in &self.scope.transitions {
            let fires = self
                .program
                .choose(Symbol::Fires(transition, time), enabling(net, &marking, transition));
            if fires == Literal::FALSE {
                continue;
            }
            step.firings.push((transition, fires));
            if self.watches_overfill {
                step.overfills
                    .extend(net.filled(transition).iter().map(|&place| [fires, marking[place]]));
                step.overfills
                    .extend(net.has_heavy_output(transition).then_some([fires, Literal::TRUE]));
            }
            for (place, change) in net
                .changes(transition)
                .iter()
                .copied()
                .filter(|&(place, _)| self.scope.follows[place])
            {
                let symbol = Symbol::Passed(place, transition, time);
                marking[place] = if change < 0 {
                    self.program.all(symbol, [marking[place], !fires])
                } else {
                    self.program.any(symbol, [marking[place], fires])
                };
            }
            self.program.forget_rules();
        }
        (step, marking)
    }
}
