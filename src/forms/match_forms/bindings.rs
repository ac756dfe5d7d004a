//! `match-let`, `match-let*`, `match-let1` and `match-letrec`.

use super::failure::{misshapen, or_error};
use super::wright::Wright;
use crate::code::{Binder, Builder, Expr, LetKind, Purpose};
use crate::diagnostic::limits::form_too_large;
use crate::diagnostic::{Code, Problem};
use crate::forms::patterns::{Clauses, Parser, Subject};
use crate::forms::problems::hidden_shape;
use crate::forms::{Place, Usage, Walk, expressions};
use crate::matching::{Action, Expression, Form, Path, Pattern, Sequence};
use crate::scope::{Meaning, name};
use crate::support::limits::MAX_PATTERN_ITEMS;
use crate::support::stack::deeper;
use crate::syntax::{Elements, Kind, Node};

/// The parts of a binding form, or of a `match-define`.
pub struct Parts<'a> {
    form: Node<'a>,
    /// Of a named `match-let`.
    name: Option<Node<'a>>,
    patterns: &'a [Node<'a>],
    values: &'a [Node<'a>],
    /// A definition has none.
    body: Elements<'a>,
}

impl<'a> Parts<'a> {
    pub fn of(build: Builder<'a>, usage: Usage<'a>) -> Option<Self> {
        let mut body = usage.operands();
        let name = if usage.keyword == name::MATCH_LET && body.peek()?.is_symbol() { body.next() } else { None };
        let bindings = match usage.keyword {
            name::MATCH_LET1 | name::MATCH_DEFINE => vec![[body.next()?, body.next()?]],
            _ => {
                let list = body.next().filter(|list| list.kind() == Kind::List)?;
                list.items().map(|binding| binding.items().exactly::<2>()).collect::<Option<Vec<_>>>()?
            }
        };
        let [patterns, values] = [0, 1].map(|side| build.collect(bindings.iter().map(|binding| binding[side])));
        let is_whole = body.peek().is_none() == (usage.keyword == name::MATCH_DEFINE);
        is_whole.then_some(Self { form: usage.node, name, patterns, values, body })
    }

    fn language(&self) -> Wright<'a> {
        Wright { clause: self.body.peek().and(Some(self.form)), ..Wright::new(self.form, None) }
    }

    fn read_body(&self, parser: &mut Reader<'a, '_>) -> Option<Expression<'a>> {
        parser.body(self.form, self.body.clone()).map_err(|problem| parser.errors.push(*problem)).ok()
    }
}

/// Why the form cannot be compiled.
pub fn obstacles<'a>(walk: &mut dyn Walk<'a>, usage: Usage<'a>) -> Vec<Problem> {
    let Some(parts) = Parts::of(walk.builder(), usage) else {
        let shape = match usage.keyword {
            name::MATCH_DEFINE => " pattern expression",
            name::MATCH_LET1 => " pattern expression body ...",
            _ => " ((pattern expression) ...) body ...",
        };
        return vec![if walk.scope().in_template { hidden_shape(usage.head) } else { misshapen(usage, shape) }];
    };
    if let Some(&value) = parts.values.iter().find(|&&value| walk.scope().is_variadic(value)) {
        return vec![hidden_shape(value)];
    }
    if usage.keyword == name::MATCH_DEFINE && !matches!(usage.place, Place::Unit | Place::Statement) {
        let help = "put it at the start of a body, or write `match-let`";
        return vec![Problem::new(Code::MalformedForm, usage.head.span(), "this definition is not in a body", help)];
    }
    if parts.patterns.iter().map(|pattern| 1 + pattern.size()).sum::<usize>() > MAX_PATTERN_ITEMS {
        return vec![form_too_large(usage.node.span(), "rewrite")];
    }
    let group = if usage.keyword == name::MATCH_LET_STAR { 1 } else { parts.patterns.len().max(1) };
    parts.patterns.chunks(group).flat_map(|patterns| rehearse(walk, &parts, patterns).1).collect()
}

/// The variables of some patterns, and what is wrong with them.
fn rehearse<'a>(walk: &mut dyn Walk<'a>, parts: &Parts<'a>, patterns: &[Node<'a>]) -> (Vec<Node<'a>>, Vec<Problem>) {
    let mut parser = Parser::new(walk, parts.language().rehearsing());
    parser.begin_clause();
    for &pattern in patterns {
        let before = parser.variables.len();
        parser.unstored(pattern);
        // The libraries match each binding by itself.
        parser.language.unrepeatable.extend(parser.variables[before..].iter().map(|variable| variable.node.index));
    }
    parser.walk.scope().pop_frame();
    (parser.variables.iter().map(|variable| variable.node).collect(), parser.errors)
}

pub fn variables_of<'a>(walk: &mut dyn Walk<'a>, parts: &Parts<'a>) -> Vec<Node<'a>> {
    rehearse(walk, parts, parts.patterns).0
}

pub fn lower<'a>(walk: &mut dyn Walk<'a>, usage: Usage<'a>) -> Option<Expr<'a>> {
    let parts = Parts::of(walk.builder(), usage)?;
    let code = match (usage.keyword, parts.name) {
        (name::MATCH_LET_STAR, _) => sequential(walk, &parts, 0),
        (name::MATCH_LETREC, _) => recursive(walk, &parts),
        (_, Some(name)) => named(walk, &parts, name),
        (_, None) => parallel(walk, &parts, parts.patterns, parts.values, |parser| parts.read_body(parser)),
    };
    Some(Expr::WithAliases(walk.builder().alloc(code?)))
}

type Reader<'a, 'p> = Parser<'a, 'p, Wright<'a>>;

/// One clause, which matches as many values as there are `patterns`.
fn clause<'a>(
    walk: &mut dyn Walk<'a>,
    parts: &Parts<'a>,
    patterns: &[Node<'a>],
    body: impl FnOnce(&mut Reader<'a, '_>) -> Option<Expression<'a>>,
) -> Option<Clauses<'a>> {
    let (build, mut has_body) = (walk.builder(), true);
    let clauses = Parser::new(walk, parts.language()).only_clause(parts.form, |parser| {
        let pattern = match build.collect(patterns.iter().map(|&pattern| parser.unstored(pattern))) {
            &[only] => only,
            elements => Pattern::new(Form::Sequence(build.alloc(Sequence {
                is_vector: false,
                elements,
                segment: None,
                tail: None,
            }))),
        };
        let body = body(parser);
        has_body = body.is_some();
        Ok(Action::Body(pattern, None, body.unwrap_or(opaque(Expr::Unspecified))))
    });
    if has_body { or_error(walk, clauses?) } else { None }
}

fn opaque(code: Expr<'_>) -> Expression<'_> {
    Expression { code, term: None, keeps_names: true }
}

/// ```text
/// (match-let ((p x) (q y)) body)   ==>   (match (list x y) ((p q) body))
/// ```
fn parallel<'a>(
    walk: &mut dyn Walk<'a>,
    parts: &Parts<'a>,
    patterns: &[Node<'a>],
    values: &'a [Node<'a>],
    body: impl FnOnce(&mut Reader<'a, '_>) -> Option<Expression<'a>>,
) -> Option<Expr<'a>> {
    values.iter().for_each(|&value| walk.expression(value));
    let subject = if let &[only] = values { Subject::One(only) } else { Subject::Tuple(name::LIST, values) };
    Some(clause(walk, parts, patterns, body)?.on(walk, subject, parts.form))
}

/// The bindings from `index` on, each within the one before.
fn sequential<'a>(walk: &mut dyn Walk<'a>, parts: &Parts<'a>, index: usize) -> Option<Expr<'a>> {
    let end = parts.patterns.len().min(index + 1);
    parallel(walk, parts, &parts.patterns[index..end], &parts.values[index..end], |parser| {
        match end == parts.patterns.len() {
            true => parts.read_body(parser),
            false => deeper(|| sequential(parser.walk, parts, end)).map(opaque),
        }
    })
}

/// ```text
/// (match-let loop ((p x) (n 0)) body)   ==>   (let loop ((object x) (n 0)) (match object (p body)))
/// ```
fn named<'a>(walk: &mut dyn Walk<'a>, parts: &Parts<'a>, name: Node<'a>) -> Option<Expr<'a>> {
    let build = walk.builder();
    parts.values.iter().for_each(|&value| walk.expression(value));
    walk.scope().push_frame();
    walk.scope().bind_variable(name, Meaning::Variable);
    let code = clause(walk, parts, parts.patterns, |parser| parts.read_body(parser)).map(|clauses| {
        let is_tuple = parts.values.len() != 1;
        let holder = |index| clauses.holder(walk, is_tuple.then_some(index), std::iter::empty());
        let holders = build.collect((0..parts.values.len()).map(holder));
        let subject = match build.collect(holders.iter().map(|holder| holder.1)) {
            &[only] => only,
            roots => Path::tuple_of(build, Expr::Standard(name::LIST), roots),
        };
        let bindings = holders.iter().zip(parts.values).map(|(holder, &value)| (holder.0, Expr::Source(value)));
        build.let_as(LetKind::Loop(Binder::User(name)), build.collect(bindings), clauses.lower(walk, subject))
    });
    walk.scope().pop_frame();
    code
}

/// ```text
/// (match-letrec (((f g) x)) body)   ==>   (let ((f #f) (g #f))
///                                           (let ((found (match x ((f g) (list f g)))))
///                                             (set! f (car found)) (set! g (cadr found)))
///                                           body)
/// ```
fn recursive<'a>(walk: &mut dyn Walk<'a>, parts: &Parts<'a>) -> Option<Expr<'a>> {
    let (build, variables) = (walk.builder(), variables_of(walk, parts));
    let names = build.collect(variables.iter().map(|variable| Expr::Text(variable.text())));
    walk.scope().push_frame();
    variables.iter().for_each(|&variable| walk.scope().bind_variable(variable, Meaning::Variable));
    let matched = matched_values(walk, parts, names);
    walk.body(parts.body.clone());
    let body = expressions::sequence(walk, parts.body.clone(), true);
    walk.scope().pop_frame();

    let start = assignments(build, names, matched?);
    let unset = build.collect(variables.iter().map(|&variable| (Binder::User(variable), Expr::Text("#f"))));
    Some(build.let_as(LetKind::Parallel, unset, Expr::Sequence(build.slice(&[start, body]))))
}

/// The code that matches, and gives a list of the values of `names`. For a definition of one name it gives that value.
pub fn matched_values<'a>(walk: &mut dyn Walk<'a>, parts: &Parts<'a>, names: &[Expr<'a>]) -> Option<Expr<'a>> {
    let values = match names {
        &[only] if parts.body.peek().is_none() => only,
        _ => walk.builder().standard(name::LIST, names.iter().copied()),
    };
    parallel(walk, parts, parts.patterns, parts.values, |_| Some(opaque(values)))
}

/// Gives each of `names` its element of the list `matched`.
pub fn assignments<'a>(build: Builder<'a>, names: &[Expr<'a>], matched: Expr<'a>) -> Expr<'a> {
    let found = build.temp(Purpose::Found);
    let element = |index| build.element(Expr::Temp(found), index);
    let each = build.collect(names.iter().enumerate().map(|(index, &name)| build.assign(name, element(index))));
    if names.is_empty() { matched } else { build.bind_temp(found, matched, Expr::Sequence(each)) }
}
