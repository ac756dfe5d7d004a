//! The receivers and bodies of clauses.

use super::Walk;
use crate::code::{Expr, Receiver};
use crate::diagnostic::{Checked, Code, Problem};
use crate::matching::SimpleExpr;
use crate::scope::{Role, Scope, name};
use crate::syntax::{Elements, Kind, Node};

/// A larger clause is taken to mention every name, so that nested forms are not searched over and over.
pub const MAX_SEARCHED: usize = 2000;

/// Checks that `=>` has one receiver after it, and returns that.
pub fn sole_receiver<'a>(scope: &mut Scope, arrow: Node<'a>, after: Elements<'a>) -> Checked<Node<'a>> {
    let problem = |span, message: &str, help: &str| Problem::new(Code::BadReceiver, span, message, help).fail();
    match (after.peek(), after.rest().next()) {
        (None, _) => problem(arrow.span(), "`=>` has no receiver", "put a procedure after it, as in `=> list`"),
        (_, Some(extra)) => problem(
            extra.span(),
            "`=>` has more than one receiver",
            "keep one, or put them in a `lambda` that takes the value",
        ),
        (Some(only), _) if only.kind() == Kind::Dot || scope.is_reserved(only) => problem(
            only.span(),
            "this receiver is syntax, not a procedure",
            "put it in a `lambda` that takes the value",
        ),
        (Some(only), _) => Ok(only),
    }
}

/// Walks a receiver.
pub fn receiver<'a>(walk: &mut dyn Walk<'a>, node: Node<'a>) -> Receiver<'a> {
    walk.expression(node);
    walked_receiver(walk, node)
}

/// The same for a procedure that was walked last.
pub fn walked_receiver<'a>(walk: &mut dyn Walk<'a>, node: Node<'a>) -> Receiver<'a> {
    let scope = walk.scope();
    let Some(head) = node.head() else { return Receiver { node, is_inert: scope.is_variable(node), lambda: None } };
    let keyword = if scope.is_treated(head) { None } else { scope.keyword(head) };
    let is_inert = keyword
        .is_some_and(|keyword| matches!(scope.role(keyword), Role::Lambda | Role::CaseLambda | Role::LambdaCaseStar));
    // If it was edited, an alias may have been bound around it.
    let can_be_let =
        keyword == Some(name::LAMBDA) && !walk.was_edited(node) && !walk.is_skipped(node) && !node.is_braced();
    Receiver { node, is_inert, lambda: if can_be_let { lambda_parts(walk, node) } else { None } }
}

fn lambda_parts<'a>(walk: &mut dyn Walk<'a>, lambda: Node<'a>) -> Option<(&'a [Node<'a>], &'a [Expr<'a>])> {
    let mut parts = lambda.items().rest();
    let formals = parts.next().filter(|formals| formals.head().is_some() && parts.peek().is_some())?;
    let are_plain = formals.kind() == Kind::List
        && formals.items().all(|formal| formal.is_symbol() && !walk.scope().is_ellipsis(formal));
    (are_plain && lambda.is_proper_list())
        .then(|| (walk.builder().collect(formals.items()), walk.builder().collect(parts.map(Expr::Source))))
}

/// The parameter and the body of the last clause's `lambda`, if the parameter can name the key for all the `clauses`.
///
/// ```text
/// (case (f) ((1) a) (else => (lambda (c) b)))   ==>   (let ((c (f))) (cond ((eqv? c 1) a) (else b)))
/// ```
pub fn key_parameter<'a>(
    walk: &mut dyn Walk<'a>,
    receiver: Receiver<'a>,
    clauses: Elements<'a>,
) -> Option<(Node<'a>, Expr<'a>)> {
    let (&[parameter], _) = receiver.lambda? else { return None };
    let others: Vec<_> = clauses.take_while(|clause| clause.after() <= receiver.node.index).collect();
    let body = receiver.node.items().rest().rest();
    can_bind_around(walk, parameter, &others)
        .then(|| (parameter, walk.builder().from(receiver.node.span(), sequence(walk, body, true))))
}

/// Whether binding `variable` around the `others`, which have been walked, would change nothing in them.
pub fn can_bind_around<'a>(walk: &mut dyn Walk<'a>, variable: Node<'a>, others: &[Node<'a>]) -> bool {
    is_unneeded(walk, variable, others) && !others.iter().any(|&clause| has_pattern(walk, clause))
}

/// Whether neither the `others` nor the standard code that is generated for them can use the name of `variable`.
pub fn is_unneeded<'a>(walk: &mut dyn Walk<'a>, variable: Node<'a>, others: &[Node<'a>]) -> bool {
    if others.iter().any(|&clause| clause.size() > MAX_SEARCHED) {
        return false;
    }
    let scope = walk.scope();
    let Some(name) = scope.symbol(variable).map(|name| scope.symbols.folded(name)) else { return false };
    let mut is_needed = scope.in_template || scope.is_exposed(name) || scope.may_be_known(name);
    for clause in others {
        is_needed |= clause.subtree().any(|form| scope.is_inclusion(form));
        clause.visit_names(&mut scope.symbols, |other, _, symbols| is_needed |= symbols.folded(other) == name);
    }
    !is_needed
}

/// The code for a pattern may mention names that the pattern does not.
fn has_pattern<'a>(walk: &mut dyn Walk<'a>, code: Node<'a>) -> bool {
    let rewrites_match = walk.options().rewrite_match;
    code.subtree().filter_map(|node| walk.scope().head_role(node)).any(|role| {
        let is_match =
            matches!(role, Role::Match | Role::MatchLambda | Role::MatchLet | Role::MatchLet1 | Role::DefineMatch);
        role.is_pattern_form() || rewrites_match && is_match
    })
}

/// The forms as code, in a scope of their own if they need one. Of a true body, that is so
/// wherever an unknown macro or an included file might be a definition.
pub fn sequence<'a>(walk: &mut dyn Walk<'a>, forms: Elements<'a>, is_body: bool) -> Expr<'a> {
    let code = walk.builder().collect(forms.clone().map(Expr::Source));
    let scope = walk.scope();
    let needs_scope = forms.enumerate().any(|(index, form)| {
        scope.may_define(form, is_body && index + 1 < code.len()) || is_body && scope.is_inclusion(form)
    });
    if needs_scope { Expr::Body(code) } else { Expr::Sequence(code) }
}

/// `node`, if it is so simple that paths can take the place of its variables.
pub fn simple<'a>(walk: &mut dyn Walk<'a>, node: Node<'a>) -> Option<SimpleExpr<'a>> {
    let build = walk.builder();
    if walk.options().short_cuts { SimpleExpr::new(walk.scope(), build, node) } else { None }
}
