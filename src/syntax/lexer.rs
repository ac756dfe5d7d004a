//! Splits text into tokens. Those that start with `#` are in `hash`.

use memchr::memchr2;

use super::hash::Searches;
use super::number;
use super::tree::{CommentKind, Kind};
use crate::diagnostic::{Checked, Code, Problem};
use crate::support::Span;

/// The kind of a token. The lexer has its span.
#[derive(Clone, Copy)]
pub enum Token {
    /// An opener, with the closer that it needs.
    Open(Kind, u8),
    Close(u8),
    Atom(Kind),
    Mark,
    Label,
    DatumComment,
    Comment(CommentKind),
    End,
}

/// What a byte does to a symbol.
#[derive(Clone, Copy, PartialEq)]
enum Class {
    Word,
    Blank,
    Delimiter,
    Escape,
}

const CLASSES: [Class; 256] = {
    let mut classes = [Class::Word; 256];
    let mut byte = 0;
    while byte < 256 {
        classes[byte] = match byte as u8 {
            b' ' | b'\t'..=b'\r' => Class::Blank,
            b'(' | b')' | b'[' | b']' | b'{' | b'}' | b'"' | b';' => Class::Delimiter,
            b'|' | b'\\' => Class::Escape,
            _ => Class::Word,
        };
        byte += 1;
    }
    classes
};

/// Whether a token ends before this byte.
pub fn is_delimiter(byte: u8) -> bool {
    matches!(CLASSES[usize::from(byte)], Class::Blank | Class::Delimiter)
}

/// Whether this byte stands for itself inside a symbol.
pub const fn is_word(byte: u8) -> bool {
    matches!(CLASSES[byte as usize], Class::Word)
}

/// A text, and the last token read from it.
pub struct Lexer<'s> {
    pub text: &'s str,
    /// Where the last token starts.
    pub start: usize,
    /// Where the last token ends.
    pub end: usize,
    pub(super) searches: Searches,
    /// The first token since this was taken for which a terminator was sought and not found.
    pub open_ended: Option<Span>,
}

impl<'s> Lexer<'s> {
    pub fn new(text: &'s str) -> Self {
        Self { text, start: 0, end: 0, searches: Searches::default(), open_ended: None }
    }

    pub fn span(&self) -> Span {
        Span { start: self.start, end: self.end }
    }

    #[inline(always)]
    pub fn next(&mut self) -> Checked<Token> {
        let bytes = self.text.as_bytes();
        let start = self.skip(self.end, Class::Blank);
        self.start = start;
        let Some(&first) = bytes.get(start) else {
            self.end = start;
            return Ok(Token::End);
        };
        self.end = start + 1;
        Ok(match first {
            b'(' => Token::Open(Kind::List, b')'),
            b'[' => Token::Open(Kind::List, b']'),
            b'{' => Token::Open(Kind::List, b'}'),
            b')' | b']' | b'}' => Token::Close(first),
            b'\'' | b'`' => Token::Mark,
            b',' => self.unquote(),
            b';' => self.line_comment(),
            b'"' => {
                self.end = self.quoted(start, b'"')?;
                Token::Atom(Kind::String)
            }
            b'#' => self.hash()?,
            b'0'..=b'9' | b'+' | b'-' | b'.' => Token::Atom(self.number_or_symbol()?),
            _ => Token::Atom(self.word()?),
        })
    }

    #[inline(always)]
    fn skip(&self, mut at: usize, class: Class) -> usize {
        let bytes = self.text.as_bytes();
        while at < bytes.len() && CLASSES[usize::from(bytes[at])] == class {
            at += 1;
        }
        at
    }

    /// Where the plain characters from `at` end.
    pub(super) fn word_end(&self, at: usize) -> usize {
        self.skip(at, Class::Word)
    }

    pub(super) fn unquote(&mut self) -> Token {
        self.end += usize::from(self.text.as_bytes().get(self.end) == Some(&b'@'));
        Token::Mark
    }

    pub(super) fn line_end(&self, at: usize) -> usize {
        memchr2(b'\n', b'\r', &self.text.as_bytes()[at..]).map_or(self.text.len(), |length| at + length)
    }

    pub(super) fn line_comment(&mut self) -> Token {
        self.end = self.line_end(self.start);
        Token::Comment(CommentKind::Line)
    }

    #[inline(always)]
    pub(super) fn word(&mut self) -> Checked<Kind> {
        self.end = self.word_end(self.start);
        match self.text.as_bytes().get(self.end) {
            Some(b'|' | b'\\') => self.escaped_word(),
            _ => Ok(Kind::Symbol),
        }
    }

    #[cold]
    fn escaped_word(&mut self) -> Checked<Kind> {
        loop {
            let after = match self.text.as_bytes().get(self.end) {
                Some(b'|') => self.quoted(self.end, b'|')?,
                Some(b'\\') => self.escape_end(self.end),
                _ => return Ok(Kind::EscapedSymbol),
            };
            self.end = self.word_end(after);
        }
    }

    /// Where the escape at `at` ends: `\x41;` takes its semicolon.
    pub(super) fn escape_end(&self, at: usize) -> usize {
        match &self.text.as_bytes()[at + 1..] {
            [b'x', rest @ ..] => {
                let digits = rest.iter().take_while(|byte| byte.is_ascii_hexdigit()).count();
                at + 2 + digits + usize::from(digits > 0 && rest.get(digits) == Some(&b';'))
            }
            _ => self.text.ceil_char_boundary(at + 2),
        }
    }

    fn number_or_symbol(&mut self) -> Checked<Kind> {
        let kind = self.word()?;
        Ok(match &self.text[self.start..self.end] {
            "." => Kind::Dot,
            text if text.bytes().all(|byte| byte.is_ascii_digit()) => Kind::Number,
            text if text.len() > 1 && number::parse(text).is_some() => Kind::Number,
            _ => kind,
        })
    }

    /// Where the string or barred symbol that opens at `opener` ends.
    pub(super) fn quoted(&self, opener: usize, quote: u8) -> Checked<usize> {
        let bytes = self.text.as_bytes();
        let mut at = opener + 1;
        while let Some(length) = bytes.get(at..).and_then(|rest| memchr2(quote, b'\\', rest)) {
            if bytes[at + length] == quote {
                return Ok(at + length + 1);
            }
            at += length + 2;
        }
        let what = if quote == b'"' { "string" } else { "symbol" };
        let help = format!("end it with `{0}`, and write `\\{0}` for one inside it", char::from(quote));
        Problem::new(Code::UnterminatedString, Span::at(opener, 1), format!("this {what} never ends"), help).fail()
    }
}
