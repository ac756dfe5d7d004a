//! What is known while the code for one form is written.

use std::cell::Cell;

use crate::code::{Builder, Expr, List, Place, Temp};
use crate::matching::decision::Label;
use crate::matching::path::Path;
use crate::matching::test::Test;
use crate::matching::tuning::Settings;
use crate::syntax::Node;

/// Writes the code for the decision of one form.
pub struct Lowerer<'a> {
    pub(super) build: Builder<'a>,
    pub(super) settings: Settings,
    /// What an exit to each label comes to.
    targets: &'a mut [Target<'a>],
    /// The user's variables that are bound at some exit.
    pub(super) bound: &'a [Node<'a>],
    /// The parts that have names here, the innermost last.
    pub(super) named: List<'a, &'a Path<'a>>,
    /// The tests that have passed on the way here.
    pub(super) passed: List<'a, Test<'a>>,
    /// How deeply the code here is nested.
    pub(super) depth: usize,
    /// How many procedures, loops and variables of the user's are around it. Code from outside must not move under those.
    pub(super) enclosures: usize,
    /// Whether the code here is to give a list if it succeeds, and `#f` if it fails.
    pub(super) is_finding: bool,
    /// At most how many more rows can fail late by a guard.
    pub(super) guards_to_come: usize,
}

/// What an exit comes to.
#[derive(Clone, Copy)]
pub enum Target<'a> {
    /// Code that is small enough to stand at every exit.
    Copy(Expr<'a>),
    Procedure(&'a Temp<'a>),
    /// The values, as a list.
    List,
    /// The only value, as it is.
    Value,
    Later(&'a Later<'a>),
}

/// The exits to some code that has not been written yet. What they come to depends on how many there are.
pub struct Later<'a> {
    pub place: Place<'a>,
    /// The enclosures around that code.
    pub enclosures: usize,
    pub exits: Cell<usize>,
    /// Whether some exit is in a further enclosure.
    pub is_enclosed: Cell<bool>,
    /// Set if the user's name for the exit can be that of the procedure for the code.
    pub offer: Cell<Option<Offer<'a>>>,
}

/// A `(=> fail)` and its body.
#[derive(Clone, Copy)]
pub struct Offer<'a> {
    pub name: Node<'a>,
    pub body: Expr<'a>,
    /// Holds the body, within a `let` for the name unless the procedure has that name already.
    pub place: &'a Place<'a>,
}

impl<'a> Lowerer<'a> {
    pub fn new(build: Builder<'a>, settings: Settings, labels: usize, bound: &'a [Node<'a>], guards: usize) -> Self {
        let targets = build.0.alloc_slice_fill_copy(labels, Target::Copy(Expr::Unspecified));
        Self {
            build,
            settings,
            targets,
            bound,
            named: List::new_in(build.0),
            passed: List::new_in(build.0),
            depth: 0,
            enclosures: 0,
            is_finding: false,
            guards_to_come: guards,
        }
    }

    pub(super) fn target(&self, label: Label) -> Target<'a> {
        self.targets[label.0]
    }

    /// Says what the exits to `label` come to from now on, and returns what they came to before.
    pub(super) fn aim(&mut self, label: Label, target: Target<'a>) -> Target<'a> {
        std::mem::replace(&mut self.targets[label.0], target)
    }

    /// Runs `write` for code within an enclosure.
    pub(super) fn enclosed(&mut self, write: impl FnOnce(&mut Self) -> Expr<'a>) -> Expr<'a> {
        let was_finding = std::mem::take(&mut self.is_finding);
        self.enclosures += 1;
        let code = write(self);
        self.is_finding = was_finding;
        self.enclosures -= 1;
        code
    }
}
