//! Writes a text with some pieces replaced, and with everything else on the line where it was.

use crate::support::Span;
use crate::support::text::{
    count_line_breaks, ends_in_indentation, find_line_break, leading_line_ending, line_ending, line_start,
};

/// What becomes of a stretch of the text. Only blanks and tokens of one line lie between two.
pub enum Piece {
    /// A new spelling, which may take fewer lines.
    Token(String),
    Deleted,
    Kept,
    LineComment,
    /// A block comment, a datum comment or a directive.
    OtherComment,
}

/// The output so far, and what is waiting for its place.
pub struct Writer<'t> {
    text: &'t str,
    copied: usize,
    out: String,
    /// Comments that code follows on their line. They go to its end.
    waiting: Vec<&'t str>,
    /// The line breaks that a token has lost, and the indentation after the last. They go before the next token.
    lost_lines: String,
    /// Whether something has been taken out of this line, so that it may end in blanks.
    has_gap: bool,
}

impl<'t> Writer<'t> {
    pub fn new(text: &'t str) -> Self {
        let out = String::with_capacity(text.len());
        Self { text, copied: 0, out, waiting: Vec::new(), lost_lines: String::new(), has_gap: false }
    }

    pub fn write(&mut self, span: Span, piece: Piece) {
        self.copy_to(span.start);
        let written = &self.text[span.range()];
        self.copied = span.end;
        match piece {
            Piece::Token(spelling) => {
                self.code(&spelling);
                self.lose_lines(written, count_line_breaks(written).saturating_sub(count_line_breaks(&spelling)));
            }
            Piece::Deleted => self.close_gap(),
            Piece::Kept => self.code(written),
            Piece::LineComment => {
                let has_waiting = !self.waiting.is_empty();
                self.add_waiting_comments();
                self.out.extend([if has_waiting { " " } else { "" }, written]);
                self.has_gap = false;
            }
            Piece::OtherComment => self.comment(written),
        }
    }

    pub fn finish(mut self) -> String {
        self.copy_to(self.text.len());
        self.end_line("");
        self.out
    }

    fn copy_to(&mut self, end: usize) {
        let mut rest = self.text.get(self.copied..end).unwrap_or("");
        while let Some(length) = find_line_break(rest) {
            let ending = leading_line_ending(&rest[length..]).unwrap_or("\n");
            self.code(&rest[..length]);
            self.end_line(ending);
            rest = &rest[length + ending.len()..];
        }
        self.code(rest);
    }

    /// Closers stay with a token that has lost lines.
    fn code(&mut self, mut code: &str) {
        if !self.lost_lines.is_empty() {
            let (closers, rest) = code.split_at(code.len() - code.trim_start_matches([')', ' ', '\t']).len());
            self.out += if rest.is_empty() { closers } else { closers.trim_end() };
            if !rest.is_empty() {
                self.end_line("");
            }
            code = rest;
        }
        self.out += code;
    }

    fn lose_lines(&mut self, token: &str, count: usize) {
        if count > 0 {
            let last_line = &token[line_start(token)..];
            self.lost_lines.truncate(self.lost_lines.trim_end_matches([' ', '\t']).len());
            self.lost_lines += &line_ending(token).repeat(count);
            self.lost_lines += &last_line[..last_line.len() - last_line.trim_start_matches([' ', '\t']).len()];
        }
    }

    fn end_line(&mut self, ending: &str) {
        self.add_waiting_comments();
        if std::mem::take(&mut self.has_gap) {
            self.trim_blanks();
        }
        let lost = std::mem::take(&mut self.lost_lines);
        self.out.extend([if ending.is_empty() { &lost } else { lost.trim_end_matches([' ', '\t']) }, ending]);
    }

    /// `#\` and a tab is a character, not a blank.
    fn trim_blanks(&mut self) {
        let trimmed = self.out.trim_end_matches([' ', '\t']);
        self.out.truncate((trimmed.len() + usize::from(trimmed.ends_with('\\'))).min(self.out.len()));
    }

    fn add_waiting_comments(&mut self) {
        for comment in std::mem::take(&mut self.waiting) {
            if ends_in_indentation(&self.out) {
                self.out += ";;";
            } else {
                self.trim_blanks();
                self.out += " ;";
            }
            // R6RS ends a line comment at these.
            let comment =
                comment.replace('\u{85}', "\u{85};").replace('\u{2028}', "\u{2028};").replace('\u{2029}', "\u{2029};");
            self.out.extend([if comment.is_empty() || comment.starts_with(' ') { "" } else { " " }, &comment]);
        }
    }

    /// Each line of the comment becomes a line comment, at the indentation of its first line or further left.
    fn comment(&mut self, written: &'t str) {
        let inner = written.strip_prefix("#|").and_then(|inner| inner.strip_suffix("|#"));
        let mut rest = inner.or(written.strip_prefix("#;")).unwrap_or(written);
        // Only a comment of several lines looks back along its first, so that the work stays linear.
        let line = find_line_break(rest).map_or("", |_| &self.out[line_start(&self.out)..]);
        let margin = line.len() - line.trim_start_matches([' ', '\t']).len();
        let after = self.text[self.copied..].trim_start_matches([' ', '\t']);
        let is_followed_by_code = !after.is_empty() && !after.starts_with(['\n', '\r', ';']);
        while let Some(length) = find_line_break(rest) {
            let ending = leading_line_ending(&rest[length..]).unwrap_or("\n");
            self.waiting.push(rest[..length].trim_end());
            self.end_line(ending);
            rest = &rest[length + ending.len()..];
            let is_before_code = is_followed_by_code && find_line_break(rest).is_none();
            let blanks = rest.len() - rest.trim_start_matches([' ', '\t']).len();
            let indentation = if is_before_code { blanks } else { blanks.min(margin) };
            self.out += &rest[..indentation];
            rest = &rest[indentation..];
        }
        self.waiting.push(rest.trim_end());
        self.close_gap();
    }

    /// Leaves one blank between the tokens on each side of what has been taken out, or none beside a parenthesis.
    fn close_gap(&mut self) {
        let after = self.text[self.copied..].trim_start_matches([' ', '\t']);
        self.copied = self.text.len() - after.len();
        self.has_gap = true;
        if ends_in_indentation(&self.out) {
            return;
        }
        self.trim_blanks();
        let follows_opener = self.out.ends_with('(') && !self.out.ends_with("\\(");
        if !follows_opener && !after.starts_with([')', ']']) {
            self.out.push(' ');
        }
    }
}
