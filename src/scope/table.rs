//! Every name that decase knows, and what it does.
//!
//! To teach decase a binding form, add its name to the row of the form that has its shape.

use std::sync::LazyLock;

use super::dialects::INCLUSIONS;
use crate::syntax::{Symbol, Symbols};

/// The shape of a form, or the kind of a procedure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Procedure,
    /// A procedure that changes nothing and calls nothing it is given.
    Pure,
    /// A built-in matcher or accessor that no host defines.
    Builtin,
    /// Means something only inside other forms.
    Auxiliary,
    /// Has no code in it.
    Data,
    Quasiquote,
    /// Every operand is an expression.
    Operator,
    /// `if`, `when` and `unless`.
    Conditional,
    Cond,
    CondExpand,
    Begin,
    EvalWhen,
    Lambda,
    NamedLambda,
    CaseLambda,
    Let,
    LetStar,
    Letrec,
    LetSyntax,
    LetrecSyntax,
    /// A binding list that binds no name.
    FluidLet,
    LetOptionals,
    /// A variable or formals, then a body.
    LetCc,
    Do,
    /// Racket's loops.
    For,
    ForFold,
    /// Racket's, whose fields are variables.
    Class,
    /// A variable or formals, an expression, then a body.
    Receive,
    Guard,
    Match,
    MatchLambda,
    MatchLet,
    /// A pattern, an expression and a body.
    MatchLet1,
    Define,
    DefineValues,
    DefineMatch,
    DefineRecordType,
    /// Another dialect's record definition.
    DefineStructure,
    DefineSyntax,
    DefineSyntaxRule,
    DefineParseRule,
    DefineMacro,
    /// Chez's second name for a binding.
    Alias,
    SyntaxRules,
    SyntaxCase,
    SyntaxParse,
    WithSyntax,
    Template,
    Quasitemplate,
    Unsyntax,
    Library,
    Module,
    Import,
    /// Guile's and Racket's ways to import.
    Require,
    /// Chicken's and Gauche's ways to import, whose names are procedures elsewhere.
    Use,
    /// Racket's exports, or SLIB's procedure.
    Provide,
    Declare,
    Case,
    CaseStar,
    LambdaCaseStar,
    DefineCaseStar,
    DefineMatcher,
}

impl Role {
    /// Whether the form is one of Pattern Case's.
    pub fn is_pattern_form(self) -> bool {
        matches!(self, Self::CaseStar | Self::LambdaCaseStar | Self::DefineCaseStar | Self::DefineMatcher)
    }

    pub fn is_definition(self) -> bool {
        use Role::*;
        matches!(
            self,
            Define
                | DefineValues
                | DefineMatch
                | DefineRecordType
                | DefineStructure
                | DefineParseRule
                | DefineSyntax
                | DefineSyntaxRule
                | DefineMacro
                | DefineCaseStar
                | DefineMatcher
        )
    }

    /// Whether the form may belong only at the start of a body.
    pub fn may_define(self) -> bool {
        use Role::*;
        self.is_definition() || matches!(self, CondExpand | EvalWhen | Library | Module | Import | Require | Declare)
    }
}

/// A set of groups of names that standard libraries export together.
pub type Groups = u8;
/// In R5RS, `(rnrs base)` and `(scheme base)` alike.
pub const CORE: Groups = 1;
/// `memv` and its relatives, which `(rnrs base)` lacks.
pub const LISTS: Groups = 2;
/// `caddr` and deeper, which `(scheme base)` lacks.
pub const CXR: Groups = 4;
/// `do` and its relatives, which `(rnrs base)` lacks.
pub const CONTROL: Groups = 8;
/// Other names of the reports. Generated code never uses them.
pub const REPORT: Groups = 16;
/// Names from outside the reports, recognised wherever nothing else binds them.
pub const EXTRA: Groups = 32;
/// Guile's own, which a library has only if it imports `(guile)`.
pub const GUILE: Groups = 64;

const TABLE: &[(Role, Groups, &str)] = &[
    (Role::Auxiliary, CORE, "else => _ ... unquote unquote-splicing"),
    (Role::Auxiliary, EXTRA, "? :as :when"),
    (Role::Data, CORE, "quote"),
    (Role::Data, EXTRA, "export quote-syntax"),
    (Role::Quasiquote, CORE, "quasiquote"),
    (Role::Operator, CORE, "and or set!"),
    (Role::Operator, REPORT, "delay delay-force assert"),
    (Role::Operator, EXTRA, "cons-stream"),
    (Role::Conditional, CORE, "if"),
    (Role::Conditional, CONTROL, "when unless"),
    (Role::Cond, CORE, "cond"),
    (Role::CondExpand, REPORT, "cond-expand"),
    (Role::Begin, CORE, "begin"),
    (Role::EvalWhen, EXTRA, "eval-when"),
    (Role::Lambda, CORE, "lambda"),
    (Role::Lambda, EXTRA, "lambda* λ opt-lambda ##lambda"),
    (Role::NamedLambda, EXTRA, "named-lambda rec"),
    (Role::CaseLambda, CONTROL, "case-lambda"),
    (Role::CaseLambda, EXTRA, "case-lambda*"),
    (Role::Let, CORE, "let"),
    (Role::Let, REPORT, "let-values"),
    (Role::Let, EXTRA, "##let"),
    (Role::For, EXTRA, "for for/list for/vector for/and for/or for/sum for/product for/first for/last for/set"),
    (Role::For, EXTRA, "for/hash for/hasheq for/hasheqv for/stream for* for*/list for*/vector for*/and for*/or"),
    (Role::For, EXTRA, "for*/sum for*/product for*/first for*/last for*/set for*/hash for*/hasheq for*/stream"),
    (Role::ForFold, EXTRA, "for/fold for*/fold for/foldr for*/foldr for/lists for*/lists"),
    (Role::Class, EXTRA, "class class* mixin"),
    (Role::LetStar, CORE, "let*"),
    (Role::LetStar, REPORT, "let*-values"),
    (Role::LetStar, EXTRA, "and-let*"),
    (Role::Letrec, CORE, "letrec"),
    (Role::Letrec, REPORT, "letrec*"),
    (Role::Letrec, EXTRA, "letrec-values"),
    (Role::LetSyntax, CORE, "let-syntax"),
    (Role::LetrecSyntax, CORE, "letrec-syntax"),
    (Role::FluidLet, REPORT, "parameterize"),
    (Role::FluidLet, EXTRA, "fluid-let parameterize* with-fluids"),
    (Role::LetOptionals, EXTRA, "let-optionals let-optionals* let-optional let-optional*"),
    (Role::LetCc, EXTRA, "let/cc let/ec"),
    (Role::Do, CONTROL, "do"),
    (Role::Receive, EXTRA, "receive"),
    (Role::Guard, REPORT, "guard"),
    (Role::Match, EXTRA, "match"),
    (Role::MatchLambda, EXTRA, "match-lambda match-lambda*"),
    (Role::MatchLet, EXTRA, "match-let match-let* match-letrec"),
    (Role::MatchLet1, EXTRA, "match-let1"),
    (Role::Define, CORE, "define"),
    (Role::Define, EXTRA, "define* define-public define*-public define-private define-once define-integrable"),
    (Role::Define, EXTRA, "define-inline define-inlinable define-constant define-method define/public"),
    (Role::Define, EXTRA, "define/private define/override define/contract ##define"),
    (Role::DefineValues, REPORT, "define-values"),
    (Role::DefineMatch, EXTRA, "match-define"),
    (Role::DefineRecordType, REPORT, "define-record-type"),
    (Role::DefineRecordType, EXTRA, "define-immutable-record-type"),
    (Role::DefineStructure, EXTRA, "struct define-struct define-structure define-record define-type"),
    (Role::DefineSyntax, CORE, "define-syntax"),
    (Role::DefineSyntax, EXTRA, "define-syntax-parameter"),
    (Role::DefineSyntaxRule, EXTRA, "define-syntax-rule"),
    (Role::DefineParseRule, EXTRA, "define-syntax-parse-rule define-simple-macro define-syntax-parser"),
    (Role::DefineMacro, EXTRA, "define-macro defmacro defmacro* defmacro-public ##define-macro"),
    (Role::Alias, EXTRA, "alias"),
    (Role::SyntaxRules, CORE, "syntax-rules"),
    (Role::SyntaxCase, REPORT, "syntax-case"),
    (Role::SyntaxParse, EXTRA, "syntax-parse syntax-parser"),
    (Role::WithSyntax, REPORT, "with-syntax"),
    (Role::WithSyntax, EXTRA, "with-syntax*"),
    (Role::Template, REPORT, "syntax identifier-syntax"),
    (Role::Template, EXTRA, "syntax/loc"),
    (Role::Quasitemplate, REPORT, "quasisyntax"),
    (Role::Quasitemplate, EXTRA, "quasisyntax/loc"),
    (Role::Unsyntax, REPORT, "unsyntax unsyntax-splicing"),
    (Role::Library, EXTRA, "library define-library"),
    (Role::Module, EXTRA, "module module+ module*"),
    (Role::Import, EXTRA, "import import-only"),
    (Role::Provide, EXTRA, "provide"),
    (Role::Require, EXTRA, "use-modules define-module require local-require"),
    (Role::Use, EXTRA, "use require-extension require-library"),
    (Role::Declare, EXTRA, "declare"),
    (Role::Case, CORE, "case"),
    (Role::CaseStar, EXTRA, "case*"),
    (Role::LambdaCaseStar, EXTRA, "lambda-case*"),
    (Role::DefineCaseStar, EXTRA, "define-case*"),
    (Role::DefineMatcher, EXTRA, "define-algebraic-matcher"),
    (Role::Builtin, EXTRA, "pair null boolean number symbol char id-project"),
    (Role::Pure, CORE, "eq? eqv? equal? not pair? null? list? boolean? number? symbol? string? char? vector?"),
    (Role::Pure, CORE, "procedure? integer? rational? real? complex? exact? inexact? zero? positive? negative?"),
    (Role::Pure, CORE, "odd? even? = < > <= >= + - * / abs min max char->integer integer->char length"),
    (Role::Pure, CORE, "char=? char<? char>? char<=? char>=? string=? string<? string>? string<=? string>=?"),
    (Role::Pure, CORE, "cons car cdr caar cadr cdar cddr list vector string list-ref list-tail reverse append"),
    (Role::Pure, CORE, "string-length string-ref string-append symbol->string string->symbol number->string"),
    (Role::Pure, CORE, "vector-length vector-ref vector->list list->vector"),
    (Role::Pure, LISTS, "memq memv assq assv"),
    (Role::Pure, CXR, "caaar caadr cadar caddr cdaar cdadr cddar cdddr caaaar caaadr caadar caaddr cadaar cadadr"),
    (Role::Pure, CXR, "caddar cadddr cdaaar cdaadr cdadar cdaddr cddaar cddadr cdddar cddddr"),
    (Role::Pure, REPORT, "quotient remainder modulo char-alphabetic? char-numeric? char-whitespace?"),
    (Role::Pure, REPORT, "char-upper-case? char-lower-case? eof-object?"),
    (Role::Procedure, CORE, "map for-each apply values call-with-values call-with-current-continuation"),
    (Role::Procedure, CORE, "dynamic-wind vector-set! make-vector"),
    (Role::Procedure, GUILE, "throw struct? struct-vtable struct-ref struct-set!"),
    (Role::Procedure, LISTS, "member assoc"),
    (Role::Procedure, REPORT, "display write newline write-char write-string error raise call/cc force"),
    (Role::Procedure, REPORT, "set-car! set-cdr! string-set!"),
];

macro_rules! constants {
    ($($constant:ident $name:literal)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Order { $($constant),* }
        const CONSTANTS: &[&str] = &[$($name),*];
        /// The names that the passes refer to.
        pub mod name {
            use super::{Order, Symbol};
            $(pub const $constant: Symbol = Symbol(Order::$constant as u32);)*
        }
    };
}

constants! {
    PAIR "pair" NULL "null" BOOLEAN "boolean" NUMBER "number" SYMBOL "symbol" CHAR "char" STRING "string"
    ID_PROJECT "id-project" LIST "list" VECTOR "vector" SATISFIES "?" AS ":as" WHEN ":when"
    ELSE "else" ARROW "=>" WILDCARD "_" ELLIPSIS "..."
    QUOTE "quote" QUASIQUOTE "quasiquote" UNQUOTE "unquote" UNQUOTE_SPLICING "unquote-splicing"
    SYNTAX "syntax" UNSYNTAX_SPLICING "unsyntax-splicing"
    AND "and" OR "or" IF "if" COND "cond" CASE "case" BEGIN "begin" LAMBDA "lambda" LET "let" LET_STAR "let*"
    CASE_STAR "case*" LAMBDA_CASE_STAR "lambda-case*" DEFINE_CASE_STAR "define-case*"
    DEFINE_MATCHER "define-algebraic-matcher" LETREC "letrec" DO "do" SET "set!" FLUID_LET "fluid-let" DEFINE "define" DEFINE_INTEGRABLE "define-integrable"
    EQ "eq?" EQV "eqv?" EQUAL "equal?" MEMV "memv" MEMBER "member" NOT "not"
    IS_PAIR "pair?" IS_NULL "null?" IS_BOOLEAN "boolean?" IS_NUMBER "number?" IS_SYMBOL "symbol?"
    IS_CHAR "char?" IS_STRING "string?" IS_VECTOR "vector?" IS_LIST "list?"
    CONS "cons" CAR "car" CDR "cdr" LIST_REF "list-ref" LIST_TAIL "list-tail" LENGTH "length"
    REVERSE "reverse" MAP "map" VECTOR_REF "vector-ref" VECTOR_LENGTH "vector-length"
    VECTOR_TO_LIST "vector->list" IMPORT_ONLY "import-only" DEFINE_MODULE "define-module" PLUS "+" MINUS "-" AT_LEAST ">=" SAME_NUMBER "="
    AT_MOST "<=" LESS "<" MEMQ "memq" APPLY "apply" ERROR "error" VECTOR_SET "vector-set!"
    SET_CAR "set-car!" SET_CDR "set-cdr!" THROW "throw"
    IS_STRUCT "struct?" STRUCT_VTABLE "struct-vtable" STRUCT_REF "struct-ref" STRUCT_SET "struct-set!"
    MATCH "match" MATCH_LAMBDA "match-lambda" MATCH_LAMBDA_STAR "match-lambda*" MATCH_LET "match-let"
    MATCH_LET_STAR "match-let*" MATCH_LETREC "match-letrec"
    WHEN_FORM "when" UNLESS "unless" LETREC_STAR "letrec*" CASE_LAMBDA "case-lambda" LET_VALUES "let-values"
    LET_STAR_VALUES "let*-values" DEFINE_VALUES "define-values" RECEIVE "receive" CALL_WITH_VALUES "call-with-values"
    MATCH_LET1 "match-let1" MATCH_DEFINE "match-define"
}

/// These are numbered after the constants, so that [`accessor`] can find them.
const ACCESSORS: &str = "caar cdar cadr cddr caaar cdaar cadar cddar caadr cdadr caddr cdddr caaaar cdaaar cadaar \
    cddaar caadar cdadar caddar cdddar caaadr cdaadr cadadr cddadr caaddr cdaddr cadddr cddddr";

/// The table, by symbol.
pub struct Known {
    /// Holds the known names and no others, so a known symbol indexes `entries`.
    pub symbols: Symbols,
    entries: Vec<(Role, Groups)>,
    names: Vec<&'static str>,
}

pub static KNOWN: LazyLock<Known> = LazyLock::new(|| {
    let mut known = Known { symbols: Symbols::default(), entries: Vec::new(), names: Vec::new() };
    let constants = CONSTANTS.iter().copied().chain(ACCESSORS.split(' ')).map(|name| (name, (Role::Pure, CORE)));
    let rows = TABLE.iter().flat_map(|&(role, groups, names)| names.split(' ').map(move |name| (name, (role, groups))));
    let includes = INCLUSIONS.iter().filter(|way| way.is_textual).flat_map(|way| way.words.split(' '));
    for (name, entry) in constants.chain(rows).chain(includes.map(|name| (name, (Role::Data, EXTRA | REPORT)))) {
        match known.entries.get_mut(known.symbols.intern(name).index()) {
            Some(constant) => *constant = entry,
            None => {
                known.entries.push(entry);
                known.names.push(name);
            }
        }
    }
    known
});

impl Known {
    pub fn entry(&self, symbol: Symbol) -> Option<(Role, Groups)> {
        self.entries.get(symbol.index()).copied()
    }

    /// Whether a pure procedure may rely on what this name means.
    pub fn bears_on_purity(&self, known: Symbol) -> bool {
        use name::{APPLY, CASE_STAR, ERROR, IF, MAP, QUASIQUOTE, QUOTE, WHEN};
        matches!(known, IF | QUOTE | QUASIQUOTE | APPLY | MAP | ERROR | CASE_STAR | WHEN)
            || self.is_plain_pattern(known)
            || matches!(self.entry(known), Some((Role::Pure, _)))
    }

    /// Whether a pattern of `case*` that starts with this name runs none of the user's code itself.
    pub fn is_plain_pattern(&self, known: Symbol) -> bool {
        use name::{AND, BOOLEAN, CHAR, LIST, NOT, NULL, NUMBER, OR, PAIR, STRING, SYMBOL, VECTOR};
        matches!(known, PAIR | NULL | BOOLEAN | NUMBER | SYMBOL | CHAR | STRING | LIST | VECTOR | AND | OR | NOT)
    }

    pub fn names_in(&self, groups: Groups) -> impl Iterator<Item = Symbol> {
        (0..).map(Symbol).zip(&self.entries).filter(move |(_, entry)| entry.1 & groups != 0).map(|(name, _)| name)
    }
}

/// The names of the forms whose shape decase knows.
pub fn known_forms() -> impl Iterator<Item = &'static str> {
    let is_form = |role| !matches!(role, Role::Procedure | Role::Pure | Role::Builtin | Role::Auxiliary);
    TABLE.iter().filter(move |row| is_form(row.0)).flat_map(|row| row.2.split(' ')).chain(["include", "include-ci"])
}

/// The text of a known name.
pub fn known_name(known: Symbol) -> &'static str {
    CONSTANTS.get(known.index()).copied().unwrap_or_else(|| KNOWN.names[known.index()])
}

/// The accessor that takes two to four steps. Bit `n` of `path` is set if its letter `n` is a `d`.
pub fn accessor(path: usize, steps: usize) -> Symbol {
    Symbol((CONSTANTS.len() + (1 << steps) - 4 + path % (1 << steps)) as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn accessors_are_named_after_their_paths() {
        for (steps, path) in (2..=4).flat_map(|steps| (0..16).map(move |path| (steps, path))) {
            let letters: String = (0..steps).map(|bit| ['a', 'd'][path >> bit & 1]).collect();
            assert_eq!(known_name(accessor(path, steps)), format!("c{letters}r"));
        }
    }

    #[test]
    fn each_name_has_one_row_and_each_constant_has_a_row() {
        let mut names: Vec<_> = TABLE.iter().flat_map(|row| row.2.split(' ')).collect();
        assert!(CONSTANTS.iter().all(|constant| names.contains(constant)));
        let count = names.len();
        names.sort_unstable();
        names.dedup();
        assert_eq!(names.len(), count);
    }
}
