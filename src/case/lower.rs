//! Lowers a well-formed `case` to `cond`, or to the host's own `case` without arrows.

use super::clauses::is_compound;
use super::{Action, Clause, Selector, lint};
use crate::code::{Arm, Code, Purpose, Shape};
use crate::diagnostic::{self, Checked, Problem};
use crate::options::{Compare, Layout, Style};
use crate::read::{Kind, Node, Symbol};
use crate::scope::name;
use crate::walk::Walker;

pub struct Form<'a> {
    pub node: Node<'a>,
    pub head: Node<'a>,
    pub key: Node<'a>,
    pub clauses: &'a [Clause<'a>],
    /// Whether it has an arrow, an empty clause or no clause.
    pub has_new_syntax: bool,
    /// Whether it must compare by `equal?`.
    pub compares_content: bool,
}

/// The code for `form`, or nothing if it is best left as it is.
pub fn lower<'a>(walker: &mut Walker<'a, '_>, form: &Form<'a>) -> Checked<Option<Code<'a>>> {
    let hidden = form.clauses.iter().find(|clause| matches!(clause.selector, Selector::Hidden(_)));
    let is_equal = walker.options.compare == Compare::Equal;
    let has_visible_content = || form.clauses.iter().any(|clause| clause.needs_equal && !clause.has_placeholders);
    match hidden {
        Some(clause) if is_equal && has_visible_content() => {
            let message =
                "a macro supplies this clause, so the `case` cannot become a `cond` that compares by `equal?`";
            let help = "spell the clauses out in the macro's pattern, as `((datum ...) body ...) ...`";
            return Problem::new(diagnostic::Code::HiddenShape, clause.node.span(), message, help).fail();
        }
        Some(_) if is_equal => lint::hidden_clauses(walker, form.clauses),
        _ => {}
    }
    let keeps_host_case = hidden.is_some() || !form.compares_content && suits_host_case(walker, form.clauses);
    Ok(match keeps_host_case {
        true => form.has_new_syntax.then(|| host_case(walker, form)),
        false => Some(cond(walker, form)),
    })
}

/// Whether the host's `case` is asked for, or is the only way to say it.
fn suits_host_case<'a>(walker: &mut Walker<'a, '_>, clauses: &[Clause<'a>]) -> bool {
    let is_hidden = |known| walker.scope.hider(known, None).is_some();
    let needs_quote = || {
        let data = clauses
            .iter()
            .filter_map(|clause| if let Selector::Data(data) = clause.selector { Some(data) } else { None });
        data.flat_map(Node::items).any(|datum| !is_self_evaluating(datum))
    };
    let lacks = |names: &[Symbol]| !names.iter().any(|&known| walker.is_available(known));
    // The `case` of Scheme 9 and of Chicken is not hygienic about these.
    let is_unsafe = || [name::MEMV, name::LET, name::IF, name::BEGIN].into_iter().any(is_hidden);
    clauses.iter().any(|clause| matches!(clause.action, Action::HiddenBody(_)))
        || walker.options.style == Style::Case && (!is_unsafe() || clauses.iter().any(|clause| clause.needs_equal))
        || lacks(&[name::COND]) && (lacks(&[name::IF]) || clauses.iter().any(|clause| clause.ellipsis.is_some()))
        || lacks(&[name::QUOTE]) && needs_quote()
        || lacks(&[name::EQV, name::MEMV]) && !is_hidden(name::EQV)
        || lacks(&[name::MEMV]) && !is_hidden(name::MEMV) && clauses.iter().any(|clause| clause.has_placeholders)
}

fn is_self_evaluating(datum: Node<'_>) -> bool {
    matches!(datum.kind(), Kind::Number | Kind::Boolean | Kind::Character | Kind::String)
}

/// Binds the key around `code`, unless it can be repeated or `code` evaluates it just once.
///
/// ```text
/// (case (f) (else => g))   ==>   (let ((key (f))) (g key))
/// ```
fn with_key<'a>(
    walker: &mut Walker<'a, '_>,
    form: &Form<'a>,
    is_tested_once: bool,
    code: impl FnOnce(&mut Walker<'a, '_>, Code<'a>) -> Code<'a>,
) -> Code<'a> {
    let receivers = || {
        form.clauses
            .iter()
            .filter_map(|clause| if let Action::Arrow(receiver) = clause.action { Some(receiver) } else { None })
    };
    // Only a receiver runs between the tests and the last use of the key.
    let cannot_change = |walker: &mut Walker<'a, '_>| {
        receivers().all(|receiver| receiver.is_inert)
            || walker.scope.symbol(form.key).is_some_and(|name| walker.scope.is_used_once(name))
    };
    if walker.is_constant(form.key) || walker.is_variable(form.key) && cannot_change(walker) {
        return code(walker, Code::Text(form.key.text()));
    }
    if is_tested_once && receivers().next().is_none() && !walker.scope.is_reserved(form.key) {
        return code(walker, Code::Source(form.key));
    }
    let key = walker.build.temp(Purpose::Key);
    let body = code(walker, Code::Temp(key));
    walker.build.bind_temp(key, Code::Source(form.key), body)
}

fn action<'a>(walker: &mut Walker<'a, '_>, clause: &Clause<'a>, key: Code<'a>) -> Code<'a> {
    match clause.action.clone() {
        Action::Body(forms) => walker.sequence(forms, false),
        Action::HiddenBody(forms) => Code::Body(walker.build.collect(forms.map(Code::Source))),
        Action::Arrow(receiver) => receiver.call(walker.build, &[key]),
        Action::Empty | Action::Hidden => Code::Unspecified,
    }
}

/// A `case` with nothing to compare.
///
/// ```text
/// (case (f) (else a))   ==>   (begin (f) a)
/// ```
fn without_tests<'a>(walker: &mut Walker<'a, '_>, form: &Form<'a>) -> Code<'a> {
    let last = form.clauses.last().filter(|clause| matches!(clause.selector, Selector::Else(_)));
    with_key(walker, form, true, |walker, key| {
        let build = walker.build;
        let body = last.map_or(Code::Unspecified, |clause| build.from(clause.node.span(), action(walker, clause, key)));
        match key {
            // In `begin` at the top level, the key would not have to be an expression.
            Code::Source(node) if walker.scope.head_role(node).is_some_and(|role| role.may_define()) => {
                build.bind_temp(build.temp(Purpose::Key), key, body)
            }
            Code::Source(_) => Code::Sequence(build.slice(&[key, body])),
            _ => body,
        }
    })
}

/// ```text
/// (case x ((a b) => f) (else 0))   ==>   (cond ((memv x '(a b)) (f x)) (else 0))
/// ```
fn cond<'a>(walker: &mut Walker<'a, '_>, form: &Form<'a>) -> Code<'a> {
    let mut tested = form
        .clauses
        .iter()
        .filter_map(|clause| if let Selector::Data(data) = clause.selector { Some((clause, data)) } else { None });
    let Some((first, data)) = tested.next() else { return without_tests(walker, form) };
    let is_tested_once = tested.next().is_none()
        && first.ellipsis.is_none()
        && data.head().is_some()
        && !form.compares_content
        // The test is on the clause's line.
        && walker.options.layout != Layout::KeepLines
        && (data.items().nth(1).is_none() || walker.is_available(name::MEMV) && walker.is_available(name::QUOTE));
    with_key(walker, form, is_tested_once, |walker, key| {
        let build = walker.build;
        let (mut arms, mut otherwise) = (build.list(), Code::Unspecified);
        for clause in form.clauses {
            let (origin, body) = (clause.node.span(), action(walker, clause, key));
            match clause.selector {
                Selector::Data(data) => {
                    let test = build.from(data.span(), test(walker, clause, data, key));
                    arms.push(Arm { test, body, origin: Some(origin), ellipsis: clause.ellipsis });
                }
                _ => otherwise = build.from(origin, body),
            }
        }
        build.cond(arms.into_bump_slice(), otherwise)
    })
}

fn test<'a>(walker: &mut Walker<'a, '_>, clause: &Clause<'a>, data: Node<'a>, key: Code<'a>) -> Code<'a> {
    let build = walker.build;
    let by_content = clause.needs_equal && walker.options.compare == Compare::Equal;
    let (comparison, search) = if by_content { (name::EQUAL, name::MEMBER) } else { (name::EQV, name::MEMV) };
    let can_search = walker.is_available(search) && walker.is_available(name::QUOTE);
    let prefers_search = data.items().nth(1).is_some() || data.head().is_some() && !walker.is_available(comparison);
    if clause.has_placeholders || can_search && prefers_search {
        let list = Code::List(Shape::Data, build.collect(data.items().map(Code::Source)));
        return build.standard(search, [key, Code::Quote(build.alloc(list))]);
    }
    Code::Or(build.collect(data.items().map(|datum| {
        let value =
            if is_self_evaluating(datum) { Code::Source(datum) } else { Code::Quote(build.alloc(Code::Source(datum))) };
        if is_compound(datum) || datum.kind() == Kind::Opaque {
            build.standard(comparison, [key, value])
        } else {
            build.same(comparison, key, value)
        }
    })))
}

/// ```text
/// (case (f) ((a b) => g))   ==>   (let ((key (f))) (case key ((a b) (g key))))
/// ```
fn host_case<'a>(walker: &mut Walker<'a, '_>, form: &Form<'a>) -> Code<'a> {
    let build = walker.build;
    let live = build.collect(form.clauses.iter().filter_map(|clause| Some((clause, host_selector(walker, clause)?))));
    if live.iter().all(|(clause, _)| matches!(clause.selector, Selector::Else(_))) {
        return without_tests(walker, form);
    }
    with_key(walker, form, true, |walker, key| {
        let mut parts = build.list();
        parts.extend([Code::Text(form.head.text()), key]);
        for &(clause, selector) in live {
            parts.push(match (&clause.action, selector) {
                (Action::Body(_) | Action::HiddenBody(_) | Action::Hidden, Code::Source(_)) => {
                    Code::Source(clause.node)
                }
                _ => build.from(
                    clause.node.span(),
                    Code::List(Shape::Column, build.slice(&[selector, action(walker, clause, key)])),
                ),
            });
            parts.extend(clause.ellipsis.map(Code::Source));
        }
        Code::List(Shape::Block { leading: 1, always_break: live.len() > 1 }, parts.into_bump_slice())
    })
}

/// What the host's `case` should see of a clause's data, or nothing if the clause cannot match.
///
/// Chez and Racket match strings by content, and TinyScheme takes `()` for `else`.
fn host_selector<'a>(walker: &mut Walker<'a, '_>, clause: &Clause<'a>) -> Option<Code<'a>> {
    match clause.selector {
        Selector::Data(data) if data.head().is_none() => None,
        Selector::Data(data)
            if clause.needs_equal && !clause.has_placeholders && walker.options.style != Style::Case =>
        {
            let kept = walker.build.collect(data.items().filter(|&datum| !is_compound(datum)).map(Code::Source));
            (!kept.is_empty()).then_some(Code::List(Shape::Data, kept))
        }
        Selector::Data(node) | Selector::Else(node) | Selector::Hidden(node) => Some(Code::Source(node)),
    }
}
