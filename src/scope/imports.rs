//! Which known names an import provides, and under what names.

use super::table::{CONTROL, CORE, CXR, EXTRA, Groups, LISTS, REPORT};
use super::{Meaning, Origin, Role, Scope, name};
use crate::support::stack::deeper;
use crate::syntax::{Elements, Node, Symbol};

const EVERYTHING: Groups = CORE | LISTS | CXR | CONTROL | REPORT;

/// What an import set is known to provide.
#[derive(Default)]
struct Provided {
    /// By local name.
    names: Vec<(Symbol, Meaning)>,
    /// It has more names, which decase cannot list.
    is_open: bool,
}

impl Scope {
    /// Binds what the import sets provide. An import that may not happen provides nothing for sure.
    pub(super) fn import(&mut self, sets: Elements<'_>, is_certain: bool) {
        for set in sets {
            let provided = self.import_set(set);
            self.environment.case_may_be_foreign |= provided.is_open;
            for (name, meaning) in provided.names {
                if is_certain || !matches!(meaning, Meaning::Standard(known) if known == name) {
                    self.bind_import(name, meaning, set);
                }
            }
        }
    }

    fn bind_import(&mut self, name: Symbol, meaning: Meaning, set: Node<'_>) {
        if self.in_companion {
            return;
        }
        // Whoever imports `define` is writing a library or a program, not typing at a prompt.
        if meaning == Meaning::Standard(name::DEFINE) && self.frame() == self.environment.floor {
            self.environment.assumed = EXTRA;
        }
        let is_settled = self.binding(name).is_some_and(|binding| {
            binding.frame == self.frame()
                && (binding.origin != Origin::Import
                    || binding.meaning == meaning
                    || binding.meaning == Meaning::Syntax)
        });
        if is_settled {
            return;
        }
        if let Meaning::Standard(known) = meaning
            && known != name
            && !self.renamed.contains(&(known, name))
        {
            self.renamed.push((known, name));
        }
        self.add(name, meaning, Origin::Import, set.span().start);
    }

    fn import_set(&mut self, set: Node<'_>) -> Provided {
        let mut operands = set.items();
        let (Some(operator), Some(inner)) = (operands.next(), operands.next()) else {
            return self.library(set);
        };
        let operator = operator.name();
        if !matches!(&*operator, "only" | "except" | "prefix" | "rename" | "for" | "library") {
            return self.library(set);
        }
        let mut provided = deeper(|| self.import_set(inner));
        match &*operator {
            "only" => {
                let wanted: Vec<Symbol> = operands.filter_map(|name| self.symbol(name)).collect();
                let names = wanted.into_iter().map(|name| (name, self.provided_meaning(&provided, name)));
                provided = Provided { names: names.collect(), is_open: false };
            }
            "except" => operands.for_each(|name| self.withhold(&mut provided, name)),
            "rename" => {
                let mut renamed = Vec::new();
                for [old, new] in operands.clone().filter_map(|pair| pair.items().exactly()) {
                    if let (Some(old), Some(new)) = (self.symbol(old), self.symbol(new)) {
                        renamed.push((new, self.provided_meaning(&provided, old)));
                    }
                }
                operands.filter_map(Node::head).for_each(|old| self.withhold(&mut provided, old));
                provided.names.extend(renamed);
            }
            "prefix" => {
                let prefix = operands.next().map(Node::name).unwrap_or_default();
                for (name, _) in &mut provided.names {
                    let prefixed = format!("{prefix}{}", self.symbols.name(*name));
                    *name = self.symbols.intern(&prefixed);
                }
                provided.is_open = false;
            }
            _ => {}
        }
        // Other names can stay unbound: nothing that decase does depends on them.
        provided.names.retain(|&(name, meaning)| meaning != Meaning::Syntax || self.known.entry(name).is_some());
        provided
    }

    fn withhold(&mut self, provided: &mut Provided, name: Node<'_>) {
        let name = self.symbol(name);
        self.environment.case_may_be_foreign |= name == Some(name::CASE);
        provided.names.retain(|provided| Some(provided.0) != name);
    }

    fn provided_meaning(&self, provided: &Provided, name: Symbol) -> Meaning {
        provided
            .names
            .iter()
            .find(|provided| provided.0 == name)
            .map_or_else(|| self.foreign_meaning(name), |found| found.1)
    }

    /// An unknown library's `match` or `receive` is taken to be the usual one. Its `car` is not.
    fn foreign_meaning(&self, name: Symbol) -> Meaning {
        match self.known.entry(name) {
            Some((Role::Pure | Role::Procedure | Role::Builtin, _)) => Meaning::Syntax,
            Some((role, EXTRA | REPORT)) if !role.is_pattern_form() => Meaning::Standard(name),
            _ => Meaning::Syntax,
        }
    }

    fn library(&mut self, reference: Node<'_>) -> Provided {
        let parts = reference.subtree().take(4).take_while(|part| part.index == reference.index || part.is_atom());
        let words: Vec<_> = parts.filter(|part| part.is_atom()).map(Node::name).collect();
        let words: Vec<&str> =
            words.iter().map(|word| word.trim_start_matches(':').trim_start_matches("srfi-")).collect();
        let groups = match words[..] {
            ["rnrs" | "chezscheme" | "scheme" | "ikarus" | "vicare" | "guile" | "gambit" | "r5rs" | "r7rs"] => {
                EVERYTHING
            }
            ["scheme", "r5rs"] | ["mit", "legacy", "runtime"] => EVERYTHING,
            ["rnrs", "base"] => CORE | CXR | REPORT,
            ["scheme", "base"] => CORE | LISTS | CONTROL | REPORT,
            ["rnrs", "lists"] => LISTS,
            ["rnrs", "control"] => CONTROL,
            ["scheme", "cxr"] => CXR,
            ["srfi", "87", ..] => return standard([name::CASE, name::ELSE, name::ARROW].into_iter()),
            ["srfi", "1", ..] | ["scheme", "list"] => {
                let lists = [
                    name::CONS,
                    name::CAR,
                    name::CDR,
                    name::LIST,
                    name::IS_PAIR,
                    name::IS_NULL,
                    name::LENGTH,
                    name::REVERSE,
                    name::MAP,
                    name::LIST_REF,
                ];
                return standard(self.known.names_in(LISTS | CXR).chain(lists));
            }
            ["rnrs" | "scheme", ..] => REPORT,
            _ => return Provided { names: Vec::new(), is_open: true },
        };
        standard(self.known.names_in(groups))
    }

    /// Binds the names that Guile's `#:select` and Racket's `only-in` and `rename-in` list.
    pub(super) fn require(&mut self, specs: Elements<'_>) {
        for spec in specs.flat_map(Node::subtree).filter(|spec| spec.is_list()) {
            let mut parts = spec.items();
            let Some(first) = parts.next() else { continue };
            let (library, listed) = if first.is_atom() && matches!(first.text(), "only-in" | "rename-in") {
                (parts.next(), Some(parts))
            } else {
                let listed = parts.skip_while(|part| !matches!(part.text(), "#:select" | ":select")).nth(1);
                (Some(first), listed.map(Node::items))
            };
            let (Some(library), Some(listed)) = (library, listed) else { continue };
            let provided = self.library(library);
            for entry in listed {
                let (old, new) = (entry.head().unwrap_or(entry), entry.items().last().unwrap_or(entry));
                if let (Some(old), Some(new)) = (self.symbol(old), self.symbol(new)) {
                    let meaning = self.provided_meaning(&provided, old);
                    if meaning != Meaning::Standard(new) && self.known.entry(new).is_some() {
                        self.bind_import(new, meaning, entry);
                    }
                }
            }
        }
    }

    /// Whether an import has given `case` or `=>` a name that does not end in the usual one.
    pub fn has_renamed_case(&self) -> bool {
        let is_disguised = |&(known, local): &(Symbol, Symbol)| {
            matches!(known, name::CASE | name::ARROW) && !self.symbols.name(local).ends_with(self.symbols.name(known))
        };
        self.renamed.iter().any(is_disguised)
    }
}

fn standard(names: impl Iterator<Item = Symbol>) -> Provided {
    Provided { names: names.map(|name| (name, Meaning::Standard(name))).collect(), is_open: false }
}
