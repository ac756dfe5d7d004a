//! Random patterns, and values that come close to matching them.

use fastrand::Rng;

use super::model::{Pattern, Value};

pub struct Generator {
    pub rng: Rng,
    pub has_vectors: bool,
    /// The variables that the clause has not used yet.
    pub names: Vec<&'static str>,
    /// Whether to leave out what calls the program's own code.
    pub is_pure: bool,
}

/// A host without vectors cannot compare the last.
const ATOMS: [&str; 8] = ["a", "a", "b", "c", "#t", "#f", "#\\a", "\"s\""];

const PURE_FORMS: [(&str, usize); 13] = [
    ("pair", 2),
    ("pair", 2),
    ("pair", 2),
    ("null", 0),
    ("number", 1),
    ("symbol", 1),
    ("boolean", 1),
    ("char", 1),
    ("string", 1),
    ("boxed", 1),
    ("swapped", 2),
    ("and", 2),
    ("? integer?", 1),
];
const CALLED_FORMS: [(&str, usize); 4] = [("split", 2), ("(plus 1)", 1), ("? small?", 1), ("? small?", 0)];

impl Generator {
    pub fn value(&mut self, depth: usize) -> Value {
        match self.rng.u8(..if depth == 0 { 5 } else { 9 }) {
            0 | 1 => Value::Number(self.rng.i32(0..3)),
            2 | 3 => Value::Atom(ATOMS[self.rng.usize(..ATOMS.len() - usize::from(!self.has_vectors))]),
            4 => Value::Null,
            5 => Value::cons(self.value(depth - 1), self.value(depth - 1)),
            kind => {
                let items = (0..self.rng.usize(..4)).map(|_| self.value(depth - 1)).collect();
                if kind == 6 && self.has_vectors { Value::Vector(items) } else { Value::list(items) }
            }
        }
    }

    pub fn pattern(&mut self, depth: usize) -> Pattern {
        let pattern = match self.rng.u8(if depth == 0 { 0..4 } else { 2..16 }) {
            0 => return Pattern::Any,
            1 | 2 => return self.names.pop().map_or(Pattern::Any, Pattern::Variable),
            3 => return Pattern::Literal(self.value(depth.min(1))),
            4 if self.rng.u8(..3) == 0 => {
                Pattern::Form("or", (0..3).map(|_| Pattern::Literal(self.value(0))).collect())
            }
            4 => self.alternatives(depth - 1),
            5 => Pattern::Form("not", vec![self.without_variables(depth - 1)]),
            6..=9 => match self.rng.u8(..8) {
                0 => return self.dotted(depth - 1),
                1 => return Pattern::Quasi(Box::new(self.dotted(depth - 1))),
                2 => return Pattern::Quasi(Box::new(self.sequence(depth - 1))),
                _ => self.sequence(depth - 1),
            },
            kind => {
                let forms: &[_] = if kind > 13 && !self.is_pure { &CALLED_FORMS } else { &PURE_FORMS };
                let &(head, count) = self.rng.choice(forms).unwrap();
                Pattern::Form(head, (0..count).map(|_| self.pattern(depth - 1)).collect())
            }
        };
        match (self.rng.u8(..8) == 0).then(|| self.names.pop()).flatten() {
            Some(name) => Pattern::As(Box::new(pattern), name),
            None => pattern,
        }
    }

    /// A list that starts with a literal, as in an evaluator, or a choice of several.
    pub fn tagged(&mut self) -> Pattern {
        if self.rng.u8(..4) == 0 {
            return self.synonyms();
        }
        let (tag, depth) = (Pattern::Literal(self.value(0)), self.rng.usize(1..3));
        Pattern::Sequence(
            "list",
            [tag].into_iter().chain((0..self.rng.usize(..3)).map(|_| self.pattern(depth))).collect(),
            None,
        )
    }

    /// A pattern made of so few pieces that those of one form overlap, and so share tests and pass each other.
    pub fn overlapping(&mut self, depth: usize) -> Pattern {
        let literal = |this: &mut Self| Pattern::Literal(Value::Atom(this.rng.choice(["a", "b", "c", "#f"]).unwrap()));
        match self.rng.u8(if depth == 0 { 0..5 } else { 4..12 }) {
            0 => Pattern::Any,
            1 => self.names.pop().map_or(Pattern::Any, Pattern::Variable),
            2 | 3 => literal(self),
            4 => self.pattern(1),
            5 => Pattern::Form("pair", vec![self.overlapping(depth - 1), self.overlapping(depth - 1)]),
            _ => {
                let mut elements = vec![literal(self)];
                for _ in 0..self.rng.usize(1..4) {
                    let depth = self.rng.usize(..depth);
                    elements.push(self.overlapping(depth));
                }
                Pattern::Sequence("list", elements, None)
            }
        }
    }

    /// Lists of several lengths, mostly in order, as for optional arguments.
    pub fn lengths(&mut self) -> Vec<Pattern> {
        let mut lengths: Vec<usize> = (0..4).filter(|_| self.rng.u8(..4) > 0).collect();
        if self.rng.u8(..4) == 0 {
            self.rng.shuffle(&mut lengths);
        }
        let list = |length| match self.rng.u8(..8) {
            0 if length > 0 => Pattern::Dotted(vec![Pattern::Any; length + 1]),
            1 => Pattern::Sequence("list", vec![Pattern::Literal(Value::Number(1)); length], None),
            _ => Pattern::Sequence("list", vec![Pattern::Any; length], None),
        };
        lengths.into_iter().map(list).collect()
    }

    /// Tagged lists that bind the same variables, some of them in the same places.
    fn synonyms(&mut self) -> Pattern {
        let mut parts: Vec<Pattern> = (0..self.rng.usize(1..3)).map(|_| self.overlapping(0)).collect();
        let branches = (0..self.rng.usize(2..5)).map(|_| {
            match self.rng.u8(..6) {
                0 => parts.reverse(),
                1 => parts = vec![Pattern::Sequence("list", std::mem::take(&mut parts), None)],
                2 => parts.push(Pattern::Any),
                _ => {}
            }
            Pattern::Sequence("list", [vec![Pattern::Literal(self.value(0))], parts.clone()].concat(), None)
        });
        Pattern::Form("or", branches.collect())
    }

    /// A list of two elements, as the subject of a tuple is.
    pub fn couple(&mut self) -> Pattern {
        Pattern::Sequence("list", vec![self.pattern(2), self.pattern(2)], None)
    }

    fn dotted(&mut self, depth: usize) -> Pattern {
        let mut patterns: Vec<Pattern> = (0..self.rng.usize(1..7)).map(|_| self.pattern(depth.min(1))).collect();
        patterns.push(self.names.pop().map_or(Pattern::Literal(Value::Number(1)), Pattern::Variable));
        Pattern::Dotted(patterns)
    }

    fn without_variables(&mut self, depth: usize) -> Pattern {
        let names = std::mem::take(&mut self.names);
        let pattern = self.pattern(depth);
        self.names = names;
        pattern
    }

    fn sequence(&mut self, depth: usize) -> Pattern {
        let (count, depth) =
            if self.rng.u8(..12) == 0 { (self.rng.usize(5..12), 0) } else { (self.rng.usize(..4), depth) };
        let segment = (count > 0 && self.rng.bool()).then(|| self.rng.usize(..count));
        let head = if self.has_vectors && self.rng.u8(..4) == 0 { "vector" } else { "list" };
        Pattern::Sequence(head, (0..count).map(|_| self.pattern(depth)).collect(), segment)
    }

    fn alternatives(&mut self, depth: usize) -> Pattern {
        let first = self.pattern(depth);
        let unused = std::mem::replace(&mut self.names, first.variables());
        let mut second = vec![self.pattern(depth)];
        second.extend(self.names.drain(..).map(Pattern::Variable));
        self.names = unused;
        Pattern::Form("or", vec![first, Pattern::Form("and", second)])
    }

    pub fn value_like(&mut self, pattern: &Pattern) -> Value {
        match pattern {
            _ if self.rng.u8(..16) == 0 => self.value(1),
            Pattern::Literal(value) => value.clone(),
            Pattern::Dotted(patterns) => {
                let parts: Vec<Value> = patterns.iter().map(|pattern| self.value_like(pattern)).collect();
                parts.into_iter().rev().reduce(|rest, first| Value::cons(first, rest)).unwrap()
            }
            Pattern::As(pattern, _) | Pattern::Quasi(pattern) => self.value_like(pattern),
            Pattern::Sequence(head, patterns, segment) => {
                let repeats = self.rng.usize(..3);
                let repeated = patterns
                    .iter()
                    .enumerate()
                    .flat_map(|(index, pattern)| vec![pattern; if Some(index) == *segment { repeats } else { 1 }]);
                let items = repeated.map(|pattern| self.value_like(pattern)).collect();
                if *head == "vector" { Value::Vector(items) } else { Value::list(items) }
            }
            Pattern::Form(head, patterns) => match (*head, &patterns[..]) {
                ("pair" | "split", [first, rest]) | ("swapped", [rest, first]) => {
                    Value::cons(self.value_like(first), self.value_like(rest))
                }
                ("boxed", [content]) => Value::cons(Value::Atom("a"), self.value_like(content)),
                ("and" | "or", _) => {
                    let chosen = self.rng.choice(patterns).unwrap();
                    self.value_like(chosen)
                }
                ("null", _) => Value::Null,
                ("symbol" | "boolean" | "char" | "string" | "not", _) => self.value(0),
                _ => Value::Number(self.rng.i32(0..3)),
            },
            Pattern::Any | Pattern::Variable(_) => self.value(1),
        }
    }
}
