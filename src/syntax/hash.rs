//! The tokens that start with `#`, where the dialects differ.

use std::ops::Range;

use memchr::{memchr2, memmem};

use super::lexer::{Lexer, Token, is_delimiter};
use super::number;
use super::tree::{CommentKind, Kind};
use crate::diagnostic::{Checked, Code, Problem, brief};
use crate::support::Span;
use crate::support::text::{ends_in_indentation, find_line_break, leading_line_ending, line_start};

/// How far to look for the end of a token that may not be one, such as `#/regex/`.
const LOOKAHEAD: usize = 1024;

const DIRECTIVES: [&str; 9] = [
    "fold-case",
    "no-fold-case",
    "r6rs",
    "r7rs",
    "chezscheme",
    "ikarus",
    "vicare",
    "curly-infix",
    "curly-infix-and-bracket-lists",
];
const NAMED_CONSTANTS: [&str; 15] = [
    "default",
    "eof",
    "optional",
    "rest",
    "key",
    "void",
    "unbound",
    "unspecific",
    "unspecified",
    "aux",
    "body",
    "bwp",
    "null",
    "true",
    "false",
];

/// What earlier searches found, so that no search is repeated.
#[derive(Default)]
pub struct Searches {
    no_script_end: Option<usize>,
    no_foreign_end: Option<usize>,
    /// From some `#!` to the end of the first `!#` after it.
    script: Range<usize>,
    /// From some comment to the end of its line.
    pub line: Range<usize>,
    pub has_unended_at_form: bool,
    has_unended_here_string: bool,
}

impl Lexer<'_> {
    pub(super) fn hash(&mut self) -> Checked<Token> {
        let rest = &self.text.as_bytes()[self.start + 1..];
        self.end = self.start + 2;
        let end = match rest {
            [b'\\', _, ..] => return Ok(self.character()),
            [b'\\'] => {
                let help = "name the character, as in `#\\a` or `#\\newline`";
                return Problem::new(Code::MissingDatum, self.span(), "nothing follows this `#\\`", help).fail();
            }
            [b';', ..] => return Ok(Token::DatumComment),
            // Gauche interpolates such a string.
            [b'`', b'"', ..] => Some(self.string_end(self.end)?),
            [b'\'' | b'`', ..] => return Ok(Token::Mark),
            [b',', ..] => return Ok(self.unquote()),
            [b'|', ..] => return self.block_comment(),
            [b'!', ..] => return self.bang(),
            [b'<', b'<' | b'#', tag, ..] if !tag.is_ascii_whitespace() => Some(self.here_string_end()?),
            [b'<', b'<' | b'#', b' ' | b'\t', ..] if !self.searches.has_unended_here_string => {
                self.here_string_end().inspect_err(|_| self.searches.has_unended_here_string = true).ok()
            }
            [b'[' | b'{', ..] if self.dialect.is_racket() => return self.tagged(),
            [b'>', ..] => self.foreign_code_end(),
            [b'/', ..] => self.enclosed_end(b'/').map(|end| self.word_end(end)),
            [b'[', ..] => match self.nested_brackets_end() {
                None if memmem::find(self.nearby(), b"#[").is_some() => return self.tagged(),
                end => end.or_else(|| self.enclosed_end(b']')),
            },
            [b'{', ..] => match self.braced_symbol_end() {
                Some(end) => return Ok(self.atom(Kind::EscapedSymbol, end)),
                // Typed Racket's `#{i : T}`, or a gensym of Chez's.
                None if self.nearby().contains(&b'}') => return self.tagged(),
                None => None,
            },
            _ => None,
        };
        match end {
            Some(end) => Ok(self.atom(Kind::Opaque, end)),
            None => {
                let token = self.tagged();
                if matches!(rest, [b'>' | b'/' | b'[' | b'{', ..])
                    || matches!(&self.text[self.span().range()], "#lang" | "#<<" | "#<#")
                {
                    self.open_ended.get_or_insert(Span::at(self.start, 2));
                }
                token
            }
        }
    }

    fn atom(&mut self, kind: Kind, end: usize) -> Token {
        self.end = end;
        Token::Atom(kind)
    }

    /// `#t`, `#xFF`, `#:key`, `#0=`, `#lang`, and tags on a list or string such as `#u8(`.
    fn tagged(&mut self) -> Checked<Token> {
        let bytes = self.text.as_bytes();
        let digits = bytes[self.start + 1..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        if digits > 0 && bytes.get(self.start + 1 + digits) == Some(&b'=') {
            self.end = self.start + digits + 2;
            return Ok(Token::Prefix(Kind::Labelled));
        }
        let Token::Atom(word) = self.word()? else { return Ok(Token::Prefix(Kind::Glued)) };
        let text = &self.text[self.start..self.end];
        if ["#t", "#f", "#true", "#false"].iter().any(|name| text.eq_ignore_ascii_case(name)) {
            return Ok(Token::Atom(Kind::Boolean));
        }
        if number::parse(text).is_some() {
            return Ok(Token::Atom(Kind::Number));
        }
        // Gambit's `##car` and Racket's `#%app` are identifiers.
        if text.len() > 2 && (text.starts_with("##") || text.starts_with("#%")) {
            return Ok(Token::Atom(word));
        }
        let takes_no_operand = word == Kind::EscapedSymbol
            || text.starts_with("#:")
            || text.starts_with("#!")
            || digits > 0 && text.ends_with('#');
        let closer = match bytes.get(self.end) {
            Some(b' ') if text == "#lang" => return Ok(self.line_comment()),
            _ if takes_no_operand => return Ok(Token::Atom(Kind::Opaque)),
            Some(b'"') => return Ok(self.atom(Kind::Opaque, self.string_end(self.end)?)),
            // Chicken's `#$(f x)` and the escapes of Guix's staged code hold an expression.
            Some(b'(') if ["#$", "#$@", "#+", "#+@"].iter().any(|escape| text.ends_with(escape)) => {
                return Ok(Token::Prefix(Kind::Glued));
            }
            Some(b'(') => b')',
            Some(b'[') => b']',
            Some(b'{') => b'}',
            _ => return Ok(Token::Atom(Kind::Opaque)),
        };
        self.end += 1;
        Ok(Token::Open(Kind::Vector, closer))
    }

    fn character(&mut self) -> Token {
        let bytes = self.text.as_bytes();
        let first = self.start + 2;
        if is_delimiter(bytes[first]) {
            return self.atom(Kind::Character, first + 1);
        }
        let mut end = self.word_end(self.text.ceil_char_boundary(first + 1));
        // MIT escapes the character after a modifier: `#\c-\]`.
        while bytes[end - 1] == b'-' && bytes.get(end) == Some(&b'\\') {
            end = self.word_end(self.escape_end(end));
        }
        if end > first + 1 && bytes[end - 1] == b'-' && bytes.get(end) == Some(&b'|') {
            end += 1;
        }
        self.atom(Kind::Character, end)
    }

    fn block_comment(&mut self) -> Checked<Token> {
        let bytes = self.text.as_bytes();
        let mut depth = 1;
        while let Some(length) = memchr2(b'|', b'#', &bytes[self.end..]) {
            self.end += length;
            match bytes[self.end..] {
                [b'|', b'#', ..] => (depth, self.end) = (depth - 1, self.end + 2),
                [b'#', b'|', ..] => (depth, self.end) = (depth + 1, self.end + 2),
                _ => self.end += 1,
            }
            if depth == 0 {
                return Ok(Token::Comment(CommentKind::Block));
            }
        }
        let help = "end it with `|#`; these comments nest, so each `#|` inside needs its own";
        Problem::new(Code::UnterminatedComment, Span::at(self.start, 2), "this comment never ends", help).fail()
    }

    /// A directive, a named constant, Guile's `#! ... !#`, or a shebang line.
    fn bang(&mut self) -> Checked<Token> {
        let end = self.word_end(self.end);
        let name = &self.text[self.end..end];
        if DIRECTIVES.contains(&name) {
            self.end = end;
            return Ok(Token::Comment(CommentKind::Block));
        }
        if NAMED_CONSTANTS.contains(&name) {
            return self.tagged();
        }
        if let Some(end) = self.script_header_end() {
            self.end = end;
            return Ok(Token::Comment(CommentKind::Block));
        }
        if name.starts_with('/') || name.is_empty() && (self.start == 0 || self.text[end..].starts_with([' ', '\t'])) {
            return Ok(self.script_line());
        }
        if !name.is_empty() {
            return self.tagged();
        }
        Problem::new(Code::UnterminatedComment, Span::at(self.start, 2), "this comment never ends", "end it with `!#`")
            .fail()
    }

    fn script_header_end(&mut self) -> Option<usize> {
        let bytes = self.text.as_bytes();
        if self.start > 0 {
            if !self.searches.script.contains(&self.end) {
                self.searches.script =
                    self.start..search(bytes, self.end, b"!#", &mut self.searches.no_script_end)? - 2;
            }
            return self.is_script_comment(self.searches.script.end).then_some(self.searches.script.end + 2);
        }
        // After a shebang line, a `!#` within some later string or name must not count.
        let first_line_end = self.line_end(0);
        let is_line_edge = |at: usize| matches!(bytes.get(at), None | Some(b'\n' | b'\r'));
        let ends_header =
            |&at: &usize| at < first_line_end || is_line_edge(at - 1) || bytes[at - 1] == b' ' && is_line_edge(at + 2);
        let found = memmem::find_iter(&bytes[2..], b"!#").map(|at| at + 2).find(ends_header);
        Some(found? + 2)
    }

    /// Whether a `#!` after the start of the text is closed by the `!#` at `terminator`, as it is on Guile.
    fn is_script_comment(&self, terminator: usize) -> bool {
        let content = &self.text[self.end..terminator];
        let near_end = &content[content.ceil_char_boundary(content.len().saturating_sub(LOOKAHEAD))..];
        let last_line = &near_end[line_start(near_end)..];
        let is_in_comment_or_string = last_line.contains(';') || last_line.matches('"').count() % 2 == 1;
        let is_one_line = content.len() <= LOOKAHEAD && find_line_break(content).is_none();
        // `'#!base-rtd` is a token, whatever comes later.
        let may_be_comment = content.starts_with(' ') || is_one_line || ends_in_indentation(&self.text[..self.start]);
        let stands_alone = content.starts_with(['\n', '\r']);
        !self.dialect.is_racket() && (stands_alone || may_be_comment && !is_in_comment_or_string)
    }

    /// A shebang line or Racket's `#! ` comment, which a backslash continues.
    fn script_line(&mut self) -> Token {
        self.end = self.line_end(self.start);
        while self.text[..self.end].ends_with('\\')
            && let Some(ending) = leading_line_ending(&self.text[self.end..])
        {
            self.end = self.line_end(self.end + ending.len());
        }
        Token::Comment(CommentKind::Line)
    }

    /// Chicken's `#> ... <#`.
    fn foreign_code_end(&mut self) -> Option<usize> {
        search(self.text.as_bytes(), self.end, b"<#", &mut self.searches.no_foreign_end)
    }

    /// The token takes the line ending after its closing tag, since nothing may share that line.
    fn here_string_end(&self) -> Checked<usize> {
        let mut end = self.line_end(self.start);
        let tag = &self.text[self.start + 3..end];
        while let Some(ending) = leading_line_ending(&self.text[end..]) {
            let start = end + ending.len();
            end = self.line_end(start);
            if &self.text[start..end] == tag {
                return Ok(end + leading_line_ending(&self.text[end..]).map_or(0, str::len));
            }
        }
        let help = format!("end it with a line that holds only `{}`", brief(tag));
        Problem::new(Code::UnterminatedString, Span::at(self.start, 3), "this here-string never ends", help).fail()
    }

    /// The rest of the line after the first two bytes of the token, as far as it is worth looking.
    fn nearby(&self) -> &[u8] {
        let rest = &self.text.as_bytes()[self.end..];
        let rest = &rest[..rest.len().min(LOOKAHEAD)];
        &rest[..memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())]
    }

    /// Gauche's `#/regex/` and `#[a-z]`.
    fn enclosed_end(&self, closer: u8) -> Option<usize> {
        let line = self.nearby();
        let (mut at, mut in_class) = (0, false);
        loop {
            match *line.get(at..)? {
                [] => return None,
                [b'\\', ..] => at += 1,
                [b'[', b':', ..] if closer == b']' => in_class = true,
                [b']', ..] if in_class => in_class = false,
                [byte, ..] if byte == closer => return Some(self.end + at + 1),
                _ => {}
            }
            at += 1;
        }
    }

    /// Racket's `#[#[1 2] [3]]`, in a file that does not say that it is Racket's.
    fn nested_brackets_end(&self) -> Option<usize> {
        let (mut depth, mut is_escaped) = (1, false);
        let length = self.nearby().iter().position(|&byte| {
            match byte {
                b'[' if !is_escaped => depth += 1,
                b']' if !is_escaped => depth -= 1,
                _ => {}
            }
            is_escaped = byte == b'\\' && !is_escaped;
            depth == 0
        });
        Some(self.end + length? + 1)
    }

    /// Guile's `#{a b}#`.
    fn braced_symbol_end(&self) -> Option<usize> {
        let line = self.nearby();
        let length = memmem::find(line, b"}#")?;
        memmem::find(&line[..length], b"#{").is_none().then_some(self.end + length + 2)
    }
}

/// The end of the first `terminator` after `from`.
fn search(bytes: &[u8], from: usize, terminator: &[u8], absent_from: &mut Option<usize>) -> Option<usize> {
    if absent_from.is_some_and(|absent| absent <= from) {
        return None;
    }
    let found = memmem::find(&bytes[from..], terminator);
    if found.is_none() {
        *absent_from = Some(from);
    }
    Some(from + found? + terminator.len())
}
