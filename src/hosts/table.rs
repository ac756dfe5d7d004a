//! Reads the list of hosts, and what the probes found on each.

use std::fmt;
use std::sync::LazyLock;

use hashbrown::HashMap;

/// The text of `hosts.tsv`.
pub const HOSTS: &str = include_str!("hosts.tsv");
const NAMES: &str = include_str!("names.tsv");

/// A host that takes `(import (scheme base))` has a second column, for the programs that start so.
pub const WITH_IMPORT: &str = "+import";

pub static TABLE: LazyLock<Table> = LazyLock::new(|| Table::read(include_str!("table.tsv")));

/// A line of `hosts.tsv`.
pub struct Host {
    pub name: &'static str,
    pub is_in_all: bool,
    /// The requirements of `cond-expand` that mean this host.
    pub requirements: &'static str,
    command: &'static str,
}

pub fn hosts() -> impl Iterator<Item = Host> {
    HOSTS.lines().skip(1).filter_map(|line| {
        let mut cells = line.split('\t');
        Some(Host {
            name: cells.next()?,
            is_in_all: cells.next()? == "yes",
            requirements: cells.next()?,
            command: cells.next()?,
        })
    })
}

/// The host that a program such as `sscm` starts.
pub fn host_started_by(program: &str) -> Option<&'static str> {
    hosts().find(|host| host.command.split(' ').next() == Some(program)).map(|host| host.name)
}

/// What `--target` takes.
pub fn target_names() -> impl Iterator<Item = &'static str> {
    std::iter::once("all").chain(hosts().map(|host| host.name))
}

/// Whether a host binds a name, and if so whether to a procedure. `None` also if the host cannot list its names.
pub fn binds_procedure(host: &str, name: &str) -> Option<bool> {
    static BOUND: LazyLock<HashMap<(&str, &str), bool>> = LazyLock::new(|| {
        let mut bound = HashMap::new();
        for line in NAMES.lines() {
            if let [host, kind, names] = line.split('\t').collect::<Vec<_>>()[..] {
                bound.extend(names.split(' ').map(|name| ((host, name), kind == "procedures")));
            }
        }
        bound
    });
    BOUND.get(&(host, name)).copied()
}

/// A cell: whether a host has a feature, and which of the ways to supply it work there.
///
/// It is written as `+` if the host has it, and the number of each way, or else as `-`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Support(u16);

impl Support {
    pub(super) const FULL: Self = Self(u16::MAX);

    /// Reads a cell as it is written.
    pub fn read(cell: &str) -> Self {
        let bits = cell.chars().filter_map(|mark| if mark == '+' { Some(0) } else { mark.to_digit(10) });
        Self(bits.fold(0, |all, bit| all | 1 << bit))
    }

    /// Way 0 is the host's own.
    pub fn with(self, way: usize) -> Self {
        debug_assert!(way < 10);
        Self(self.0 | 1 << way)
    }

    pub(super) fn shared_with(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub(super) fn without_native(self) -> Self {
        Self(self.0 & !1)
    }

    pub(super) fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether the host has the feature itself.
    pub fn is_native(self) -> bool {
        self.0 & 1 != 0
    }

    /// The index of the first way that works.
    pub fn first_way(self) -> Option<usize> {
        (0..9).find(|index| self.0 & 2 << index != 0)
    }
}

impl fmt::Display for Support {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let marks = "+123456789".chars().zip(0..).filter(|(_, bit)| self.0 & 1 << bit != 0).map(|(mark, _)| mark);
        f.write_str(&if self.0 == 0 { "-".to_owned() } else { marks.collect() })
    }
}

/// A row for each feature, and a column for each host.
pub struct Table {
    pub columns: Vec<&'static str>,
    rows: HashMap<&'static str, Vec<Support>>,
}

impl Table {
    fn read(text: &'static str) -> Self {
        let mut lines = text.lines().map(|line| line.split('\t'));
        let columns = lines.next().map(|header| header.skip(1).collect()).unwrap_or_default();
        let rows = lines.filter_map(|mut cells| Some((cells.next()?, cells.map(Support::read).collect()))).collect();
        Self { columns, rows }
    }

    pub fn column(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| *column == name)
    }

    /// Empty if there is no such feature.
    pub fn row(&self, feature: &str) -> &[Support] {
        self.rows.get(feature).map_or(&[], Vec::as_slice)
    }
}
