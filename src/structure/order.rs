//! The order of transitions within a serial step.

use crate::net::{Net, Transition};

/// The transitions that could fire if tokens were never used up, depth first from the initial
/// marking. No other transition ever fires.
pub(crate) fn sweep(net: &Net, fixed: &[Option<bool>]) -> Vec<Transition> {
    let mut is_reached: Vec<bool> = fixed.iter().map(|&value| value != Some(false)).collect();
    let mut missing: Vec<usize> = net
        .transitions()
        .map(|t| net.preset(t).iter().filter(|&&place| !is_reached[place]).count())
        .collect();
    let mut ready: Vec<Transition> =
        net.transitions().rev().filter(|&t| net.is_viable(t) && missing[t] == 0).collect();
    let mut order = Vec::new();
    while let Some(transition) = ready.pop() {
        order.push(transition);
        for &place in net.postset(transition) {
            if !std::mem::replace(&mut is_reached[place], true) {
                for &consumer in net.consumers(place).iter().rev() {
                    missing[consumer] -= 1;
                    if missing[consumer] == 0 {
                        ready.push(consumer);
                    }
                }
            }
        }
    }
    order
}
