//! The first pass: reads every form, picks those that may need work, and learns the top level.
//!
//! Most files have nothing to rewrite, so no name is looked up until some form looks as if it might.

use bumpalo::Bump;

use crate::code::{Builder, SavedNames};
use crate::diagnostic::Problem;
use crate::options::{Compare, Options};
use crate::read::{Bookmark, Kind, Node, Reader, Symbol};
use crate::scope::Scope;
use crate::walk::{self, Context, Walked};

/// The forms to walk, and the scope to walk them in.
pub struct Survey<'o> {
    pub context: Context<'o>,
    pub forms: Vec<Bookmark>,
}

/// What a form seems to hold, going by its text alone.
#[derive(Clone, Copy, Default)]
struct Signs {
    case: bool,
    pattern: bool,
    declaration: bool,
    assignment: bool,
}

/// The survey, unless there is nothing to rewrite, and the syntax errors.
pub fn survey<'o>(text: &str, options: &'o Options) -> (Option<Survey<'o>>, Vec<Problem>) {
    let mut reader = Reader::new(text, options.fold_case);
    (read_all(&mut reader, options), reader.problems)
}

fn read_all<'o>(reader: &mut Reader<'_>, options: &'o Options) -> Option<Survey<'o>> {
    let start = reader.bookmark();
    let takes_every_case = options.all || options.compare == Compare::Equal;
    loop {
        let signs = signs(reader.next_form()?, takes_every_case);
        if signs.case || signs.pattern {
            break;
        }
    }
    let mut context = Context {
        options,
        scope: Scope::new(),
        saved: SavedNames::default(),
        problems: Vec::new(),
        rewrites_declarations: false,
    };
    context.scope.in_companion = true;
    for companion in options.companions.iter().filter(|companion| ***companion != *reader.tree.text) {
        learn(&mut Reader::new(companion, options.fold_case), &mut context, false);
    }
    context.scope.in_companion = false;
    reader.seek(start);
    reader.problems.clear();
    let forms = learn(reader, &mut context, takes_every_case);

    let rewrites_declarations = !options.keep_declarations
        && forms.iter().any(|form| form.1.declaration)
        && forms
            .iter()
            .filter(|form| form.1.pattern)
            .any(|form| try_out(reader, form.0, &mut context, |walked| walked.uses_patterns));
    let takes_every_form = context.scope.has_renamed_case();
    let is_wanted =
        |signs: Signs| takes_every_form || signs.case || signs.pattern || signs.declaration && rewrites_declarations;
    context.rewrites_declarations = rewrites_declarations;
    context.saved.is_script = !reader.tree.text.lines().take(20).any(|line| line.starts_with("#lang "));
    Some(Survey { context, forms: forms.into_iter().filter(|form| is_wanted(form.1)).map(|form| form.0).collect() })
}

/// Declares what the top level defines and assigns, and returns where its forms are.
fn learn(reader: &mut Reader<'_>, context: &mut Context<'_>, takes_every_case: bool) -> Vec<(Bookmark, Signs)> {
    let (mut forms, mut targets) = (Vec::new(), Vec::<(Bookmark, Symbol)>::new());
    loop {
        let bookmark = reader.bookmark();
        let Some(form) = reader.next_form() else { break };
        let signs = signs(form, takes_every_case);
        context.scope.declare(form);
        if signs.assignment {
            targets
                .extend(assignment_targets(form).filter_map(|target| Some((bookmark, context.scope.symbol(target)?))));
        }
        forms.push((bookmark, signs));
    }
    targets.iter().for_each(|target| context.scope.note_assignment(target.1));
    targets.retain(|target| context.scope.depends_on_value_of(target.1));
    targets.dedup_by_key(|target| target.0);
    // Only a walk can tell a top-level variable from a local one of the same name.
    for (bookmark, _) in targets {
        for (name, offset) in try_out(reader, bookmark, context, |walked| walked.assigned.to_vec()) {
            if context.scope.depends_on_value_of(name) {
                context.scope.assign_global(name, offset);
            }
        }
    }
    forms
}

/// Walks a form for what that reveals, and forgets the rest.
fn try_out<T: Default>(
    reader: &mut Reader<'_>,
    bookmark: Bookmark,
    context: &mut Context<'_>,
    read: impl FnOnce(Walked<'_>) -> T,
) -> T {
    let arena = Bump::new();
    let found = reader.form_at(bookmark).map(|form| read(walk::walk(form, Builder(&arena), context)));
    (context.saved, context.problems) = (SavedNames::default(), Vec::<Problem>::new());
    found.unwrap_or_default()
}

fn signs(form: Node<'_>, takes_every_case: bool) -> Signs {
    let mut signs = Signs::default();
    for (list, head) in form.headed_lists() {
        let text = &form.tree.text.as_bytes()[head.span().range()];
        let ends_with = |suffix: &[u8]| {
            text.len().checked_sub(suffix.len()).is_some_and(|start| text[start..].eq_ignore_ascii_case(suffix))
        };
        // An import may have given any of these names a prefix.
        match text.last().map(u8::to_ascii_lowercase) {
            _ if head.kind() == Kind::EscapedSymbol => {
                signs = Signs { case: true, pattern: true, declaration: true, assignment: true }
            }
            Some(b'e') if ends_with(b"case") => {
                signs.case = signs.case || text != b"syntax-case" && (takes_every_case || !is_plain_case(list))
            }
            Some(b'e') => signs.declaration |= ends_with(b"declare") || ends_with(b"define-integrable"),
            Some(b'*') => signs.pattern |= ends_with(b"case*"),
            Some(b'r') => signs.pattern |= ends_with(b"define-algebraic-matcher"),
            Some(b'!') => signs.assignment |= ends_with(b"set!"),
            Some(b't') => signs.assignment |= ends_with(b"fluid-let"),
            // An import may be renaming the arrow.
            Some(b'>') => signs.case |= text == b"=>",
            _ => {}
        }
    }
    signs
}

/// Whether a `case` is certainly well-formed R5RS.
fn is_plain_case(form: Node<'_>) -> bool {
    let mut clauses = form.items().skip(2).peekable();
    let mut is_plain = clauses.peek().is_some();
    while let Some(clause) = clauses.next() {
        let mut parts = clause.items();
        is_plain &= parts.next().is_some_and(|data| data.is_list() || clauses.peek().is_none())
            && parts.next().is_some_and(|first| first.kind() != Kind::EscapedSymbol && !first.text().ends_with("=>"));
    }
    is_plain
}

fn assignment_targets(form: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    form.headed_lists().flat_map(|(list, head)| {
        let (name, operand) = (crate::read::atom::fold(&head.name()).into_owned(), list.items().nth(1));
        let variable = operand.filter(|_| name.ends_with("set!"));
        let bindings = operand.filter(|_| name.ends_with("fluid-let")).into_iter().flat_map(Node::items);
        variable.into_iter().chain(bindings.filter_map(Node::head))
    })
}
