//! What each name is bound to at the point that the walk has reached.
//!
//! Bindings form a stack of frames; frame 0 is the top level. Names that differ only in case
//! share one chain, because a host that folds case confuses them.
//!
//! Two questions are asked. [`Scope::meaning`] says what the user's name means, and gives the
//! benefit of the doubt. [`Scope::target`] says whether generated code may rely on a name, and
//! gives none.

mod definitions;
mod expressions;
mod imports;
mod shapes;
mod structures;
mod table;
mod templates;
mod usage;

pub use shapes::{PatternPart, match_pattern_parts, visit_formals};
pub use structures::{Datum, Flaw, Part, StoredExpr, Structure};
use table::{CORE, EXTRA, Groups, KNOWN, Known};
pub use table::{Role, accessor, known_name, name};

use crate::support::Span;
use crate::syntax::{Node, Symbol, Symbols};

/// What kind of thing a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// Nothing that decase can see binds it.
    Free,
    /// A known name, perhaps imported under another.
    Standard(Symbol),
    /// A known name that the imports do not provide.
    Unimported(Symbol),
    Variable,
    /// A macro, or an import that may be one.
    Syntax,
    /// Stands for the text that a macro is given.
    PatternVariable,
    /// Bound on some hosts only. It is looked past, but never relied on.
    Perhaps,
    /// An algebraic matcher; indexes the structures.
    Matcher(u32),
    /// A record type or its constructor; indexes the structures.
    Record(u32),
    /// A record that cannot be matched, and why.
    UnusableRecord(Flaw),
}

/// The very binding that a name refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Standard(Symbol),
    Bound(u32),
    Free,
}

/// What made a binding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// A parameter, or the like.
    Binder,
    Import,
    Definition,
    /// A definition in another file.
    Companion,
}

/// One name, bound in one frame.
#[derive(Clone, Copy, Debug)]
pub struct Binding {
    name: Symbol,
    pub meaning: Meaning,
    pub origin: Origin,
    pub frame: u32,
    offset: u32,
    /// The next binding in the chain.
    previous: u32,
    /// Defined twice, or assigned.
    unstable: bool,
}

/// The index that ends a chain of bindings.
const UNBOUND: u32 = u32::MAX;

impl Binding {
    /// Where the name is bound, if that is in this file.
    pub fn span(&self) -> Option<Span> {
        (self.origin != Origin::Companion).then(|| Span::at(self.offset as usize, 0))
    }
}

/// What holds for a whole library or program.
#[derive(Clone, Copy)]
pub struct Environment {
    /// The frame of the library, or 0.
    floor: u32,
    /// The known names that need no import.
    assumed: Groups,
    /// Whether a `case` that no standard library provides is someone else's.
    case_may_be_foreign: bool,
}

/// The state of the scope before a top-level form, to go back to after it.
pub struct TopLevel {
    environment: Environment,
    renamed: usize,
    structures: usize,
}

/// The symbol table.
#[derive(Clone)]
pub struct Scope {
    pub symbols: Symbols,
    known: &'static Known,
    bindings: Vec<Binding>,
    /// Where each frame above the top level starts in `bindings`.
    frames: Vec<usize>,
    /// By folded symbol.
    slots: Vec<usage::Slot>,
    unit: u32,
    /// The names that macros inside the current top-level form have exposed.
    exposed_in_form: Vec<Symbol>,
    environment: Environment,
    /// Known names imported under other names, as `(known, local)`.
    renamed: Vec<(Symbol, Symbol)>,
    /// Whether a known name was ever bound to another name. Until then, most lookups are short.
    has_synonyms: bool,
    structures: Vec<Structure>,
    /// Whether the definitions being learnt are another file's.
    pub in_companion: bool,
    /// Whether the walk is in a macro's template.
    pub in_template: bool,
}

impl Scope {
    pub fn new() -> Self {
        Self {
            symbols: KNOWN.symbols.clone(),
            known: &KNOWN,
            bindings: Vec::new(),
            frames: Vec::new(),
            slots: Vec::new(),
            unit: 0,
            exposed_in_form: Vec::new(),
            environment: Environment { floor: 0, assumed: Groups::MAX, case_may_be_foreign: false },
            renamed: Vec::new(),
            has_synonyms: false,
            structures: Vec::new(),
            in_companion: false,
            in_template: false,
        }
    }

    #[inline(always)]
    pub fn symbol(&mut self, node: Node<'_>) -> Option<Symbol> {
        node.symbol(&mut self.symbols)
    }

    pub fn frame(&self) -> u32 {
        self.frames.len() as u32
    }

    pub fn push_frame(&mut self) {
        self.frames.push(self.bindings.len());
    }

    pub fn pop_frame(&mut self) {
        let start = self.frames.pop().unwrap_or(self.bindings.len());
        for binding in self.bindings.drain(start..).rev() {
            self.slots[self.symbols.folded(binding.name).index()].innermost = binding.previous;
        }
    }

    /// Whether `binding` is in a procedure or the like, not at the top of a file or library.
    pub fn is_local(&self, binding: &Binding) -> bool {
        binding.frame > self.environment.floor
    }

    /// Notes what the walk of a top-level form may change, so that no other form depends on it.
    pub fn begin_form(&self) -> TopLevel {
        TopLevel { environment: self.environment, renamed: self.renamed.len(), structures: self.structures.len() }
    }

    pub fn end_form(&mut self, top_level: TopLevel) {
        self.environment = top_level.environment;
        self.renamed.truncate(top_level.renamed);
        self.structures.truncate(top_level.structures);
        while let Some(name) = self.exposed_in_form.pop() {
            self.slot_mut(name).exposed = false;
        }
    }

    /// Starts a library's frame, in which only its imports are visible.
    pub fn enter_library(&mut self) -> Environment {
        self.push_frame();
        let inner = Environment { floor: self.frame(), assumed: CORE | EXTRA, case_may_be_foreign: true };
        std::mem::replace(&mut self.environment, inner)
    }

    pub fn leave_library(&mut self, outer: Environment) {
        self.pop_frame();
        self.environment = outer;
    }

    /// Binds `node` in the current frame, if it is a name that can be bound.
    pub fn bind(&mut self, node: Node<'_>, meaning: Meaning) {
        if let Some(name) = self.symbol(node) {
            self.add(name, meaning, Origin::Binder, node.span().start);
        }
    }

    /// Makes `node` the ellipsis, and `...` an ordinary name.
    pub fn choose_ellipsis(&mut self, node: Node<'_>) {
        self.add(name::ELLIPSIS, Meaning::Free, Origin::Binder, node.span().start);
        self.bind(node, Meaning::Standard(name::ELLIPSIS));
    }

    fn add(&mut self, name: Symbol, meaning: Meaning, origin: Origin, offset: usize) {
        self.has_synonyms |= matches!(meaning, Meaning::Standard(known) | Meaning::Unimported(known) if known != name);
        let (index, frame) = (self.bindings.len() as u32, self.frame());
        let previous = std::mem::replace(&mut self.slot_mut(name).innermost, index);
        self.bindings.push(Binding { name, meaning, origin, frame, offset: offset as u32, previous, unstable: false });
    }

    /// The visible bindings of `name` and its case variants, innermost first.
    fn chain(&self, name: Symbol) -> impl Iterator<Item = (u32, &Binding)> {
        let mut next = self.innermost(name);
        std::iter::from_fn(move || {
            loop {
                let binding = self.bindings.get(next as usize)?;
                let index = std::mem::replace(&mut next, binding.previous);
                // Records that other libraries export are learnt at the top level.
                if binding.frame >= self.environment.floor || matches!(binding.meaning, Meaning::Record(_)) {
                    return Some((index, binding));
                }
            }
        })
    }

    #[inline(always)]
    fn innermost(&self, name: Symbol) -> u32 {
        self.slot(name).map_or(UNBOUND, |slot| slot.innermost)
    }

    /// The binding that the user's `name` is taken to refer to.
    #[inline]
    pub fn binding(&self, name: Symbol) -> Option<&Binding> {
        self.chain(name).map(|(_, binding)| binding).find(|b| b.name == name && b.meaning != Meaning::Perhaps)
    }

    pub fn meaning(&self, name: Symbol) -> Meaning {
        self.binding(name).map_or_else(|| self.unbound_meaning(name), |binding| binding.meaning)
    }

    fn unbound_meaning(&self, name: Symbol) -> Meaning {
        match self.known.entry(name) {
            None => Meaning::Free,
            Some((_, groups)) if groups & self.environment.assumed != 0 => Meaning::Standard(name),
            Some(_) if name == name::CASE && self.environment.case_may_be_foreign => Meaning::Syntax,
            Some(_) => Meaning::Unimported(name),
        }
    }

    /// The meaning of `node`, if it is a symbol.
    pub fn meaning_of(&mut self, node: Node<'_>) -> Option<Meaning> {
        self.symbol(node).map(|name| self.meaning(name))
    }

    /// The known name that `node` stands for.
    #[inline]
    pub fn keyword(&mut self, node: Node<'_>) -> Option<Symbol> {
        let name = self.symbol(node).filter(|&name| self.has_synonyms || self.known.entry(name).is_some())?;
        self.known_meaning(name)
    }

    #[inline(never)]
    fn known_meaning(&self, name: Symbol) -> Option<Symbol> {
        match self.meaning(name) {
            Meaning::Standard(known) | Meaning::Unimported(known) => Some(known),
            _ => None,
        }
    }

    #[inline]
    pub fn is(&mut self, node: Node<'_>, keyword: Symbol) -> bool {
        self.symbol(node)
            .is_some_and(|name| (self.has_synonyms || name == keyword) && self.known_meaning(name) == Some(keyword))
    }

    /// The known name that an unbound `node` would stand for only if its case were folded.
    pub fn folded_keyword(&mut self, node: Node<'_>) -> Option<Symbol> {
        let name = self.symbol(node)?;
        let folded = self.symbols.folded(name);
        let is_unbound = folded != name && self.meaning(name) == Meaning::Free;
        (is_unbound && self.meaning(folded) == Meaning::Standard(folded)).then_some(folded)
    }

    /// The role of a name that [`Self::keyword`] gave.
    pub fn role(&self, keyword: Symbol) -> Role {
        self.known.entry(keyword).map_or(Role::Procedure, |(role, _)| role)
    }

    /// The known name at the head of `form`. `(LET ...)` counts as a binding form even without
    /// folding, because a host that folds would bind its names.
    pub fn head_keyword(&mut self, form: Node<'_>) -> Option<Symbol> {
        let head = form.head()?;
        self.keyword(head).or_else(|| self.folded_keyword(head))
    }

    pub fn head_role(&mut self, form: Node<'_>) -> Option<Role> {
        self.head_keyword(form).map(|keyword| self.role(keyword))
    }

    /// Whether `node` is a keyword that every host has, or that decase rewrites.
    pub fn is_reserved(&mut self, node: Node<'_>) -> bool {
        self.keyword(node).and_then(|keyword| self.known.entry(keyword)).is_some_and(|entry| match entry {
            (Role::Pure | Role::Procedure, _) => false,
            (role, groups) => groups == CORE || role.is_pattern_form(),
        })
    }

    /// The bindings that could capture `name` on some host, innermost first.
    fn captors(&self, name: Symbol) -> impl Iterator<Item = (u32, &Binding)> {
        let is_case_sensitive = self.environment.floor > 0;
        self.chain(name).filter(move |(_, binding)| !is_case_sensitive || binding.name == name)
    }

    /// What `name` refers to when only the frames up to `frame` are in scope.
    pub fn target(&self, name: Symbol, frame: u32) -> Target {
        match self.captors(name).find(|(_, binding)| binding.frame <= frame) {
            Some((_, &Binding { meaning: Meaning::Standard(known), name: bound, .. })) if bound == name => {
                Target::Standard(known)
            }
            Some((index, _)) => Target::Bound(index),
            None if self.unbound_meaning(name) == Meaning::Standard(name) => Target::Standard(name),
            None => Target::Free,
        }
    }

    /// The names under which `known` may have been imported, its own first.
    pub fn spellings(&self, known: Symbol) -> impl Iterator<Item = Symbol> {
        let renamed = self.renamed.iter().filter(move |pair| pair.0 == known).map(|pair| pair.1);
        std::iter::once(known).chain(renamed)
    }

    /// The name that refers to `known` when only the frames up to `frame` are in scope.
    #[inline]
    pub fn spelling(&self, known: Symbol, frame: u32) -> Option<Symbol> {
        if self.innermost(known) == UNBOUND && self.unbound_meaning(known) == Meaning::Standard(known) {
            return Some(known);
        }
        self.find_spelling(known, frame)
    }

    /// Whether generated code can name `known` here.
    pub fn is_available(&self, known: Symbol) -> bool {
        self.spelling(known, u32::MAX).is_some()
    }

    #[inline(never)]
    fn find_spelling(&self, known: Symbol, frame: u32) -> Option<Symbol> {
        self.spellings(known).find(|&name| self.target(name, frame) == Target::Standard(known))
    }

    /// The outermost binding of `name` among those that hide its standard meaning, or its meaning
    /// in the frame `home`.
    pub fn hider(&self, name: Symbol, home: Option<u32>) -> Option<&Binding> {
        let hides = |binding: &&Binding| match home {
            Some(home) => binding.frame > home,
            None => !matches!(binding.meaning, Meaning::Standard(_)),
        };
        self.captors(name).map(|(_, binding)| binding).take_while(hides).last()
    }

    /// Whether a host that folds case would take `name` for a variable spelled otherwise.
    pub fn has_case_variant(&self, name: Symbol) -> bool {
        self.captors(name).next().is_some_and(|(_, binding)| binding.name != name)
    }

    /// Whether `name` stood for `known` until this file's top level rebound it.
    pub fn was_standard(&self, name: Symbol, known: Symbol) -> bool {
        match self.captors(name).find(|(_, binding)| binding.frame == 0 && binding.origin != Origin::Definition) {
            Some((_, binding)) => binding.meaning == Meaning::Standard(known),
            None => self.unbound_meaning(name) == Meaning::Standard(known),
        }
    }

    pub fn structure(&self, index: u32) -> &Structure {
        &self.structures[index as usize]
    }
}
