//! Symbols and other words, where hosts disagree about marks, bars and Unicode spaces.

use memchr::{memchr, memchr2};

use super::lexer::{Class, Lexer, Token, is_delimiter};
use super::tree::Kind;
use crate::diagnostic::{Checked, Code, Problem};
use crate::support::Span;
use crate::support::text::find_line_break;

/// Most readers end a name at a mark, and Guile's does not. Nobody means `else'a` as a name.
const ALWAYS_ENDED: [&str; 12] =
    ["case", "case*", "else", "=>", "_", ":when", "list", "vector", "pair", "and", "or", "not"];

/// The names that some host may see in a token which decase does not look into.
///
/// ```text
/// #"v=~a"   ==>   v=~a  v=  a  v  a
/// ```
pub fn words_in(token: &str) -> impl Iterator<Item = &str> {
    let pieces = token.split(|c: char| c.is_whitespace() || "()[]{}\";'`,|#@\\".contains(c));
    let readings = pieces.flat_map(|piece| {
        let after_sigils = piece.split(['~', '$', '+']);
        let plain = piece.split(|c: char| !c.is_alphanumeric() && !"-%".contains(c));
        std::iter::once(piece).chain(after_sigils).chain(plain)
    });
    readings.filter(|word| !word.is_empty())
}

impl Lexer<'_> {
    /// Where the characters of a word from `at` end, short of any escape.
    pub(super) fn word_end(&self, mut at: usize) -> usize {
        loop {
            at = self.skip(at, Class::Word);
            match self.class_at(at) {
                Class::Mark => at += 1,
                Class::MaybeSpace if self.unicode_space(at).is_none() => at += 1,
                _ => return at,
            }
        }
    }

    /// The length of the space at `at`, if there is one.
    pub(super) fn unicode_space(&self, at: usize) -> Option<usize> {
        self.text.get(at..)?.chars().next().filter(|c| c.is_whitespace()).map(char::len_utf8)
    }

    #[inline(always)]
    pub(super) fn word(&mut self) -> Checked<Token> {
        self.end = self.skip(self.start, Class::Word);
        match self.class_at(self.end) {
            Class::Blank | Class::Delimiter => Ok(Token::Atom(Kind::Symbol)),
            _ => self.odd_word(),
        }
    }

    #[cold]
    fn odd_word(&mut self) -> Checked<Token> {
        if let Some(end) = self.end_of_keyword() {
            self.end = end;
            return Ok(Token::Atom(Kind::Symbol));
        }
        let mut is_escaped = false;
        loop {
            self.end = self.word_end(self.end);
            self.end = match self.text.as_bytes().get(self.end) {
                Some(b'|') => self.bar_end()?,
                Some(b'\\') => self.escape_end(self.end),
                _ => break,
            };
            is_escaped = true;
        }
        let word = &self.text[self.span().range()];
        let ends_in_mark = word.strip_suffix(",@").is_some() || word.ends_with(['\'', '`', ',']);
        Ok(match () {
            () if is_escaped => Token::Atom(Kind::EscapedSymbol),
            () if ends_in_mark && self.text[self.end..].starts_with(['(', '[', '"']) => Token::Prefix(Kind::Glued),
            () if word.contains(['\'', '`', ',']) => Token::Atom(Kind::MarkedSymbol),
            () => Token::Atom(Kind::Symbol),
        })
    }

    /// Where the `else` of `else'a` or `else#|why|#` ends.
    fn end_of_keyword(&self) -> Option<usize> {
        let (word, rest) = (&self.text[self.span().range()], &self.text[self.end..]);
        let (keyword, operand) = match word.strip_suffix('#') {
            Some(keyword) => (keyword, rest.strip_prefix('|').map(|_| "#")?),
            None => (word, rest.strip_prefix(['\'', '`', ','])?.trim_start_matches('\'')),
        };
        let has_operand = operand.bytes().next().is_some_and(|first| !is_delimiter(first) || b"([\"".contains(&first));
        (has_operand && ALWAYS_ENDED.contains(&keyword)).then_some(self.start + keyword.len())
    }

    /// Where the part of a symbol that starts with a bar ends. To Guile, SCM and Elk a bar is a letter.
    fn bar_end(&mut self) -> Checked<usize> {
        let (bar, bytes) = (self.end, self.text.as_bytes());
        if self.dialect.is_racket() {
            let end = memchr(b'|', &bytes[bar + 1..]).map(|length| bar + length + 2);
            return end.map_or_else(|| never_ends(bar, '|').fail(), Ok);
        }
        // Racket has no escapes between bars.
        if bytes[bar..].starts_with(b"|\\|") && bytes.get(bar + 3).is_none_or(|&next| is_delimiter(next)) {
            return Ok(bar + 3);
        }
        let is_comment = |end: usize| bytes[..bar].ends_with(b"#") && bytes[end..].starts_with(b"#");
        match self.closing(bar, b'|') {
            Some(end) if is_comment(end) || !reads_as_code(&self.text[bar + 1..end - 1]) => Ok(end),
            _ => {
                self.depends_on_layout = true;
                Ok(bar + 1)
            }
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

    /// Where the string that opens at `opener` ends.
    pub(super) fn string_end(&self, opener: usize) -> Checked<usize> {
        self.closing(opener, b'"').map_or_else(|| never_ends(opener, '"').fail(), Ok)
    }

    /// The offset after the next `quote` that is not escaped.
    fn closing(&self, opener: usize, quote: u8) -> Option<usize> {
        let (bytes, mut at) = (self.text.as_bytes(), opener + 1);
        loop {
            at += memchr2(quote, b'\\', bytes.get(at..)?)?;
            if bytes[at] == quote {
                return Some(at + 1);
            }
            at += 2;
        }
    }
}

/// Whether what lies between two bars is more likely code than a name, as in `(a | b) (c | d)`.
fn reads_as_code(between: &str) -> bool {
    let has_delimiter = between.contains(['(', ')', '[', ']', '"', ';']);
    let follows_lone_bar = between.starts_with([' ', '\t', ')', ']']) && between.contains([' ', '\t']);
    let leaves_its_list = between.find(") ").is_some_and(|end| !between[..end].contains('(') && between.contains('('));
    has_delimiter && (find_line_break(between).is_some() || follows_lone_bar || leaves_its_list)
}

pub(super) fn never_ends(opener: usize, quote: char) -> Problem {
    let what = if quote == '"' { "string" } else { "symbol" };
    let help = format!("end it with `{quote}`, and write `\\{quote}` for one inside it");
    Problem::new(Code::UnterminatedString, Span::at(opener, 1), format!("this {what} never ends"), help)
}
