//! What happens when no clause matches, or a form has the wrong shape.

use crate::code::{Builder, Expr};
use crate::diagnostic::{Code, Problem};
use crate::forms::patterns::{Clauses, stop};
use crate::forms::{Usage, Walk};
use crate::scope::{MatchLibrary, name};

pub fn misshapen(usage: Usage<'_>, operands: &str) -> Problem {
    let help = format!("write `({}{operands})`", usage.head.text());
    Problem::new(Code::MalformedForm, usage.head.span(), "this form has the wrong shape", help)
}

/// Whether the code surely imports `(ice-9 match)`, and is meant for no other host than Guile.
pub fn is_only_for_guile(walk: &mut dyn Walk<'_>) -> bool {
    walk.scope().match_library() == MatchLibrary::Guile && walk.options().targets.iter().all(|host| host == "guile")
}

/// The clauses, and what happens if none matches. Programs for Guile catch its `match-error`.
///
/// There are none if the walk only visits the form's parts.
pub fn or_error<'a>(walk: &mut dyn Walk<'a>, clauses: Clauses<'a>) -> Option<Clauses<'a>> {
    // A library has `throw` only if it imports it.
    let throws =
        is_only_for_guile(walk) && !walk.options().drop_match_import && walk.scope().is_available_at_top(name::THROW);
    walk.is_rewriting().then(|| clauses.or_else(if throws { match_error } else { error }))
}

fn error<'a>(build: Builder<'a>, object: Expr<'a>) -> Expr<'a> {
    stop(build, "\"match: no clause matches\"", object)
}

fn match_error<'a>(build: Builder<'a>, object: Expr<'a>) -> Expr<'a> {
    let key = Expr::Quote(build.alloc(Expr::Text("match-error")));
    let operands = [key, Expr::Text("\"match\""), Expr::Text("\"no matching pattern\""), object];
    build.standard(name::THROW, operands)
}
