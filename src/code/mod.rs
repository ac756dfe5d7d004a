//! Generated code, with holes for the user's subtrees.
//!
//! A [`Code`] says what to do and names nothing. Spelling turns it into a [`Sexp`]: it picks the
//! constructs and names that mean the right thing where the form stands, so hygiene is solved
//! here and nowhere else. Everything lives in an arena that is reset for each unit.

mod aliases;
mod binders;
mod conditionals;
mod sexp;
mod spell;
mod temps;

use std::cell::Cell;

pub use aliases::{SavedNames, SiteKind, Sites};
use bumpalo::Bump;
pub use sexp::{Change, Edit, Sexp, Shape, Traced, Width};
pub use spell::{Speller, Tally};
pub use temps::{Purpose, Temp, TempNames};

use crate::read::{Node, Span, Symbol};

#[derive(Clone, Copy)]
pub enum Code<'a> {
    /// A subtree of the user's. It may appear once.
    Source(Node<'a>),
    /// A constant, or a variable of the user's. It may appear often.
    Text(&'a str),
    Temp(&'a Temp<'a>),
    /// A standard procedure.
    Standard(Symbol),
    Loan(&'a Loan<'a>),
    List(Shape, &'a [Code<'a>]),
    Quote(&'a Code<'a>),
    EmptyList,
    Unspecified,
    Car(&'a Code<'a>),
    Cdr(&'a Code<'a>),
    IsNull(&'a Code<'a>),
    Not(&'a Code<'a>),
    /// A comparison by `eq?`, `eqv?` or `equal?`, for which a later one of those would do too.
    Same(Symbol, &'a [Code<'a>; 2]),
    And(&'a [Code<'a>]),
    Or(&'a [Code<'a>]),
    Cond(&'a Cond<'a>),
    Let(&'a Let<'a>),
    Lambda(&'a Lambda<'a>),
    /// A procedure of one parameter; `(lambda (x) (f x))` is spelled `f`.
    Function(&'a Lambda<'a>),
    /// The definition of a procedure.
    Define(&'a (Code<'a>, Lambda<'a>)),
    Sequence(&'a [Code<'a>]),
    /// A sequence that may start with definitions, and so needs a scope of its own.
    Body(&'a [Code<'a>]),
    Exit(&'a Label<'a>),
    /// A procedure of no arguments that exits.
    ExitProcedure(&'a Label<'a>),
    /// Code that stands for a stretch of the source, whose comments and line it takes.
    From(&'a (Span, Code<'a>)),
    /// The place for the aliases that the form's own variables make necessary.
    WithAliases(&'a Code<'a>),
}

/// A procedure expression of the user's, copied from where it was written.
pub struct Loan<'a> {
    pub expression: Sexp<'a>,
    pub names: &'a [Symbol],
    /// The frame in which `names` have their meaning.
    pub home: u32,
    pub identity: Symbol,
}

impl PartialEq for Loan<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.identity, self.home) == (other.identity, other.home)
    }
}

#[derive(Clone, Copy)]
pub struct Arm<'a> {
    pub test: Code<'a>,
    pub body: Code<'a>,
    /// The clause that the arm stands for.
    pub origin: Option<Span>,
    /// A macro's ellipsis that repeats the arm.
    pub ellipsis: Option<Node<'a>>,
}

impl<'a> Arm<'a> {
    pub fn new(test: Code<'a>, body: Code<'a>) -> Self {
        Self { test, body, origin: None, ellipsis: None }
    }
}

pub struct Cond<'a> {
    pub arms: &'a [Arm<'a>],
    pub otherwise: Code<'a>,
}

#[derive(Clone, Copy)]
pub enum Binder<'a> {
    Temp(&'a Temp<'a>),
    User(Node<'a>),
}

impl<'a> Binder<'a> {
    pub fn reference(self) -> Code<'a> {
        match self {
            Self::Temp(temp) => Code::Temp(temp),
            Self::User(node) => Code::Text(node.text()),
        }
    }
}

pub type Binding<'a> = (Binder<'a>, Code<'a>);

#[derive(Clone, Copy)]
pub enum LetKind<'a> {
    Parallel,
    /// Binds code that comes later in the source than the body does.
    Continuation,
    /// Binds procedures that call each other.
    Recursive,
    Loop(&'a Temp<'a>),
}

pub struct Let<'a> {
    pub kind: LetKind<'a>,
    pub bindings: &'a [Binding<'a>],
    pub body: Code<'a>,
}

#[derive(Clone, Copy)]
pub struct Lambda<'a> {
    pub parameters: &'a [Binder<'a>],
    pub body: Code<'a>,
}

/// Where control goes on failure. That is settled after the code that exits has been built.
pub struct Label<'a> {
    pub destination: Cell<Destination<'a>>,
}

#[derive(Clone, Copy)]
pub enum Destination<'a> {
    /// Code that stands in place of the exit.
    Inline(Code<'a>),
    Procedure(&'a Temp<'a>),
}

/// Allocates code.
#[derive(Clone, Copy)]
pub struct Builder<'a>(pub &'a Bump);

pub type List<'a, T> = bumpalo::collections::Vec<'a, T>;

impl<'a> Builder<'a> {
    pub fn alloc<T>(self, value: T) -> &'a T {
        self.0.alloc(value)
    }

    pub fn slice<T: Copy>(self, items: &[T]) -> &'a [T] {
        self.0.alloc_slice_copy(items)
    }

    /// Room for a few items costs less than growing to them.
    #[inline]
    pub fn list<T>(self) -> List<'a, T> {
        List::with_capacity_in(6, self.0)
    }

    #[inline]
    pub fn collect<T>(self, items: impl IntoIterator<Item = T>) -> &'a [T] {
        let items = items.into_iter();
        let (least, most) = items.size_hint();
        let mut list = List::with_capacity_in(if most == Some(least) { least } else { least.max(6) }, self.0);
        items.for_each(|item| list.push(item));
        list.into_bump_slice()
    }

    pub fn temp(self, purpose: Purpose) -> &'a Temp<'a> {
        self.alloc(Temp::new(purpose))
    }

    pub fn number(self, value: usize) -> Code<'a> {
        Code::Text(bumpalo::format!(in self.0, "{}", value).into_bump_str())
    }

    pub fn call(self, operator: Code<'a>, operands: impl IntoIterator<Item = Code<'a>>) -> Code<'a> {
        Code::List(Shape::Call, self.collect(std::iter::once(operator).chain(operands)))
    }

    pub fn standard(self, procedure: Symbol, operands: impl IntoIterator<Item = Code<'a>>) -> Code<'a> {
        self.call(Code::Standard(procedure), operands)
    }

    pub fn same(self, comparison: Symbol, left: Code<'a>, right: Code<'a>) -> Code<'a> {
        Code::Same(comparison, self.alloc([left, right]))
    }

    pub fn cond(self, arms: &'a [Arm<'a>], otherwise: Code<'a>) -> Code<'a> {
        Code::Cond(self.alloc(Cond { arms, otherwise }))
    }

    pub fn branch(self, test: Code<'a>, then: Code<'a>, otherwise: Code<'a>) -> Code<'a> {
        self.cond(self.slice(&[Arm::new(test, then)]), otherwise)
    }

    pub fn let_as(self, kind: LetKind<'a>, bindings: &'a [Binding<'a>], body: Code<'a>) -> Code<'a> {
        Code::Let(self.alloc(Let { kind, bindings, body }))
    }

    /// `body` within `bindings`, with no `let` if there are none.
    pub fn bind(self, bindings: &'a [Binding<'a>], body: Code<'a>) -> Code<'a> {
        if bindings.is_empty() { body } else { self.let_as(LetKind::Parallel, bindings, body) }
    }

    pub fn bind_temp(self, temp: &'a Temp<'a>, value: Code<'a>, body: Code<'a>) -> Code<'a> {
        self.bind(self.slice(&[(Binder::Temp(temp), value)]), body)
    }

    pub fn lambda(self, parameters: &'a [Binder<'a>], body: Code<'a>) -> Code<'a> {
        Code::Lambda(self.alloc(Lambda { parameters, body }))
    }

    pub fn from(self, origin: Span, code: Code<'a>) -> Code<'a> {
        Code::From(self.alloc((origin, code)))
    }
}
