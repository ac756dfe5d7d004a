//! `list` and `vector` patterns, and quasi-patterns, which are another way to write them.

use super::CaseStar;
use super::parse::Part;
use crate::code::List;
use crate::diagnostic::Checked;
use crate::forms::patterns::{Parser, malformed};
use crate::forms::problems::hidden_shape;
use crate::matching::{Form, Pattern, Segment, Sequence};
use crate::scope::name;
use crate::support::stack::deeper;
use crate::syntax::{Kind, Node, Symbol};

/// An element or a tail, as it is written.
#[derive(Clone, Copy)]
enum Element<'a> {
    Pattern(Node<'a>),
    /// In a quasi-pattern, and not after a comma.
    Quoted(Node<'a>),
}

impl<'a> Parser<'a, '_, CaseStar> {
    /// ```text
    /// `(add ,a ,@more)   =   (list 'add a more ...)
    /// ```
    pub fn quasi_pattern(&mut self, datum: Node<'a>) -> Pattern<'a> {
        let pattern = match (self.unquoted(datum), datum.kind()) {
            (Some((name::UNQUOTE, inner)), _) => {
                let inner = self.whole_pattern(inner);
                Ok(Pattern::new(Form::And(self.walk.builder().slice(&[inner]))))
            }
            (Some((name::QUASIQUOTE, _)), _) => {
                malformed(datum, "a quasi-pattern cannot hold another", "write `,(list 'quasiquote pattern)`")
            }
            (Some(_), _) => malformed(datum, "this `,@` is not an element of a list", "write `,` in its place"),
            (None, Kind::List | Kind::Abbreviation) if !datum.is_empty_list() => self.quoted_sequence(datum),
            (None, Kind::Vector) if datum.delimiters().0 == "#(" => self.quoted_sequence(datum),
            (None, _) => Ok(self.literal(None, datum)),
        };
        self.or_error(pattern)
    }

    fn quoted_sequence(&mut self, node: Node<'a>) -> Checked<Pattern<'a>> {
        let items = self.walk.builder().collect(node.elements());
        deeper(|| self.sequence(!node.is_list(), items, true)).map(Pattern::new)
    }

    /// The mark and the operand of `,p`, `,@p` or an inner quasiquote.
    fn unquoted(&mut self, node: Node<'a>) -> Option<(Symbol, Node<'a>)> {
        let [mark, operand] = node.items().exactly()?;
        let mark = self.walk.scope().keyword(mark)?;
        matches!(mark, name::UNQUOTE | name::UNQUOTE_SPLICING | name::QUASIQUOTE).then_some((mark, operand))
    }

    /// All the elements' variables are bound before any element is looked into.
    pub fn sequence(&mut self, is_vector: bool, items: &[Node<'a>], is_quoted: bool) -> Checked<Form<'a>> {
        let build = self.walk.builder();
        let (items, tail) = match *items {
            [ref items @ .., dot, tail] if dot.kind() == Kind::Dot && !is_vector => {
                (items, Some(self.element(tail, is_quoted)))
            }
            // `(a . ,b)` reads as `(a unquote b)`.
            [_, .., mark, tail] if is_quoted && !is_vector && self.walk.scope().is(mark, name::UNQUOTE) => {
                (&items[..items.len() - 2], Some(Element::Pattern(tail)))
            }
            _ => (items, None),
        };
        let (mut elements, mut segment) = (build.list(), None);
        for &item in items {
            if self.add_element(item, is_quoted, &mut elements)? {
                if segment.is_some() || tail.is_some() {
                    let message = "a list or vector pattern can have only one `...`, `,@` or dot";
                    return malformed(item, message, "match the rest in a `case*` of its own");
                }
                segment = Some(Segment { index: elements.len() - 1, fewest: 0, most: None, is_fetched_at_once: true });
            }
        }
        elements.extend(tail);
        let is_repeated = |index| segment.is_some_and(|segment| segment.index == index);
        let parts = build.collect(elements.iter().enumerate().map(|(index, &element)| match element {
            Element::Pattern(node) if !is_repeated(index) => Some(self.part(node)),
            _ => None::<Part<'a>>,
        }));
        let patterns = build.collect(elements.iter().zip(parts).enumerate().map(|(index, pair)| match pair {
            (_, &Some(part)) => self.pattern(part),
            (&Element::Pattern(node), _) => self.repeated(node, |this| this.whole_pattern(node)),
            (&Element::Quoted(node), _) if is_repeated(index) => self.repeated(node, |this| this.quasi_pattern(node)),
            (&Element::Quoted(node), _) => self.quasi_pattern(node),
        }));
        let (elements, tail) = patterns.split_at(patterns.len() - usize::from(tail.is_some()));
        Ok(Form::Sequence(build.alloc(Sequence { is_vector, elements, segment, tail: tail.first().copied() })))
    }

    fn element(&mut self, node: Node<'a>, is_quoted: bool) -> Element<'a> {
        match is_quoted.then(|| self.unquoted(node)) {
            None => Element::Pattern(node),
            Some(Some((name::UNQUOTE, inner))) => Element::Pattern(inner),
            Some(_) => Element::Quoted(node),
        }
    }

    /// Returns whether the last of the `elements` is now repeated.
    fn add_element(&mut self, item: Node<'a>, is_quoted: bool, elements: &mut List<'a, Element<'a>>) -> Checked<bool> {
        if self.is_segment_mark(item) {
            return match elements.is_empty() {
                true => malformed(item, "this `...` follows no pattern", "write `_ ...` to match any elements"),
                false => Ok(true),
            };
        }
        if item.kind() == Kind::Dot || is_quoted && self.walk.scope().is(item, name::UNQUOTE_SPLICING) {
            return malformed(
                item,
                "this tail is not one pattern",
                "write `(list first . rest)`, or `(first . ,rest)` after a backquote",
            );
        }
        if self.walk.scope().is_variadic(item) || is_quoted && self.walk.scope().is_placeholder(item) {
            return hidden_shape(item).fail();
        }
        match is_quoted.then(|| self.unquoted(item)).flatten() {
            Some((name::UNQUOTE_SPLICING, inner)) if inner.is_symbol() => elements.push(Element::Pattern(inner)),
            Some((name::UNQUOTE_SPLICING, inner)) => {
                return malformed(inner, "`,@` takes a variable or `_`", "write `,pattern ...` to match each element");
            }
            _ => {
                elements.push(self.element(item, is_quoted));
                return Ok(false);
            }
        }
        Ok(true)
    }
}
