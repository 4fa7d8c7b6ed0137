//! A net, a start and a goal: what every method works on.

mod goal;
mod scope;

pub(crate) use goal::{Goal, Problem};
pub(crate) use scope::Scope;
