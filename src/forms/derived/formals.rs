//! Parameter lists, and the call that hands several values to one.

use crate::code::{Binder, Binding, Builder, Expr, Lambda, Purpose, Shape};
use crate::forms::Walk;
use crate::scope::name;
use crate::syntax::{Kind, Node};

/// `(a b . rest)`
#[derive(Clone, Copy)]
pub struct Formals<'a> {
    pub required: &'a [Node<'a>],
    pub rest: Option<Node<'a>>,
    /// Whether a macro decides how many parameters there are.
    pub is_open: bool,
}

impl<'a> Formals<'a> {
    pub fn read(walk: &mut dyn Walk<'a>, node: Node<'a>) -> Option<Self> {
        let (required, rest) = match walk.builder().collect(node.items()) {
            _ if node.is_symbol() => (&[][..], Some(node)),
            [required @ .., dot, rest] if dot.kind() == Kind::Dot => (required, Some(*rest)),
            required => (required, None),
        };
        let scope = walk.scope();
        let is_open =
            rest.is_some_and(|rest| scope.is_placeholder(rest)) || required.iter().any(|&name| scope.is_ellipsis(name));
        let formals = Self { required, rest, is_open };
        ((node.is_symbol() || node.kind() == Kind::List) && formals.names().all(Node::is_symbol)).then_some(formals)
    }

    pub fn names(self) -> impl Iterator<Item = Node<'a>> {
        self.required.iter().copied().chain(self.rest)
    }

    pub fn lambda(self, build: Builder<'a>, body: Expr<'a>) -> Expr<'a> {
        let parameters = build.collect(self.required.iter().map(|&name| Binder::User(name)));
        Expr::Lambda(build.alloc(Lambda { parameters, rest: self.rest.map(Binder::User), body }))
    }

    /// Each name with a temporary for its value.
    pub fn renamed(self, build: Builder<'a>) -> &'a [Binding<'a>] {
        build.collect(self.names().map(|name| (Binder::User(name), Expr::Temp(build.temp(Purpose::Value)))))
    }

    /// A procedure whose parameters are the temporaries of [`Self::renamed`].
    pub fn lambda_of_temps(self, build: Builder<'a>, renamed: &[Binding<'a>], body: Expr<'a>) -> Expr<'a> {
        let temps = renamed
            .iter()
            .filter_map(|binding| if let Expr::Temp(temp) = binding.1 { Some(Binder::Temp(temp)) } else { None });
        let (parameters, rest) = build.collect(temps).split_at(self.required.len());
        Expr::Lambda(build.alloc(Lambda { parameters, rest: rest.first().copied(), body }))
    }
}

/// `(call-with-values (lambda () producer) consumer)`
pub fn with_values<'a>(build: Builder<'a>, producer: Node<'a>, consumer: Expr<'a>) -> Expr<'a> {
    let call = [Expr::Standard(name::CALL_WITH_VALUES), build.lambda(&[], Expr::Source(producer)), consumer];
    Expr::List(Shape::tall_block(1), build.slice(&call))
}
