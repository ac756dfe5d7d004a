//! A short cut inside a list, through the tokens that most code is made of: plain symbols, integers,
//! and parentheses that do not end the datum of a prefix. It leaves all else to the lexer.
//!
//! Bytes are sorted a block at a time, so that finding a token never waits for the one before it.
//! Without this, a tree of ordinary files takes a quarter longer.

use wide::u8x16;

use super::lexer::{is_delimiter, is_word};
use super::open::Open;
use super::tree::{Entry, Kind};
use crate::support::limits::{MAX_DEPTH, MAX_READ_ITEMS};

const BLOCK: usize = u64::BITS as usize;

/// Whether a token that starts with this byte can only be a symbol.
const STARTS_SYMBOL: [bool; 256] = {
    let (mut starts, mut byte) = ([false; 256], 0);
    while byte < 256 {
        starts[byte] = is_word(byte as u8) && !matches!(byte as u8, b'#' | b'@' | b'+'..=b'.' | b'0'..=b'9');
        byte += 1;
    }
    starts
};

/// A stretch of the text, with a bit in each mask for each of its bytes.
#[derive(Clone, Copy)]
struct Block<'s> {
    start: usize,
    bytes: &'s [u8; BLOCK],
    blanks: u64,
    /// The printable bytes that stand for themselves inside a symbol.
    words: u64,
}

impl<'s> Block<'s> {
    #[inline(always)]
    fn new(text: &'s str, start: usize) -> Option<Self> {
        let bytes: &[u8; BLOCK] = text.as_bytes().get(start..)?.first_chunk()?;
        let (mut blanks, mut words) = (0, 0);
        for (index, &chunk) in bytes.as_chunks().0.iter().enumerate() {
            let chunk = u8x16::from_array(chunk);
            let is = |byte: u8| chunk.simd_eq(u8x16::splat(byte));
            let within = |bytes: u8x16, first: u8, last: u8| {
                let offsets = bytes - u8x16::splat(first);
                offsets.min(u8x16::splat(last - first)).simd_eq(offsets)
            };
            // `[\]` and `{|}` differ in one bit.
            let brackets = within(chunk | u8x16::splat(0x20), b'{', b'}');
            let punctuation = within(chunk, b'\'', b')') | is(b'"') | is(b';') | is(b',') | is(b'`') | brackets;
            let others = !within(chunk, b'!', b'~') | punctuation;
            blanks |= u64::from((is(b' ') | within(chunk, b'\t', b'\r')).to_bitmask()) << (16 * index);
            words |= u64::from(!others.to_bitmask() as u16) << (16 * index);
        }
        Some(Self { start, bytes, blanks, words })
    }
}

/// Reads runs of plain tokens, and keeps the block in which the last run stopped.
pub(super) struct PlainTokens<'s> {
    text: &'s str,
    block: Option<Block<'s>>,
}

impl<'s> PlainTokens<'s> {
    pub fn new(text: &'s str) -> Self {
        Self { text, block: None }
    }

    /// Adds the plain tokens from `at`, which is inside a list, and returns where they end.
    #[inline(never)]
    pub fn read(&mut self, mut at: usize, folded: bool, open: &mut Vec<Open>, entries: &mut Vec<Entry>) -> usize {
        let mut next = self.block.filter(|block| (block.start..block.start + BLOCK).contains(&at));
        'blocks: while entries.len() <= MAX_READ_ITEMS
            && let Some(block) = next.take().or_else(|| Block::new(self.text, at))
        {
            let unread = u64::MAX << (at - block.start);
            let words = block.words & unread;
            let mut starts = unread & !block.blanks & !(words & words << 1);
            while starts != 0 {
                let offset = starts.trailing_zeros() as usize;
                let first = block.bytes[offset];
                (at, starts) = (block.start + offset, starts & (starts - 1));
                if first == b'(' && open.len() < MAX_DEPTH {
                    open.push(Open::List { index: entries.len() as u32, closer: b')' });
                    entries.push(Entry::new(Kind::List, at..at + 1, folded));
                    continue;
                }
                if first == b')' {
                    let &[.., Open::List { .. }, Open::List { index, closer: b')' }] = &open[..] else {
                        self.block = Some(block);
                        break 'blocks;
                    };
                    let following = entries.len();
                    entries[index as usize].close(at + 1, following);
                    open.pop();
                    continue;
                }
                let end = offset + (words >> offset).trailing_ones() as usize;
                let kind = match block.bytes.get(end) {
                    None if offset > 0 => continue 'blocks,
                    Some(&after) if is_delimiter(after) && STARTS_SYMBOL[usize::from(first)] => Kind::Symbol,
                    Some(&after) if is_delimiter(after) && is_integer(&block.bytes[offset..end]) => Kind::Number,
                    _ => {
                        self.block = Some(block);
                        break 'blocks;
                    }
                };
                entries.push(Entry::new(kind, at..block.start + end, folded));
            }
            at = block.start + BLOCK;
        }
        at
    }
}

fn is_integer(token: &[u8]) -> bool {
    !token.is_empty() && token.iter().all(u8::is_ascii_digit)
}
