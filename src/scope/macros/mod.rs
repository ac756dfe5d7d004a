//! `syntax-rules` macros, which are expanded only to learn what a use does with its operands.
//!
//! A name that a template brings is renamed, as a host would, to a symbol that no source can spell.

mod reach;
mod rules;
mod transcribe;
mod versions;

use std::sync::Arc;

use hashbrown::HashMap;
pub use rules::Rules;
use transcribe::Transcriber;
pub use versions::Versions;

use super::{Interface, Meaning, Role, Scope};
use crate::support::stack::deeper;
use crate::syntax::{Elements, Node, Symbol};

/// The nodes that expansions may copy or visit for one unit: so many, and so many more for each of its own.
const BASE_FUEL: usize = 50_000;
const FUEL_PER_NODE: usize = 200;
const MAX_FUEL: usize = 20_000_000;
const FUEL_PER_STEP: usize = 16;
/// How many steps may be under way at once.
const MAX_DEPTH: usize = 1000;

/// A macro whose rules can be seen.
#[derive(Clone)]
pub struct Macro {
    pub versions: Versions,
    /// The frame in which the names in its templates have their meaning.
    pub home: u32,
    /// The file that defines it, if that is another. Its names have their meaning there.
    pub file: Option<Arc<Interface>>,
}

/// One step of the expansion of a use.
pub struct Step<'t> {
    pub root: Node<'t>,
    /// The indices of the source's lists that the rule's pattern took apart.
    pub taken_apart: &'t [u32],
}

/// The macros that have been defined, and the names that they have introduced.
#[derive(Clone, Default)]
pub struct Macros {
    pub(super) defined: Vec<Macro>,
    /// The name in the template, and its frame, for each renamed symbol.
    introduced: HashMap<Symbol, (Symbol, u32)>,
    /// The renamed symbol for a name, a frame and the address of a file.
    renamings: HashMap<(Symbol, u32, usize), Symbol>,
    /// The meanings of those that come from another file's templates.
    pub(super) adopted: HashMap<Symbol, Meaning>,
    fuel: usize,
    depth: usize,
    /// Whether some template has a `case` to which any use of a macro may pass an arrow.
    pub may_build_case: bool,
    /// Whether some template has a `set!`, to which any use of a macro may pass a variable.
    pub may_assign: bool,
}

impl Macros {
    /// Allows the work that `form` is worth.
    pub fn refuel(&mut self, form: Node<'_>) {
        self.fuel = (BASE_FUEL + FUEL_PER_NODE * form.size()).min(MAX_FUEL);
    }

    /// Forgets all but the first `count` macros.
    pub(super) fn truncate(&mut self, count: usize) {
        self.defined.truncate(count);
        self.adopted.clear();
    }

    pub fn is_out_of_fuel(&self) -> bool {
        self.fuel == 0
    }

    /// The name in a template that `symbol` stands for, and the frame in which it has its meaning.
    pub(super) fn original(&self, symbol: Symbol) -> Option<(Symbol, u32)> {
        if self.introduced.is_empty() { None } else { self.introduced.get(&symbol).copied() }
    }
}

impl Scope {
    /// The meaning of a keyword that is bound to `transformer`, which is written in the frame `home`.
    pub fn learn_transformer(&mut self, transformer: Option<Node<'_>>, home: u32) -> Meaning {
        let rules = transformer.and_then(|form| {
            let operands = form.items().rest();
            match self.head_role(form)? {
                Role::SyntaxRules => Rules::of_transformer(self, operands),
                Role::Lambda => Rules::of_syntax_case(self, operands.peek()?.head()?, operands.rest()),
                _ => None,
            }
        });
        self.learn_macro(rules, home)
    }

    /// The same for the operands of `define-syntax-rule`.
    pub(super) fn learn_rule(&mut self, operands: Elements<'_>) -> Meaning {
        let rules = Rules::of_one(self, operands);
        self.learn_macro(rules, self.frame())
    }

    /// The same for the operands of `(define-syntax (name parameter) body ...)`.
    pub(super) fn learn_procedure(&mut self, operands: Elements<'_>) -> Meaning {
        let parameter = operands.peek().and_then(|header| header.items().nth(1));
        let rules = parameter.and_then(|parameter| Rules::of_syntax_case(self, parameter, operands.rest()));
        self.learn_macro(rules, self.frame())
    }

    /// In a template, the rules are not what they will be.
    fn learn_macro(&mut self, rules: Option<Rules>, home: u32) -> Meaning {
        let versions = rules.filter(|_| !self.in_template).map(Versions::one);
        versions.map_or(Meaning::Syntax, |versions| self.add_macro(Macro { versions, home, file: None }))
    }

    pub(super) fn add_macro(&mut self, definition: Macro) -> Meaning {
        for rules in definition.versions.at(usize::MAX) {
            self.macros.may_build_case |= rules.may_build_case();
            self.macros.may_assign |= rules.may_assign();
        }
        self.macros.defined.push(definition);
        Meaning::Macro(self.macros.defined.len() as u32 - 1)
    }

    /// If `form` uses a known macro, calls `inspect` with one step of its expansion by each definition that may be
    /// in force. Returns whether any rule matched.
    pub fn in_expansion(&mut self, form: Node<'_>, mut inspect: impl FnMut(&mut Self, Step<'_>)) -> bool {
        let Some(Meaning::Macro(index)) = form.head().and_then(|head| self.meaning_of(head)) else { return false };
        let Some(definition) = self.macros.defined.get(index as usize).cloned() else { return false };
        let mut step = |rules: &Rules| {
            self.burn(if self.macros.depth < MAX_DEPTH { FUEL_PER_STEP } else { MAX_FUEL })?;
            let (expansion, taken_apart) =
                rules.0.iter().find_map(|rule| Transcriber::apply(self, &definition, rule, form))?;
            self.macros.depth += 1;
            let done = expansion.inspect(|root| deeper(|| inspect(self, Step { root, taken_apart: &taken_apart })));
            self.macros.depth -= 1;
            done
        };
        definition.versions.at(form.source_offset()).filter_map(&mut step).count() > 0
    }

    /// Accounts for some work on expansions, unless that is more than is left.
    pub fn burn(&mut self, work: usize) -> Option<()> {
        self.macros.fuel = self.macros.fuel.saturating_sub(work);
        (self.macros.fuel > 0).then_some(())
    }

    /// The symbol for a name in a template of `definition`.
    fn introduce(&mut self, name: &str, definition: &Macro) -> Symbol {
        let original = self.symbols.intern(name);
        let file = definition.file.as_ref().map_or(0, |file| Arc::as_ptr(file).addr());
        let renamed = *self.macros.renamings.entry((original, definition.home, file)).or_insert_with(|| {
            let renamed = self.symbols.intern(&format!("\0{name} {} {file}", definition.home));
            self.macros.introduced.insert(renamed, (original, definition.home));
            renamed
        });
        if let Some(file) = definition.file.as_ref().filter(|_| !self.macros.adopted.contains_key(&renamed))
            && let Some(meaning) = self.adopt_template_name(file, name)
        {
            self.macros.adopted.insert(renamed, meaning);
        }
        self.has_synonyms = true;
        renamed
    }
}
