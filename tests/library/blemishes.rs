//! Searches the code for the benchmark's matchers for what no person would write.

use std::fs;

use lexpr::Value;

use crate::expand;
use crate::support::root;

fn items(value: &Value) -> Vec<&Value> {
    value.list_iter().map(Iterator::collect).unwrap_or_default()
}

fn mentions(code: &Value, name: &Value) -> bool {
    code == name || items(code).into_iter().any(|part| mentions(part, name))
}

fn has_four_steps(name: &str) -> bool {
    let steps = name.strip_prefix('c').and_then(|name| name.strip_suffix('r'));
    steps.is_some_and(|steps| steps.len() == 4 && steps.chars().all(|step| "ad".contains(step)))
}

fn blemish(code: &Value) -> Option<&'static str> {
    let parts = items(code);
    let head = |code: &Value| items(code).first().and_then(|head| head.as_symbol()).unwrap_or("").to_owned();
    match (head(code).as_str(), parts.get(1..)?) {
        ("let" | "let*", [bindings, body @ ..]) if bindings.is_cons() => {
            let bindings: Vec<_> = items(bindings).into_iter().map(items).collect();
            let scope = || body.iter().copied().chain(bindings.iter().map(|binding| binding[1]));
            if bindings.iter().all(|binding| binding[1].is_symbol()) {
                return Some("a let that only renames");
            }
            let is_unused = |binding: &Vec<&Value>| !scope().any(|code| mentions(code, binding[0]));
            bindings.iter().any(is_unused).then_some("an unused variable")
        }
        ("let", [name, ..]) if name.as_symbol() == Some("retry") => Some("a retry loop"),
        ("lambda", [parameters, body]) if items(parameters) == [*body] => Some("an identity lambda"),
        ("lambda", [parameters, body]) if parameters.is_null() && !body.is_cons() => Some("a thunk around an atom"),
        ("else", [only]) if ["cond", "if"].contains(&head(only).as_str()) => Some("a conditional alone in an else"),
        (name, _) => has_four_steps(name).then_some("an accessor of four steps"),
    }
}

fn blemishes_in(code: &Value) -> Vec<&'static str> {
    blemish(code).into_iter().chain(items(code).into_iter().flat_map(blemishes_in)).collect()
}

fn blemishes(program: &str) -> Vec<&'static str> {
    blemishes_in(&lexpr::from_str(&format!("({program}\n)")).unwrap())
}

#[test]
fn each_kind_is_noticed() {
    for (code, kind) in [
        ("(let ((a x)) (f a))", "a let that only renames"),
        ("(let* ((a (car x)) (b (car a))) (f a))", "an unused variable"),
        ("(let retry ((failed 0)) (f))", "a retry loop"),
        ("(map (lambda (item) item) x)", "an identity lambda"),
        ("(f (lambda () 0))", "a thunk around an atom"),
        ("(cond (a b) (else (cond (c d))))", "a conditional alone in an else"),
        ("(f (cadddr x))", "an accessor of four steps"),
    ] {
        assert_eq!(blemishes(code), [kind]);
    }
}

#[test]
fn the_benchmark_programs_have_none() {
    let mut programs = 0;
    for entry in fs::read_dir(root().join("benches/matchers")).unwrap() {
        let text = fs::read_to_string(entry.unwrap().path()).unwrap();
        let (Some((form, _)), Some((_, driver))) = (text.split_once("\n;;; By hand"), text.split_once("\n;;; Driver"))
        else {
            continue;
        };
        // The driver defines some of the procedures that the form calls.
        let whole = expand(&format!("{form}{driver}"));
        let code = whole.strip_suffix(driver).unwrap();
        assert_eq!(blemishes(code), [""; 0], "{code}");
        // Only a guard that may change the object costs a procedure.
        assert!(form.contains("known?") || !code.contains("(lambda"), "{code}");
        programs += 1;
    }
    assert_eq!(programs, 17);
}
