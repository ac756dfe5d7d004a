//! Interned names.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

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

#[derive(Clone, Default)]
pub struct Symbols {
    names: String,
    records: Vec<Record>,
    table: HashTable<Symbol>,
}

impl Symbols {
    pub fn intern(&mut self, name: &str) -> Symbol {
        let hash = FxBuildHasher.hash_one(name.as_bytes());
        match self.table.find(hash, |&symbol| name_of(&self.names, &self.records, symbol) == name.as_bytes()) {
            Some(&symbol) => symbol,
            None => self.add(name, hash),
        }
    }

    fn add(&mut self, name: &str, hash: u64) -> Symbol {
        let symbol = Symbol(self.records.len() as u32);
        let start = self.names.len() as u32;
        self.names.push_str(name);
        self.records.push(Record { name: start..self.names.len() as u32, folded: symbol });
        let rehash = |&symbol: &Symbol| FxBuildHasher.hash_one(name_of(&self.names, &self.records, symbol));
        self.table.insert_unique(hash, symbol, rehash);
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

fn name_of<'a>(names: &'a str, records: &[Record], symbol: Symbol) -> &'a [u8] {
    let name = &records[symbol.index()].name;
    &names.as_bytes()[name.start as usize..name.end as usize]
}
