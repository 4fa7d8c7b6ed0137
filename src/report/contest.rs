//! The answer lines of the Model Checking Contest.

use crate::base::text::printable;
use crate::formula::Property;
use crate::search::Outcome;

impl Outcome {
    /// `FORMULA <id> TRUE|FALSE TECHNIQUES …`, if the property is decided.
    pub fn to_contest_line(&self) -> Option<String> {
        let answer = if self.answer()? { "TRUE" } else { "FALSE" };
        let id = match self.property.name() {
            name if name == Property::deadlock().name() => "ReachabilityDeadlock".to_owned(),
            name if name == Property::one_safe().name() => "OneSafe".to_owned(),
            name => printable(name).replace(char::is_whitespace, "_"),
        };
        let techniques = self.method?.techniques;
        Some(format!("FORMULA {id} {answer} TECHNIQUES {techniques}"))
    }
}
