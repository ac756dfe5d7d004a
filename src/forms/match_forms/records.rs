//! `$` and `@`: a record's fields by position and by name.

use super::parse::{Place, Wright};
use crate::diagnostic::{Checked, Code, Problem, brief};
use crate::forms::patterns::{Parser, closure, malformed, unusable_record};
use crate::forms::problems::hidden_shape;
use crate::matching::{Form, Modifier, Pattern, Structure};
use crate::scope::{MatchLibrary, Meaning};
use crate::syntax::{Kind, Node};

impl<'a> Parser<'a, '_, Wright<'a>> {
    /// The record pattern that starts with `keyword`, unless that is just a variable at the head of a list.
    pub fn record_pattern(
        &mut self,
        keyword: Node<'a>,
        name: Node<'a>,
        fields: &[Node<'a>],
    ) -> Option<Checked<Pattern<'a>>> {
        let word = keyword.name();
        let scope = self.walk.scope();
        // Guile 3.0 has only `$`, and its programs use the other words as variables.
        let is_variable = word != "$"
            && !name.text().starts_with('<')
            && (scope.match_library() == MatchLibrary::Guile || !reads_as_record(keyword, name, fields));
        Some(match scope.meaning_of(name) {
            Some(Meaning::Record(index)) => self.fields(name, index, fields, matches!(&*word, "@" | "object")),
            Some(Meaning::UnusableRecord(why)) => unusable_record(name, why),
            _ if is_variable => return None,
            _ if scope.is_placeholder(name) => hidden_shape(name).fail(),
            _ => {
                let help =
                    "define it in this file or in one that is followed, or write `(? predicate (= accessor pattern))`";
                malformed(name, format!("decase cannot see the record `{}`", brief(name.text())), help)
            }
        })
    }

    fn fields(&mut self, name: Node<'a>, index: u32, fields: &[Node<'a>], is_by_name: bool) -> Checked<Pattern<'a>> {
        let build = self.walk.builder();
        self.check_is_defined_earlier(name)?;
        let record = self.record(name, index, Some((name, &[])))?;
        let (mut accessors, mut patterns, mut paths) = (Vec::new(), build.list(), build.list());
        for (position, &field) in fields.iter().enumerate() {
            let (position, node) = if is_by_name { self.named_field(name, index, field)? } else { (position, field) };
            let Some(&access) = record.accessors.get(position) else {
                let message = format!(
                    "`{}` has only {position} field{}",
                    brief(name.text()),
                    if position == 1 { "" } else { "s" }
                );
                return Problem::new(Code::WrongPartCount, field.span(), message, "remove this pattern").fail();
            };
            self.check_is_public(index, position, node)?;
            let modifier =
                self.walk.scope().structure(index).fields.get(position).and_then(|field| field.modifier.as_deref());
            let place = Place::part(access, modifier.map(|modifier| Modifier::Closure(closure(build, modifier))));
            patterns.push(self.stored(place, &mut accessors, |this| this.pattern(node)));
            paths.push(access);
        }
        let structure = Structure { accessors: paths.into_bump_slice(), ..record };
        Ok(self.with_accessors(Pattern::new(Form::Known(structure, patterns.into_bump_slice())), &accessors))
    }

    /// The position and the pattern of `(field pattern)`.
    fn named_field(&mut self, record: Node<'a>, index: u32, field: Node<'a>) -> Checked<(usize, Node<'a>)> {
        let Some([name, pattern]) = field.items().exactly() else {
            return malformed(field, "this is not a field and its pattern", "write `(@ type (field pattern) ...)`");
        };
        let scope = self.walk.scope();
        let (symbol, fields) = (scope.symbol(name), &scope.structure(index).fields);
        match fields.iter().rposition(|field| field.name == symbol && symbol.is_some()) {
            Some(position) => Ok((position, pattern)),
            None => {
                let names: Vec<&str> =
                    fields.iter().filter_map(|field| Some(scope.symbols.name(field.name?))).take(20).collect();
                let message = format!("`{}` has no field `{}`", brief(record.text()), brief(name.text()));
                malformed(name, message, &format!("its fields are `({})`", names.join(" ")))
            }
        }
    }

    /// On Guile a record's procedures are macros, which a top-level form cannot use before their definition.
    fn check_is_defined_earlier(&mut self, name: Node<'a>) -> Checked<()> {
        let scope = self.walk.scope();
        let binding = scope.symbol(name).and_then(|symbol| scope.binding(symbol)).filter(|binding| binding.frame == 0);
        let is_later = binding.and_then(|binding| binding.span()).is_some_and(|span| span.start > name.source_offset());
        if is_later && scope.match_library() == MatchLibrary::Guile {
            return malformed(
                name,
                format!("`{}` is defined further down", brief(name.text())),
                "move its definition above this form",
            );
        }
        Ok(())
    }
}

/// `(struct point x)` does, but `(object key)`, `(object ...)` and `(name struct rest)` are lists of variables.
fn reads_as_record(keyword: Node<'_>, name: Node<'_>, fields: &[Node<'_>]) -> bool {
    let opens_list = keyword.tree.text[..keyword.span().start].trim_end().ends_with(['(', '[']);
    let is_name = name.is_symbol() && name.text().contains(char::is_alphabetic);
    let is_field = |field: &Node<'_>| field.items().exactly().is_some_and(|[name, _]| name.kind() == Kind::Symbol);
    opens_list && is_name && (keyword.name() != "object" || !fields.is_empty() && fields.iter().all(is_field))
}
