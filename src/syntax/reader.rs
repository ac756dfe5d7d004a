//! Builds the tree of each top-level form from its tokens, and reports delimiters that do not pair.

use super::bang;
use super::dialect::Dialect;
use super::lexer::{Lexer, Token};
use super::node::Node;
use super::open::Open;
use super::plain::PlainTokens;
use super::tree::{Comment, CommentKind, Entry, Kind, Tree};
use crate::diagnostic::limits::{form_too_large, too_deep};
use crate::diagnostic::{Checked, Code, Problem};
use crate::support::Span;
use crate::support::limits::{MAX_DEPTH, MAX_READ_ITEMS};

/// After this many syntax errors, the rest of the text is not worth reading.
const MAX_ERRORS: usize = 100;

/// A place between two top-level forms from which reading can start again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Bookmark {
    offset: u32,
    pub folding: bool,
}

impl Bookmark {
    pub fn new(offset: usize, folding: bool) -> Self {
        Self { offset: offset as u32, folding }
    }

    pub fn offset(self) -> usize {
        self.offset as usize
    }
}

/// Reads the top-level forms of a text in turn.
pub struct Reader<'s> {
    lexer: Lexer<'s>,
    folding: bool,
    open: Vec<Open>,
    plain: PlainTokens<'s>,
    /// The last form read; at the end, the comments after the last form.
    pub tree: Tree<'s>,
    pub problems: Vec<Problem>,
}

impl<'s> Reader<'s> {
    pub fn new(text: &'s str, folding: bool) -> Self {
        let dialect = Dialect::of(text);
        Self {
            lexer: Lexer::new(text, dialect),
            folding,
            open: Vec::new(),
            plain: PlainTokens::new(text),
            tree: Tree::new(text, dialect),
            problems: Vec::new(),
        }
    }

    pub fn bookmark(&self) -> Bookmark {
        Bookmark::new(self.lexer.end, self.folding)
    }

    pub fn seek(&mut self, bookmark: Bookmark) {
        (self.lexer.end, self.folding) = (bookmark.offset(), bookmark.folding);
    }

    /// Reads a form again. The errors on the way to it are known already.
    pub fn form_at(&mut self, bookmark: Bookmark) -> Option<Node<'_>> {
        let known = std::mem::take(&mut self.problems);
        self.seek(bookmark);
        self.next_form();
        self.problems = known;
        self.tree.root()
    }

    /// The next well-formed top-level form. Others are passed over and noted in `problems`.
    pub fn next_form(&mut self) -> Option<Node<'_>> {
        loop {
            self.tree.entries.clear();
            self.tree.comments.clear();
            self.tree.folding_directives.clear();
            self.tree.kept.clear();
            self.open.clear();
            let problems = self.problems.len();
            let outcome = self.read_form();
            self.tree.open_ended = self.lexer.open_ended.take();
            self.tree.depends_on_layout = std::mem::take(&mut self.lexer.depends_on_layout);
            self.tree.spaces_in_words = std::mem::take(&mut self.lexer.spaces_in_words);
            match outcome {
                Ok(()) if self.problems.len() == problems => return self.tree.root(),
                Ok(()) if self.problems.len() < MAX_ERRORS => continue,
                Ok(()) => {}
                Err(problem) => self.problems.push(*problem),
            }
            self.lexer.end = self.lexer.text.len();
        }
    }

    /// The last form read, to keep. The next is read into `spare`, an earlier form's tree, if there is one.
    pub fn take_tree(&mut self, spare: Option<Tree<'s>>) -> Tree<'s> {
        let next = spare.unwrap_or_else(|| Tree::new(self.tree.text, self.tree.dialect));
        std::mem::replace(&mut self.tree, next)
    }

    fn read_form(&mut self) -> Checked<()> {
        loop {
            match self.next_token()? {
                Token::Atom(kind) => {
                    let index = self.push(kind);
                    if kind == Kind::Opaque && self.lexer.text[self.lexer.start..].starts_with('@') {
                        self.tree.kept.push(index);
                    }
                }
                Token::Close(closer) => {
                    if !self.close(closer) {
                        return Ok(());
                    }
                }
                Token::Open(kind, closer) => {
                    let index = self.push(kind);
                    if closer == b'}' {
                        self.tree.kept.push(index);
                    }
                    self.begin(Open::List { index, closer })?;
                    continue;
                }
                Token::Mark => {
                    let index = self.push(Kind::Abbreviation);
                    self.push(Kind::Mark);
                    self.begin(Open::Prefix { index })?;
                    continue;
                }
                Token::Prefix(kind) => {
                    let index = self.push(kind);
                    self.begin(Open::Prefix { index })?;
                    continue;
                }
                Token::DatumComment => {
                    let (entries, comments) = (self.tree.entries.len() as u32, self.tree.comments.len() as u32);
                    self.begin(Open::DatumComment { start: self.lexer.start as u32, entries, comments })?;
                    continue;
                }
                Token::Comment(kind) => {
                    let span = self.lexer.span();
                    if let Some(folding) = bang::folding_after(&self.lexer.text[span.range()]) {
                        self.folding = folding;
                        self.tree.folding_directives.push(span);
                    }
                    self.tree.comments.push(Comment::new(span, kind));
                    continue;
                }
                Token::End => return self.open.last().map_or(Ok(()), |&open| self.unfinished(open).fail()),
            }
            if self.finish_datum() {
                return Ok(());
            }
        }
    }

    /// The next token that needs the general reader.
    #[inline(always)]
    fn next_token(&mut self) -> Checked<Token> {
        if let Some(Open::List { .. }) = self.open.last() {
            self.lexer.end = self.plain.read(self.lexer.end, self.folding, &mut self.open, &mut self.tree.entries);
        }
        if self.tree.entries.len() + self.tree.comments.len() > MAX_READ_ITEMS {
            return self.too_large().fail();
        }
        self.lexer.next()
    }

    #[inline(always)]
    fn push(&mut self, kind: Kind) -> u32 {
        self.tree.entries.push(Entry::new(kind, self.lexer.span().range(), self.folding));
        self.tree.entries.len() as u32 - 1
    }

    #[inline(always)]
    fn begin(&mut self, open: Open) -> Checked<()> {
        if self.open.len() >= MAX_DEPTH {
            return too_deep(self.lexer.span()).fail();
        }
        self.open.push(open);
        Ok(())
    }

    #[inline(always)]
    fn end(&mut self, index: u32) {
        let following = self.tree.entries.len();
        self.tree.entries[index as usize].close(self.lexer.end, following);
    }

    /// Ends the innermost list. Returns whether reading this form can go on.
    #[inline(always)]
    fn close(&mut self, found: u8) -> bool {
        loop {
            let open = self.open.pop();
            if !matches!(open, Some(Open::List { closer, .. }) if closer == found) {
                self.report_closer(open);
            }
            match open {
                _ if self.problems.len() >= MAX_ERRORS => return false,
                None => return false,
                Some(Open::List { index, .. }) => {
                    self.end(index);
                    return true;
                }
                Some(_) => {}
            }
        }
    }

    /// Hands a complete datum to what waits for it. Returns whether that ends the form.
    #[inline(always)]
    fn finish_datum(&mut self) -> bool {
        loop {
            match self.open.last() {
                Some(Open::List { .. }) => return false,
                None => return true,
                Some(&Open::Prefix { index }) => self.end(index),
                Some(&Open::DatumComment { start, entries, comments }) => {
                    self.tree.entries.truncate(entries as usize);
                    while self.tree.kept.pop_if(|index| *index >= entries).is_some() {}
                    self.tree.comments.truncate(comments as usize);
                    let span = Span { start: start as usize, end: self.lexer.end };
                    self.tree.comments.push(Comment::new(span, CommentKind::Block));
                    self.open.pop();
                    return false;
                }
            }
            self.open.pop();
        }
    }

    fn opener(&self, open: Open) -> Span {
        match open {
            Open::List { index, .. } | Open::Prefix { index } => {
                Node { tree: &self.tree, index: index as usize }.span()
            }
            Open::DatumComment { start, .. } => Span::at(start as usize, 2),
        }
    }

    #[cold]
    fn too_large(&self) -> Problem {
        form_too_large(self.open.first().map_or(self.lexer.span(), |&open| self.opener(open)), "read")
    }

    #[cold]
    fn report_closer(&mut self, open: Option<Open>) {
        let span = self.lexer.span();
        let found = &self.lexer.text[span.range()];
        let problem = match open {
            None => {
                let help = "remove it, or add the opener that is missing before it";
                Problem::new(Code::UnexpectedDelimiter, span, format!("this `{found}` closes nothing"), help)
            }
            Some(open @ Open::List { closer, .. }) => {
                let help = format!("close it with `{}`", char::from(closer));
                Problem::new(
                    Code::MismatchedDelimiter,
                    self.opener(open),
                    format!("this list is closed by `{found}`"),
                    help,
                )
                .related(span, "closed here")
            }
            Some(open) => self.unfinished(open),
        };
        self.problems.push(problem);
    }

    #[cold]
    fn unfinished(&self, open: Open) -> Problem {
        let span = self.opener(open);
        let Open::List { index, closer } = open else {
            let message = format!("nothing follows this `{}`", &self.lexer.text[span.range()]);
            return Problem::new(Code::MissingDatum, span, message, "put a datum after it, or remove it");
        };
        let help = format!("add the missing `{}`", char::from(closer));
        let problem = Problem::new(Code::UnclosedDelimiter, span, "this list is never closed", help);
        let starts_line = |entry: &&Entry| {
            entry.kind == Kind::List && self.lexer.text[..entry.start as usize].ends_with(['\n', '\r'])
        };
        match self.tree.entries[index as usize + 1..].iter().find(starts_line) {
            Some(next) => problem.related(Span::at(next.start as usize, 1), "it probably should end before this form"),
            None => problem,
        }
    }
}
