//! One way to satisfy a condition, drawn at random. The walk spares what it has reached of it, and
//! so gets many components to their goals at once, which chance alone seldom does.

use fastrand::Rng;

use crate::formula::{Normal, Predicate, Shape};
use crate::net::{Net, Place, Transition};

/// The transitions that undo more of the drawn way than they do for it.
pub(super) fn spoilers(net: &Net, condition: &Normal, random: &mut Rng) -> Vec<Transition> {
    let mut gains: Vec<(Transition, i64)> = Vec::new();
    for (place, marked) in wishes(net, condition, random) {
        let gain = if marked { 1 } else { -1 };
        gains.extend(net.fillers(place).iter().map(|&transition| (transition, gain)));
        gains.extend(net.drainers(place).iter().map(|&transition| (transition, -gain)));
    }
    gains.sort_unstable();
    let is_spoiler =
        |gains: &&[(Transition, i64)]| gains.iter().map(|&(_, gain)| gain).sum::<i64>() < 0;
    gains.chunk_by(|a, b| a.0 == b.0).filter(is_spoiler).map(|gains| gains[0].0).collect()
}

fn wishes(net: &Net, condition: &Normal, random: &mut Rng) -> Vec<(Place, bool)> {
    let mut is_wished = vec![false; condition.shapes.len()];
    is_wished[condition.root()] = true;
    let mut wishes = Vec::new();
    for (sub, shape) in condition.subs().rev() {
        match shape {
            _ if !is_wished[sub] => {}
            Shape::Or(operands) => is_wished[operands[random.usize(..operands.len())]] = true,
            &Shape::Predicate(predicate, positive) => match &condition.predicates[predicate] {
                Predicate::Fireable(any) if positive => {
                    wishes
                        .extend(random.choice(any).into_iter().flat_map(|&t| net.needed_marks(t)));
                }
                Predicate::Live | Predicate::Overfills => {}
                predicate => wishes.extend(
                    predicate
                        .support(net)
                        .into_iter()
                        .map(|(place, helps)| (place, helps == positive)),
                ),
            },
            _ => shape.operands().for_each(|operand| is_wished[operand] = true),
        }
    }
    wishes.sort_unstable();
    wishes.dedup();
    wishes
}
