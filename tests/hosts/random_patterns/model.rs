//! Values, patterns, and a matcher that follows the manual directly.

use std::fmt::{self, Display};

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Number(i32),
    /// A symbol, character, string or boolean, as it is written.
    Atom(&'static str),
    Null,
    Pair(Box<(Value, Value)>),
    Vector(Vec<Value>),
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Any,
    Variable(&'static str),
    Literal(Value),
    /// A built-in, algebraic or called matcher, a predicate, or `and`, `or` or `not`.
    Form(&'static str, Vec<Pattern>),
    /// `list` or `vector`, and which element is a segment.
    Sequence(&'static str, Vec<Pattern>, Option<usize>),
    /// Elements, and a last pattern for what follows the dot.
    Dotted(Vec<Pattern>),
    /// A sequence that is written with a backquote.
    Quasi(Box<Pattern>),
    As(Box<Pattern>, &'static str),
}

pub type Bindings = Vec<(&'static str, Value)>;

/// The definitions behind [`parts`]. Whatever calls `note` leaves a trace.
pub const HELPERS: &str = r#"
(define trail '())
(define (note x) (set! trail (cons x trail)) x)
;; Ikarus misprints shared structure.
(define (copy x)
  (cond ((pair? x) (cons (copy (car x)) (copy (cdr x))))
        ((vector? x) (list->vector (copy (vector->list x))))
        (else x)))
(define (finish x) (display "=") (write (copy (list x (reverse trail)))) (newline) (set! trail '()))
(define (pack . parts) parts)
(define (tagged? tag) (lambda (x) (and (pair? x) (eq? (car x) tag))))
(define-algebraic-matcher boxed (tagged? 'a) cdr)
(define-algebraic-matcher swapped pair? cdr car)
(define (split x win lose) (if (pair? (note x)) (win (car x) (cdr x)) (lose)))
(define (plus n) (lambda (x win lose) (if (number? (note x)) (win (+ x n)) (lose))))
(define (small? x) (and (number? (note x)) (< x 2)))
"#;

impl Value {
    pub fn cons(first: Self, rest: Self) -> Self {
        Self::Pair(Box::new((first, rest)))
    }

    pub fn list(items: Vec<Self>) -> Self {
        items.into_iter().rev().fold(Self::Null, |rest, item| Self::cons(item, rest))
    }

    pub fn items(&self) -> Option<Vec<Self>> {
        match self {
            Self::Null => Some(Vec::new()),
            Self::Pair(pair) => Some([vec![pair.0.clone()], pair.1.items()?].concat()),
            _ => None,
        }
    }
}

/// The parts that the matcher or predicate `head` finds in `value`, for `count` subpatterns.
pub fn parts(head: &str, value: &Value, count: usize, trail: &mut Vec<Value>) -> Option<Vec<Value>> {
    if matches!(head, "split" | "(plus 1)" | "? small?") {
        trail.push(value.clone());
    }
    let itself = Some(vec![value.clone(); count]);
    match (head, value) {
        ("pair" | "split", Value::Pair(pair)) => Some(vec![pair.0.clone(), pair.1.clone()]),
        ("swapped", Value::Pair(pair)) => Some(vec![pair.1.clone(), pair.0.clone()]),
        ("boxed", Value::Pair(pair)) if pair.0 == Value::Atom("a") => Some(vec![pair.1.clone()]),
        ("(plus 1)", Value::Number(number)) => Some(vec![Value::Number(number + 1)]),
        ("and", _)
        | ("null", Value::Null)
        | ("number" | "? integer?", Value::Number(_))
        | ("? small?", Value::Number(..2)) => itself,
        ("symbol", Value::Atom("a" | "b" | "c")) | ("boolean", Value::Atom("#t" | "#f")) => itself,
        ("char", Value::Atom("#\\a")) | ("string", Value::Atom("\"s\"")) => itself,
        _ => None,
    }
}

impl Pattern {
    pub fn variables(&self) -> Vec<&'static str> {
        match self {
            Self::Any | Self::Literal(_) => Vec::new(),
            Self::Variable(name) => vec![name],
            Self::Form("or", branches) => branches.first().map_or(Vec::new(), Self::variables),
            Self::Quasi(pattern) => pattern.variables(),
            Self::Form(_, patterns) | Self::Sequence(_, patterns, _) | Self::Dotted(patterns) => {
                patterns.iter().flat_map(Self::variables).collect()
            }
            Self::As(pattern, name) => [pattern.variables(), vec![name]].concat(),
        }
    }

    pub fn matches(&self, value: &Value, trail: &mut Vec<Value>) -> Option<Bindings> {
        match self {
            Self::Any => Some(Vec::new()),
            Self::Variable(name) => Some(vec![(name, value.clone())]),
            Self::Literal(literal) => (literal == value).then(Vec::new),
            Self::As(pattern, name) => Some([pattern.matches(value, trail)?, vec![(name, value.clone())]].concat()),
            Self::Quasi(pattern) => pattern.matches(value, trail),
            Self::Dotted(patterns) => {
                let (mut parts, mut rest) = (Vec::new(), value);
                for _ in 1..patterns.len() {
                    let Value::Pair(pair) = rest else { return None };
                    parts.push(pair.0.clone());
                    rest = &pair.1;
                }
                all(patterns, &[parts, vec![rest.clone()]].concat(), trail)
            }
            Self::Form("or", branches) => branches.iter().find_map(|branch| branch.matches(value, trail)),
            Self::Form("not", inner) => inner[0].matches(value, trail).is_none().then(Vec::new),
            Self::Form(head, patterns) => all(patterns, &parts(head, value, patterns.len(), trail)?, trail),
            Self::Sequence(head, patterns, segment) => {
                let items = match (*head, value) {
                    ("vector", Value::Vector(items)) => items.clone(),
                    ("list", _) => value.items()?,
                    _ => return None,
                };
                let Some(at) = *segment else {
                    return (items.len() == patterns.len()).then(|| all(patterns, &items, trail))?;
                };
                let end = at + (items.len() + 1).checked_sub(patterns.len())?;
                let before = all(&patterns[..at], &items[..at], trail)?;
                let each =
                    items[at..end].iter().map(|item| patterns[at].matches(item, trail)).collect::<Option<Vec<_>>>()?;
                let gather = |name| (name, Value::list(each.iter().map(|found| lookup(found, name)).collect()));
                let gathered = patterns[at].variables().into_iter().map(gather).collect();
                Some([before, gathered, all(&patterns[at + 1..], &items[end..], trail)?].concat())
            }
        }
    }
}

impl Pattern {
    /// How it is written after a backquote.
    fn quoted(&self) -> String {
        match self {
            Self::Literal(value) => value.to_string(),
            Self::Dotted(patterns) => {
                let mut parts: Vec<String> = patterns.iter().map(Self::quoted).collect();
                parts.insert(parts.len() - 1, ".".to_owned());
                format!("({})", parts.join(" "))
            }
            Self::Sequence(head, patterns, segment) => {
                let element = |(index, pattern): (usize, &Self)| match pattern {
                    _ if Some(index) != *segment => pattern.quoted(),
                    Self::Variable(name) => format!(",@{name}"),
                    _ => format!("{} ...", pattern.quoted()),
                };
                let elements: Vec<String> = patterns.iter().enumerate().map(element).collect();
                format!("{}({})", if *head == "vector" { "#" } else { "" }, elements.join(" "))
            }
            _ => format!(",{self}"),
        }
    }
}

fn all(patterns: &[Pattern], values: &[Value], trail: &mut Vec<Value>) -> Option<Bindings> {
    Some(
        patterns
            .iter()
            .zip(values)
            .map(|(pattern, value)| pattern.matches(value, trail))
            .collect::<Option<Vec<_>>>()?
            .concat(),
    )
}

pub fn lookup(bindings: &Bindings, name: &str) -> Value {
    bindings.iter().find(|binding| binding.0 == name).unwrap().1.clone()
}

impl Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::Atom(text) => f.write_str(text),
            Self::Null => f.write_str("()"),
            Self::Vector(items) => write!(f, "#{}", Self::list(items.clone())),
            Self::Pair(pair) => match &pair.1 {
                Self::Null => write!(f, "({})", pair.0),
                rest @ Self::Pair(_) => write!(f, "({} {}", pair.0, &rest.to_string()[1..]),
                rest => write!(f, "({} . {rest})", pair.0),
            },
        }
    }
}

impl Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let form = |head: &str, patterns: &[Self], segment| {
            let operand = |(index, pattern)| format!(" {pattern}{}", if Some(index) == segment { " ..." } else { "" });
            format!("({head}{})", patterns.iter().enumerate().map(operand).collect::<String>())
        };
        match self {
            Self::Any => f.write_str("_"),
            Self::Variable(name) => f.write_str(name),
            Self::Literal(value @ (Value::Number(_) | Value::Null | Value::Atom("#f" | "#\\a" | "\"s\""))) => {
                write!(f, "{value}")
            }
            Self::Literal(value) => write!(f, "'{value}"),
            Self::Form(head, patterns) => f.write_str(&form(head, patterns, None)),
            Self::Sequence(head, patterns, segment) => f.write_str(&form(head, patterns, *segment)),
            Self::Dotted(patterns) => {
                let (tail, elements) = patterns.split_last().unwrap();
                write!(f, "{} . {tail})", form("list", elements, None).strip_suffix(')').unwrap())
            }
            Self::Quasi(pattern) => write!(f, "`{}", pattern.quoted()),
            Self::As(pattern, name) => write!(f, "{} :as {name})", pattern.to_string().strip_suffix(')').unwrap()),
        }
    }
}
