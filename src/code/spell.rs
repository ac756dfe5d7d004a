//! Spells generated code in the scope where its form stands.
//!
//! Each function pushes its result on a stack. Where the usual construct is rebound, it builds
//! the same meaning from others; only a procedure with no substitute gets an alias.

use super::aliases::{SavedNames, Sites};
use super::{Builder, Code, Destination, List, Sexp, Shape, TempNames};
use crate::diagnostic::{self, Checked, Problem};
use crate::read::{Node, Span, Symbol};
use crate::scope::{Scope, known_name, name};
use crate::stack::deeper;

pub struct Speller<'a, 'w> {
    pub build: Builder<'a>,
    pub scope: &'w mut Scope,
    pub temps: &'w mut TempNames<'a>,
    pub sites: &'w mut Sites<'a>,
    pub saved: &'w mut SavedNames,
    pub stack: &'w mut List<'a, Sexp<'a>>,
    /// The keyword of the form, where errors point.
    pub place: Span,
    /// Whether the user's subtrees must come out in their source order.
    pub in_source_order: bool,
    pub problem: Option<Box<Problem>>,
}

impl<'a> Speller<'a, '_> {
    pub fn spell(mut self, code: Code<'a>) -> Checked<Sexp<'a>> {
        let sexp = self.detached(code);
        self.problem.map_or(Ok(sexp), Err)
    }

    pub(super) fn detached(&mut self, code: Code<'a>) -> Sexp<'a> {
        self.expression(code);
        self.pop()
    }

    pub(super) fn pop(&mut self) -> Sexp<'a> {
        self.stack.pop().unwrap_or(Sexp::Splice(&[]))
    }

    /// Pushes a list of whatever `fill` pushes.
    #[inline]
    pub(super) fn list(&mut self, shape: Shape, fill: impl FnOnce(&mut Self)) {
        let start = self.stack.len();
        deeper(|| fill(self));
        let list = self.build.form(shape, &self.stack[start..]);
        self.stack.truncate(start);
        self.stack.push(list);
    }

    /// Pushes `(keyword ...)`.
    #[inline]
    pub(super) fn form(&mut self, keyword: &'a str, shape: Shape, fill: impl FnOnce(&mut Self)) {
        self.list(shape, |this| {
            this.stack.push(Sexp::Atom(keyword));
            fill(this);
        });
    }

    /// Marks what was last pushed as standing for `origin`.
    pub(super) fn mark_origin(&mut self, origin: Span) {
        let last = self.pop();
        self.stack.push(Sexp::From(self.build.alloc((origin, last))));
    }

    /// The name that means `known` here, if one does.
    pub(super) fn available(&self, known: Symbol) -> Option<&'a str> {
        self.available_at(known, u32::MAX)
    }

    pub(super) fn available_at(&self, known: Symbol, frame: u32) -> Option<&'a str> {
        let name = self.scope.spelling(known, frame)?;
        Some(if name == known { known_name(known) } else { self.build.0.alloc_str(self.scope.symbols.name(name)) })
    }

    /// Notes that nothing can stand for `needed`, and returns a placeholder.
    pub(super) fn unavailable(&mut self, needed: Symbol, home: Option<u32>) -> &'a str {
        let text = diagnostic::brief(self.scope.symbols.name(needed));
        let problem = |why: &str, help: String| {
            Problem::new(
                diagnostic::Code::NameUnavailable,
                self.place,
                format!("the expansion needs `{text}`, which is {why}"),
                help,
            )
        };
        let problem = match self.scope.hider(needed, home) {
            Some(binding) => {
                let problem = problem("rebound here", format!("give your `{text}` another name"));
                binding.span().into_iter().fold(problem, |problem, span| problem.related(span, "rebound here"))
            }
            None => problem("not imported", format!("import `{text}` from the standard library")),
        };
        self.problem.get_or_insert(Box::new(problem));
        "#f"
    }

    pub(super) fn required(&mut self, keyword: Symbol) -> &'a str {
        self.available(keyword).unwrap_or_else(|| self.unavailable(keyword, None))
    }

    pub(super) fn expression(&mut self, code: Code<'a>) {
        let build = self.build;
        match code {
            Code::Source(node) => self.stack.push(Sexp::Source(node)),
            Code::Text(text) => self.stack.push(Sexp::Atom(text)),
            Code::Temp(temp) => self.stack.push(Sexp::Atom(temp.name.get())),
            Code::Standard(known) => {
                let name = self.procedure(known);
                self.stack.push(Sexp::Atom(name));
            }
            Code::Loan(loan) => {
                let expression = self.loan(loan);
                self.stack.push(expression);
            }
            Code::List(shape, elements) => self.list(shape, |this| this.expressions(elements)),
            Code::Quote(datum) => self.quote(*datum),
            Code::EmptyList if self.available(name::QUOTE).is_some() => self.quote(Code::Text("()")),
            Code::EmptyList => self.expression(build.standard(name::LIST, [])),
            Code::Unspecified => self.unspecified(),
            Code::Car(_) | Code::Cdr(_) => self.access(code),
            Code::IsNull(&operand) => self.test_or_compare(name::IS_NULL, operand, Code::EmptyList),
            Code::Not(&operand) => self.test_or_compare(name::NOT, operand, Code::Text("#f")),
            Code::Same(comparison, operands) => {
                let name = self.comparison(comparison).unwrap_or_else(|| self.procedure(comparison));
                self.form(name, Shape::Call, |this| this.expressions(operands));
            }
            Code::And(tests) => self.and(tests),
            Code::Or(tests) => self.or(tests),
            Code::Cond(cond) => self.cond(cond),
            Code::Let(form) => self.let_form(form),
            Code::Lambda(lambda) => self.lambda(lambda),
            Code::Function(lambda) => self.function(lambda),
            Code::Define((name, lambda)) => self.define(*name, lambda),
            Code::Sequence(&[only]) => self.expression(only),
            Code::Sequence(forms) if let Some(begin) = self.available(name::BEGIN) => {
                self.form(begin, Shape::block(0), |this| this.sequence(Code::Sequence(forms)));
            }
            Code::Sequence(_) | Code::Body(_) => self.expression(build.let_as(super::LetKind::Parallel, &[], code)),
            Code::Exit(_) => deeper(|| self.expression(self.resolve(code))),
            Code::ExitProcedure(label) => match label.destination.get() {
                Destination::Procedure(temp) => self.expression(Code::Temp(temp)),
                Destination::Inline(Code::Exit(outer)) => self.expression(Code::ExitProcedure(outer)),
                Destination::Inline(code) => self.expression(build.lambda(&[], code)),
            },
            Code::From(&(origin, code)) => {
                self.expression(code);
                self.mark_origin(origin);
            }
            Code::WithAliases(&code) => self.with_aliases(code),
        }
    }

    pub(super) fn expressions(&mut self, codes: &[Code<'a>]) {
        for &code in codes {
            self.expression(code);
        }
    }

    /// `code`, or what an exit stands for.
    pub(super) fn resolve(&self, mut code: Code<'a>) -> Code<'a> {
        while let Code::Exit(label) = code {
            code = match label.destination.get() {
                Destination::Inline(code) => code,
                Destination::Procedure(temp) => self.build.call(Code::Temp(temp), []),
            };
        }
        code
    }

    /// Pushes `code` where several expressions may stand.
    pub(super) fn sequence(&mut self, code: Code<'a>) {
        self.forms(code, false);
    }

    /// Pushes `code` as the body of a `lambda` or `let`.
    pub(super) fn body(&mut self, code: Code<'a>) {
        self.forms(code, true);
    }

    fn forms(&mut self, code: Code<'a>, is_body: bool) {
        match self.resolve(code) {
            Code::Sequence(forms) => forms.iter().for_each(|&form| self.sequence(form)),
            Code::Body(forms) if is_body => self.expressions(forms),
            Code::From(&(_, forms @ (Code::Sequence([_, _, ..]) | Code::Body(_)))) => self.forms(forms, is_body),
            code => self.expression(code),
        }
    }

    fn procedure(&mut self, known: Symbol) -> &'a str {
        self.available(known).unwrap_or_else(|| self.alias_standard(known))
    }

    fn comparison(&self, finest: Symbol) -> Option<&'a str> {
        let mut usable = [name::EQ, name::EQV, name::EQUAL].into_iter().skip_while(|&known| known != finest);
        usable.find_map(|known| self.available(known))
    }

    /// `(null? x)`, or else `(eq? x '())`.
    fn test_or_compare(&mut self, test: Symbol, operand: Code<'a>, constant: Code<'a>) {
        match self.available(test) {
            Some(name) => self.form(name, Shape::Call, |this| this.expression(operand)),
            None if self.comparison(name::EQ).is_some() => {
                self.expression(self.build.same(name::EQ, operand, constant))
            }
            None => self.expression(self.build.standard(test, [operand])),
        }
    }

    fn quote(&mut self, datum: Code<'a>) {
        let marked = |this: &mut Self, mark| {
            let datum = this.detached(datum);
            this.stack.push(Sexp::Marked(this.build.alloc((mark, datum))));
        };
        match self.available(name::QUOTE) {
            Some("quote") => marked(self, "'"),
            None if self.available(name::QUASIQUOTE) == Some("quasiquote") && !has_unquote(datum) => marked(self, "`"),
            _ => {
                let keyword = self.required(name::QUOTE);
                self.form(keyword, Shape::Call, |this| this.expression(datum));
            }
        }
    }

    /// Merges up to four steps into one accessor.
    ///
    /// ```text
    /// (car (cdr x))   ==>   (cadr x)
    /// ```
    fn access(&mut self, mut code: Code<'a>) {
        let (mut letters, mut operands) = (*b"c.....", [code; 4]);
        let mut steps = 0;
        while let (Code::Car(&operand) | Code::Cdr(&operand), 0..4) = (code, steps) {
            letters[steps + 1] = if matches!(code, Code::Car(_)) { b'a' } else { b'd' };
            (operands[steps], code) = (operand, operand);
            steps += 1;
        }
        let merged = (2..=steps).rev().find_map(|steps| {
            letters[steps + 1] = b'r';
            let known = self.scope.symbols.intern(str::from_utf8(&letters[..steps + 2]).ok()?);
            Some((self.available(known)?, steps))
        });
        let (single, indexer, index) =
            if letters[1] == b'a' { (name::CAR, name::LIST_REF, "0") } else { (name::CDR, name::LIST_TAIL, "1") };
        // Some hosts define `list-ref` by the global `car`, so only a local one can be got around.
        let is_hidden_locally = || self.scope.hider(single, None).is_some_and(|hider| hider.frame > 0);
        match merged {
            Some((name, steps)) => self.form(name, Shape::Call, |this| this.expression(operands[steps - 1])),
            None if is_hidden_locally() && self.available(indexer).is_some() => {
                self.expression(self.build.standard(indexer, [operands[0], Code::Text(index)]));
            }
            None => {
                let name = self.procedure(single);
                self.form(name, Shape::Call, |this| this.expression(operands[0]));
            }
        }
    }
}

fn has_unquote(datum: Code<'_>) -> bool {
    match datum {
        Code::Source(node) => {
            node.subtree().filter(|part| part.is_symbol()).map(Node::name).any(|name| name.contains("quote"))
        }
        Code::List(_, data) => data.iter().copied().any(has_unquote),
        _ => false,
    }
}
