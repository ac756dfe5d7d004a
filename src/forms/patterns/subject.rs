//! The code around a match: how it gets at the subject, and what it does if nothing matches.

use super::Clauses;
use crate::code::{Binder, Builder, Expr, Let, LetKind};
use crate::diagnostic::{Code, Problem};
use crate::forms::Walk;
use crate::forms::problems::hidden_shape;
use crate::matching::{Action, Clause, Path, Settings, bound_early, compile};
use crate::options::{Layout, Style};
use crate::scope::{Meaning, Role, name};
use crate::syntax::{Kind, Node, Symbol};

/// What is matched. Its expressions have been walked.
#[derive(Clone, Copy)]
pub enum Subject<'a> {
    One(Node<'a>),
    /// A variable that has just got the arguments of a procedure.
    Arguments(Node<'a>),
    /// The elements of a list or vector, which is not built.
    Tuple(Symbol, &'a [Node<'a>]),
}

impl<'a> Subject<'a> {
    /// Walks `node`, which is a tuple if it reads `(list a b)` or `(vector a b)`.
    pub fn walk(walk: &mut dyn Walk<'a>, node: Node<'a>) -> Self {
        walk.expression(node);
        let is_as_written = !walk.was_edited(node) && !walk.is_skipped(node) && !node.is_braced();
        let is_as_written = is_as_written && walk.options().short_cuts;
        if is_as_written && walk.holds_arguments(node) {
            return Self::Arguments(node);
        }
        let scope = walk.scope();
        match node.head().and_then(|head| scope.meaning_of(head)) {
            Some(Meaning::Standard(constructor @ (name::LIST | name::VECTOR)))
                if is_as_written && node.items().all(|item| is_one_operand(walk, item)) && !node.has_joined_items() =>
            {
                Self::Tuple(constructor, walk.builder().collect(node.items().rest()))
            }
            _ => Self::One(node),
        }
    }
}

fn is_one_operand<'a>(walk: &mut dyn Walk<'a>, node: Node<'a>) -> bool {
    !matches!(node.kind(), Kind::Dot | Kind::Opaque | Kind::Labelled) && !walk.scope().is_variadic(node)
}

impl<'a> Clauses<'a> {
    /// Adds a clause for what no other matches.
    pub fn or_else(mut self, stop: for<'b> fn(Builder<'b>, Expr<'b>) -> Expr<'b>) -> Self {
        self.list.push(Clause::new(None, Action::Stop(stop)));
        self
    }

    /// The code that matches `subject`, which is written as `whole` if it is a call of a constructor.
    ///
    /// ```text
    /// (case* (f) ((pair a _) a))            ==>   (let ((object (f))) (cond ((pair? object) (car object))))
    /// (case* (list x y) ((list () _) 0))    ==>   (cond ((null? x) 0))
    /// ```
    pub fn on(&self, walk: &mut dyn Walk<'a>, subject: Subject<'a>, whole: Node<'a>) -> Expr<'a> {
        let build = walk.builder();
        let (constructor, nodes) = match subject {
            Subject::Tuple(constructor, nodes) if self.only_take_apart(constructor, nodes.len()) => {
                (Some(constructor), nodes)
            }
            Subject::Tuple(..) => (None, build.slice(&[whole])),
            Subject::One(node) | Subject::Arguments(node) => (None, build.slice(&[node])),
        };
        let element = |index| constructor.map(|_| index);
        for (index, &node) in nodes.iter().enumerate() {
            self.spare_own_name(walk, node, element(index));
        }
        // An operand that is not a variable might assign one that is.
        let are_all_inert = nodes.iter().all(|&node| walk.scope().is_variable(node) || walk.scope().is_constant(node));
        let hidden = self.hidden_among(walk, nodes, constructor.is_some());
        let (mut bindings, mut evaluated) = (build.list(), build.list());
        let known =
            |root: &'a Path<'a>| if let Subject::Arguments(_) = subject { root.as_arguments(build) } else { root };
        let roots = build.collect(nodes.iter().enumerate().map(|(index, &node)| {
            if !hidden[index] && self.keeps_its_value(walk, node, are_all_inert) {
                // Asking may cost a second walk, so it waits until a body could use the answer.
                let is_constant = self.has_body_that_names_subject(element(index)) && walk.is_never_assigned(node);
                let root = if is_constant { Path::constant } else { Path::root };
                return known(root(build, Expr::Text(node.text())));
            }
            // Even its own operand counts if it is a name, which `(get! g)` reads.
            let outside = nodes.iter().filter(|other| other.index != node.index || other.is_symbol());
            let (binder, root) = self.holder(walk, element(index), outside.copied());
            let root = known(root);
            bindings.push((binder, Expr::Source(node)));
            evaluated.push((binder, root, node));
            root
        }));
        let code = match (constructor, roots) {
            (None, &[root]) => self.lower(walk, root),
            _ => self.lower(walk, Path::tuple_of(build, Expr::Standard(constructor.unwrap_or(name::LIST)), roots)),
        };
        // A value that no clause looks at needs no variable, unless it would be a definition in a `begin`.
        let mut needs_variable = |&(binder, root, node): &(Binder<'a>, &Path<'a>, Node<'a>)| {
            matches!(binder, Binder::User(_))
                || root.is_read()
                || walk.scope().is_reserved(node)
                || walk.scope().head_role(node).is_some_and(Role::may_define)
        };
        let bindings = bindings.into_bump_slice();
        if evaluated.iter().all(&mut needs_variable) {
            return match (bindings, code) {
                (
                    &[only @ (Binder::Temp(_), _)],
                    Expr::Let(&Let { kind: LetKind::Sequential, bindings: names, body }),
                ) => build.let_as(
                    LetKind::Sequential,
                    build.collect([only].into_iter().chain(names.iter().copied())),
                    body,
                ),
                _ => build.bind(bindings, code),
            };
        }
        bindings.chunks(1).zip(&evaluated).rev().fold(code, |code, (binding, value)| match needs_variable(value) {
            true => build.bind(binding, code),
            false => Expr::Sequence(build.slice(&[binding[0].1, code])),
        })
    }

    /// Whether some simple body with effects has a variable for the subject, whose own name could then stand there.
    fn has_body_that_names_subject(&self, element: Option<usize>) -> bool {
        self.list.iter().any(|clause| {
            matches!(&clause.action, Action::Body(_, _, body) if body.term.is_some() && !body.is_pure())
                && clause.variable_for_subject(element).is_some()
        })
    }

    fn only_take_apart(&self, constructor: Symbol, length: usize) -> bool {
        self.list.iter().all(|clause| match clause.action {
            Action::Body(pattern, ..) | Action::Resumable(pattern, ..) => {
                pattern.takes_apart(constructor == name::VECTOR, length)
            }
            Action::Stop(_) => true,
            Action::Pass(_) | Action::Arrow(..) => false,
        })
    }

    /// Whether `node` is a variable that is neither assigned nor hidden while it is still needed.
    pub fn can_reuse(&self, walk: &mut dyn Walk<'a>, node: Node<'a>) -> bool {
        self.keeps_its_value(walk, node, true) && self.hidden_among(walk, &[node], false) == [false]
    }

    /// Whether `node` is a variable that nothing assigns while the subject is still needed.
    fn keeps_its_value(&self, walk: &mut dyn Walk<'a>, node: Node<'a>, is_evaluated_last: bool) -> bool {
        let is_needed_late = !is_evaluated_last || self.needs_subject_late;
        walk.options().short_cuts && walk.scope().is_variable(node) && (!is_needed_late || walk.is_never_assigned(node))
    }

    /// For each of the `nodes` of the subject, whether a clause binds its name before it has done with the subject.
    ///
    /// ```text
    /// (case* x ((pair x _) :when (good? x) a) (_ b))
    /// ```
    fn hidden_among(&self, walk: &mut dyn Walk<'a>, nodes: &[Node<'a>], is_tuple: bool) -> &'a [bool] {
        let (build, scope) = (walk.builder(), walk.scope());
        let mut folded = |node| scope.symbol(node).map(|name| scope.symbols.folded(name));
        let names = build.collect(nodes.iter().map(|&node| folded(node)));
        let mut early = Vec::new();
        if names.iter().flatten().any(|name| self.variables.contains(name)) {
            let stand_in = match is_tuple {
                true => Path::tuple(build, Expr::Unspecified, &vec![Expr::Unspecified; nodes.len()]),
                false => Path::root(build, Expr::Unspecified),
            };
            early.extend(bound_early(build, &self.list, stand_in).into_iter().filter_map(folded));
        }
        build.collect(names.iter().map(|name| name.is_some_and(|name| early.contains(&name))))
    }

    /// The code that matches a variable of generated code, after reporting what can be said against the clauses.
    pub fn lower(&self, walk: &mut dyn Walk<'a>, subject: &'a Path<'a>) -> Expr<'a> {
        let options = walk.options();
        let (keeps_order, wants_case) = (options.layout == Layout::KeepLines, options.style == Style::Case);
        let scope = walk.scope();
        let uses_host_case = wants_case && scope.is_available(name::CASE) && scope.is_available(name::ELSE);
        let settings = Settings { keeps_order, uses_host_case, can_count: scope.is_available(name::LESS) };
        let compiled = compile(walk.builder(), &self.list, subject, settings);
        for (clause, cover) in compiled.useless {
            let help = "remove it, or move it before the wider clause";
            let problem = Problem::new(Code::UnreachableClause, clause, "this clause is never chosen", help);
            walk.report(problem.related(cover, "this clause takes all that it matches"));
        }
        for ellipsis in compiled.misplaced_ellipses {
            walk.report(hidden_shape(ellipsis));
        }
        compiled.code
    }
}

/// Stops the program. `message` is a string literal.
///
/// Scheme 9's `error` takes no more operands than these. A program's own might return, so there a
/// pair of the message and the object is called, which every host refuses.
pub fn stop<'a>(build: Builder<'a>, message: &'static str, object: Expr<'a>) -> Expr<'a> {
    let operands = [Expr::Text(message), object];
    let refusal = build.call(build.standard(name::CONS, operands), []);
    build.if_available(&[name::ERROR], build.standard(name::ERROR, operands), refusal)
}
