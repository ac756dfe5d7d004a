//! Which libraries a text declares, and which files and libraries it refers to, going by its words alone.

use std::cell::LazyCell;
use std::sync::LazyLock;

use aho_corasick::packed::Searcher;
use memchr::memmem;

use crate::scope::{INCLUSIONS, ImportSet, Inclusion, ModuleParts, Source};
use crate::syntax::{Bookmark, Elements, Kind, Language, Node, Reader, atom, is_delimiter};

/// A text that neither loads a file nor has one of these has an empty outline, and need not be read for it.
const LIBRARY_WORDS: [&str; 6] = ["import", "require", "module", "#lang", "library", "(use"];

/// How a file is tied to others.
#[derive(Clone, Default)]
pub struct Outline {
    pub libraries: Vec<Library>,
    /// The name in Guile's `define-module`, which makes the whole file a library.
    pub module: Option<Source>,
    /// The file in `#lang s-exp "file"`.
    pub(super) language: Option<Source>,
    pub loads: Vec<Load>,
    /// With the offset of the top-level form around each, in order.
    pub imports: Vec<(Source, usize)>,
    /// Whether all of its code is in modules, and so means the same whatever loads it.
    pub is_closed: bool,
}

/// A `library` or `module` form.
#[derive(Clone)]
pub struct Library {
    pub name: Source,
    pub(super) form: Bookmark,
    /// Its node in that top-level form.
    pub(super) index: usize,
    pub(super) offset: usize,
    /// Whether it is Racket's `module+`, of which several with one name make one module.
    pub(super) is_piece: bool,
}

/// A `load` or `include` of a file with a literal name.
#[derive(Clone)]
pub struct Load {
    pub path: String,
    /// Where the name stands.
    pub offset: usize,
    pub way: Inclusion,
    /// The top-level form that the definitions stay within, unless they are global.
    pub within: Option<usize>,
    /// The library that includes the file, by its place in the outline.
    pub library: Option<usize>,
}

impl Outline {
    pub fn of(text: &str, fold_case: bool) -> Self {
        let may_refer = has_word(text, |at| is_library_word(&text[at..]) || precedes_name(&text[at..]));
        if may_refer { Self::read(text, fold_case) } else { Self::default() }
    }

    /// The same, without a look for the words first.
    pub(super) fn read(text: &str, fold_case: bool) -> Self {
        let (mut outline, mut reader) = (Self::default(), Reader::new(text, fold_case));
        let language = text.lines().take(20).find_map(|line| line.strip_prefix("#lang s-exp "));
        outline.language = language
            .and_then(|path| Some(Source::ModuleFile(path.trim().strip_prefix('"')?.split('"').next()?.to_owned())));
        outline.imports.extend(outline.language.clone().map(|source| (source, 0)));
        let mut has_other_code = false;
        loop {
            let (bookmark, libraries) = (reader.bookmark(), outline.libraries.len());
            let Some(form) = reader.next_form() else { break };
            outline.note_form(form, bookmark);
            let is_library = outline.libraries.get(libraries).is_some_and(|library| library.index == 0)
                && form.head().is_some_and(|head| head.text().ends_with("library"));
            has_other_code |= form.is_list() && !is_library;
        }
        outline.is_closed =
            !has_other_code || outline.module.is_some() || reader.tree.dialect.language != Language::Scheme;
        outline
    }

    fn note_form(&mut self, form: Node<'_>, bookmark: Bookmark) {
        let (mut quoted_until, mut library_until) = (0, 0);
        for node in form.subtree().filter(|node| node.is_list()) {
            let Some(head) = node.head().filter(|head| head.is_symbol() && node.index >= quoted_until) else {
                continue;
            };
            let is_in_library = node.index < library_until;
            match &*head.name() {
                "quote" | "quasiquote" => quoted_until = node.after(),
                "library" | "define-library" | "module" | "module+" | "module*" => {
                    if !is_in_library && node.items().nth(2).is_some() {
                        self.note_library(node, bookmark);
                        library_until = node.after();
                    }
                }
                word @ ("import" | "import-only" | "use-modules" | "define-module" | "require" | "local-require"
                | "use" | "require-extension" | "require-library") => self.note_import(word, node, bookmark),
                word => self.note_load(
                    word,
                    node.items().rest(),
                    (node.index > 0).then_some(bookmark.offset()),
                    is_in_library,
                ),
            }
        }
    }

    fn note_library(&mut self, node: Node<'_>, form: Bookmark) {
        let (parts, offset) = (ModuleParts::of(node), node.span().start);
        let name = parts.name.map_or(Source::Anonymous(offset), Source::library);
        let is_piece = node.head().is_some_and(|head| head.text() == "module+");
        self.libraries.push(Library { name, form, index: node.index, offset, is_piece });
        self.imports.extend(parts.language().map(|source| (source, form.offset())));
        if let Some(file) = parts.body_file() {
            self.note_load("include", file.alone(), Some(form.offset()), true);
        }
    }

    /// `around` is the offset of the top-level form that the word stands within, if it does.
    fn note_load(&mut self, word: &str, operands: Elements<'_>, around: Option<usize>, is_in_library: bool) {
        for file in operands.take_while(|file| file.kind() == Kind::String) {
            let (Some(way), Some(path)) = (Inclusion::named(word), atom::string_value(file.text())) else { return };
            let within = if way.is_textual { around } else { None };
            let library = (way.is_textual && is_in_library).then(|| self.libraries.len() - 1);
            self.loads.push(Load { path, offset: file.span().start, way, within, library });
        }
    }

    fn note_import(&mut self, word: &str, node: Node<'_>, form: Bookmark) {
        if word == "define-module" && self.module.is_none() {
            self.module = node.items().nth(1).map(Source::library);
        }
        for (ImportSet { source, .. }, _) in ImportSet::all_in(word, node) {
            // Any other `require` names one of the host's collections, or a feature of SLIB.
            let is_ours = !word.ends_with("require") || !matches!(source, Source::Library(_)) || self.declares(&source);
            if is_ours && !source.is_standard() && !source.is_match_library() {
                self.imports.push((source, form.offset()));
            }
        }
    }

    /// The names of the libraries in the file.
    pub fn declared(&self) -> impl Iterator<Item = &Source> {
        self.libraries.iter().map(|library| &library.name).chain(&self.module)
    }

    pub fn declares(&self, library: &Source) -> bool {
        self.declared().any(|name| name == library)
    }

    /// Whether a word that brings in a file stands before a string or a comment. If not, the outline has no loads.
    pub fn may_load(text: &str) -> bool {
        // Chicken's `(module name exports "file")`.
        let last_file = LazyCell::new(|| memmem::rfind(text.as_bytes(), b"\")"));
        let names_file =
            |at: usize| text[..at].ends_with('(') && text[at..].starts_with("module ") && *last_file > Some(at);
        has_word(text, |at| if is_library_word(&text[at..]) { names_file(at) } else { precedes_name(&text[at..]) })
    }
}

fn is_library_word(text: &str) -> bool {
    LIBRARY_WORDS.iter().any(|word| text.starts_with(word))
}

/// Whether the word at the start of `text` stands before a string or a comment.
fn precedes_name(text: &str) -> bool {
    let word = text.bytes().take(40).take_while(|&byte| byte.is_ascii() && !is_delimiter(byte));
    let after = text[word.count()..].trim_start();
    ["\"", ";", "#|", "#;"].iter().any(|start| after.starts_with(start))
}

/// Whether a word for a library or for loading stands at an offset that `is_wanted`. One pass seeks all the words.
fn has_word(text: &str, is_wanted: impl Fn(usize) -> bool) -> bool {
    static WORDS: LazyLock<Option<Searcher>> = LazyLock::new(|| {
        let loading = || INCLUSIONS.iter().flat_map(|way| way.words.split(' '));
        // `load` finds `primitive-load` too.
        let shortest = loading().filter(|word| !loading().any(|part| part != *word && word.contains(part)));
        let in_each_case = shortest.flat_map(|word| [word.to_owned(), word.to_uppercase()]);
        Searcher::new(in_each_case.chain(LIBRARY_WORDS.map(str::to_owned)))
    });
    // Some processors cannot make this search, and there every text is read.
    WORDS.as_ref().is_none_or(|words| words.find_iter(text).any(|found| is_wanted(found.start())))
}
