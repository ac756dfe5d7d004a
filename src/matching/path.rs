//! The parts of an object, each known by the way to it. They are the columns of the clause matrix.

use std::cell::Cell;

use super::tuning::{MAX_DEPTH, WINDOW, WORTHWHILE};
use crate::code::{Binder, Builder, Closure, Expr, Lambda, Temp};
use crate::scope::name;
use crate::support::stack::deeper;
use crate::syntax::Symbol;

/// One step from an object to a part of it.
#[derive(Clone, Copy)]
pub enum Access<'a> {
    Itself,
    Car,
    Cdr,
    /// An accessor of the user's.
    Closure(&'a Closure<'a>),
    /// The same, where it belongs to a record and so cannot fail.
    Field(&'a Closure<'a>),
    /// A standard procedure that changes nothing.
    Apply(Symbol),
    /// The object's type, which a procedure such as Guile's `struct-vtable` gives.
    TypeOf(Symbol),
    VectorRef(usize),
    /// `(procedure object index)`, as for `list-ref`.
    Indexed(Symbol, usize),
    /// The element that is this far from the end, where the last is 1.
    ListRefFromEnd(usize),
    VectorRefFromEnd(usize),
    /// Two reversals. `(append x '())` copies nothing on Scheme 9, nor `(apply list x)` on SigScheme,
    /// and a loop takes eight times as long in Chicken's interpreter.
    Copy,
    Reverse,
    VectorToList,
    /// For each element of a list, named by the variable, the part of it that the path reaches.
    Map(&'a Temp<'a>, &'a Path<'a>),
}

impl<'a> Access<'a> {
    /// The code for this part of `object`.
    pub fn applied(self, build: Builder<'a>, object: Expr<'a>) -> Expr<'a> {
        let indexed = |procedure, index| build.standard(procedure, [object, build.number(index)]);
        let from_end = |procedure, measure, distance| {
            let index = build.standard(name::MINUS, [build.standard(measure, [object]), build.number(distance)]);
            build.standard(procedure, [object, index])
        };
        match self {
            Self::Itself => object,
            Self::Car => build.car(object),
            Self::Cdr => build.cdr(object),
            Self::Closure(closure) | Self::Field(closure) => build.call(Expr::Closure(closure), [object]),
            Self::Apply(procedure) | Self::TypeOf(procedure) => build.standard(procedure, [object]),
            Self::VectorRef(index) => indexed(name::VECTOR_REF, index),
            Self::Indexed(procedure, index) => indexed(procedure, index),
            Self::ListRefFromEnd(distance) => from_end(name::LIST_REF, name::LENGTH, distance),
            Self::VectorRefFromEnd(distance) => from_end(name::VECTOR_REF, name::VECTOR_LENGTH, distance),
            Self::Copy => build.standard(name::REVERSE, [build.standard(name::REVERSE, [object])]),
            Self::Reverse => build.standard(name::REVERSE, [object]),
            Self::VectorToList => build.standard(name::VECTOR_TO_LIST, [object]),
            Self::Map(item, part) => {
                let function = Lambda::new(build.slice(&[Binder::Temp(item)]), part.code(build));
                build.standard(name::MAP, [Expr::Function(build.alloc(function)), object])
            }
        }
    }

    /// Whether both reach the same object. Two that build a list never do.
    fn is_same_as(&self, other: &Self) -> bool {
        use Access::*;
        match (self, other) {
            (Car, Car) | (Cdr, Cdr) => true,
            (Closure(a), Closure(b)) | (Field(a), Field(b)) => a == b,
            (Apply(f), Apply(g)) | (TypeOf(f), TypeOf(g)) => f == g,
            (Indexed(f, a), Indexed(g, b)) => (f, a) == (g, b),
            (VectorRef(a), VectorRef(b)) => a == b,
            (ListRefFromEnd(a), ListRefFromEnd(b)) | (VectorRefFromEnd(a), VectorRefFromEnd(b)) => a == b,
            _ => false,
        }
    }

    pub(super) fn builds_list(self) -> bool {
        matches!(self, Self::Copy | Self::Reverse | Self::VectorToList | Self::Map(..))
    }

    /// Whether it may walk or build a whole list.
    pub fn is_costly(self) -> bool {
        self.builds_list() || matches!(self, Self::ListRefFromEnd(_) | Self::Apply(_))
    }
}

/// A variable, and the steps from it to a part of its value. One part has one path, so paths compare by address.
pub struct Path<'a> {
    /// The path before the last step, and that step. A root has none.
    pub(super) last: Option<(&'a Path<'a>, Access<'a>)>,
    /// The variable that holds the part. A root always has one; another part, while code is written under its name.
    pub(super) variable: Cell<Option<Expr<'a>>>,
    /// How many steps it takes, those within a `map` included.
    pub(super) steps: usize,
    /// Whether the part is sure to exist once the tests on the parts around it have passed.
    pub(super) is_plain: bool,
    /// Whether each evaluation gives a list that nothing else refers to.
    pub(super) is_fresh_list: bool,
    /// Whether it is sure to be a proper list, as a procedure's arguments are.
    pub(super) is_list: bool,
    /// Whether some step may walk or build a whole list.
    pub(super) is_costly: bool,
    /// Whether it is a variable that no call in a clause's body can assign.
    pub(super) is_constant: bool,
    /// The elements of a list that is never built, as in `(case* (list a b) ...)`.
    pub(super) elements: Option<&'a [&'a Path<'a>]>,
    /// For a root that was made afresh, the first root for the same variable.
    original: Option<&'a Path<'a>>,
    is_read: Cell<bool>,
    /// The paths that are one step longer, as a list: the newest, and the one made before this.
    newest_child: Cell<Option<&'a Path<'a>>>,
    older_sibling: Option<&'a Path<'a>>,
}

impl PartialEq for Path<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.original.unwrap_or(self), other.original.unwrap_or(other))
    }
}

impl<'a> Path<'a> {
    fn start(variable: Option<Expr<'a>>) -> Self {
        Self {
            last: None,
            variable: Cell::new(variable),
            steps: 0,
            is_plain: true,
            is_fresh_list: false,
            is_list: false,
            is_costly: false,
            is_constant: matches!(variable, Some(Expr::Temp(_))),
            elements: None,
            original: None,
            is_read: Cell::new(false),
            newest_child: Cell::new(None),
            older_sibling: None,
        }
    }

    /// A variable that nothing assigns while the clauses are tried.
    pub fn root(build: Builder<'a>, variable: Expr<'a>) -> &'a Self {
        build.alloc(Self::start(Some(variable)))
    }

    /// A variable that no call in a clause's body can assign either.
    pub fn constant(build: Builder<'a>, variable: Expr<'a>) -> &'a Self {
        build.alloc(Self { is_constant: true, ..Self::start(Some(variable)) })
    }

    /// The same root, where it holds the arguments of a procedure and no code has run since the call.
    pub fn as_arguments(&self, build: Builder<'a>) -> &'a Self {
        build.alloc(Self { is_list: true, is_constant: self.is_constant, ..Self::start(self.variable.get()) })
    }

    /// The call of `constructor` on variables.
    pub fn tuple(build: Builder<'a>, constructor: Expr<'a>, variables: &[Expr<'a>]) -> &'a Self {
        Self::tuple_of(build, constructor, build.collect(variables.iter().map(|&variable| Self::root(build, variable))))
    }

    /// The same, given the variables' roots.
    pub fn tuple_of(build: Builder<'a>, constructor: Expr<'a>, roots: &'a [&'a Self]) -> &'a Self {
        let call = build.call(constructor, roots.iter().filter_map(|root| root.variable.get()));
        build.alloc(Self { elements: Some(roots), ..Self::start(Some(call)) })
    }

    /// Another root for this root's variable. Its parts are new ones, since the user's code may have changed the old.
    pub(super) fn afresh(&'a self, build: Builder<'a>) -> &'a Self {
        let original = self.original.or(Some(self));
        let elements = self.elements.map(|roots| build.collect(roots.iter().map(|root| root.afresh(build))));
        build.alloc(Self { is_constant: self.is_constant, elements, original, ..Self::start(self.variable.get()) })
    }

    pub(super) fn is_root(&self) -> bool {
        self.last.is_none()
    }

    /// The code for the part, from the nearest one that has a name.
    pub(super) fn code(&self, build: Builder<'a>) -> Expr<'a> {
        match (self.variable.get(), self.last) {
            // Names keep a way along pairs short, so these need no check of the stack.
            (None, Some((parent, Access::Car))) => build.car(parent.code(build)),
            (None, Some((parent, Access::Cdr))) => build.cdr(parent.code(build)),
            (None, Some((parent, access))) => deeper(|| access.applied(build, parent.code(build))),
            (variable, _) => {
                self.note_read();
                variable.unwrap_or(Expr::Unspecified)
            }
        }
    }

    /// The code for the part that does not use its own name, if that is quick and short.
    pub(super) fn fetched_anew(&self, build: Builder<'a>) -> Option<Expr<'a>> {
        let (parent, access) = self.last?;
        (self.is_plain && parent.calls() < WORTHWHILE).then(|| access.applied(build, parent.code(build)))
    }

    fn note_read(&self) {
        self.original.unwrap_or(self).is_read.set(true);
        for element in self.elements.unwrap_or_default() {
            element.note_read();
        }
    }

    /// This part and those around it, up to the nearest that has a name.
    pub(super) fn unnamed_way(&self) -> impl Iterator<Item = &Self> {
        let way = std::iter::successors(Some(self), |path| Some(path.last?.0));
        way.take_while(|path| path.variable.get().is_none())
    }

    /// The nearest part on that way whose last step may walk or build a list.
    pub(super) fn costly_part(&self) -> Option<&Self> {
        let mut way = self.unnamed_way().take_while(|path| path.is_costly);
        way.find(|path| path.last.is_some_and(|(_, access)| access.is_costly()))
    }

    /// Whether one plain call is sure to reach it. This is quicker to ask than [`Self::calls`].
    pub(super) fn is_near(&self) -> bool {
        let is_pair_step = |path: &Self| matches!(path.last, None | Some((_, Access::Car | Access::Cdr)));
        self.steps <= 2 && is_pair_step(self) && self.last.is_none_or(|(parent, _)| is_pair_step(parent))
    }

    /// About how many calls its code takes. One call takes two steps along pairs, as `cadr` does. An index counts as one more.
    pub(super) fn calls(&self) -> usize {
        let (mut calls, mut has_spare_step) = (0, false);
        for (_, access) in self.unnamed_way().take(2 * MAX_DEPTH).filter_map(|path| path.last) {
            let is_pair_step = matches!(access, Access::Car | Access::Cdr);
            calls += match access {
                _ if is_pair_step => usize::from(!has_spare_step),
                _ if access.is_costly() => WORTHWHILE,
                Access::VectorRef(_) | Access::Indexed(..) => 2,
                _ => 1,
            };
            has_spare_step = is_pair_step && !has_spare_step;
        }
        calls
    }

    /// Whether the compiled code mentions this root.
    pub fn is_read(&self) -> bool {
        self.is_read.get()
    }

    /// Whether it can be written out in several places, and the output stay linear in the pattern.
    pub(super) fn is_short(&self) -> bool {
        self.steps <= MAX_DEPTH
    }

    /// Whether this part may be `outer` or lie within it. One that is far deeper is taken to.
    pub(super) fn may_be_within(&self, outer: &Self) -> bool {
        if self.steps > outer.steps + WINDOW {
            return true;
        }
        let mut path = self;
        while let Some((parent, _)) = path.last
            && path.steps > outer.steps
        {
            path = parent;
        }
        path == outer
    }

    /// The path that is one step longer.
    pub(super) fn then(&'a self, build: Builder<'a>, access: Access<'a>) -> &'a Self {
        use Access::*;
        if let Itself = access {
            return self;
        }
        let children = std::iter::successors(self.newest_child.get(), |child| child.older_sibling);
        if let Some(known) =
            children.take(WINDOW).find(|child| child.last.is_some_and(|last| last.1.is_same_as(&access)))
        {
            return known;
        }
        let is_tail = matches!(access, Cdr | Indexed(name::LIST_TAIL, _));
        let child = build.alloc(Self {
            last: Some((self, access)),
            steps: self.steps + if let Map(_, part) = access { part.steps + 1 } else { 1 },
            is_plain: self.is_plain && matches!(access, Car | Cdr | Field(_) | TypeOf(_) | VectorRef(_) | Indexed(..)),
            is_fresh_list: access.builds_list() || is_tail && self.is_fresh_list,
            is_list: is_tail && self.is_list,
            is_costly: self.is_costly || access.is_costly(),
            older_sibling: self.newest_child.get(),
            ..Self::start(None)
        });
        // A list is built anew each time, so no later row would find this path.
        if !access.builds_list() {
            self.newest_child.set(Some(child));
        }
        child
    }
}
