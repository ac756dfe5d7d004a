//! Finds the names that a body or a top level defines, before any of it is walked.

use super::bindings::Environment;
use super::records::RecordType;
use super::shapes::{PatternPart, match_pattern_parts, visit_formals};
use super::table::{CORE, EXTRA};
use super::{Binding, Flaw, MatchImports, Meaning, ModuleParts, Origin, Role, Scope, Source, Value, known_name, name};
use crate::support::stack::deeper;
use crate::syntax::{Elements, Kind, Node, Symbol};

/// How surely a definition takes effect.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Certainty {
    /// In a branch of `if` or the like, where only some hosts let it out.
    Branch,
    /// In a clause of `cond-expand`.
    Feature,
    Always,
}

impl Scope {
    /// The same as [`Self::declare`], for a form at the top level of a file or library.
    pub fn declare_unit(&mut self, form: Node<'_>) {
        self.macros.refuel(form);
        self.declare(form);
    }

    /// Binds whatever `form` defines or imports, in the current frame.
    pub fn declare(&mut self, form: Node<'_>) {
        self.declare_as(form, Certainty::Always);
    }

    /// Opens the frame of a `library` or `module` form, declares what is in it, and returns its forms.
    pub fn enter_module<'t>(&mut self, form: Node<'t>, role: Role) -> Elements<'t> {
        self.push_frame();
        let (frame, parts) = (self.frame(), ModuleParts::of(form));
        let environment = &mut self.bindings.environment;
        if role == Role::Library {
            *environment =
                Environment { floor: frame, assumed: CORE | EXTRA, case_may_be_foreign: true, ..*environment };
        } else {
            (environment.module, environment.may_be_included) = (Some(frame), false);
            let language = parts.header.map_or("", Node::text);
            if ["racket", "scheme", "mzscheme", "typed/", "'#%"].iter().any(|start| language.starts_with(start)) {
                environment.match_imports = MatchImports::RACKET;
            }
        }
        if let Some(language) = parts.language() {
            self.import_all(language, form.source_offset());
        }
        // The file that holds its body, or else its other pieces.
        self.load(parts.body_file().unwrap_or(form).source_offset(), parts.body_file().is_some());
        let forms = parts.body;
        // R7RS lets an import come after the definitions that it gives meaning to.
        for imports in [true, false] {
            for form in forms.clone() {
                if (self.head_role(form) == Some(Role::Import)) == imports {
                    self.declare(form);
                }
            }
        }
        forms
    }

    fn declare_all<'t>(&mut self, forms: impl Iterator<Item = Node<'t>>, certainty: Certainty) {
        for form in forms {
            deeper(|| self.declare_as(form, certainty));
        }
    }

    fn declare_as(&mut self, form: Node<'_>, certainty: Certainty) {
        let Some(head) = form.head() else { return };
        let Some(keyword) = self.head_keyword(form) else {
            if self.meaning_of(head) == Some(Meaning::Free) {
                return;
            }
            if let Some(extender) = self.extender_of(form)
                && let Some(record) = RecordType::read_extension(extender, form, &mut self.symbols)
            {
                self.define_record(&record, form.source_offset());
            }
            self.in_expansion(form, |this, step| this.declare_as(step.root, certainty));
            return;
        };
        let role = self.role(keyword);
        let operands = form.items().rest();
        let or_perhaps = |meaning| if certainty == Certainty::Branch { Meaning::Perhaps } else { meaning };
        let variable = or_perhaps(Meaning::Variable);
        match (role, operands.peek()) {
            (Role::Begin, _) => self.declare_all(operands, certainty),
            (Role::EvalWhen, _) => self.declare_all(operands.skip(1), certainty),
            (Role::CondExpand, _) => {
                let certainty = if certainty == Certainty::Always { Certainty::Feature } else { certainty };
                self.declare_all(operands.flat_map(|clause| clause.items().skip(1)), certainty);
            }
            // Old libraries supply what the host lacks this way. In a body, the branch's own
            // frame holds the name.
            (Role::Conditional, _) if self.frame() == 0 => self.declare_all(operands, Certainty::Branch),
            (Role::Cond, _) if self.frame() == 0 => self.declare_all(operands.flat_map(Node::items), Certainty::Branch),
            (Role::Import | Role::Require, _) => self.import(keyword, form, certainty == Certainty::Always),
            (Role::Use, _) if self.frame() == self.bindings.environment.module.unwrap_or(0) => {
                self.import(keyword, form, certainty == Certainty::Always);
            }
            (Role::Define | Role::DefineCaseStar, Some(target)) => {
                let value = match role {
                    Role::Define => self.value_of(form, certainty),
                    _ => {
                        let is_pure = self.is_settled(form, name::DEFINE_CASE_STAR, certainty)
                            && self.defines_pure_procedure(target, |this| this.are_pure_clauses(operands.rest()));
                        Value::Procedure { arity: Some(1), is_pure }
                    }
                };
                if let Some(name) = self.symbol(defined_name(target)) {
                    self.define_symbol(name, variable, value, defined_name(target).source_offset());
                }
            }
            (Role::DefineValues, Some(formals)) => visit_formals(formals, |name, _| self.define(name, variable)),
            (Role::DefineMatch, Some(pattern)) => {
                for part in match_pattern_parts(self, pattern, false) {
                    if let PatternPart::Name(name, meaning) = part {
                        self.define(name, or_perhaps(meaning));
                    }
                }
            }
            (Role::DefineSyntax | Role::DefineSyntaxRule | Role::DefineParseRule | Role::DefineMacro, Some(target)) => {
                let transformer = operands.clone().nth(1).filter(|_| role == Role::DefineSyntax && target.is_atom());
                let is_hygienic = matches!(role, Role::DefineSyntaxRule | Role::DefineParseRule)
                    || transformer.and_then(|rules| self.head_role(rules)) == Some(Role::SyntaxRules);
                if !is_hygienic {
                    self.expose_quoted_names(form);
                    self.note_unseen_definitions(form);
                }
                let meaning = match role {
                    Role::DefineSyntaxRule => self.learn_rule(operands),
                    Role::DefineSyntax if target.is_list() => self.learn_procedure(operands),
                    _ => match transformer.and_then(renamed_by).and_then(|old| self.alias(target, old)) {
                        Some(meaning) => meaning,
                        None => self.learn_transformer(transformer, self.frame()),
                    },
                };
                if let Some(name) = self.symbol(defined_name(target)) {
                    let binding =
                        self.new_binding(name, or_perhaps(meaning), Origin::Definition, target.source_offset());
                    self.define_own(binding, certainty == Certainty::Always);
                }
            }
            (Role::Alias, Some(new)) => {
                if let Some(meaning) = operands.rest().exactly().and_then(|[old]| self.alias(new, old)) {
                    self.define(new, or_perhaps(meaning));
                }
            }
            (Role::DefineMatcher, Some(name)) => {
                let matcher = (certainty == Certainty::Always).then(|| self.learn_matcher(operands)).flatten();
                self.define(name, matcher.unwrap_or(Meaning::Variable));
            }
            (Role::DefineRecordType | Role::DefineStructure, Some(header)) => {
                if let Some(mut record) = RecordType::read(known_name(keyword), form, &mut self.symbols) {
                    if self.in_template && operands.rest().flat_map(Node::subtree).any(|node| self.is_ellipsis(node)) {
                        record.flaw = Some(Flaw::HiddenFields);
                    }
                    self.define_record(&record, defined_name(header).source_offset());
                }
            }
            // Chez's anonymous module defines its exports around it.
            (Role::Module, Some(exports)) if ModuleParts::of(form).name.is_none() => {
                self.import_all(Source::Anonymous(form.source_offset()), form.source_offset());
                for export in exports.items().map(defined_name) {
                    let binding = self.symbol(export).and_then(|name| self.binding(name));
                    if binding.is_none_or(|binding| binding.offset as usize != form.source_offset()) {
                        self.define(export, variable);
                    }
                }
            }
            (Role::Data, _) if !self.neighbours.surroundings.loaded.is_empty() => {
                operands.for_each(|file| self.load(file.source_offset(), true));
            }
            _ => {}
        }
    }

    /// What `new` means as a second name for `old`, if that matters to decase.
    fn alias(&mut self, new: Node<'_>, old: Node<'_>) -> Option<Meaning> {
        match self.meaning_of(old)? {
            _ if self.keyword(new).is_some() => Some(Meaning::Syntax),
            meaning @ (Meaning::Standard(_) | Meaning::Macro(_) | Meaning::Syntax | Meaning::Record(_)) => {
                Some(meaning)
            }
            _ => None,
        }
    }

    fn define(&mut self, node: Node<'_>, meaning: Meaning) {
        if let Some(name) = self.symbol(node) {
            self.define_symbol(name, meaning, Value::Unknown, node.source_offset());
        }
    }

    pub(super) fn define_symbol(&mut self, name: Symbol, meaning: Meaning, value: Value, offset: usize) {
        self.define_own(Binding { value, ..self.new_binding(name, meaning, Origin::Definition, offset) }, false);
    }

    fn define_own(&mut self, binding: Binding, is_certain: bool) {
        // Many hosts do not rename what a template defines at the top level.
        if let Some((original, _)) = self.macros.original(binding.name)
            && self.frame() == 0
            && self.binding(original).is_none()
        {
            self.add(Binding { name: original, meaning: Meaning::Perhaps, value: Value::Unknown, ..binding });
        }
        self.define_binding(binding, is_certain);
    }

    /// A standard name that the top level assigns is the program's own variable from there on.
    pub fn define_assigned_names(&mut self) {
        for (name, offset) in self.assignments.globals.clone() {
            let is_standard = matches!(self.meaning(name), Meaning::Standard(_) | Meaning::Unimported(_));
            if is_standard && self.binding(name).is_none_or(|binding| binding.origin != Origin::Definition) {
                let binding = self.new_binding(name, Meaning::Variable, Origin::Definition, offset.unwrap_or(0));
                self.add(Binding { is_loaded: offset.is_none(), ..binding });
            }
        }
    }

    /// What `(define name expression)` or `(define (name parameter ...) body ...)` shows of its value.
    fn value_of(&mut self, definition: Node<'_>, certainty: Certainty) -> Value {
        let mut operands = definition.items().rest();
        let (Some(target), Some(first)) = (operands.next(), operands.peek()) else { return Value::Unknown };
        let (parameters, body) = match first.items().nth(1) {
            _ if target.head().is_some_and(Node::is_list) => return Value::Procedure { arity: None, is_pure: false },
            _ if target.is_list() => (target.items().rest(), operands),
            Some(formals) if formals.is_list() && self.head_keyword(first) == Some(name::LAMBDA) => {
                (formals.items(), first.items().rest().rest())
            }
            _ if first.is_atom() && !first.is_symbol() || self.head_keyword(first) == Some(name::QUOTE) => {
                return Value::Constant;
            }
            _ => return Value::Unknown,
        };
        let is_plain = |name: Node<'_>| {
            name.kind() == Kind::Symbol && !name.text().bytes().any(|byte| matches!(byte, b':' | b'&' | b'.'))
        };
        if !parameters.clone().all(is_plain) {
            return Value::Procedure { arity: None, is_pure: false };
        }
        let arity = u8::try_from(parameters.clone().count()).ok();
        let Some([only]) = body.exactly() else { return Value::Procedure { arity, is_pure: false } };
        // Most bodies start with `let` or the like, and need no parameter bound to rule them out.
        let role = self.head_role(only).unwrap_or(Role::Procedure);
        let is_pure = matches!(
            role,
            Role::Pure | Role::Procedure | Role::Operator | Role::Conditional | Role::Data | Role::CaseStar
        ) && self.is_settled(definition, name::DEFINE, certainty)
            && self.defines_pure_procedure(defined_name(target), |this| {
                this.with_variables(parameters, |this| this.is_pure(only))
            });
        Value::Procedure { arity, is_pure }
    }

    /// Whether a definition by `keyword` surely counts, and is not in a body, where a later one could hide a name that it calls.
    fn is_settled(&mut self, definition: Node<'_>, keyword: Symbol, certainty: Certainty) -> bool {
        certainty == Certainty::Always
            && self.frame() == self.bindings.environment.floor
            && definition.head().is_some_and(|head| self.is(head, keyword) && !self.is_treated(head))
    }

    /// A macro that builds code by hand can put any name that it quotes into its caller.
    fn expose_quoted_names(&mut self, definition: Node<'_>) {
        let (mut quoted_until, mut is_unquoted) = (0, false);
        for node in definition.subtree() {
            if matches!(self.head_keyword(node), Some(name::QUOTE | name::QUASIQUOTE)) {
                quoted_until = quoted_until.max(node.after());
            }
            let name = self.symbol(node);
            if let Some(name) = name
                && node.index < quoted_until
                && !is_unquoted
            {
                self.mentions.expose(self.symbols.folded(name));
            }
            is_unquoted = matches!(name, Some(name::UNQUOTE | name::UNQUOTE_SPLICING));
        }
    }
}

/// The name in `f`, `(f x)` or `((f x) y)`.
pub fn defined_name(mut target: Node<'_>) -> Node<'_> {
    while let Some(head) = target.head() {
        target = head;
    }
    target
}

/// The `old` of Racket's `(make-rename-transformer #'old)`.
fn renamed_by(transformer: Node<'_>) -> Option<Node<'_>> {
    let [head, operand] = transformer.items().exactly()?;
    if head.text() == "make-rename-transformer" { operand.items().nth(1) } else { None }
}
