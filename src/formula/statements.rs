//! Reads whole texts: finds their dialect, and the properties that they state.

use std::ops::Range;

use super::dialect::Dialect;
use super::lexer::is_name_char;
use super::stream::Stream;
use super::token::{Kind, Token};
use super::{Formula, Proposition, Question, Sum, parser};
use crate::base::input::{Fault, InputError, Parsed, Source};
use crate::base::text::quoted;
use crate::net::Net;

pub(super) struct Statement {
    pub label: Option<String>,
    /// Its bytes in the text.
    pub span: Range<usize>,
    pub question: Question,
}

pub(super) fn condition(net: &Net, source: &Source) -> Result<Formula, InputError> {
    in_any_dialect(net, source, |stream, dialect| {
        let condition = parser::condition(stream, dialect)?;
        stream.expect(&Kind::End, &after_formula(dialect)).map(|()| condition)
    })
}

pub(super) fn sum(net: &Net, source: &Source) -> Result<Sum, InputError> {
    in_any_dialect(net, source, |stream, _| {
        let sum = stream.lone_sum()?;
        stream.expect(&Kind::End, "`+`, `-` or the end of the sum").map(|()| sum)
    })
}

/// A text that states one property.
pub(super) fn single(net: &Net, source: &Source) -> Result<Statement, InputError> {
    let mut all = in_any_dialect(net, source, statements)?;
    if let Some(second) = all.get(1) {
        let cause = "this is a second formula; put several in a file, or join them with `&`".into();
        return Err(source.locate(Fault { at: second.span.start, cause }));
    }
    supported(source, all.remove(0))
}

/// At least one property. Only one of several may be unsupported.
pub(super) fn file(net: &Net, source: &Source) -> Result<Vec<Statement>, InputError> {
    let claimed = claimant(&Dialect::Own.tokens(net, &source.text)).and_then(|dialect| {
        let all = statements(&mut Stream::new(net, dialect.tokens(net, &source.text)), dialect);
        // Neither tool has names for its properties, and a task file states one.
        all.ok().filter(|all| {
            all.iter().all(|it| it.label.is_none()) && (dialect == Dialect::Selt || all.len() == 1)
        })
    });
    let mut all = claimed.map_or_else(|| in_any_dialect(net, source, statements), Ok)?;
    if all.len() == 1 { Ok(vec![supported(source, all.remove(0))?]) } else { Ok(all) }
}

/// The dialect to try before ours, as a file that is valid in both was likely written for it.
fn claimant(tokens: &[Token<'_>]) -> Option<Dialect> {
    if tokens.iter().any(|token| token.kind.has_quantifier()) {
        return Some(Dialect::Lola);
    }
    let has_semicolon = tokens.iter().any(|token| token.kind == Kind::Semicolon);
    // To selt these would be a negative number and the names of nodes.
    let is_ours = |token: &Token<'_>| {
        token.text == "~"
            || matches!(
                token.kind,
                Kind::Constant(_) | Kind::Deadlock | Kind::Initial | Kind::Final
            )
    };
    (has_semicolon && !tokens.iter().any(is_ours)).then_some(Dialect::Selt)
}

fn supported(source: &Source, statement: Statement) -> Result<Statement, InputError> {
    let Question::Unsupported(reason) = &statement.question else { return Ok(statement) };
    let cause = format!(
        "{reason}, apart from `EF (condition)`, `AG (condition)` and `A (LTL formula)` as the whole formula"
    );
    Err(source.locate(Fault { at: statement.span.start, cause }))
}

/// The first reading that succeeds, or else the fault of the one that gets furthest.
fn in_any_dialect<T>(
    net: &Net,
    source: &Source,
    read: impl Fn(&mut Stream<'_>, Dialect) -> Parsed<T>,
) -> Result<T, InputError> {
    let stream = |dialect: Dialect| Stream::new(net, dialect.tokens(net, &source.text));
    let mut own = stream(Dialect::Own);
    let mut furthest = match read(&mut own, Dialect::Own) {
        Ok(whole) => return Ok(whole),
        Err(fault) => fault,
    };
    let foreign = furthest.at;
    for (dialect, tool) in [(Dialect::Lola, "LoLA"), (Dialect::Selt, "Tina's selt")] {
        let mut stream = stream(dialect);
        let Fault { at, mut cause } = match read(&mut stream, dialect) {
            Ok(whole) => return Ok(whole),
            Err(fault) => fault,
        };
        // What is wrong with a keyword says more than that no place has its name.
        let kind = &stream.peek().kind;
        let is_keyword = own.peek().kind == Kind::Word
            && (matches!(kind, Kind::Invalid(_)) || !kind.prefixes().is_empty());
        if at + usize::from(is_keyword) > furthest.at {
            if let Some(word) = source.text[foreign..at].split_whitespace().next() {
                cause = format!("{cause} (read as for {tool}, because of {})", quoted(word));
            }
            furthest = Fault { at, cause };
        }
    }
    Err(source.locate(furthest))
}

fn statements(stream: &mut Stream<'_>, dialect: Dialect) -> Parsed<Vec<Statement>> {
    let mut all = Vec::new();
    loop {
        while stream.eat(&Kind::Semicolon) {}
        if stream.peek().kind == Kind::End && !all.is_empty() {
            return Ok(all);
        }
        let start = stream.peek().at;
        let label = label(stream, dialect);
        let question = match dialect {
            Dialect::Lola => task(stream)?,
            _ => parser::question(stream, dialect)?,
        };
        all.push(Statement { label, span: start..stream.tokens[stream.next - 1].end(), question });
        let is_ended = stream.eat(&Kind::Semicolon) || stream.peek().kind == Kind::End;
        // LoLA joins formulas with colons.
        if !(dialect == Dialect::Lola && stream.eat(&Kind::Colon) || is_ended) {
            return stream.expected(&after_formula(dialect));
        }
    }
}

fn after_formula(dialect: Dialect) -> String {
    format!("an operator such as `{}`, or the end of the formula", dialect.conjunction())
}

/// The name in `name: formula`. It may be a keyword, and have hyphens.
fn label(stream: &mut Stream<'_>, dialect: Dialect) -> Option<String> {
    let rest = &stream.tokens[stream.next..];
    let is_plain = |token: &Token<'_>| {
        !token.text.is_empty() && token.text.chars().all(|c| is_name_char(c) || c == '-')
    };
    let length = match rest[0].kind {
        Kind::Quoted(_) => 1,
        Kind::Deadlock | Kind::Initial | Kind::Constant(_) if dialect == Dialect::Lola => 0,
        _ => {
            let mut end = rest[0].at;
            let mut adjoins = |it: &Token<'_>| std::mem::replace(&mut end, it.end()) == it.at;
            rest.iter().take_while(|token| is_plain(token) && adjoins(token)).count()
        }
    };
    let label = (length > 0 && rest[length].kind == Kind::Colon)
        .then(|| rest[..length].iter().map(Token::name).collect())?;
    stream.next += length + 1;
    Some(label)
}

/// One formula of a task file. `ANALYSE` is `LoLA` 1's way to ask about a node.
fn task(stream: &mut Stream<'_>) -> Parsed<Question> {
    if stream.is_at_call("MAX") {
        stream.next += 2;
        let sum = stream.lone_sum()?;
        return stream.expect(&Kind::Close, "`+` or `)`").map(|()| Question::MaxTokens(sum));
    }
    if !stream.eat_keyword("ANALYSE") {
        stream.eat_keyword("FORMULA");
        parser::question(stream, Dialect::Lola)
    } else if stream.eat_keyword("PLACE") {
        stream.lone_sum().map(Question::MaxTokens)
    } else if stream.eat_keyword("TRANSITION") {
        let transition = stream.named(Net::find_transition)?;
        Ok(Question::Reach(Formula::Atom(Proposition::Fireable(vec![transition]))))
    } else {
        stream.expected("`PLACE` or `TRANSITION` (to reach a marking, ask with --reach)")
    }
}
