//! Algebraic matchers and records: a predicate, and an accessor for each part.
//!
//! They outlive the form that defines them, so they own copies of its expressions.

use std::sync::Arc;

use hashbrown::HashMap;

use super::definitions::defined_name;
use super::{Meaning, Role, Scope, name};
use crate::support::limits::MAX_STRUCTURES;
use crate::syntax::{Elements, Kind, Node, Symbol};

/// A longer expression is not copied to each use, so that output stays linear in the input.
const MAX_STORED_BYTES: usize = 400;

/// The predicate and parts of a matcher or record.
#[derive(Clone)]
pub struct Structure {
    pub predicate: Arc<StoredExpr>,
    pub parts: Vec<Part>,
}

/// How one part of a structure is reached.
#[derive(Clone)]
pub enum Part {
    Accessor(Arc<StoredExpr>),
    /// The object itself.
    Identity,
    /// A record field with no accessor.
    Private,
}

/// An expression to be copied from a definition to where it is used.
pub struct StoredExpr {
    pub datum: Datum,
    pub names: Box<[Symbol]>,
    /// The frame in which its names have their meaning.
    pub home: u32,
    /// The same for two expressions with the same text.
    pub identity: Symbol,
}

/// Source without comments or layout.
pub enum Datum {
    Atom(Box<str>),
    Compound { opener: Box<str>, elements: Box<[Datum]>, closer: Box<str> },
}

/// Why a record cannot be matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Flaw {
    #[error("it is defined more than once")]
    Repeated,
    #[error("its predicate or an accessor is given another value")]
    Redefined,
    #[error("it is not an SRFI 9 record")]
    NotSrfi9,
    #[error("it may inherit fields")]
    Inherits,
    #[error("it has no named predicate")]
    NoPredicate,
    #[error("a macro supplies its fields")]
    HiddenFields,
    #[error("too many records are defined before it")]
    TooMany,
}

impl Structure {
    pub fn expressions(&self) -> impl Iterator<Item = &StoredExpr> {
        let accessors = self.parts.iter().filter_map(|part| match part {
            Part::Accessor(accessor) => Some(accessor),
            Part::Identity | Part::Private => None,
        });
        std::iter::once(&self.predicate).chain(accessors).map(Arc::as_ref)
    }

    pub fn names(&self) -> impl Iterator<Item = Symbol> {
        self.expressions().flat_map(|expression| expression.names.iter().copied())
    }

    pub(super) fn has_same_names(&self, other: &Self) -> bool {
        self.parts.len() == other.parts.len() && self.names().eq(other.names())
    }
}

impl Scope {
    /// Whether one of a record's procedures has been given another value.
    pub fn is_redefined(&self, structure: &Structure) -> bool {
        let home = structure.predicate.home;
        structure.names().any(|name| self.chain(name).any(|(_, b)| b.name == name && b.frame == home && b.unstable))
    }

    /// The meaning of a matcher's name, if the matcher can be compiled away.
    pub(super) fn learn_matcher(&mut self, mut operands: Elements<'_>) -> Option<Meaning> {
        let predicate = operands.nth(1).filter(|_| self.structures.len() < MAX_STRUCTURES)?;
        let predicate = self.store(predicate)?;
        let part = |node| {
            if self.is(node, name::ID_PROJECT) { Some(Part::Identity) } else { self.store(node).map(Part::Accessor) }
        };
        let parts = operands.map(part).collect::<Option<_>>()?;
        Some(Meaning::Matcher(self.add_structure(Structure { predicate, parts })))
    }

    pub(super) fn define_record(&mut self, operands: Elements<'_>) {
        let is_srfi_9 = self.define_record_patterns(operands.clone());
        let mut operands = operands;
        let Some(type_name) = operands.next() else { return };
        if is_srfi_9 {
            operands.next();
            for operand in operands {
                self.define(operand, Meaning::Variable);
                operand.items().skip(1).for_each(|procedure| self.define(procedure, Meaning::Variable));
            }
            return;
        }
        self.define(defined_name(type_name), Meaning::UnusableRecord(Flaw::NotSrfi9));
        // R6RS may name the constructor and predicate here, and accessors in the field specs.
        let fields = operands.filter(|clause| clause.head().is_some_and(|head| head.name() == "fields"));
        let accessors = fields.flat_map(Node::items).flat_map(|field| field.items().skip(2));
        for procedure in type_name.items().skip(1).chain(accessors) {
            self.define(procedure, Meaning::Variable);
        }
    }

    /// Binds the type and constructor of an SRFI 9 record, and returns whether it is one.
    pub(super) fn define_record_patterns(&mut self, mut operands: Elements<'_>) -> bool {
        let (Some(type_spec), Some(constructor), Some(predicate)) = (operands.next(), operands.next(), operands.next())
        else {
            return false;
        };
        if !predicate.is_atom() {
            return false;
        }
        let (type_name, constructor_name) = (defined_name(type_spec), defined_name(constructor));
        let (by_type, by_constructor) = match self.record_structures(type_spec, constructor, predicate, operands) {
            Ok((by_type, by_constructor)) => {
                (Meaning::Record(self.add_structure(by_type)), Meaning::Record(self.add_structure(by_constructor)))
            }
            Err(reason) => (Meaning::UnusableRecord(reason), Meaning::UnusableRecord(reason)),
        };
        self.define(type_name, by_type);
        self.define(constructor_name, by_constructor);
        true
    }

    fn record_structures(
        &mut self,
        type_spec: Node<'_>,
        constructor: Node<'_>,
        predicate: Node<'_>,
        fields: Elements<'_>,
    ) -> Result<(Structure, Structure), Flaw> {
        if type_spec.items().nth(1).is_some_and(|parent| parent.kind() != Kind::Boolean) {
            return Err(Flaw::Inherits);
        }
        if self.structures.len() >= MAX_STRUCTURES {
            return Err(Flaw::TooMany);
        }
        let predicate = predicate.is_symbol().then(|| self.store(predicate)).flatten().ok_or(Flaw::NoPredicate)?;
        let mut positions = HashMap::new();
        let mut parts = Vec::new();
        for field in fields {
            if self.is(field, name::ELLIPSIS) {
                return Err(Flaw::HiddenFields);
            }
            positions.insert(self.symbol(defined_name(field)), parts.len());
            let accessor = field.items().nth(1).and_then(|accessor| self.store(accessor));
            parts.push(accessor.map_or(Part::Private, Part::Accessor));
        }
        let part =
            |field| positions.get(&self.symbol(field)).map_or(Part::Private, |&position| parts[position].clone());
        let arguments =
            if constructor.is_list() { constructor.items().skip(1).map(part).collect() } else { parts.clone() };
        Ok((Structure { predicate: predicate.clone(), parts }, Structure { predicate, parts: arguments }))
    }

    fn add_structure(&mut self, structure: Structure) -> u32 {
        self.structures.push(structure);
        self.structures.len() as u32 - 1
    }

    /// A copy of `expression`, unless it would not work as plain text elsewhere.
    fn store(&mut self, expression: Node<'_>) -> Option<Arc<StoredExpr>> {
        let mut names = Vec::new();
        let mut identity = String::new();
        let mut quoted_until = 0;
        for node in expression.subtree() {
            if node.index >= quoted_until && self.head_keyword(node) == Some(name::QUOTE) {
                quoted_until = node.after();
                names.push(name::QUOTE);
            }
            if node.index >= quoted_until {
                let needs_rewriting = self.keyword(node).is_some_and(|keyword| {
                    let role = self.role(keyword);
                    keyword == name::ELLIPSIS || matches!(role, Role::Builtin | Role::Case) || role.is_pattern_form()
                });
                if needs_rewriting {
                    return None;
                }
                names.extend(self.symbol(node));
            }
            let text = if node.is_atom() { node.text() } else { node.delimiters().0 };
            identity += text;
            identity += &if node.is_atom() { " ".into() } else { format!("{} ", node.size()) };
            let is_unportable = text.contains(['\n', '\r']) || matches!(node.kind(), Kind::Labelled);
            if is_unportable || identity.len() > MAX_STORED_BYTES {
                return None;
            }
        }
        let identity = self.symbols.intern(&identity);
        Some(Arc::new(StoredExpr { datum: copy(expression), names: names.into(), home: self.frame(), identity }))
    }
}

fn copy(node: Node<'_>) -> Datum {
    match node.kind() {
        Kind::Symbol => Datum::Atom(node.name().into()),
        _ if node.is_atom() => Datum::Atom(node.text().into()),
        _ => {
            let (opener, closer) = node.delimiters();
            let elements = node.children().filter(|child| child.kind() != Kind::Mark).map(copy).collect();
            Datum::Compound { opener: opener.into(), elements, closer: closer.into() }
        }
    }
}
