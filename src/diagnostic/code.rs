//! The stable names of everything decase can report.

use std::fmt;

/// Whether a diagnostic stops the expansion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    /// The input yields no output.
    Error,
    /// The output is produced, but the input probably has a mistake.
    Warning,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
        })
    }
}

macro_rules! codes {
    ($($severity:ident $variant:ident $name:literal $doc:literal)*) => {
        /// A kind of diagnostic. `docs/diagnostics.md` has an example and a fix for each.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $(#[doc = $doc] $variant,)*
        }

        impl Code {
            /// Every code.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name shown in messages and taken by `--allow`, such as `else-not-last`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// The usual severity when warnings are not denied.
            pub fn severity(self) -> Severity {
                match self {
                    $(Self::$variant => Severity::$severity,)*
                }
            }
        }
    };
}

codes! {
    Error UnclosedDelimiter "unclosed-delimiter" "A list is never closed."
    Error UnexpectedDelimiter "unexpected-delimiter" "A closing delimiter has no opener."
    Error MismatchedDelimiter "mismatched-delimiter" "A list is closed by the wrong delimiter."
    Error UnterminatedString "unterminated-string" "A string or a barred symbol never ends."
    Error UnterminatedComment "unterminated-comment" "A block comment never ends."
    Error MissingDatum "missing-datum" "Nothing follows a quote mark or a datum comment."
    Error BadEncoding "bad-encoding" "The bytes are not those of the encoding, or the encoding is in doubt."
    Error TooDeep "too-deep" "Forms nest past the limit."
    Error TooLarge "too-large" "A file, a form or an expansion is past a size limit."
    Error MalformedForm "malformed-form" "A form or a clause lacks a part or has the wrong shape."
    Error ElseNotLast "else-not-last" "A clause follows `else`."
    Error BadReceiver "bad-receiver" "`=>` is not followed by exactly one receiver."
    Error DataNotList "data-not-list" "The data of a `case` clause are not in a list."
    Error MalformedPattern "malformed-pattern" "A pattern has the wrong shape."
    Error RepeatedVariable "repeated-variable" "A variable appears twice in a pattern."
    Error WrongPartCount "wrong-part-count" "A known matcher has another number of parts."
    Error HiddenShape "hidden-shape" "A macro's pattern variable hides what decase must see."
    Error NameUnavailable "name-unavailable" "The expansion needs a name that is out of reach."
    Error UnrepresentableValue "unrepresentable-value" "`lexpr` cannot hold a datum exactly."
    Error FileError "file-error" "A file cannot be read or written."
    Warning DuplicateDatum "duplicate-datum" "A datum appears twice in a `case`."
    Warning QuotedDatum "quoted-datum" "A `case` datum is quoted."
    Warning UnmatchableDatum "unmatchable-datum" "`eqv?` never matches a `case` datum."
    Warning UnreachableClause "unreachable-clause" "Earlier clauses take all that a clause matches."
    Warning HiddenMatcher "hidden-matcher" "A variable hides a built-in matcher."
    Warning NeedsFoldCase "needs-fold-case" "A form would be rewritten only with case folding."
    Warning FormInQuasiquote "form-in-quasiquote" "A form in a macro's quasiquote is left as data."
    Warning HostComparison "host-comparison" "Clauses that a macro passes on are compared by the host."
    Warning UnknownLanguage "unknown-language" "A file is left as it is, since it may not be S-expressions."
    Warning FormInKeptText "form-in-kept-text" "A form in braces or in an `@` form is left as it is."
    Warning UnicodeSpace "unicode-space" "Hosts disagree on whether a Unicode space ends a name."
    Warning FormThroughMacro "form-through-macro" "A macro builds a form that would need rewriting."
    Warning FormAlsoQuoted "form-also-quoted" "A macro both runs and quotes a form that is rewritten."
    Warning SuspectVariable "suspect-variable" "A pattern variable looks like something else."
    Warning NotAMatcher "not-a-matcher" "The head of a pattern is very probably no matcher."
    Warning ForeignClauses "foreign-clauses" "The clauses look like those of another library's `case*`."
    Error BadSetting "bad-setting" "`decase.toml` is malformed, or has an unknown key or value."
    Warning NoFiles "no-files" "A directory or a project has no Scheme files."
    Warning MatchLeft "match-left" "A `match` cannot be compiled, and is left to the imported library."
    Warning NotPortable "not-portable" "Under `--portable`, something is left that R5RS lacks."
    Warning BrokenPath "broken-path" "A file that an output loads or includes is not where the output will seek it."
    Warning UnusedSetting "unused-setting" "A key of a settings file has no effect where it stands."
    Warning OtherMatch "other-match" "A `match` is in another language than Wright's, and is left as it is."
    Warning ImportKept "import-kept" "A file still needs its `match` library, so the import stays."
    Warning NotOnTarget "not-on-target" "A target lacks something that decase can neither rewrite nor supply."
    Warning AmbiguousName "ambiguous-name" "Programs that load a file disagree on what a name in it means."
    Warning RecordDefinedLater "record-defined-later" "A Guile record is matched above its definition."
}

impl Code {
    /// Whether it can be a warning, and so be silenced by `--allow`.
    pub fn can_warn(self) -> bool {
        self.severity() == Severity::Warning || self == Self::ElseNotLast
    }

    /// Whether it means that some of a text could not be read at all.
    pub(crate) fn is_syntax_error(self) -> bool {
        use Code::*;
        matches!(
            self,
            UnclosedDelimiter
                | UnexpectedDelimiter
                | MismatchedDelimiter
                | UnterminatedString
                | UnterminatedComment
                | MissingDatum
        )
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
