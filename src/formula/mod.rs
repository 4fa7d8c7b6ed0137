//! Formulas and conditions: syntax, parsers, normal form, and evaluation on a word.

mod contest;
mod evaluate;
mod lexer;
mod normal;
mod parser;
mod print;
mod property;
mod start;
mod syntax;
mod test;

pub(crate) use evaluate::{Truth, Word};
pub(crate) use normal::{Normal, Shape, Sub, TestId};
pub use property::Property;
pub(crate) use property::Question;
pub use start::Start;
pub(crate) use syntax::{Binary, Comparison, Formula, Proposition, Relation, Sum, Unary};
pub(crate) use test::{Test, visible_transitions};
