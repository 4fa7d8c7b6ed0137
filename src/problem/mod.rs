//! A net, a start and a goal: what every method works on. Its simplification, and the way back.

mod instance;
mod reduce;
mod scope;
mod simplify;
mod starts;

pub(crate) use instance::{Goal, Problem};
pub(crate) use reduce::WayBack;
pub(crate) use scope::Scope;
