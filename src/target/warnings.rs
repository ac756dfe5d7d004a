//! The warning `not-on-target`.

use hashbrown::HashSet;

use crate::diagnostic::{Code, Problem};
use crate::hosts::{Feature, Target};
use crate::support::Span;

/// The first place where each thing falls short.
#[derive(Default)]
pub struct Warnings {
    pub list: Vec<Warning>,
    features: HashSet<&'static str>,
}

/// What a diagnostic will say.
pub struct Warning {
    pub span: Span,
    pub message: String,
    help: String,
}

impl Warning {
    pub fn into_problem(self) -> Problem {
        Problem::new(Code::NotOnTarget, self.span, self.message, self.help)
    }
}

impl Warnings {
    pub fn add(&mut self, span: Span, message: String, help: &str) {
        if self.list.iter().all(|warning| warning.message != message) {
            self.list.push(Warning { span, message, help: help.to_owned() });
        }
    }

    /// Warns if some host lacks the row `feature`, which the message calls `what`.
    pub fn require(&mut self, target: &Target, feature: &str, span: Span, what: &str, help: &str) {
        self.unless_on_all(target, feature, span, &format!("{what} is lacking"), help);
    }

    /// The same, with a message that says `trouble` and then names the hosts.
    pub fn unless_on_all(&mut self, target: &Target, feature: &str, span: Span, trouble: &str, help: &str) {
        if target.lacks(feature) {
            self.add(span, format!("{trouble} on {}", target.hosts_lacking(feature).join(", ")), help);
        }
    }

    /// The program's `name` needs `feature`, which decase cannot supply on `hosts`.
    pub fn missing(&mut self, span: Span, name: &str, feature: &Feature, hosts: &[&str]) {
        // A feature with several names gets one warning.
        if !self.features.insert(feature.name) {
            return;
        }
        let (what, help) = match feature.name {
            "syntax-rules" => ("`syntax-rules`".to_owned(), "write the macro as a procedure; decase expands no macros"),
            "define-library" | "library" | "define-module" | "use-modules" | "include" | "include-ci" => {
                (format!("`{name}`"), "use `load` for your own files")
            }
            "match" | "match-lambda" | "match-let" => {
                (format!("`{name}`"), "`--match` compiles it, unless another warning says why not")
            }
            _ if name == "vector?" => {
                ("a `vector?` that is false of records".to_owned(), "do without records, or choose another target")
            }
            _ if feature.keywords.contains(&name) => (format!("`{name}`"), "write it with the forms of R5RS"),
            _ if feature.names.iter().any(|usage| usage.name == name) => {
                (format!("R7RS's `{name}`"), "define it in the program, or choose another target")
            }
            other => (format!("`{other}`, which `{name}` needs,"), "do without it, or choose another target"),
        };
        self.add(span, format!("{what} is lacking on {}, and decase cannot supply it", hosts.join(", ")), help);
    }
}
