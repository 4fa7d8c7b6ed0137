//! Formulas and conditions: syntax, parsers, normal form, and evaluation on a word.

mod property;
mod syntax;

pub use property::Property;
pub(crate) use property::Question;
pub(crate) use syntax::{Binary, Comparison, Formula, Proposition, Relation, Sum, Unary};
