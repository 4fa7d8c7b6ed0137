//! The three ways to spell a formula, and how their operators bind.

use super::token::{Kind, Token};
use super::{Binary, lexer, lola, selt};
use crate::net::Net;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dialect {
    Own,
    Lola,
    Selt,
}

/// Binds more tightly than any infix operator.
pub(super) const TIGHTEST: u8 = 5;

impl Dialect {
    pub(super) fn tokens<'a>(self, net: &Net, text: &'a str) -> Vec<Token<'a>> {
        match self {
            Self::Own => lexer::tokens(net, text),
            Self::Lola => lola::tokens(net, text),
            Self::Selt => selt::tokens(net, text),
        }
    }

    /// How tightly an infix operator binds. `LoLA`'s `U` and `R` are part of their parentheses.
    pub(super) fn precedence(self, kind: &Kind) -> Option<u8> {
        if self == Self::Selt {
            return match kind {
                Kind::Binary(Binary::Until | Binary::Release) => Some(0),
                Kind::Binary(_) => Some(1),
                Kind::And | Kind::Or => Some(2),
                _ => None,
            };
        }
        match kind {
            Kind::Binary(Binary::Equivalent) => Some(0),
            Kind::Binary(Binary::Implies) => Some(1),
            Kind::Or | Kind::Xor => Some(2),
            Kind::And => Some(3),
            Kind::Binary(_) if self == Self::Own => Some(4),
            _ => None,
        }
    }

    pub(super) fn conjunction(self) -> &'static str {
        match self {
            Self::Own => "&",
            Self::Lola => "AND",
            Self::Selt => "/\\",
        }
    }

    pub(super) fn groups_to_the_left(self) -> bool {
        self == Self::Lola
    }
}
