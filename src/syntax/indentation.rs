//! Finds a missing or extra parenthesis, or a missing `"`, from the indentation.
//!
//! The reader notices such a mistake only where the delimiters run out, which may be far from it.

use super::dialect::Dialect;
use super::lexer::{Lexer, Token, is_delimiter};
use super::tree::Kind;
use super::words::never_ends;
use crate::diagnostic::{Code, Problem};
use crate::support::Span;
use crate::support::text::{advance, count_line_breaks, find_line_break, line_start};

/// These bound the work: each candidate is tried on all the tokens.
const MAX_TOKENS: usize = 200_000;
const MAX_CANDIDATES: usize = 64;

/// A token, and where it stands.
#[derive(Clone, Copy)]
struct Placed {
    token: Token,
    span: Span,
    column: usize,
    starts_line: bool,
}

/// One change to the tokens, by index.
#[derive(Clone, Copy, PartialEq)]
enum Repair {
    Close { opener: usize, before: usize },
    Drop { closer: usize },
}

/// Replaces the first of the reader's `problems`, and those that follow from it, if a likelier place shows.
pub fn locate_by_indentation(text: &str, problems: &mut Vec<Problem>) {
    let is_unbalanced = |code| {
        use Code::*;
        matches!(code, UnclosedDelimiter | UnexpectedDelimiter | MismatchedDelimiter | UnterminatedString)
    };
    let Some(noticed) = problems.first().filter(|first| is_unbalanced(first.code)).map(|first| first.span) else {
        return;
    };
    let tokens = tokens_around(text, noticed.start);
    if let Some(string) = tokens.iter().find(|placed| runs_into_next_string(text, placed)) {
        *problems =
            vec![never_ends(string.span.start, '"').related(Span::at(string.span.end - 1, 1), "this starts another")];
        return;
    }
    let Some(repair) = best_repair(&tokens).filter(|_| problems[0].code != Code::UnterminatedString) else { return };
    let (problem, place) = explain(text, &tokens, repair);
    let next_form = tokens.iter().find(|placed| placed.column == 0 && placed.span.start > place.max(noticed.start));
    problems.retain(|problem| next_form.is_some_and(|next| problem.span.start >= next.span.start));
    problems.insert(0, problem);
}

/// From the last form at the margin that starts by `offset`, to the next that starts outside any list.
fn tokens_around(text: &str, offset: usize) -> Vec<Placed> {
    let (mut lexer, mut tokens) = (Lexer::new(text, Dialect::of(text)), Vec::new());
    let (mut depth, mut column, mut previous) = (0_usize, 0, Span::default());
    while let Ok(token) = lexer.next()
        && !matches!(token, Token::End)
        && tokens.len() < MAX_TOKENS
    {
        let passed = &text[previous.start..lexer.start];
        let line = line_start(passed);
        column = advance(if line > 0 { 0 } else { column }, &passed[line..]);
        let starts_line = find_line_break(&text[previous.end..lexer.start]).is_some();
        previous = lexer.span();
        match token {
            Token::Comment(_) => continue,
            Token::Open(..) if depth == 0 && column == 0 && lexer.start <= offset => tokens.clear(),
            _ => {}
        }
        tokens.push(Placed { token, span: lexer.span(), column, starts_line });
        match token {
            Token::Open(..) if depth == 0 && column == 0 && lexer.start > offset => break,
            Token::Open(..) => depth += 1,
            Token::Close(_) => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    tokens
}

/// Whether a string of several lines ends at what looks like the start of a string.
fn runs_into_next_string(text: &str, placed: &Placed) -> bool {
    let (string, next) = (&text[placed.span.range()], text.as_bytes().get(placed.span.end));
    matches!(placed.token, Token::Atom(Kind::String))
        && find_line_break(string).is_some()
        && (next.is_some_and(|&next| !is_delimiter(next) || next == b'"')
            || string.ends_with(" \"") && string.contains("\n("))
}

/// The repair that leaves the fewest lines out of place.
fn best_repair(tokens: &[Placed]) -> Option<Repair> {
    let count = |is_counted: fn(&Placed) -> bool| tokens.iter().filter(|placed| is_counted(placed)).count();
    // The last token may be the opener of the next form.
    let next_form =
        usize::from(tokens.last().is_some_and(|last| matches!(last.token, Token::Open(..)) && last.column == 0));
    let openers = count(|placed| matches!(placed.token, Token::Open(..))) - next_form;
    let closers = count(|placed| matches!(placed.token, Token::Close(_)));
    let restores_balance = |repair: &&Repair| match repair {
        Repair::Close { .. } => openers > closers,
        Repair::Drop { .. } => openers < closers,
    };
    let faults = misplaced_lines(tokens, None);
    let candidates = faults.iter().filter(restores_balance).take(MAX_CANDIDATES);
    let scored = candidates.map(|&repair| (misplaced_lines(tokens, Some(repair)).len(), repair));
    scored.filter(|&(left, _)| left <= faults.len()).min_by_key(|&(left, _)| left).map(|(_, repair)| repair)
}

/// For each line that is out of place once `repair` is made, the repair that it suggests.
fn misplaced_lines(tokens: &[Placed], repair: Option<Repair>) -> Vec<Repair> {
    let (mut open, mut faults, mut just_closed) = (Vec::<usize>::new(), Vec::new(), None);
    for (index, placed) in tokens.iter().enumerate() {
        match repair {
            Some(Repair::Close { before, .. }) if before == index => just_closed = open.pop(),
            Some(Repair::Drop { closer }) if closer == index => continue,
            _ => {}
        }
        if placed.starts_line && !matches!(placed.token, Token::Close(_)) {
            if let Some(&opener) = open.last().filter(|&&opener| placed.column <= tokens[opener].column) {
                faults.push(Repair::Close { opener, before: index });
            } else if just_closed.is_some_and(|opener| placed.column > tokens[opener].column) {
                faults.push(Repair::Drop { closer: index - 1 });
            }
        }
        just_closed = None;
        match placed.token {
            Token::Open(..) => open.push(index),
            Token::Close(_) => just_closed = open.pop(),
            _ => {}
        }
    }
    faults
}

/// The problem, and the offset of the mistake.
fn explain(text: &str, tokens: &[Placed], repair: Repair) -> (Problem, usize) {
    match repair {
        Repair::Close { opener, before } => {
            let closer = if let Token::Open(_, closer) = tokens[opener].token { char::from(closer) } else { ')' };
            let end = tokens[before - 1].span.end;
            let help = format!("add the missing `{closer}`, probably on line {}", count_line_breaks(&text[..end]) + 1);
            let problem = Problem::new(Code::UnclosedDelimiter, tokens[opener].span, "this list is never closed", help);
            (problem.related(tokens[before].span, "it probably should end before this form"), end)
        }
        Repair::Drop { closer } => {
            let span = tokens[closer].span;
            let message = format!("this `{}` ends its list too soon", &text[span.range()]);
            let help = "remove one on this line, or add the opener that is missing before it";
            let problem = Problem::new(Code::UnexpectedDelimiter, span, message, help);
            (problem.related(tokens[closer + 1].span, "this is indented as if it were still inside"), span.start)
        }
    }
}
