//! Calls the procedure that an arrow clause names.

use super::{Binder, Builder, Expr};
use crate::syntax::Node;

/// The expression after `=>`.
#[derive(Clone, Copy)]
pub struct Receiver<'a> {
    pub node: Node<'a>,
    /// Whether evaluating it runs none of the user's code.
    pub is_inert: bool,
    /// Its parameters and body, if it is a `lambda` that can become a `let`.
    pub lambda: Option<(&'a [Node<'a>], &'a [Expr<'a>])>,
}

impl<'a> Receiver<'a> {
    /// ```text
    /// f                   ==>   (f key)
    /// (lambda (n) body)   ==>   (let ((n key)) body)
    /// ```
    pub fn call(self, build: Builder<'a>, arguments: &[Expr<'a>]) -> Expr<'a> {
        let arguments = arguments.iter().copied();
        let call = match self.lambda {
            Some((parameters, body)) if parameters.len() == arguments.len() => build.bind(
                build.collect(parameters.iter().map(|&name| Binder::User(name)).zip(arguments)),
                Expr::Body(body),
            ),
            _ => build.call(Expr::Source(self.node), arguments),
        };
        build.from(self.node.span(), call)
    }
}
