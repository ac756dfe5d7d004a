//! `$` and `@`: a record's fields by position and by name.

use super::failure::is_only_for_guile;
use super::wright::{Place, Wright};
use crate::diagnostic::{Checked, Code, Problem, brief};
use crate::forms::patterns::{Parser, closure, malformed, unusable_record};
use crate::forms::problems::hidden_shape;
use crate::matching::{Access, Effects, Form, Modifier, Pattern, Predicate, Structure};
use crate::scope::{Children, Keywords, MatchLibrary, Meaning, Origin, name};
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
        let meaning = scope.meaning_of(name);
        let children =
            if let Some(Meaning::Record(index)) = meaning { scope.structure(index).children } else { Children::None };
        // Guile's `$` wants the very type, where a predicate accepts the type's children too.
        if word == "$"
            && self.can_use_structs(name)
            && (children != Children::None || !self.have_accessors(name, meaning, fields))
        {
            return Some(Ok(self.guile_struct(name, fields)));
        }
        if word == "$" && children == Children::Seen && self.walk.scope().match_library().may_be_guile() {
            let message = format!("`{}` has children, which Guile's `$` does not match", brief(name.text()));
            return Some(malformed(
                name,
                message,
                "write `(? predicate (= accessor pattern))` in place of the pattern",
            ));
        }
        Some(match meaning {
            Some(Meaning::Record(index)) => self.fields(name, index, fields, matches!(&*word, "@" | "object")),
            Some(Meaning::UnusableRecord(why)) => unusable_record(name, why).map_err(|mut problem| {
                problem.help = "write `(? predicate (= accessor pattern))` in place of the pattern".to_owned();
                problem
            }),
            _ if is_variable => return None,
            _ if self.walk.scope().is_placeholder(name) => hidden_shape(name).fail(),
            _ => unseen_record(name),
        })
    }

    /// Whether `($ name ...)` can become what Guile's own library makes of it.
    fn can_use_structs(&mut self, name: Node<'a>) -> bool {
        let procedures = [name::IS_STRUCT, name::STRUCT_VTABLE, name::STRUCT_REF, name::STRUCT_SET];
        let scope = self.walk.scope();
        let binding = scope.symbol(name).and_then(|symbol| scope.binding(symbol));
        // The `point` of `<point>` is no variable.
        let is_implied = binding.is_some_and(|binding| binding.origin == Origin::Implied);
        is_only_for_guile(self.walk)
            && name.is_symbol()
            && !is_implied
            && self.bound_already(name).is_none()
            && procedures.into_iter().all(|procedure| self.walk.scope().is_available(procedure))
    }

    /// Whether the record's own procedures are at hand for these fields.
    fn have_accessors(&mut self, name: Node<'a>, meaning: Option<Meaning>, fields: &[Node<'a>]) -> bool {
        let Some(Meaning::Record(index)) = meaning else { return false };
        self.check_is_defined_earlier(name).is_ok() && self.record(name, index, Some((name, fields))).is_ok()
    }

    /// ```text
    /// ($ <point> x)   ==>   (and (struct? object) (eq? (struct-vtable object) <point>)), (struct-ref object 0)
    /// ```
    fn guile_struct(&mut self, name: Node<'a>, fields: &[Node<'a>]) -> Pattern<'a> {
        self.note_names(name);
        let build = self.walk.builder();
        let paths = build.collect((0..fields.len()).map(|position| Access::Indexed(name::STRUCT_REF, position)));
        let mut accessors = Vec::new();
        let patterns = build.collect(fields.iter().enumerate().map(|(position, &field)| {
            let place = Place::part(paths[position], Some(Modifier::Indexed(name::STRUCT_SET, position)));
            self.stored(place, &mut accessors, |this| this.pattern(field))
        }));
        let predicate = Predicate::HasType(name::STRUCT_VTABLE, name.text());
        let record = Form::Known(Structure { predicate, accessors: paths, effects: Effects::Errors }, patterns);
        let any_struct = Structure {
            predicate: Predicate::Standard(name::IS_STRUCT),
            accessors: &[Access::Itself],
            effects: Effects::None,
        };
        self.with_accessors(Pattern::new(Form::Known(any_struct, build.slice(&[Pattern::new(record)]))), &accessors)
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
        let is_gauche = scope.match_imports().keywords == Keywords::ColonFirst;
        match fields.iter().rposition(|field| field.name == symbol && symbol.is_some()) {
            // Gauche looks the name up in the object's own type.
            Some(position) if is_gauche && scope.is_field_overridden(scope.structure(index), position) => {
                let message = format!("a child of `{}` has a field `{}` too", brief(record.text()), brief(name.text()));
                malformed(name, message, "match the record by position, with `$`")
            }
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
        if is_later && scope.match_library().may_be_guile() {
            return malformed(
                name,
                format!("`{}` is defined further down", brief(name.text())),
                "move its definition above this form",
            );
        }
        Ok(())
    }
}

fn unseen_record<T>(name: Node<'_>) -> Checked<T> {
    let written = brief(name.text());
    let stem = written.trim_matches(['<', '>']);
    let help = format!(
        "load or import the file that defines it, or list its predicate and accessors under `[records]` in `decase.toml`, as in \
         `\"{written}\" = [\"{stem}?\", \"{stem}-x\"]`, or name the macro that defines it under `[treat-as]`"
    );
    malformed(name, format!("decase cannot see the record `{written}`"), &help)
}

/// `(struct point x)` does, but `(object key)`, `(object ...)` and `(name struct rest)` are lists of variables.
fn reads_as_record(keyword: Node<'_>, name: Node<'_>, fields: &[Node<'_>]) -> bool {
    let opens_list = keyword.tree.text[..keyword.span().start].trim_end().ends_with(['(', '[']);
    let is_name = name.is_symbol() && name.text().contains(char::is_alphabetic);
    let is_field = |field: &Node<'_>| field.items().exactly().is_some_and(|[name, _]| name.kind() == Kind::Symbol);
    opens_list && is_name && (keyword.name() != "object" || !fields.is_empty() && fields.iter().all(is_field))
}
