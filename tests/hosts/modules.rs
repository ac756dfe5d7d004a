//! A record that is matched across a module's border, in each module system.

use assert_cmd::Command;
use libtest_mimic::Trial;

use crate::trial;

/// The importer has a `width` of its own, and knows the accessor by another name.
const USE: &str = "(define (width p) 0) (display (case* (g:make 7) ((g:point w) w) (_ 'no)))";

struct System {
    name: &'static str,
    command: &'static str,
    file: &'static str,
    library: &'static str,
    import: &'static str,
}

const SYSTEMS: [System; 4] = [
    System {
        name: "r7rs",
        command: "guile --r7rs --no-auto-compile -L . main.ss",
        file: "geo.sld",
        library: "(define-library (geo) (import (scheme base)) (export point make point? width)
                    (begin (define-record-type point (make x) point? (x width))))",
        import: "(import (scheme base) (scheme write) (prefix (geo) g:))",
    },
    System {
        name: "r6rs",
        command: "chezscheme --program main.ss",
        file: "geo.sls",
        library: "(library (geo) (export point make point? (rename (width w))) (import (rnrs))
                    (define-record-type (point make point?) (fields (immutable x width))))",
        import: "(import (rnrs) (prefix (geo) g:))",
    },
    System {
        name: "guile",
        command: "guile --no-auto-compile -L . main.ss",
        file: "geo.scm",
        library: "(define-module (geo) #:use-module (srfi srfi-9) #:export (point make point? (width . w)))
                  (define-record-type point (make x) point? (x width))",
        import: "(use-modules ((geo) #:prefix g:))",
    },
    System {
        name: "racket",
        command: "racket main.ss",
        file: "geo.rkt",
        library: "#lang racket/base\n(provide (struct-out point) (rename-out (point make))) (struct point (x))",
        import: "#lang racket/base\n(require (prefix-in g: \"geo.rkt\"))",
    },
];

pub fn trials() -> Vec<Trial> {
    let of = |system: System| {
        trial(&[system.command.split(' ').next().unwrap()], format!("modules::{}", system.name), move || {
            matches(&system)
        })
    };
    SYSTEMS.map(of).into()
}

fn matches(system: &System) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(system.file), system.library).unwrap();
    std::fs::write(folder.path().join("main.ss"), [system.import, USE].join("\n")).unwrap();
    let script = format!("'{}' . -d out --deny-warnings && cd out && {}", env!("CARGO_BIN_EXE_decase"), system.command);
    Command::new("sh").args(["-c", &script]).current_dir(folder.path()).assert().success().stdout("7");
}
