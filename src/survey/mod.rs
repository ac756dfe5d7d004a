//! The first pass: reads every form, picks those that may need work, and learns the top level.
//!
//! Most files have nothing to rewrite, so no name is looked up until some form looks as if it might.

mod parts;
mod signs;

use std::ops::{ControlFlow, Range};

use bumpalo::Bump;
use parts::Preview;
pub use parts::form_end;
use signs::{Signs, assignment_targets};

use crate::code::SavedNames;
use crate::diagnostic::{Code, Problem, Problems};
use crate::options::{Compare, Options};
use crate::parallel::Crew;
use crate::read::{Bookmark, Reader, Symbol};
use crate::scope::Scope;
use crate::walk::{self, Context, Walked};

/// The forms to walk, and the scope to walk them in.
pub struct Survey<'o> {
    pub context: Context<'o>,
    pub forms: Vec<Bookmark>,
    /// The starts of some lines between forms, at which the work can be shared among the crew.
    pub cuts: Vec<usize>,
    pub crew: Crew,
}

/// The survey, unless there is nothing to rewrite, and the syntax errors.
pub fn survey<'o>(text: &str, options: &'o Options) -> (Option<Survey<'o>>, Vec<Problem>) {
    let mut reader = Reader::new(text, options.fold_case);
    (read_all(&mut reader, options), reader.problems)
}

fn read_all<'o>(reader: &mut Reader<'_>, options: &'o Options) -> Option<Survey<'o>> {
    let (text, start) = (reader.tree.text, reader.bookmark());
    let takes_every_case = options.all || options.compare == Compare::Equal;
    loop {
        let signs = Signs::of(reader.next_form()?, takes_every_case);
        if signs.case || signs.pattern {
            break;
        }
    }
    let threads = parts::threads_for(text, options);
    let crew = Crew::new(threads);
    let mut context = Context {
        options,
        scope: Scope::new(),
        saved: SavedNames::default(),
        problems: Problems::default(),
        rewrites_declarations: false,
    };
    context.scope.in_companion = true;
    for companion in options.companions.iter().filter(|companion| ***companion != *text) {
        let reader = &mut Reader::new(companion, options.fold_case);
        let mut learner = Learner::new(reader, &mut context, false);
        learner.read_to(companion.len());
        learner.finish();
    }
    context.scope.in_companion = false;

    let folding = reader.bookmark().folding;
    reader.seek(start);
    reader.problems.clear();
    let mut learner = Learner::new(reader, &mut context, takes_every_case);
    let cuts = if threads > 1 { learner.read_in_parts(&crew, folding) } else { Vec::new() };
    learner.read_to(text.len());
    let forms = learner.finish();

    let uses_patterns = |form: &(Bookmark, Signs)| {
        let mut uses_patterns = false;
        try_out(reader, form.0, &mut context, |walked| uses_patterns |= walked.uses_patterns);
        uses_patterns
    };
    let rewrites_declarations = !options.keep_declarations
        && forms.iter().any(|form| form.1.declaration)
        && forms.iter().filter(|form| form.1.pattern).any(uses_patterns);
    let takes_every_form = context.scope.has_renamed_case();
    let is_wanted =
        |signs: Signs| takes_every_form || signs.case || signs.pattern || signs.declaration && rewrites_declarations;
    context.rewrites_declarations = rewrites_declarations;
    context.saved.is_script = !text.lines().take(20).any(|line| line.starts_with("#lang "));
    let forms = forms.into_iter().filter(|form| is_wanted(form.1)).map(|form| form.0).collect();
    Some(Survey { context, forms, cuts, crew })
}

/// Declares what a text's top level defines and assigns, and notes where its forms are.
struct Learner<'l, 's, 'o> {
    reader: &'l mut Reader<'s>,
    context: &'l mut Context<'o>,
    takes_every_case: bool,
    forms: Vec<(Bookmark, Signs)>,
    targets: Vec<(Bookmark, Symbol)>,
}

impl<'l, 's, 'o> Learner<'l, 's, 'o> {
    fn new(reader: &'l mut Reader<'s>, context: &'l mut Context<'o>, takes_every_case: bool) -> Self {
        Self { reader, context, takes_every_case, forms: Vec::new(), targets: Vec::new() }
    }

    /// Reads forms until one ends at or after `offset`.
    fn read_to(&mut self, offset: usize) {
        while self.reader.bookmark().offset() < offset {
            self.read_form();
        }
    }

    fn read_form(&mut self) {
        let (bookmark, scope) = (self.reader.bookmark(), &mut self.context.scope);
        let Some(form) = self.reader.next_form().filter(|form| !form.is_atom()) else { return };
        let signs = Signs::of(form, self.takes_every_case);
        scope.declare(form);
        if signs.assignment {
            self.targets.extend(assignment_targets(form).filter_map(|target| Some((bookmark, scope.symbol(target)?))));
        }
        self.forms.push((bookmark, signs));
    }

    /// Returns the cuts that proved to lie between forms. `folding` is likely to be in force at each.
    fn read_in_parts(&mut self, crew: &Crew, folding: bool) -> Vec<usize> {
        let (text, takes_every_case, mut cuts) = (self.reader.tree.text, self.takes_every_case, Vec::new());
        let preview = |part: Range<usize>| (part.end, parts::preview(text, part, folding, takes_every_case));
        let _ = crew.in_order(
            parts::cut(text).into_iter(),
            || preview,
            |(cut, preview)| {
                if let Some(preview) = preview.filter(|preview| preview.start == self.reader.bookmark()) {
                    self.accept(preview);
                }
                let form_end = parts::form_end(text, cut);
                self.read_to(form_end);
                cuts.extend((self.reader.bookmark().offset() == form_end && cut < text.len()).then_some(cut));
                ControlFlow::Continue(())
            },
        );
        cuts
    }

    fn accept(&mut self, preview: Preview) {
        for form in preview.forms {
            if form.defined.is_some_and(|name| self.context.scope.declare_variable(self.reader.tree.text, name)) {
                self.forms.push((form.bookmark, form.signs));
            } else {
                self.reader.seek(form.bookmark);
                self.read_form();
            }
        }
        self.reader.seek(preview.end);
    }

    fn finish(self) -> Vec<(Bookmark, Signs)> {
        let Self { reader, context, forms, mut targets, .. } = self;
        targets.iter().for_each(|target| context.scope.note_assignment(target.1));
        targets.retain(|target| context.scope.depends_on_value_of(target.1));
        // Only a walk can tell a top-level variable from a local one of the same name.
        for in_form in targets.chunk_by(|first, next| first.0 == next.0) {
            let mut assigned = Vec::new();
            if !try_out(reader, in_form[0].0, context, |walked| assigned.extend(walked.assigned)) {
                assigned.extend(in_form.iter().map(|&(bookmark, name)| (name, bookmark.offset())));
            }
            for (name, offset) in assigned {
                if context.scope.depends_on_value_of(name) {
                    context.scope.assign_global(name, offset);
                }
            }
        }
        forms
    }
}

/// Walks a form for what that reveals, and forgets the rest. Returns whether the limits let it see all.
fn try_out(
    reader: &mut Reader<'_>,
    bookmark: Bookmark,
    context: &mut Context<'_>,
    mut note: impl FnMut(Walked<'_>),
) -> bool {
    if let Some(form) = reader.form_at(bookmark) {
        walk::walk(form, &mut Bump::new(), context, &mut note);
    }
    context.saved = SavedNames::default();
    std::mem::take(&mut context.problems).list.iter().all(|problem| problem.code != Code::TooLarge)
}
