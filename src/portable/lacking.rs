//! The warning `not-portable`: what a thing is, and which hosts lack it.

use std::sync::LazyLock;

use hashbrown::HashMap;

use crate::diagnostic::{Code, Problem};
use crate::support::Span;

/// A kind, a name and the hosts that lack it, on each line. `docs/portable.md` says how it was made.
const TABLE: &str = include_str!("lacking.tsv");

const HOSTS: usize = 14;

/// The kind and the hosts, by name.
static ROWS: LazyLock<HashMap<&str, (&str, &str)>> = LazyLock::new(|| {
    let row = |line: &'static str| {
        let mut cells = line.split('\t');
        let (kind, name, hosts) = (cells.next()?, cells.next()?, cells.next()?);
        Some((name, (kind, hosts)))
    };
    TABLE.lines().filter_map(row).collect()
});

/// Text that has no spelling which every host reads alike.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    Bars,
    Bytevector,
    R6rsBytevector,
    Label,
    Keyword,
    SyntaxMark,
    WideCharacter,
    Return,
    Null,
    Import,
    Header,
    Escape,
    Braces,
    Other,
}

pub fn lacking_notation(notation: Notation, span: Span) -> Problem {
    let (what, row, help) = match notation {
        Notation::Bars => ("a symbol with bars or escapes", "|a b|", "give it a plain name, or use `string->symbol`"),
        Notation::Bytevector => ("a bytevector", "#u8(", "use a vector or a string"),
        Notation::R6rsBytevector => ("an R6RS bytevector", "#vu8(", "use a vector or a string"),
        Notation::Label => ("a datum label", "#0=", "build the structure with `cons` and `set-cdr!`"),
        Notation::Keyword => ("a keyword", "#:key", "use a quoted symbol"),
        Notation::SyntaxMark => ("a syntax quotation", "#'", "write the macro with `syntax-rules`"),
        Notation::WideCharacter => ("a character outside ASCII", r"#\λ", "keep such characters in strings"),
        Notation::Return => ("a carriage return", r"#\return", "use `(integer->char 13)`"),
        Notation::Null => ("the null character", r"#\x0", "use `(integer->char 0)`"),
        Notation::Import => {
            ("an `import` of other than whole R7RS libraries", "import", "use `load` for your own files")
        }
        Notation::Header => {
            ("a script or language header", "#!/", "remove it, and name the file when you start the host")
        }
        Notation::Escape => ("an escape in this string", "", "build the string with `string` and `integer->char`"),
        Notation::Braces => ("a `{ }` group", "", "write parentheses"),
        Notation::Other => ("this `#` notation", "", "compute the value instead"),
    };
    let hosts = ROWS.get(row).map_or("the hosts read it in different ways".to_owned(), |(_, hosts)| who_lacks(hosts));
    Problem::new(Code::NotPortable, span, format!("{what} is not R5RS; {hosts}"), help)
}

/// The warning for a name that the program uses and does not define, if it is one that only some hosts have.
pub fn lacking_name(name: &str, span: Span) -> Option<Problem> {
    let &(kind, hosts) = ROWS.get(name).filter(|(kind, _)| *kind != "notation")?;
    let (what, help) = match name {
        _ if kind == "procedure" => ("a procedure of R7RS", "define it in this file, or in one that it loads"),
        "define-record-type" | "define-structure" => {
            ("a record definition", "use a vector, with `define-algebraic-matcher` for patterns")
        }
        "define-library" | "library" | "define-module" | "use-modules" => {
            ("part of a library system", "use `load` for your own files")
        }
        "guard" => ("a form for exceptions", "escape with `call-with-current-continuation`"),
        "parameterize" | "fluid-let" => ("a form for dynamic binding", "use `dynamic-wind` and `set!`"),
        "match" | "match-lambda" | "match-let" => ("a form for pattern matching", "pass `--match`"),
        "when" | "unless" | "letrec*" | "case-lambda" | "let-values" | "let*-values" | "define-values" | "receive" => {
            ("a form that decase cannot rewrite here", "spell its parts out, in a body of ordinary definitions")
        }
        _ => ("syntax of some dialects", "write it with the forms of R5RS"),
    };
    Some(Problem::new(Code::NotPortable, span, format!("`{name}` is {what}, and not R5RS; {}", who_lacks(hosts)), help))
}

fn who_lacks(hosts: &str) -> String {
    match hosts.split(' ').count() {
        HOSTS => "every host lacks it, without an import".to_owned(),
        _ => format!("it is lacking on {}", hosts.replace(' ', ", ")),
    }
}
