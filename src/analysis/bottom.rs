//! The bottom components of the explored markings: those that no firing leaves. Every execution can
//! get into one, and can then do again and again whatever is possible there.

use super::scene::Scene;
use crate::base::control::{Control, Halt};
use crate::base::graph::components;
use crate::base::index::narrow;
use crate::base::lists::Lists;
use crate::base::pool::Lease;
use crate::net::Transition;
use crate::space::{Space, Stored};
use crate::trace::Trace;

/// An edge and a marking take about so many bytes while the components are found.
const BYTES_PER_EDGE: usize = 8;
const BYTES_PER_MARKING: usize = 56;
const MOST_EDGES: usize = 1 << 30;

pub(super) struct Bottom {
    /// A shortest trace into the component.
    pub trace: Trace,
    /// The transitions that never fire there.
    pub dead: Vec<Transition>,
}

pub(super) enum Bottoms {
    /// Not all markings have been explored, or time or memory is short.
    Unknown,
    AllFine,
    /// The one that is nearest to the start.
    Faulty(Bottom),
}

/// The test gets the markings of each bottom component, and how many transitions fire there.
pub(super) fn find_faulty(
    scene: &Scene,
    control: &Control,
    is_faulty: impl Fn(&Space, &[u32], usize) -> bool,
) -> Bottoms {
    let Some(explored) = scene.explored() else { return Bottoms::Unknown };
    let (space, mut lease) = (&explored.space, scene.knowledge.pool.lease(100));
    let Ok(successors) = successors(space, &mut lease, control) else { return Bottoms::Unknown };
    let mut component_of = vec![0; space.len()];
    let mut nearest = None;
    for (members, number) in components(&successors).iter().zip(1_u32..) {
        for &member in members {
            component_of[member as usize] = number;
        }
        let mut targets = members.iter().flat_map(|&member| &successors[member as usize]);
        let is_bottom = targets.all(|&target| component_of[target as usize] == number);
        let first = members.iter().min().copied();
        if is_bottom && nearest.as_ref().is_none_or(|(other, _)| first < *other) {
            let firing = enabled_in(space, members);
            if is_faulty(space, members, firing.len()) {
                nearest = Some((first, firing));
            }
        }
    }
    let Some((Some(first), firing)) = nearest else { return Bottoms::AllFine };
    let dead = scene.net.transitions().filter(|it| firing.binary_search(it).is_err()).collect();
    let trace = scene.way_to(space, Stored::from_index(first as usize));
    trace.map_or(Bottoms::Unknown, |trace| Bottoms::Faulty(Bottom { trace, dead }))
}

fn successors(space: &Space, lease: &mut Lease, control: &Control) -> Result<Lists<u32>, Halt> {
    let (mut successors, mut enabled) = (Lists::default(), Vec::new());
    for marking in (0..space.len()).map(Stored::from_index) {
        if marking.index() % 256 == 0 {
            let edges = successors.items().len();
            control.proceed()?;
            lease.grow_to(BYTES_PER_EDGE * edges + BYTES_PER_MARKING * space.len())?;
            if edges > MOST_EDGES {
                return Err(Halt::Memory);
            }
        }
        space.get(marking).list_enabled(&mut enabled);
        let targets = enabled.iter().filter_map(|&it| space.known_successor(marking, it));
        successors.push(targets.map(|target| narrow(target.index())));
    }
    Ok(successors)
}

/// Ascending.
fn enabled_in(space: &Space, markings: &[u32]) -> Vec<Transition> {
    let (mut all, mut enabled) = (rustc_hash::FxHashSet::default(), Vec::new());
    for &marking in markings {
        space.get(Stored::from_index(marking as usize)).list_enabled(&mut enabled);
        all.extend(&enabled);
    }
    let mut all: Vec<Transition> = all.into_iter().collect();
    all.sort_unstable();
    all
}
