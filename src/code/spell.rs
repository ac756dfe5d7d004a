//! Spells generated code in the scope where its form stands.
//!
//! Each function pushes its result on a stack. Where the usual construct is rebound, it builds
//! the same meaning from others; only a procedure with no substitute gets an alias.

use super::alias_scopes::{AliasScopes, TopLevelAliases};
use super::{Builder, Destination, Expr, List, Sexp, Shape, TempNames, Traced, Width};
use crate::diagnostic::{Checked, Code, Problem, brief};
use crate::scope::{Scope, accessor, known_name, name};
use crate::support::Span;
use crate::support::stack::deeper;
use crate::syntax::{Node, Symbol};

/// Turns one form's [`Expr`] into a [`Sexp`].
pub struct Speller<'a, 'w> {
    pub build: Builder<'a>,
    pub scope: &'w mut Scope,
    pub temps: &'w mut TempNames<'a>,
    pub alias_scopes: &'w mut AliasScopes<'a>,
    pub saved: &'w mut TopLevelAliases,
    pub stack: &'w mut List<'a, Sexp<'a>>,
    /// The keyword of the form, where errors point.
    pub place: Span,
    /// Whether the user's subtrees must come out in their source order.
    pub in_source_order: bool,
    pub problem: Option<Box<Problem>>,
    pub extent: Extent,
}

/// What has been spelled so far, of the innermost list and of the innermost traced code.
#[derive(Default)]
pub struct Extent {
    pub(super) width: Width,
    /// Takes in all the source that is used.
    reach: Option<Span>,
}

impl Extent {
    #[inline(always)]
    fn add_text(&mut self, text: &str) {
        if text.is_ascii() {
            self.width.widen(text.len());
        }
    }

    #[inline(always)]
    fn add_source(&mut self, span: Span) {
        self.reach = Some(self.reach.map_or(span, |reach| reach.join(span)));
    }
}

impl<'a> Speller<'a, '_> {
    pub fn spell(mut self, code: Expr<'a>) -> Checked<Sexp<'a>> {
        let sexp = self.detached(code);
        self.problem.map_or(Ok(sexp), Err)
    }

    pub(super) fn detached(&mut self, code: Expr<'a>) -> Sexp<'a> {
        self.expression(code);
        self.pop()
    }

    pub(super) fn pop(&mut self) -> Sexp<'a> {
        self.stack.pop().unwrap_or(Sexp::Splice(&[]))
    }

    /// Pushes a list of whatever `fill` pushes.
    #[inline]
    pub(super) fn list(&mut self, shape: Shape, fill: impl FnOnce(&mut Self)) {
        let (start, outer) = (self.stack.len(), std::mem::take(&mut self.extent.width));
        deeper(|| fill(self));
        self.close_list(shape, start, outer);
    }

    #[inline(always)]
    fn close_list(&mut self, shape: Shape, start: usize, outer: Width) {
        let (elements, mut width) = (self.build.slice(&self.stack[start..]), self.extent.width);
        width.widen(if shape.is_tall(elements.len()) { Width::TALL.columns() } else { elements.len() + 1 });
        self.stack.truncate(start);
        self.stack.push(Sexp::List(shape, width, elements));
        self.extent.width = width;
        self.extent.width.widen(outer.columns());
    }

    #[inline(always)]
    pub(super) fn atom(&mut self, text: &'a str) {
        self.extent.add_text(text);
        self.stack.push(Sexp::Atom(text));
    }

    #[inline(always)]
    pub(super) fn source(&mut self, node: Node<'a>) {
        // A list of the user's may be laid out afresh, or rewritten.
        if node.is_atom() {
            self.extent.add_text(node.text());
        }
        self.extent.add_source(node.span());
        self.stack.push(Sexp::Source(node));
    }

    /// Pushes `(keyword ...)`.
    #[inline]
    pub(super) fn form(&mut self, keyword: &'a str, shape: Shape, fill: impl FnOnce(&mut Self)) {
        self.list(shape, |this| {
            this.atom(keyword);
            fill(this);
        });
    }

    /// Marks what `spell` pushes as standing for `origin`.
    #[inline]
    pub(super) fn traced(&mut self, origin: Span, spell: impl FnOnce(&mut Self)) {
        let outer = self.extent.reach.replace(origin);
        spell(self);
        let is_self_contained = self.extent.reach == Some(origin);
        if let Some(outer) = outer {
            self.extent.add_source(outer);
        }
        if let Some(last) = self.stack.last_mut() {
            *last = Sexp::From(self.build.alloc(Traced { origin, is_self_contained, sexp: *last }));
        }
    }

    /// The name that means `known` here, if one does.
    #[inline]
    pub(super) fn available(&self, known: Symbol) -> Option<&'a str> {
        self.available_at(known, u32::MAX)
    }

    #[inline(always)]
    pub(super) fn available_at(&self, known: Symbol, frame: u32) -> Option<&'a str> {
        let name = self.scope.spelling(known, frame)?;
        Some(if name == known { known_name(known) } else { self.build.0.alloc_str(self.scope.symbols.name(name)) })
    }

    /// Notes that nothing can stand for `needed`, and returns a placeholder.
    pub(super) fn unavailable(&mut self, needed: Symbol, home: Option<u32>) -> &'a str {
        let text = brief(self.scope.symbols.name(needed));
        let problem = |why: &str, help: String| {
            Problem::new(
                Code::NameUnavailable,
                self.place,
                format!("the expansion needs `{text}`, which is {why}"),
                help,
            )
        };
        let problem = match self.scope.shadowing_binding(needed, home) {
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

    /// Most expressions are atoms, and are not worth a call.
    #[inline(always)]
    pub(super) fn expression(&mut self, code: Expr<'a>) {
        match code {
            Expr::Source(node) => self.source(node),
            Expr::Text(text) => self.atom(text),
            _ => self.any_expression(code),
        }
    }

    fn any_expression(&mut self, code: Expr<'a>) {
        let build = self.build;
        match code {
            Expr::Source(_) | Expr::Text(_) => self.expression(code),
            Expr::Temp(temp) if let Some(value) = temp.value.get() => self.expression(value),
            Expr::Temp(temp) => self.atom(temp.name.get()),
            Expr::Standard(known) => {
                let name = self.procedure(known);
                self.atom(name);
            }
            Expr::Closure(closure) => {
                let expression = self.closure(closure);
                self.stack.push(expression);
            }
            Expr::List(_, [Expr::Standard(known), operands @ ..])
                if let Some(code) = self.loop_for(*known, operands) =>
            {
                deeper(|| self.expression(code));
            }
            Expr::List(_, &[Expr::Closure(closure), operand]) => self.call_closure(closure, operand),
            Expr::List(shape, elements) => self.list(shape, |this| this.expressions(elements)),
            Expr::Quote(datum) => self.quote(*datum),
            Expr::EmptyList if self.available(name::QUOTE).is_some() => self.quote(Expr::Text("()")),
            Expr::EmptyList => self.expression(build.standard(name::LIST, [])),
            Expr::Unspecified => self.unspecified(),
            Expr::Car(_) | Expr::Cdr(_) => self.access(code),
            Expr::IsNull(&operand) => self.test_or_compare(name::IS_NULL, operand, Expr::EmptyList),
            Expr::Not(&operand) => self.test_or_compare(name::NOT, operand, Expr::Text("#f")),
            Expr::Same(comparison, operands) => {
                let name = self.comparison(comparison).unwrap_or_else(|| self.procedure(comparison));
                self.form(name, Shape::Call, |this| this.expressions(operands));
            }
            Expr::And(tests) => self.and(tests),
            Expr::Or(tests) => self.or(tests),
            Expr::Cond(cond) => self.cond(cond),
            Expr::Let(form) => self.let_form(form),
            Expr::Lambda(lambda) => self.lambda(lambda),
            Expr::Function(lambda) => self.function(lambda),
            Expr::Define((name, lambda)) => self.define(*name, lambda),
            Expr::Sequence(&[only]) => self.expression(only),
            Expr::Sequence(forms) if let Some(begin) = self.available(name::BEGIN) => {
                self.form(begin, Shape::block(0), |this| this.sequence(Expr::Sequence(forms)));
            }
            Expr::Sequence(_) | Expr::Body(_) => self.expression(build.let_as(super::LetKind::Parallel, &[], code)),
            Expr::Exit(_) => deeper(|| self.expression(self.resolve(code))),
            Expr::ExitProcedure(label) => match label.destination.get() {
                Destination::Procedure(temp) => self.expression(Expr::Temp(temp)),
                Destination::Inline(Expr::Exit(outer)) => self.expression(Expr::ExitProcedure(outer)),
                Destination::Inline(code) => self.expression(build.lambda(&[], code)),
            },
            Expr::From(&(origin, code)) => self.traced(origin, |this| this.expression(code)),
            Expr::IfAvailable(&(needed, [preferred, otherwise])) => {
                let is_usable = needed.iter().all(|&known| self.scope.is_available(known));
                self.expression(if is_usable { preferred } else { otherwise });
            }
            Expr::Assign(known, operands) => {
                let keyword = self.required(known);
                let shape = if known == name::DEFINE { Shape::block(1) } else { Shape::Call };
                self.form(keyword, shape, |this| this.expressions(operands));
            }
            Expr::Forms(forms) => {
                let forms = build.collect(forms.iter().map(|&form| self.detached(form)));
                self.stack.push(Sexp::Splice(forms));
            }
            Expr::WithAliases(&code) => self.with_aliases(code),
        }
    }

    pub(super) fn expressions(&mut self, codes: &[Expr<'a>]) {
        for &code in codes {
            self.expression(code);
        }
    }

    /// `code`, or what an exit stands for.
    pub(super) fn resolve(&self, mut code: Expr<'a>) -> Expr<'a> {
        while let Expr::Exit(label) = code {
            code = match label.destination.get() {
                Destination::Inline(code) => code,
                Destination::Procedure(temp) => self.build.call(Expr::Temp(temp), []),
            };
        }
        code
    }

    /// Pushes `code` where several expressions may stand.
    pub(super) fn sequence(&mut self, code: Expr<'a>) {
        self.forms(code, false);
    }

    /// Pushes `code` as the body of a `lambda` or `let`.
    pub(super) fn body(&mut self, code: Expr<'a>) {
        self.forms(code, true);
    }

    fn forms(&mut self, code: Expr<'a>, is_body: bool) {
        match self.resolve(code) {
            Expr::Sequence(forms) => forms.iter().for_each(|&form| self.sequence(form)),
            Expr::Body(forms) if is_body => self.expressions(forms),
            Expr::From(&(_, forms @ (Expr::Sequence([_, _, ..]) | Expr::Body(_)))) => self.forms(forms, is_body),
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
    fn test_or_compare(&mut self, test: Symbol, operand: Expr<'a>, constant: Expr<'a>) {
        match self.available(test) {
            Some(name) => self.form(name, Shape::Call, |this| this.expression(operand)),
            None if self.comparison(name::EQ).is_some() => {
                self.expression(self.build.same(name::EQ, operand, constant))
            }
            None => self.expression(self.build.standard(test, [operand])),
        }
    }

    fn quote(&mut self, datum: Expr<'a>) {
        let marked = |this: &mut Self, mark| {
            this.extent.width.widen(1);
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

    /// Merges up to three steps into one accessor. Four read better as two and two.
    ///
    /// ```text
    /// (car (cdr x))   ==>   (cadr x)
    /// ```
    fn access(&mut self, mut code: Expr<'a>) {
        let (mut path, mut operands, mut steps) = (0, [code; 4], 0);
        while let (Expr::Car(operand) | Expr::Cdr(operand), 0..4) = (code, steps) {
            path |= usize::from(matches!(code, Expr::Cdr(_))) << steps;
            (operands[steps], code) = (*operand, *operand);
            steps += 1;
        }
        // Where three steps take two calls, `(car (cddr x))` reads better than `(cadr (cdr x))`.
        let can_split =
            || [name::CAR, name::CDR, accessor(path >> 1, 2)].into_iter().all(|known| self.scope.is_available(known));
        let fewest = if steps == 3 && can_split() { 3 } else { 2 };
        let most = if steps == 4 { 2 } else { steps };
        let merged = (fewest..=most).rev().find_map(|steps| Some((self.available(accessor(path, steps))?, steps)));
        let (single, indexer, index) =
            if path & 1 == 0 { (name::CAR, name::LIST_REF, "0") } else { (name::CDR, name::LIST_TAIL, "1") };
        // Some hosts define `list-ref` by the global `car`, so only a local one can be got around.
        let is_hidden_locally =
            || self.scope.shadowing_binding(single, None).is_some_and(|shadowing| shadowing.frame > 0);
        match merged {
            Some((name, steps)) => self.form(name, Shape::Call, |this| this.expression(operands[steps - 1])),
            None if is_hidden_locally() && self.available(indexer).is_some() => {
                self.expression(self.build.standard(indexer, [operands[0], Expr::Text(index)]));
            }
            None => {
                let name = self.procedure(single);
                self.form(name, Shape::Call, |this| this.expression(operands[0]));
            }
        }
    }
}

fn has_unquote(datum: Expr<'_>) -> bool {
    match datum {
        Expr::Source(node) => {
            node.subtree().filter(|part| part.is_symbol()).map(Node::name).any(|name| name.contains("quote"))
        }
        Expr::List(_, data) => data.iter().copied().any(has_unquote),
        _ => false,
    }
}
