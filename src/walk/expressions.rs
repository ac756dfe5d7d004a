//! What `case` and `case*` both need to know about the user's expressions.

use super::Walker;
use crate::code::{Binder, Builder, Code};
use crate::diagnostic::{self, Checked, Problem};
use crate::read::{Elements, Kind, Node};
use crate::scope::{Meaning, Role, name};
use crate::stack::deeper;

/// The expression after `=>`.
#[derive(Clone, Copy)]
pub struct Receiver<'a> {
    pub node: Node<'a>,
    /// Whether evaluating it runs none of the user's code.
    pub is_inert: bool,
    /// Its parameters and body, if it is a `lambda` that can become a `let`.
    lambda: Option<(&'a [Node<'a>], &'a [Code<'a>])>,
}

impl<'a> Receiver<'a> {
    /// ```text
    /// f                   ==>   (f key)
    /// (lambda (n) body)   ==>   (let ((n key)) body)
    /// ```
    pub fn call(self, build: Builder<'a>, arguments: &[Code<'a>]) -> Code<'a> {
        let arguments = arguments.iter().copied();
        let call = match self.lambda {
            Some((parameters, body)) if parameters.len() == arguments.len() => build.bind(
                build.collect(parameters.iter().map(|&name| Binder::User(name)).zip(arguments)),
                Code::Body(body),
            ),
            _ => build.call(Code::Source(self.node), arguments),
        };
        build.from(self.node.span(), call)
    }
}

impl<'a> Walker<'a, '_> {
    /// Checks that `=>` has one receiver after it, and returns that.
    pub fn sole_receiver(&mut self, arrow: Node<'a>, after: Elements<'a>) -> Checked<Node<'a>> {
        let problem =
            |span, message: &str, help: &str| Problem::new(diagnostic::Code::BadReceiver, span, message, help).fail();
        match (after.peek(), after.rest().next()) {
            (None, _) => problem(arrow.span(), "`=>` has no receiver", "put a procedure after it, as in `=> list`"),
            (_, Some(extra)) => problem(
                extra.span(),
                "`=>` has more than one receiver",
                "keep one, or put them in a `lambda` that takes the value",
            ),
            (Some(only), _) if only.kind() == Kind::Dot || self.scope.is_reserved(only) => problem(
                only.span(),
                "this receiver is syntax, not a procedure",
                "put it in a `lambda` that takes the value",
            ),
            (Some(only), _) => Ok(only),
        }
    }

    /// Walks a receiver.
    pub fn receiver(&mut self, node: Node<'a>) -> Receiver<'a> {
        self.expression(node);
        let keyword = node.head().and_then(|head| self.scope.keyword(head));
        let is_lambda = keyword.is_some_and(|keyword| {
            matches!(self.scope.role(keyword), Role::Lambda | Role::CaseLambda | Role::LambdaCaseStar)
        });
        // An alias may have been bound around it just now.
        let is_edited = self.edits.last().is_some_and(|edit| edit.node.index == node.index);
        let lambda = (keyword == Some(name::LAMBDA) && !is_edited && !self.is_skipped(node))
            .then(|| self.lambda_parts(node))
            .flatten();
        Receiver { node, is_inert: is_lambda || self.is_variable(node), lambda }
    }

    fn lambda_parts(&mut self, lambda: Node<'a>) -> Option<(&'a [Node<'a>], &'a [Code<'a>])> {
        let mut parts = lambda.items().rest();
        let formals = parts.next().filter(|formals| formals.head().is_some() && parts.peek().is_some())?;
        let are_plain = formals.kind() == Kind::List
            && formals.items().all(|formal| formal.is_symbol() && !self.is_ellipsis(formal));
        (are_plain && lambda.is_proper_list())
            .then(|| (self.build.collect(formals.items()), self.build.collect(parts.map(Code::Source))))
    }

    /// Whether `node` is a name whose evaluation only fetches a value.
    pub fn is_variable(&mut self, node: Node<'a>) -> bool {
        match self.scope.meaning_of(node) {
            None | Some(Meaning::Syntax | Meaning::PatternVariable) => false,
            Some(_) => !self.scope.is_reserved(node),
        }
    }

    /// Whether `node` is a short literal that gives the same value wherever it is repeated.
    pub fn is_constant(&mut self, node: Node<'a>) -> bool {
        match node.kind() {
            Kind::Number | Kind::Boolean | Kind::Character => !node.text().contains(['\n', '\r']),
            Kind::Abbreviation => node.items().exactly().is_some_and(|[mark, name]| {
                name.kind() == Kind::Symbol
                    && mark.span().end == name.span().start
                    && self.scope.is(mark, name::QUOTE)
                    && !self.is_placeholder(name)
            }),
            _ => false,
        }
    }

    /// The forms as code, in a scope of their own if they need one. Of a true body, that is so
    /// wherever an unknown macro might be a definition.
    pub fn sequence(&mut self, forms: Elements<'a>, is_body: bool) -> Code<'a> {
        let code = self.build.collect(forms.clone().map(Code::Source));
        let needs_scope =
            forms.enumerate().any(|(index, form)| self.may_define(form, is_body && index + 1 < code.len()));
        if needs_scope { Code::Body(code) } else { Code::Sequence(code) }
    }

    fn may_define(&mut self, form: Node<'a>, if_unknown: bool) -> bool {
        if self.is_placeholder(form) {
            return if_unknown;
        }
        // A bare keyword must not land where it would mean something.
        let Some(head) = form.head() else {
            return form.kind() == Kind::Dot || self.scope.is_reserved(form) && !self.is_ellipsis(form);
        };
        match self.scope.head_role(form) {
            Some(Role::Begin) => deeper(|| form.items().rest().any(|inner| self.may_define(inner, if_unknown))),
            Some(role) => role.may_define(),
            None => {
                if_unknown
                    && matches!(
                        self.scope.meaning_of(head),
                        Some(Meaning::Free | Meaning::Syntax | Meaning::PatternVariable)
                    )
            }
        }
    }
}
