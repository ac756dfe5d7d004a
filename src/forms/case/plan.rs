//! Decides what a well-formed `case` becomes, from the options and from what is in scope.

use super::clauses::{Action, Clause, Selector, is_compound, is_self_evaluating};
use super::lint;
use super::lower::{Choice, Consequent, Construct, KeyUse, Plan};
use crate::code::Expr;
use crate::diagnostic::{Code, Problem};
use crate::forms::{Usage, Walk, expressions};
use crate::options::{Compare, Style};
use crate::scope::{Origin, Role, Scope, name};
use crate::syntax::{Node, Symbol};

/// Why a `case` cannot be handed to the host as it is.
#[derive(Clone, Copy)]
pub struct Needs {
    /// It has an arrow, an empty clause or no clause.
    pub new_syntax: bool,
    /// It must compare by `equal?`.
    pub equal: bool,
}

impl Needs {
    pub fn any(self) -> bool {
        self.new_syntax || self.equal
    }
}

/// The plan, or nothing if the form is best left as it is or has an error.
pub fn plan<'a>(
    walk: &mut dyn Walk<'a>,
    usage: Usage<'a>,
    key: Node<'a>,
    clauses: &'a [Clause<'a>],
    needs: Needs,
) -> Option<Plan<'a>> {
    let (build, style) = (walk.builder(), walk.options().style);
    let hidden = clauses.iter().find(|clause| matches!(clause.selector, Selector::Hidden(_)));
    if let Some(hidden) = hidden
        && walk.options().compare == Compare::Equal
    {
        if clauses.iter().any(|clause| clause.needs_equal && !clause.has_placeholders) {
            walk.report(hidden_among_content(hidden));
            return None;
        }
        lint::hidden_clauses(walk, clauses);
    }
    let keeps_host_case = hidden.is_some() || !needs.equal && suits_host_case(walk.scope(), style, clauses);
    if keeps_host_case && !needs.new_syntax {
        return None;
    }
    let live = clauses.iter().filter(|clause| !keeps_host_case || can_match_on_host(clause, style));
    let mut choices = build.list();
    for clause in live {
        choices.push(choice(walk, clause));
    }
    let construct = match keeps_host_case {
        _ if choices.iter().all(|choice| matches!(choice.clause.selector, Selector::Else(_))) => Construct::NoTests,
        true => Construct::HostCase { head: usage.head, keeps_compound_data: style == Style::Case },
        false => Construct::Cond,
    };
    let mut key_use = key_use(walk, key, construct, clauses, needs);
    if let (KeyUse::Bound, Some(last)) = (key_use, choices.last_mut())
        && let (Selector::Else(_), Consequent::Receiver(receiver)) = (last.clause.selector, last.consequent)
        && let Some((name, body)) = expressions::key_parameter(walk, *receiver, usage.operands().rest())
    {
        (key_use, last.consequent) = (KeyUse::BoundAs(name), Consequent::Body(body));
    }
    Some(Plan { key, key_use, construct, choices: choices.into_bump_slice() })
}

fn hidden_among_content(clause: &Clause<'_>) -> Problem {
    let message = "a macro supplies this clause, so the `case` cannot become a `cond` that compares by `equal?`";
    let help = "spell the clauses out in the macro's pattern, as `((datum ...) body ...) ...`";
    Problem::new(Code::HiddenShape, clause.node.span(), message, help)
}

/// Whether the host's `case` is asked for, or is the only way to say it.
fn suits_host_case(scope: &Scope, style: Style, clauses: &[Clause<'_>]) -> bool {
    let lacks = |known: Symbol| !scope.is_available(known);
    let is_hidden = |known: Symbol| scope.shadowing_binding(known, None).is_some();
    let any = |test: fn(&Clause<'_>) -> bool| clauses.iter().any(test);

    // `((1) word rest ...)` in a template: the caller's `word` may be `=>`.
    let may_hide_arrow = any(|clause| matches!(clause.action, Action::HiddenBody(_)));
    // The `case` of Scheme 9 and of Chicken is not hygienic about these.
    let is_host_unsafe = || [name::MEMV, name::LET, name::IF, name::BEGIN].into_iter().any(is_hidden);
    // With a string among the data, `--style case` promises the host's own comparison.
    let is_asked_for = style == Style::Case && (!is_host_unsafe() || any(|clause| clause.needs_equal));
    // An ellipsis can repeat a clause of `cond`, but not a nested `if`.
    let cannot_branch = lacks(name::COND) && (lacks(name::IF) || any(|clause| clause.ellipsis.is_some()));
    // `(lambda (quote) (case x ((a) => f)))`
    let cannot_quote = lacks(name::QUOTE) && any(|clause| !clause.data().all(is_self_evaluating));
    // A procedure that is only hidden can be reached by an alias. One that is not imported cannot.
    let cannot_compare = lacks(name::EQV) && !is_hidden(name::EQV) && lacks(name::MEMV);
    // `((datum ...) => f)` in a template can only be searched as a list.
    let cannot_search = lacks(name::MEMV) && !is_hidden(name::MEMV) && any(|clause| clause.has_placeholders);

    may_hide_arrow || is_asked_for || cannot_branch || cannot_quote || cannot_compare || cannot_search
}

/// TinyScheme takes `()` for `else`, and Chez and Racket match strings by content, so such clauses are dropped.
fn can_match_on_host(clause: &Clause<'_>, style: Style) -> bool {
    let is_matchable = |datum| !is_compound(datum) || clause.has_placeholders || style == Style::Case;
    !matches!(clause.selector, Selector::Data(_)) || clause.data().any(is_matchable)
}

fn choice<'a>(walk: &mut dyn Walk<'a>, clause: &'a Clause<'a>) -> Choice<'a> {
    let consequent = match &clause.action {
        Action::Body(forms) => Consequent::Body(expressions::sequence(walk, forms.clone(), false)),
        Action::HiddenBody(forms) => {
            Consequent::Body(Expr::Body(walk.builder().collect(forms.clone().map(Expr::Source))))
        }
        Action::Arrow(receiver) => Consequent::Receiver(receiver),
        Action::Empty | Action::Hidden => Consequent::Body(Expr::Unspecified),
    };
    let by_content = clause.needs_equal && walk.options().compare == Compare::Equal;
    let (comparison, search) = if by_content { (name::EQUAL, name::MEMBER) } else { (name::EQV, name::MEMV) };
    let scope = walk.scope();
    let mut data = clause.data();
    let prefers_search = data.next().is_some() && (data.next().is_some() || !scope.is_available(comparison));
    let searches = clause.has_placeholders || prefers_search && can_search(scope, search);
    Choice { clause, consequent, comparison, search: searches.then_some(search) }
}

fn can_search(scope: &Scope, search: Symbol) -> bool {
    scope.is_available(search) && scope.is_available(name::QUOTE)
}

fn key_use<'a>(
    walk: &mut dyn Walk<'a>,
    key: Node<'a>,
    construct: Construct<'a>,
    clauses: &[Clause<'a>],
    needs: Needs,
) -> KeyUse<'a> {
    let mut receivers = clauses.iter().filter_map(Clause::receiver);
    let has_receiver = receivers.clone().next().is_some();
    // Only a receiver runs between the tests and the last use of the key: `=> (begin (set! x 0) f)`.
    let cannot_change = receivers.all(|receiver| receiver.is_inert) || is_only_a_key(walk, key);
    let (short_cuts, scope) = (walk.options().short_cuts, walk.scope());
    if scope.is_constant(key) || short_cuts && cannot_change && scope.is_variable(key) {
        return KeyUse::Repeated;
    }
    // A bare keyword must not land where it would mean something.
    if has_receiver || scope.is_reserved(key) {
        return KeyUse::Bound;
    }
    match construct {
        // In a `begin` at the top level, the key would not have to be an expression.
        Construct::NoTests if scope.head_role(key).is_some_and(Role::may_define) => KeyUse::Bound,
        Construct::NoTests | Construct::HostCase { .. } => KeyUse::InPlace,
        Construct::Cond if !needs.equal && has_one_test(scope, clauses) => KeyUse::InOnlyTest,
        Construct::Cond => KeyUse::Bound,
    }
}

/// Whether `key` is a parameter that is there only to be the key.
fn is_only_a_key<'a>(walk: &mut dyn Walk<'a>, key: Node<'a>) -> bool {
    let scope = walk.scope();
    let is_parameter =
        |scope: &Scope, name| scope.binding(name).is_some_and(|binding| binding.origin == Origin::Binder);
    scope.symbol(key).is_some_and(|name| is_parameter(scope, name) && scope.mentions_of(name) == 2)
        && walk.is_never_assigned(key)
}

/// Whether the clauses come to one call of `eqv?` or `memv`.
fn has_one_test(scope: &Scope, clauses: &[Clause<'_>]) -> bool {
    let mut tested = clauses.iter().filter(|clause| matches!(clause.selector, Selector::Data(_)));
    let (Some(only), None) = (tested.next(), tested.next()) else { return false };
    match only.data().take(2).count() {
        _ if only.ellipsis.is_some() => false,
        0 => false,
        1 => true,
        _ => can_search(scope, name::MEMV),
    }
}
