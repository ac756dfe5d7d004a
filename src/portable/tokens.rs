//! The spelling of a token that every host reads alike.

use super::lacking::Notation;
use crate::support::text::leading_line_ending;
use crate::syntax::{Dialect, Kind, Node, atom};

/// How the escapes of a file's strings can be read.
#[derive(Clone, Copy)]
pub struct Escapes {
    /// To Guile, Chicken and Racket `\x41;` is two characters, and a continuation keeps the next line's indentation.
    are_standard: bool,
    is_unicode: bool,
}

impl Escapes {
    pub fn of(text: &str, dialect: Dialect, is_unicode: bool) -> Self {
        let starts = ["(define-module", "(use-modules", "(import (chicken", "(import chicken"];
        let is_for_one_host = text.lines().any(|line| starts.iter().any(|start| line.starts_with(start)));
        Self { are_standard: !dialect.is_racket() && !is_for_one_host, is_unicode }
    }

    /// Whether the character can stand for itself in the file, whatever reads it.
    fn can_be_written(self, character: char) -> bool {
        !matches!(character, '\0' | '\r' | '\u{7f}'..='\u{9f}' | '\u{2028}' | '\u{2029}')
            && (character.is_ascii() || self.is_unicode)
    }
}

/// A new spelling if the node needs one, and what is not portable about it even so.
pub fn respell(node: Node<'_>, escapes: Escapes) -> (Option<String>, Option<Notation>) {
    let text = node.text();
    let (spelling, lacking) = match node.kind() {
        Kind::Boolean => (Some(if atom::boolean_value(text) { "#t" } else { "#f" }.to_owned()), None),
        Kind::Character => character(text, escapes),
        Kind::String if text.contains('\\') => string(text, escapes),
        // In another encoding, what looks like a letter may be half of a character.
        Kind::Symbol if node.is_folded() && (text.is_ascii() || escapes.is_unicode) => {
            (Some(node.name().into_owned()), None)
        }
        Kind::EscapedSymbol if text.is_ascii() && is_plain_name(&node.name()) => (Some(node.name().into_owned()), None),
        Kind::EscapedSymbol => (None, Some(Notation::Bars)),
        Kind::Abbreviation if text.starts_with('#') => (None, Some(Notation::SyntaxMark)),
        Kind::Labelled => (None, Some(Notation::Label)),
        Kind::Vector if text.starts_with("#u8(") => (None, Some(Notation::Bytevector)),
        Kind::Vector if text.starts_with("#vu8(") => (None, Some(Notation::R6rsBytevector)),
        Kind::Vector if text.starts_with("#(") => (None, None),
        Kind::Opaque if text.starts_with("#:") => (None, Some(Notation::Keyword)),
        Kind::Opaque if text.ends_with('#') && text[1..].starts_with(|c: char| c.is_ascii_digit()) => {
            (None, Some(Notation::Label))
        }
        Kind::Vector | Kind::Opaque => (None, Some(Notation::Other)),
        _ => (None, None),
    };
    (spelling.filter(|spelling| spelling != text), lacking)
}

fn is_plain_name(name: &str) -> bool {
    let is_initial = |c: char| c.is_ascii_lowercase() || "!$%&*/<=>?^_~".contains(c);
    name.starts_with(is_initial) && name.chars().all(|c| is_initial(c) || c.is_ascii_digit() || "+-.".contains(c))
}

fn character(text: &str, escapes: Escapes) -> (Option<String>, Option<Notation>) {
    match atom::character_value(text) {
        Some(' ') => (Some(r"#\space".to_owned()), None),
        Some('\n') => (Some(r"#\newline".to_owned()), None),
        Some(value) if value.is_ascii() && !matches!(value, '\0' | '\r') => (Some(format!(r"#\{value}")), None),
        Some(value) if value.is_alphanumeric() && escapes.is_unicode => {
            (Some(format!(r"#\{value}")), Some(Notation::WideCharacter))
        }
        Some('\r') => (Some(r"#\return".to_owned()), Some(Notation::Return)),
        Some('\0') => (None, Some(Notation::Null)),
        Some(_) => (None, Some(Notation::WideCharacter)),
        None => (None, Some(Notation::Other)),
    }
}

fn string(text: &str, escapes: Escapes) -> (Option<String>, Option<Notation>) {
    let (mut spelling, mut rest, mut lacking) = (String::new(), text, None);
    while let Some((plain, escape)) = rest.split_once('\\') {
        spelling += plain;
        let (value, after) = escaped(escape, escapes);
        match value {
            Escaped::Nothing => {}
            Escaped::Character('\n') => spelling += r"\n",
            Escaped::Character(value @ ('\\' | '"')) => spelling.extend(['\\', value]),
            Escaped::Character(value) if escapes.can_be_written(value) => spelling.push(value),
            Escaped::Character('\r') => {
                spelling += r"\r";
                lacking.get_or_insert(Notation::Return);
            }
            // The escapes after it could not be told from the rest of it.
            Escaped::Character(_) | Escaped::Unknown => return (None, Some(Notation::Escape)),
        }
        rest = after;
    }
    (Some(spelling + rest), lacking)
}

/// What an escape stands for.
enum Escaped {
    Character(char),
    /// It continues the string on the next line.
    Nothing,
    Unknown,
}

/// Reads what follows a backslash, and returns the text after that.
fn escaped(text: &str, escapes: Escapes) -> (Escaped, &str) {
    let line_end = text.trim_start_matches([' ', '\t']);
    if let Some(ending) = leading_line_ending(line_end) {
        let next = line_end[ending.len()..].trim_start_matches([' ', '\t']);
        let is_read_alike = next.len() + ending.len() == text.len();
        return (if escapes.are_standard || is_read_alike { Escaped::Nothing } else { Escaped::Unknown }, next);
    }
    let is_known = text.starts_with(['a', 'b', 't', 'n', 'v', 'f', 'r', '"', '\\', '|'])
        || escapes.are_standard && text.starts_with('x');
    let mut characters = text.chars();
    let value = atom::escape(&mut characters).filter(|_| is_known);
    (value.map_or(Escaped::Unknown, Escaped::Character), characters.as_str())
}
