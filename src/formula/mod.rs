//! Formulas and conditions: syntax, parsers, normal form, and evaluation on a word.

mod automaton;
mod condition;
mod contest;
mod dialect;
mod evaluate;
mod final_marking;
mod graph;
mod lexer;
mod linear;
mod lola;
mod normal;
mod parser;
mod predicate;
mod print;
mod property;
mod question;
mod rewrite;
mod selection;
mod selt;
mod start;
mod statements;
mod stream;
mod syntax;
mod table;
mod token;

pub(crate) use automaton::{Automaton, Letter, Promises, State};
pub(crate) use condition::Evaluator;
pub(crate) use evaluate::{Truth, Word};
pub(crate) use graph::{Edge, Graph};
pub(crate) use normal::{Normal, PredicateId, Shape, Sub};
pub(crate) use predicate::{Predicate, collected, visible_transitions};
pub use property::Property;
pub(crate) use question::{Global, Question};
pub use start::Start;
pub(crate) use syntax::{Binary, Comparison, Formula, Proposition, Relation, Sum, Unary};
pub(crate) use table::Table;
