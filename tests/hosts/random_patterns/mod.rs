//! Random `case*` forms, run on real hosts, against a direct matcher.
//!
//! Both the result and the order of the calls to the program's own matchers must agree.

mod generate;
mod model;

use decase::{Layout, Options, Style};
use fastrand::Rng;
use generate::Generator;
use libtest_mimic::Trial;
use model::{HELPERS, Pattern, Value, lookup, parts};

use crate::host::{self, CHEZ, GUILE, Host};
use crate::support::{effort, expanded};
use crate::{seed, trial};

/// TinyScheme's heap holds no more than this many at a time.
const FORMS: usize = 75;
const PROGRAMS: u64 = 2;

const NAMES: &str = "a b c x object next part item items loop tag found matched retry failed rest";
const PROCEDURES: &str = " car cdr cons pair? null? eq? list? reverse map cadr tagged? length append memq <";
const KEYWORDS: &str = " if let cond lambda";

pub fn trials() -> Vec<Trial> {
    let mut variants: Vec<_> = host::all().map(|host| ("inlined", host, Options::new())).collect();
    variants.extend([GUILE, CHEZ].map(|host| ("no-inline", host, Options::new().inline(false))));
    variants.push(("keep-lines", GUILE, Options::new().layout(Layout::KeepLines)));
    variants.push(("host-case", CHEZ, Options::new().style(Style::Case)));
    let test = |(name, host, options): (&str, Host, Options)| {
        trial(&[host.program()], format!("random_patterns::{}::{name}", host.name), move || {
            (0..effort(1, PROGRAMS)).for_each(|program| agrees_with_model(host, &options, seed() * PROGRAMS + program))
        })
    };
    variants.into_iter().map(test).collect()
}

enum Clause {
    /// A pattern, the variable that a guard tests, and which spellings to use.
    Body(Pattern, Option<&'static str>, u8),
    Arrow(&'static str),
}

impl Clause {
    fn text(&self, number: usize) -> String {
        let (pattern, guarded, style) = match self {
            Self::Arrow(matcher) => return format!("({matcher} => pack)"),
            Self::Body(pattern, guarded, style) => (pattern, guarded, style),
        };
        let guard = guarded.map_or(String::new(), |name| match style % 3 {
            0 => format!(" :when (integer? {name})"),
            1 => format!(" :when (small? {name})"),
            _ => format!(" :when (let* () (small? {name}))"),
        });
        let body = format!("(pack {number} {})", pattern.variables().join(" "));
        format!("({pattern}{guard} {}{body}) ; {number}", if *style < 3 { "" } else { "0\n    " })
    }

    fn result(&self, number: usize, value: &Value, trail: &mut Vec<Value>) -> Option<Value> {
        let (pattern, guarded, style) = match self {
            Self::Arrow(matcher) => return parts(matcher, value, 1, trail).map(Value::list),
            Self::Body(pattern, guarded, style) => (pattern, guarded, style),
        };
        let bindings = pattern.matches(value, trail)?;
        if let Some(name) = guarded {
            parts(if style % 3 == 0 { "? integer?" } else { "? small?" }, &lookup(&bindings, name), 0, trail)?;
        }
        let values = pattern.variables().into_iter().map(|name| lookup(&bindings, name));
        Some(Value::list([Value::Number(number as i32)].into_iter().chain(values).collect()))
    }
}

fn clauses(generator: &mut Generator, names: &[&'static str], is_tuple: bool) -> Vec<Clause> {
    generator.is_pure = generator.rng.bool();
    let kind = generator.rng.u8(..4);
    let (is_evaluator, overlaps) = (kind == 0, kind == 1);
    let clause = |_| {
        generator.names = generator.rng.choose_multiple(names.iter().copied(), 6);
        generator.rng.shuffle(&mut generator.names);
        if generator.rng.u8(..12) == 0 && !is_tuple {
            return Clause::Arrow(generator.rng.choice(["pair", "swapped", "split", "number", "(plus 1)"]).unwrap());
        }
        let depth = generator.rng.usize(1..5);
        let pattern = match () {
            () if is_tuple => generator.couple(),
            () if is_evaluator => generator.tagged(),
            () if overlaps => generator.overlapping(2),
            () => generator.pattern(depth),
        };
        let guarded = generator
            .rng
            .choice(pattern.variables())
            .filter(|_| generator.rng.u8(..if is_evaluator { 2 } else { 4 }) == 0);
        Clause::Body(pattern, guarded, generator.rng.u8(..6))
    };
    (0..6).map(clause).collect()
}

fn agrees_with_model(host: Host, options: &Options, seed: u64) {
    let mut names: Vec<&str> = NAMES.split_whitespace().collect();
    names.extend(PROCEDURES.split_whitespace().filter(|_| host.has("shadowing")));
    names.extend(KEYWORDS.split_whitespace().filter(|_| host.has("keywords")));
    let mut generator =
        Generator { rng: Rng::with_seed(seed), has_vectors: host.has("vectors"), names: Vec::new(), is_pure: false };
    let (mut program, mut calls) = (HELPERS.to_owned(), Vec::new());
    for form in 0..FORMS {
        let (is_tuple, takes_arguments) = (form % 6 == 0, form % 5 == 1);
        let mut clauses = clauses(&mut generator, &names, is_tuple);
        if takes_arguments && !is_tuple {
            clauses.splice(..0, generator.lengths().into_iter().map(|pattern| Clause::Body(pattern, None, 0)));
        }
        let texts: String =
            clauses.iter().enumerate().map(|(number, clause)| format!("\n   {}", clause.text(number))).collect();
        let (parameters, subject) = match () {
            () if is_tuple => ("x a", "(list x a)"),
            () if takes_arguments => (". x", "x"),
            () => ("x", "x"),
        };
        let fallback = if form % 2 == 0 { "'none" } else { "(copy 'none)" };
        let definition = format!("(define (f{form} {parameters})\n  (case* {subject}{texts}\n   (_ {fallback})))\n");
        program += &definition;
        for clause in clauses.iter().chain(&clauses) {
            let value =
                if let Clause::Body(pattern, ..) = clause { generator.value_like(pattern) } else { generator.value(2) };
            if is_tuple && value.items().is_none_or(|items| items.len() != 2)
                || takes_arguments && value.items().is_none()
            {
                continue;
            }
            let mut trail = Vec::new();
            let result =
                clauses.iter().enumerate().find_map(|(number, clause)| clause.result(number, &value, &mut trail));
            program +=
                &format!("(finish ({}f{form} '{value}))\n", if is_tuple || takes_arguments { "apply " } else { "" });
            calls.push((
                definition.clone(),
                value,
                Value::list(vec![result.unwrap_or(Value::Atom("none")), Value::list(trail)]).to_string(),
            ));
        }
    }
    assert!(calls.iter().filter(|call| !call.2.starts_with("(none")).count() > calls.len() / 2);
    let in_place = expanded(&program, &options.clone().layout(Layout::KeepLines));
    for (before, after) in program.lines().zip(in_place.lines()).filter(|(before, _)| before.contains("(pack")) {
        assert_eq!(after.matches("(pack").count(), 1, "{before}\n{after}");
    }
    assert_eq!(program.lines().count(), in_place.lines().count());
    let (got, said) = host.lines(&expanded(&program, options), "=");
    for (index, (definition, value, wanted)) in calls.iter().enumerate() {
        let expansion = || expanded(&[HELPERS, definition].concat(), options);
        assert_eq!(got.get(index), Some(wanted), "on {value}\n{definition}\n{}\n{said}", expansion());
    }
}
