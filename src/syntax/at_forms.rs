//! Finds the end of one of Scribble's forms, `@command[datum ...]{text}`, which is then a single token.

use super::dialect::{Dialect, Language};
use super::lexer::{Lexer, Token, is_delimiter};
use super::tree::Kind;
use crate::support::Span;

/// What is being passed over.
#[derive(Clone, Copy)]
enum Mode<'s> {
    /// Just after an `@`.
    Command,
    /// After the command, where `[` may follow, or after the data, where it may not.
    Operands { may_have_data: bool },
    /// Data, within this many delimiters.
    Data { depth: usize },
    /// Text within this many braces. In `|<<{ }>>|`, braces and `@` need the `<<` too.
    Text { depth: usize, guard: Option<&'s str> },
}

/// The spans of the symbols that are code in the form `text`.
pub fn code_symbols(text: &str) -> Vec<Span> {
    let mut symbols = Vec::new();
    end(text, 0, |symbol| symbols.push(symbol));
    symbols
}

/// Where the form that starts at `start` ends, if it does.
pub(super) fn end(text: &str, start: usize, mut visit_symbol: impl FnMut(Span)) -> Option<usize> {
    let mut lexer = Lexer::new(text, Dialect { language: Language::Racket, has_at_forms: false });
    let (mut at, mut modes) = (start + 1, vec![Mode::Command]);
    while let Some(mode) = modes.pop() {
        let rest = &text[at..];
        match mode {
            Mode::Command => at += command(rest, &mut modes)?,
            Mode::Operands { may_have_data: true } if rest.starts_with('[') => {
                modes.extend([Mode::Operands { may_have_data: false }, Mode::Data { depth: 0 }]);
            }
            Mode::Operands { .. } => {
                if let Some((length, guard)) = text_opener(rest) {
                    modes.push(Mode::Text { depth: 1, guard });
                    at += length;
                }
            }
            Mode::Data { depth } if let Some(form) = rest.trim_start().strip_prefix('@') => {
                modes.extend([Mode::Data { depth }, Mode::Command]);
                at = text.len() - form.len();
            }
            Mode::Data { depth } => {
                lexer.end = at;
                let depth = match lexer.next().ok()? {
                    Token::End => return None,
                    Token::Open(..) => depth + 1,
                    Token::Close(_) => depth.checked_sub(1)?,
                    Token::Atom(Kind::Symbol) => {
                        visit_symbol(lexer.span());
                        depth
                    }
                    _ => depth,
                };
                modes.extend((depth > 0).then_some(Mode::Data { depth }));
                at = lexer.end;
            }
            Mode::Text { depth, guard } => at += in_text(rest, depth, guard, &mut modes)?,
        }
    }
    Some(at)
}

/// Passes over what follows an `@`, and returns its length.
fn command<'s>(rest: &'s str, modes: &mut Vec<Mode<'s>>) -> Option<usize> {
    if let Some(comment) = rest.strip_prefix(';') {
        if text_opener(comment).is_none() {
            return Some(rest.find(['\n', '\r']).unwrap_or(rest.len()));
        }
        modes.push(Mode::Operands { may_have_data: false });
        return Some(1);
    }
    let command = rest.trim_start_matches(['\'', '`', ',', '@', '#']);
    let marks = rest.len() - command.len();
    if command.starts_with('|') && text_opener(command).is_none() {
        return Some(marks + command[1..].find('|')? + 2);
    }
    modes.push(Mode::Operands { may_have_data: true });
    if command.starts_with(['(', '"']) {
        modes.push(Mode::Data { depth: 0 });
        return Some(marks);
    }
    let mut is_escaped = false;
    let is_in_name = |&byte: &u8| {
        let was_escaped = std::mem::replace(&mut is_escaped, false);
        is_escaped = byte == b'\\' && !was_escaped;
        was_escaped || !is_delimiter(byte) && !b"|',`".contains(&byte)
    };
    Some(marks + command.bytes().take_while(is_in_name).count())
}

/// The length and guard of a `{` or `|<<{` at the start of `rest`.
fn text_opener(rest: &str) -> Option<(usize, Option<&str>)> {
    let Some(guarded) = rest.strip_prefix('|') else { return rest.starts_with('{').then_some((1, None)) };
    let length = guarded.find(|c: char| !c.is_ascii_punctuation() || "{|@\\".contains(c))?;
    guarded[length..].starts_with('{').then_some((length + 2, Some(&guarded[..length])))
}

/// Passes over text as far as its next brace or `@`, and returns that length.
fn in_text<'s>(rest: &'s str, depth: usize, guard: Option<&'s str>, modes: &mut Vec<Mode<'s>>) -> Option<usize> {
    let at = rest.find(['{', '}', '@'])?;
    let (before, after) = (&rest[..at], &rest[at + 1..]);
    let is_guarded = guard.is_none_or(|guard| before.strip_suffix(guard).is_some_and(|before| before.ends_with('|')));
    let closer = guard.map_or(String::new(), |guard| guard.chars().rev().map(mirror).chain(['|']).collect());
    match rest.as_bytes()[at] {
        b'{' if is_guarded => modes.push(Mode::Text { depth: depth + 1, guard }),
        b'@' if is_guarded => modes.extend([Mode::Text { depth, guard }, Mode::Command]),
        b'}' if after.starts_with(&closer) => {
            modes.extend((depth > 1).then_some(Mode::Text { depth: depth - 1, guard }));
            return Some(at + 1 + closer.len());
        }
        _ => modes.push(Mode::Text { depth, guard }),
    }
    Some(at + 1)
}

fn mirror(character: char) -> char {
    "([<>])".find(character).and_then(|index| "([<>])".chars().nth_back(index)).unwrap_or(character)
}
