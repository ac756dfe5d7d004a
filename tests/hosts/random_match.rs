//! Random `match` forms: Guile's `(ice-9 match)` runs them as written, and each host runs their expansions.

use decase::{Layout, Options};
use fastrand::Rng;
use libtest_mimic::Trial;

use crate::host::{GUILE, HOSTS, Host};
use crate::support::expanded;
use crate::{seed, trial};

const FORMS: usize = 70;
const ATOMS: [&str; 8] = ["0", "1", "2", "a", "b", "#t", "#f", "()"];
const NAMES: &str = "a b c x y object-1 part items loop next tag found rest";
const PROCEDURES: &str = " car cdr pair? null? equal? reverse map list?";

const HELPERS: &str = r#"
(define (copy x)
  (cond ((pair? x) (cons (copy (car x)) (copy (cdr x))))
        ((vector? x) (list->vector (copy (vector->list x))))
        (else x)))
(define (show x) (display "=") (write (copy x)) (newline))
(define (pack . parts) parts)
(define (small? x) (and (number? x) (< x 2)))
(define (alike x) (lambda (y) (equal? x y)))
(define (twice x) (list x x))
(define a 'outer-a)
(define b 1)
"#;

pub fn trials() -> Vec<Trial> {
    let options = || Options::new().rewrite_match(true);
    let mut variants: Vec<_> = HOSTS.into_iter().map(|host| ("default", host, options())).collect();
    variants.push(("keep-lines", GUILE, options().layout(Layout::KeepLines)));
    let test = |(index, (name, host, options)): (u64, (&str, Host, Options))| {
        let name = format!("random_match::{}::{name}", host.name);
        trial(&[host.program(), GUILE.program()], name, move || agrees_with_guile(host, &options, seed() * 100 + index))
    };
    (0..).zip(variants).map(test).collect()
}

/// A pattern, and a way to make values that come close to matching it.
enum Pattern {
    /// Its text, and a value that it matches, or none if any will do.
    Leaf(String, Option<String>),
    /// The text around subpatterns, the last of which the value is made for.
    Wrapped(String, Vec<Pattern>),
    Sequence {
        opener: &'static str,
        elements: Vec<Pattern>,
        repeated: Option<(usize, &'static str)>,
        is_dotted: bool,
    },
    Search(Box<[Pattern; 2]>),
}

impl Pattern {
    fn text(&self) -> String {
        match self {
            Self::Leaf(text, _) => text.clone(),
            Self::Wrapped(head, inner) => {
                format!("({head} {})", inner.iter().map(Self::text).collect::<Vec<_>>().join(" "))
            }
            Self::Search(parts) => format!("({} *** {})", parts[0].text(), parts[1].text()),
            Self::Sequence { opener, elements, repeated, is_dotted } => {
                let comma = if opener.starts_with('`') { "," } else { "" };
                let mut parts: Vec<String> =
                    elements.iter().map(|element| format!("{comma}{}", element.text())).collect();
                repeated.iter().for_each(|&(index, mark)| parts.insert(index + 1, mark.to_owned()));
                if *is_dotted {
                    parts.insert(parts.len() - 1, ".".to_owned());
                }
                format!("{opener}{})", parts.join(" "))
            }
        }
    }
}

struct Generator {
    rng: Rng,
    has_vectors: bool,
    unused: Vec<&'static str>,
    bound: Vec<&'static str>,
    /// Guile's macro may bind a repeated variable afresh if either appearance is in a repetition.
    may_repeat: bool,
    repeatable: Vec<&'static str>,
}

impl Generator {
    fn atom(&mut self) -> &'static str {
        self.rng.choice(ATOMS).unwrap()
    }

    fn pattern(&mut self, depth: usize) -> Pattern {
        let leaf = |text: &str| Pattern::Leaf(text.to_owned(), None);
        match self.rng.u8(if depth == 0 { 0..6 } else { 2..18 }) {
            0 => leaf("_"),
            1..=3 => {
                let name = self.unused.pop();
                self.bound.extend(name);
                self.repeatable.extend(name.filter(|_| self.may_repeat));
                leaf(name.unwrap_or("_"))
            }
            4 => {
                let atom = self.atom();
                Pattern::Leaf(format!("'{atom}"), Some(atom.to_owned()))
            }
            5 => match self.rng.choice(&self.repeatable).filter(|_| self.may_repeat) {
                Some(name) if self.rng.bool() => leaf(name),
                Some(name) => leaf(&format!("(? (alike {name}))")),
                None => leaf("(? symbol?)"),
            },
            6 => Pattern::Wrapped(
                self.rng
                    .choice(["? small?", "? number?", "? (lambda (a) (not (eqv? a 2)))", "and"])
                    .unwrap()
                    .to_owned(),
                vec![self.pattern(0)],
            ),
            7 => Pattern::Wrapped("and".to_owned(), vec![self.pattern(0), self.pattern(depth - 1)]),
            8 => Pattern::Wrapped("= twice".to_owned(), vec![self.pattern(depth - 1)]),
            9 => self.without_variables(|this| Pattern::Wrapped("not".to_owned(), vec![this.pattern(depth - 1)])),
            10 => self.alternatives(depth - 1),
            11 => self.unrepeated(|this| Pattern::Search(Box::new([this.pattern(0), this.pattern(depth - 1)]))),
            _ => self.sequence(depth - 1),
        }
    }

    fn unrepeated(&mut self, make: impl FnOnce(&mut Self) -> Pattern) -> Pattern {
        let outer = std::mem::replace(&mut self.may_repeat, false);
        let pattern = make(self);
        self.may_repeat = outer;
        pattern
    }

    fn without_variables(&mut self, make: impl FnOnce(&mut Self) -> Pattern) -> Pattern {
        let unused = std::mem::take(&mut self.unused);
        let pattern = self.unrepeated(make);
        self.unused = unused;
        pattern
    }

    /// The second branch binds what the first does.
    fn alternatives(&mut self, depth: usize) -> Pattern {
        let before = self.bound.len();
        let first = self.unrepeated(|this| this.pattern(depth));
        let unused = std::mem::replace(&mut self.unused, self.bound.split_off(before));
        let second = self.unrepeated(|this| this.pattern(depth));
        let mut all: Vec<Pattern> = self.unused.iter().map(|name| Pattern::Leaf(name.to_string(), None)).collect();
        all.push(second);
        self.bound.extend(std::mem::replace(&mut self.unused, unused));
        Pattern::Wrapped("or".to_owned(), vec![first, Pattern::Wrapped("and".to_owned(), all)])
    }

    fn sequence(&mut self, depth: usize) -> Pattern {
        let count = self.rng.usize(1..5);
        let opener = self.rng.choice(["(", "(", "(", "`(", if self.has_vectors { "#(" } else { "(" }]).unwrap();
        // Guile has `..1`, and a repetition in a vector, only at the end.
        let repeated = match (self.rng.u8(..6), opener) {
            (0, "(") => Some((count - 1, "..1")),
            (1, "(") => Some((self.rng.usize(..count), "...")),
            (2, "(" | "#(") => Some((count - 1, if opener == "(" { "___" } else { "..." })),
            _ => None,
        };
        let is_dotted = repeated.is_none() && opener != "#(" && count > 1 && self.rng.u8(..3) == 0;
        let element = |index| match repeated {
            Some((at, _)) if index >= at => self.unrepeated(|this| this.pattern(depth)),
            _ if is_dotted && index + 1 == count => self.pattern(0),
            _ => self.pattern(depth),
        };
        Pattern::Sequence { opener, elements: (0..count).map(element).collect(), repeated, is_dotted }
    }

    /// A clause and its pattern, which may name the subject too. Its body may assign a variable, or use an outer one.
    fn clause(&mut self, number: usize) -> (String, Pattern) {
        let whole = self.rng.choice(["a", "x", "y", "", "", ""]).unwrap();
        self.unused.retain(|&name| name != whole);
        let mut pattern = self.sequence(number % 3);
        let mut bound = std::mem::take(&mut self.bound);
        if !whole.is_empty() {
            pattern = Pattern::Wrapped(format!("and {whole}"), vec![pattern]);
            bound.push(whole);
        }
        let outer = self.rng.choice(["a", "b", "x", "", "", "", "", "", "", ""]).unwrap();
        let result = format!("(pack {number} {} {outer})", bound.join(" "));
        let first = match (self.rng.u8(..4), bound.last()) {
            (0, Some(name)) => format!("(set! {name} (pack {name}))"),
            (1, _) => "(pack)".to_owned(),
            _ => String::new(),
        };
        let body = match self.rng.u8(..8) {
            0 => format!("(=> fail) {first} (pack {result} (fail))"),
            _ => format!("{first} {result}"),
        };
        (format!("({} {body})", pattern.text()), pattern)
    }

    fn value(&mut self, pattern: &Pattern) -> String {
        match pattern {
            _ if self.rng.u8(..20) == 0 => format!("({} . {})", self.atom(), self.atom()),
            Pattern::Leaf(_, value) => value.clone().unwrap_or_else(|| ATOMS[self.rng.usize(..4)].to_owned()),
            Pattern::Wrapped(head, inner) => {
                let chosen = if head == "or" { self.rng.usize(..inner.len()) } else { inner.len() - 1 };
                self.value(&inner[chosen])
            }
            Pattern::Search(parts) => {
                format!("({} 5 ({} {}))", self.value(&parts[0]), self.value(&parts[0]), self.value(&parts[1]))
            }
            Pattern::Sequence { opener, elements, repeated, is_dotted } => {
                let repeats = self.rng.usize(..3);
                let times = |index| if repeated.is_some_and(|(at, _)| at == index) { repeats } else { 1 };
                let each = elements.iter().enumerate().flat_map(|(index, element)| vec![element; times(index)]);
                let mut parts: Vec<String> = each.map(|element| self.value(element)).collect();
                if *is_dotted {
                    parts.insert(parts.len() - 1, ".".to_owned());
                }
                format!("{}{})", opener.trim_start_matches('`'), parts.join(" "))
            }
        }
    }
}

fn agrees_with_guile(host: Host, options: &Options, seed: u64) {
    let mut names: Vec<&str> = NAMES.split_whitespace().collect();
    names.extend(PROCEDURES.split_whitespace().filter(|_| host.has("shadowing")));
    let (rng, has_vectors) = (Rng::with_seed(seed), host.has("vectors"));
    let mut generator =
        Generator { rng, has_vectors, unused: Vec::new(), bound: Vec::new(), may_repeat: true, repeatable: Vec::new() };
    let (mut program, mut calls) = (HELPERS.to_owned(), Vec::new());
    for form in 0..FORMS {
        let (mut clauses, mut values) = (String::new(), Vec::new());
        for number in 0..5 {
            generator.unused = generator.rng.choose_multiple(names.iter().copied(), 6);
            generator.rng.shuffle(&mut generator.unused);
            generator.repeatable.clear();
            let (clause, pattern) = generator.clause(number);
            clauses += &format!("\n    {clause}");
            values.extend([generator.value(&pattern), generator.value(&pattern)]);
        }
        let (start, end) = [("(match x", ")"), ("(match (copy x)", ")"), ("((match-lambda", ") x)")][form % 3];
        let definition = format!("(define (f{form} x)\n  {start}{clauses}\n    (_ 'none){end})\n");
        program += &definition;
        for value in values {
            program += &format!("(show (f{form} '{value}))\n");
            calls.push((definition.clone(), value));
        }
    }
    let (wanted, said) = GUILE.lines(&format!("(use-modules (ice-9 match)){program}"), "=");
    assert_eq!(wanted.len(), calls.len(), "{said}");
    assert!(wanted.iter().filter(|result| *result != "none").count() > calls.len() / 2);
    let (got, said) = host.lines(&expanded(&program, options), "=");
    for (index, (definition, value)) in calls.iter().enumerate() {
        assert_eq!(
            got.get(index),
            Some(&wanted[index]),
            "on {value}\n{definition}\n{}\n{said}",
            expanded(definition, options)
        );
    }
}
