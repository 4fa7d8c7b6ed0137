//! The marking in which a workflow is meant to end.

use rustc_hash::FxHashSet;

use super::selection::list;
use crate::base::cursor::Cursor;
use crate::base::input::{InputError, Source};
use crate::base::text::quoted;
use crate::net::{ArcKind, MAX_TOKENS, Net, Place};

impl Net {
    /// The net with this final marking, whatever its file declares: `p, q*2` is one token on `p`,
    /// two on `q`, and none elsewhere.
    ///
    /// # Errors
    ///
    /// If the text is not such a list of this net's places.
    pub fn with_final_marking(self, marking: &str) -> Result<Self, InputError> {
        let mut listed = FxHashSet::default();
        let tokens = list(marking, &['*'], |name, cursor| {
            let place = self.find_place(name)?;
            if !listed.insert(place) {
                return Err(format!("{} is listed twice; write two tokens as `p*2`", quoted(name)));
            }
            Ok((place, if cursor.eat("*") { count(cursor)? } else { 1 }))
        });
        let locate = |fault| Source::from_text("final marking", marking).locate(fault);
        Ok(self.ending_in(tokens.map_err(locate)?))
    }

    /// Whether it declares a final marking, or else has one sink, and one source with all the tokens.
    pub(crate) fn is_workflow(&self) -> bool {
        let (sources, others): (Vec<Place>, Vec<Place>) =
            self.places().partition(|&place| self.producers(place).is_empty());
        let has_one_start =
            sources.len() == 1 && others.iter().all(|&it| self.initial_tokens(it) == 0);
        self.final_marking().is_some() || (has_one_start && self.intended_end().is_ok())
    }

    /// The marked places, ascending, of the final marking: the declared one, or else one token on
    /// the only place without outgoing arcs. The error says how to give one.
    pub(crate) fn intended_end(&self) -> Result<Vec<(Place, u32)>, String> {
        if let Some(declared) = self.final_marking() {
            return Ok(declared.to_vec());
        }
        let mut is_sink = vec![true; self.place_count()];
        for arc in self.transitions().flat_map(|transition| self.arcs(transition)) {
            is_sink[arc.place] &= arc.kind == ArcKind::Output;
        }
        let sinks: Vec<Place> = self.places().filter(|&place| is_sink[place]).collect();
        let obstacle = match sinks[..] {
            [only] => return Ok(vec![(only, 1)]),
            [] => "every place has an outgoing arc".to_owned(),
            [first, second, ..] => format!(
                "{} places have no outgoing arc, such as {} and {}",
                sinks.len(),
                quoted(&self.shown_place(first)),
                quoted(&self.shown_place(second))
            ),
        };
        Err(format!(
            "the net declares no final marking, and {obstacle}; give one, as in --final 'p, q*2'"
        ))
    }
}

fn count(cursor: &mut Cursor<'_>) -> Result<u32, String> {
    cursor.take_while(char::is_whitespace);
    let digits = cursor.take_while(|c| c.is_ascii_digit());
    digits.parse().map_err(|_| format!("`*` needs a count of at most {MAX_TOKENS}, as in `p*2`"))
}
