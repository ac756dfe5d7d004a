//! Interned names.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::atom::fold;

/// Symbols are numbered from zero in the order in which they were first seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(pub u32);

impl Symbol {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone)]
struct Record {
    name: Range<u32>,
    folded: Symbol,
}

/// A shorter name is packed with its length into two words, which are hashed and compared without a loop.
const SHORT: usize = 16;

#[derive(Clone, Default)]
pub struct Symbols {
    names: String,
    records: Vec<Record>,
    short: FxHashMap<(u64, u64), Symbol>,
    long: FxHashMap<Box<str>, Symbol>,
}

impl Symbols {
    pub fn intern(&mut self, name: &str) -> Symbol {
        if name.len() < SHORT {
            let mut padded = [0; SHORT];
            padded[..name.len()].copy_from_slice(name.as_bytes());
            return self.intern_short(padded, name.len(), || name);
        }
        self.long.get(name).copied().unwrap_or_else(|| {
            self.long.insert(name.into(), self.next());
            self.add(name)
        })
    }

    /// The same for a part of `text`, and faster.
    #[inline]
    pub fn intern_within(&mut self, text: &str, name: Range<usize>) -> Symbol {
        match text.as_bytes()[name.start..].first_chunk() {
            Some(&bytes) if name.len() < SHORT => self.intern_short(bytes, name.len(), || &text[name]),
            _ => self.intern(&text[name]),
        }
    }

    #[inline]
    fn intern_short<'n>(&mut self, bytes: [u8; SHORT], length: usize, name: impl FnOnce() -> &'n str) -> Symbol {
        let packed = u128::from_le_bytes(bytes) & ((1 << (8 * length)) - 1) | (length as u128) << 120;
        let key = (packed as u64, (packed >> 64) as u64);
        self.short.get(&key).copied().unwrap_or_else(|| {
            self.short.insert(key, self.next());
            self.add(name())
        })
    }

    fn next(&self) -> Symbol {
        Symbol(self.records.len() as u32)
    }

    fn add(&mut self, name: &str) -> Symbol {
        let (symbol, start) = (self.next(), self.names.len() as u32);
        self.names.push_str(name);
        self.records.push(Record { name: start..self.names.len() as u32, folded: symbol });
        let folded = fold(name);
        if folded != name {
            self.records[symbol.index()].folded = self.intern(&folded);
        }
        symbol
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        let name = &self.records[symbol.index()].name;
        &self.names[name.start as usize..name.end as usize]
    }

    /// The symbol that a host which folds case takes this one for.
    pub fn folded(&self, symbol: Symbol) -> Symbol {
        self.records[symbol.index()].folded
    }
}
