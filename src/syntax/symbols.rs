//! Interned names.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::atom::fold;
use crate::support::roomy::Roomy;

/// Symbols are numbered from zero in the order in which they were first seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(pub u32);

impl Symbol {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A shorter name is packed with its length into a [`Key`].
const SHORT: usize = 16;

/// A short name, padded with zeros, and its length in the last byte; it is hashed and compared
/// without a loop. For a long name, that byte is [`SHORT`] and the rest is its place in `long_names`.
#[derive(Clone, Copy, PartialEq)]
struct Key([u8; SHORT]);

const MASKS: [u128; SHORT] = {
    let (mut masks, mut length) = ([0; SHORT], 0);
    while length < SHORT {
        masks[length] = (1 << (8 * length)) - 1;
        length += 1;
    }
    masks
};

impl Key {
    fn new(content: u128, length: usize) -> Self {
        Self((content | (length as u128) << 120).to_le_bytes())
    }

    fn of_short(name: &str) -> Self {
        Self::new(name.bytes().rfold(0, |content, byte| content << 8 | u128::from(byte)), name.len())
    }

    fn hash(self, hasher: &DefaultHashBuilder) -> u64 {
        hasher.hash_one(u128::from_le_bytes(self.0))
    }
}

/// The table of interned names.
#[derive(Clone)]
pub struct Symbols {
    keys: Roomy<Key>,
    folded: Vec<Symbol>,
    short: HashTable<Symbol>,
    long: HashTable<Symbol>,
    long_names: String,
    hasher: DefaultHashBuilder,
}

impl Default for Symbols {
    /// Has room for the standard names, which every table starts with.
    fn default() -> Self {
        const ROOM: usize = 448;
        Self {
            keys: Roomy(Vec::with_capacity(ROOM)),
            folded: Vec::with_capacity(ROOM),
            short: HashTable::with_capacity(ROOM),
            long: HashTable::new(),
            long_names: String::new(),
            hasher: DefaultHashBuilder::default(),
        }
    }
}

impl Symbols {
    /// The symbol for a name, if it has been interned.
    pub fn get(&self, name: &str) -> Option<Symbol> {
        if name.len() < SHORT {
            let key = Key::of_short(name);
            return self.short.find(key.hash(&self.hasher), |symbol| self.keys[symbol.index()] == key).copied();
        }
        self.long.find(self.hasher.hash_one(name), |&symbol| self.name(symbol) == name).copied()
    }

    pub fn count(&self) -> usize {
        self.keys.len()
    }

    pub fn all(&self) -> impl Iterator<Item = Symbol> + use<> {
        (0..self.keys.len() as u32).map(Symbol)
    }

    pub fn intern(&mut self, name: &str) -> Symbol {
        if name.len() < SHORT {
            return self.intern_short(Key::of_short(name));
        }
        if let Some(symbol) = self.get(name) {
            return symbol;
        }
        let hash = self.hasher.hash_one(name);
        let key = Key::new((name.len() as u128) << 64 | self.long_names.len() as u128, SHORT);
        self.long_names.push_str(name);
        let symbol = self.push(key);
        let Self { long, keys, long_names, hasher, .. } = self;
        long.insert_unique(hash, symbol, |symbol| hasher.hash_one(text(&keys[symbol.index()], long_names)));
        self.note_folding(symbol)
    }

    /// The same for a part of `text`, and faster.
    #[inline(always)]
    pub fn intern_within(&mut self, text: &str, name: Range<usize>) -> Symbol {
        let length = name.end - name.start;
        match (text.as_bytes()[name.start..].first_chunk(), MASKS.get(length)) {
            (Some(&bytes), Some(mask)) => self.intern_short(Key::new(u128::from_le_bytes(bytes) & mask, length)),
            _ => self.intern(&text[name]),
        }
    }

    #[inline(always)]
    fn intern_short(&mut self, key: Key) -> Symbol {
        match self.short.find(key.hash(&self.hasher), |symbol| self.keys[symbol.index()] == key) {
            Some(&symbol) => symbol,
            None => self.add_short(key),
        }
    }

    #[cold]
    fn add_short(&mut self, key: Key) -> Symbol {
        let symbol = self.push(key);
        self.short.insert_unique(key.hash(&self.hasher), symbol, |symbol| self.keys[symbol.index()].hash(&self.hasher));
        let may_fold = key.0.iter().fold(false, |any, byte| any | byte.is_ascii_uppercase() | !byte.is_ascii());
        if may_fold { self.note_folding(symbol) } else { symbol }
    }

    fn push(&mut self, key: Key) -> Symbol {
        let symbol = Symbol(self.keys.len() as u32);
        self.keys.push(key);
        self.folded.push(symbol);
        symbol
    }

    fn note_folding(&mut self, symbol: Symbol) -> Symbol {
        let name = self.name(symbol);
        if let Cow::Owned(folded) = fold(name) {
            self.folded[symbol.index()] = self.intern(&folded);
        }
        symbol
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        text(&self.keys[symbol.index()], &self.long_names)
    }

    /// The symbol that a host which folds case takes this one for.
    #[inline]
    pub fn folded(&self, symbol: Symbol) -> Symbol {
        self.folded[symbol.index()]
    }
}

fn text<'s>(Key(bytes): &'s Key, long_names: &'s str) -> &'s str {
    match usize::from(bytes[SHORT - 1]) {
        SHORT => {
            let place = u128::from_le_bytes(*bytes);
            &long_names[place as u64 as usize..][..(place >> 64) as u32 as usize]
        }
        length => str::from_utf8(&bytes[..length]).unwrap_or_default(),
    }
}
