//! The forms that decase rewrites, one module to each.
//!
//! A module first checks its form, which means visiting the code in it through [`Walk`]. Then it
//! lowers the checked form to an [`Expr`], with nothing but a builder.

mod case;
mod case_star;
mod expressions;
mod problems;
mod walk;

pub use case::has_arrow;
pub use walk::{BuiltinUses, Place, Walk};

use crate::code::Expr;
use crate::scope::name;
use crate::syntax::{Elements, Node, Symbol};

/// A list that starts with the keyword of a rewritten form.
#[derive(Clone, Copy)]
pub struct Usage<'a> {
    pub node: Node<'a>,
    pub head: Node<'a>,
    /// The known name that the head stands for.
    pub keyword: Symbol,
    pub place: Place,
}

impl<'a> Usage<'a> {
    fn operands(self) -> Elements<'a> {
        self.node.items().rest()
    }
}

/// What a form's module made of one use of it.
pub enum Outcome<'a> {
    Rewritten(Expr<'a>),
    /// It needs no rewriting, so it is left as it is if this cannot be spelled.
    Optional(Expr<'a>),
    /// It stays as it is, perhaps with errors. The code in it has been visited.
    Left,
    /// It is not for the module to rewrite, and nothing in it has been visited.
    Declined,
}

/// A row of the table.
pub struct Rewriter {
    keyword: Symbol,
    pub rewrite: for<'a> fn(&mut dyn Walk<'a>, Usage<'a>) -> Outcome<'a>,
    /// Whether the form binds variables, and so marks a place for the aliases of what they hide.
    pub binds_variables: bool,
}

const TABLE: &[Rewriter] = &[
    Rewriter { keyword: name::CASE, rewrite: case::rewrite, binds_variables: false },
    Rewriter { keyword: name::CASE_STAR, rewrite: case_star::rewrite, binds_variables: true },
    Rewriter { keyword: name::LAMBDA_CASE_STAR, rewrite: case_star::rewrite, binds_variables: true },
    Rewriter { keyword: name::DEFINE_CASE_STAR, rewrite: case_star::rewrite, binds_variables: true },
    Rewriter { keyword: name::DEFINE_MATCHER, rewrite: case_star::rewrite, binds_variables: true },
];

/// The row for a known name, if decase rewrites that form.
pub fn rewriter(keyword: Symbol) -> Option<&'static Rewriter> {
    TABLE.iter().find(|row| row.keyword == keyword)
}
