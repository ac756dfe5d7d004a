//! What a use of a macro could come to, going by its templates. Uses that can come to nothing need no walk.

use super::rules::{Element, Rules, Template};
use crate::syntax::Kind;

impl Rules {
    /// Whether the caller could give an arrow or an empty clause to a `case`.
    pub fn may_build_case(&self) -> bool {
        self.0.iter().any(|rule| rule.template.has_open_case())
    }

    /// Whether the caller could give a variable to a `set!`.
    pub fn may_assign(&self) -> bool {
        self.0.iter().any(|rule| rule.template.has_assignment())
    }
}

impl Template {
    fn parts(&self) -> &[Element] {
        if let Self::Sequence { elements, .. } = self { elements } else { &[] }
    }

    fn has_assignment(&self) -> bool {
        matches!(self, Self::Name(name) if name.ends_with("set!") || name.ends_with("fluid-let"))
            || self.parts().iter().any(|part| part.template.has_assignment())
    }

    fn has_open_case(&self) -> bool {
        let parts = match self.parts() {
            [head, key, clauses @ ..]
                if head.template.is_case() && key.is_one_form() && clauses.iter().all(Element::is_closed_clause) =>
            {
                &self.parts()[1..]
            }
            parts => parts,
        };
        self.is_case() || parts.iter().any(|part| part.template.has_open_case())
    }

    /// An import may have given it a prefix, but `char-upcase` and `syntax-case` are other names.
    fn is_case(&self) -> bool {
        let is_prefix = |prefix: &str| !prefix.ends_with(|last: char| last.is_alphabetic() || last == '-');
        matches!(self, Self::Name(name) if name.strip_suffix("case").is_some_and(is_prefix))
    }
}

impl Element {
    fn is_one_form(&self) -> bool {
        self.ellipses == 0 && !matches!(self.template, Template::Constant(Kind::Dot, _))
    }

    /// `(data result)` and `(data (f x) more ...)` are, but not `(data first more ...)` or `(data (f x) ...)`.
    fn is_closed_clause(&self) -> bool {
        let [data, first, more @ ..] = self.template.parts() else { return false };
        let may_be_arrow = matches!(first.template, Template::Variable(_)) && !more.is_empty();
        data.is_one_form() && first.is_one_form() && !may_be_arrow
    }
}
