//! A short cut inside a list, through the tokens that most code is made of: plain symbols, integers,
//! and parentheses that do not end the datum of a prefix. It leaves all else to the lexer.

use wide::u8x16;

use super::lexer::{is_delimiter, is_word};
use super::tree::{Entry, Kind};
use super::{MAX_DEPTH, Open, Reader};

/// Whether a token that starts with this byte can only be a symbol.
const STARTS_SYMBOL: [bool; 256] = {
    let (mut starts, mut byte) = ([false; 256], 0);
    while byte < 256 {
        starts[byte] = is_word(byte as u8) && !matches!(byte as u8, b'#' | b'\'' | b'`' | b'+'..=b'.' | b'0'..=b'9');
        byte += 1;
    }
    starts
};

impl Reader<'_> {
    #[inline(never)]
    pub(super) fn read_plain_tokens(&mut self) {
        let (bytes, folded, entries) = (self.lexer.text.as_bytes(), self.folding, &mut self.tree.entries);
        let mut at = self.lexer.end;
        // The token's first byte, and sixteen after it that are looked at all at once.
        while let Some(&[first, ref after @ ..]) = bytes.get(at..).and_then(<[u8]>::first_chunk::<17>) {
            let length = if STARTS_SYMBOL[usize::from(first)] {
                let Some(end) = word_end(bytes, at + 1) else { break };
                entries.push(Entry::new(Kind::Symbol, at..end, folded));
                at = end + usize::from(bytes[end] == b' ');
                continue;
            } else if first == b'(' && self.open.len() < MAX_DEPTH {
                self.open.push(Open::List { index: entries.len() as u32, closer: b')' });
                entries.push(Entry::new(Kind::List, at..at + 1, folded));
                1
            } else if let (b')', &[.., Open::List { .. }, Open::List { index, closer: b')' }]) = (first, &self.open[..])
            {
                let following = entries.len();
                entries[index as usize].close(at + 1, following);
                self.open.pop();
                1 + usize::from(after[0] == b' ')
            } else if first == b' ' || first == b'\n' {
                1 + u8x16::from_array(*after).simd_eq(u8x16::splat(b' ')).to_bitmask().trailing_ones() as usize
            } else if first.is_ascii_digit() {
                let digits = after.iter().take_while(|byte| byte.is_ascii_digit()).count();
                if !after.get(digits).copied().is_some_and(is_delimiter) {
                    break;
                }
                entries.push(Entry::new(Kind::Number, at..at + 1 + digits, folded));
                1 + digits
            } else {
                break;
            };
            at += length;
        }
        self.lexer.end = at;
    }
}

/// Where the word that goes on at `at` ends, unless it has an escape or the text is about to end.
#[inline(always)]
fn word_end(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        let window = u8x16::from_array(*bytes.get(at..)?.first_chunk()?);
        let at_most = |bytes: u8x16, limit: u8| bytes.min(u8x16::splat(limit)).simd_eq(bytes);
        // Every byte that can end a word, and a few that cannot. `[\]` and `{|}` differ in one bit.
        let brackets = at_most((window | u8x16::splat(0x20)) - u8x16::splat(b'{'), 2);
        let stops = at_most(window, b')') | window.simd_eq(u8x16::splat(b';')) | brackets;
        at += (stops.to_bitmask() | 1 << 16).trailing_zeros() as usize;
        match *bytes.get(at)? {
            byte if is_delimiter(byte) => return Some(at),
            byte if is_word(byte) => at += 1,
            _ => return None,
        }
    }
}
