//! Lines and columns, for text whose lines end in LF, CRLF or CR.

use memchr::{memchr2, memchr2_iter, memrchr2};

pub fn find_line_break(text: &str) -> Option<usize> {
    memchr2(b'\n', b'\r', text.as_bytes())
}

pub fn count_line_breaks(text: &str) -> usize {
    let bytes = text.as_bytes();
    memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n")).count()
}

/// Where the last line of `text` starts.
pub fn line_start(text: &str) -> usize {
    memrchr2(b'\n', b'\r', text.as_bytes()).map_or(0, |at| at + 1)
}

/// The line ending that `text` starts with, if any.
pub fn leading_line_ending(text: &str) -> Option<&'static str> {
    ["\r\n", "\n", "\r"].into_iter().find(|ending| text.starts_with(ending))
}

/// The ending of the first line, which generated lines copy.
pub fn line_ending(text: &str) -> &'static str {
    find_line_break(text).and_then(|at| leading_line_ending(&text[at..])).unwrap_or("\n")
}

pub fn last_line_ending(text: &str) -> &'static str {
    ["\r\n", "\r"].into_iter().find(|ending| text[..line_start(text)].ends_with(ending)).unwrap_or("\n")
}

/// Ends the line, without making a CRLF of a CR that is the end of a token.
pub fn push_line_ending(text: &mut String, ending: &str) {
    if text.ends_with('\r') && ending == "\n" {
        text.push(' ');
    }
    text.push_str(ending);
}

/// The column after `text` when it starts at `column`, with tab stops every eight.
pub fn advance(column: usize, text: &str) -> usize {
    text.bytes().fold(column, |column, byte| match byte {
        b'\t' => column / 8 * 8 + 8,
        0x80..0xC0 => column,
        _ => column + 1,
    })
}

/// The column at the end of `text`. Counting stops near `limit`, so long lines cost nothing.
pub fn end_column(text: &str, limit: usize) -> usize {
    let tail = &text[text.ceil_char_boundary(text.len().saturating_sub(limit * 4))..];
    advance(0, &tail[line_start(tail)..]).min(limit)
}

/// Whether only blanks stand between the start of the last line of `text` and its end.
pub fn ends_in_indentation(text: &str) -> bool {
    let before = text.trim_end_matches([' ', '\t', '\x0b', '\x0c']);
    before.is_empty() || before.ends_with(['\n', '\r'])
}
