//! The bindings in scope, as a stack of frames. Frame 0 is the top level.
//!
//! Names that differ only in case share one chain, because a host that folds case confuses them.

use super::match_libraries::MatchImports;
use super::meaning::{Binding, Meaning, Origin};
use super::table::Groups;
use crate::support::roomy::Roomy;
use crate::syntax::{Dialect, Language, Symbol};

/// The index that ends a chain.
const END: u32 = u32::MAX;

/// What holds for a whole library or program.
#[derive(Clone, Copy)]
pub struct Environment {
    /// The frame of the library, or 0.
    pub floor: u32,
    /// The known names that need no import.
    pub assumed: Groups,
    /// Whether a `case` that no standard library provides is someone else's.
    pub case_may_be_foreign: bool,
    /// With no imports, a file may be included by a library that has only `(scheme base)`.
    pub may_be_included: bool,
    /// Whether the file has Guile's own ways to import.
    pub is_for_guile: bool,
    /// The frame of the innermost `module`.
    pub module: Option<u32>,
    pub match_imports: MatchImports,
}

impl Environment {
    /// The frame of the innermost library or module, or 0.
    pub fn top(&self) -> u32 {
        self.floor.max(self.module.unwrap_or(0))
    }
}

/// The bindings in scope, and the environment of the innermost frame.
#[derive(Clone)]
pub struct Bindings {
    stack: Roomy<Link>,
    /// Where each frame above the top level starts in `stack`, and the environment outside it.
    frames: Vec<(usize, Environment)>,
    /// The start of each chain, by folded name.
    innermost: Vec<u32>,
    pub environment: Environment,
}

/// A binding in its chain.
#[derive(Clone, Copy)]
struct Link {
    binding: Binding,
    folded: Symbol,
    previous: u32,
}

/// Frames that have been taken off, to be put back as they were.
pub struct Frames {
    stack: Vec<Link>,
    frames: Vec<(usize, Environment)>,
    environment: Environment,
}

impl Bindings {
    pub fn new(dialect: Dialect) -> Self {
        let is_scheme = dialect.language == Language::Scheme;
        let environment = Environment {
            floor: 0,
            assumed: Groups::MAX,
            case_may_be_foreign: false,
            may_be_included: is_scheme,
            is_for_guile: false,
            module: None,
            match_imports: if is_scheme { MatchImports::default() } else { MatchImports::RACKET },
        };
        Self { stack: Roomy(Vec::new()), frames: Vec::new(), innermost: Vec::new(), environment }
    }

    pub fn frame(&self) -> u32 {
        self.frames.len() as u32
    }

    pub fn push_frame(&mut self) {
        self.frames.push((self.stack.len(), self.environment));
    }

    pub fn pop_frame(&mut self) {
        let Some((start, outer)) = self.frames.pop() else { return };
        self.environment = outer;
        for link in self.stack.drain(start..).rev() {
            self.innermost[link.folded.index()] = link.previous;
        }
    }

    pub fn push(&mut self, binding: Binding, folded: Symbol) {
        if folded.index() >= self.innermost.len() {
            self.innermost.resize(folded.index() + 256, END);
        }
        let previous = std::mem::replace(&mut self.innermost[folded.index()], self.stack.len() as u32);
        self.stack.push(Link { binding, folded, previous });
    }

    #[inline(always)]
    pub fn has_any(&self, folded: Symbol) -> bool {
        self.innermost.get(folded.index()).is_some_and(|&first| first != END)
    }

    /// The visible bindings of a name in any letter case, innermost first, each with its index.
    #[inline]
    pub fn chain(&self, folded: Symbol) -> impl Iterator<Item = (u32, &Binding)> {
        let mut next = self.innermost.get(folded.index()).copied().unwrap_or(END);
        std::iter::from_fn(move || {
            loop {
                let Link { binding, previous, .. } = self.stack.get(next as usize)?;
                let index = std::mem::replace(&mut next, *previous);
                // A library may import a companion's records by a way that decase cannot follow.
                let is_lent = || {
                    matches!(binding.origin, Origin::Companion | Origin::Declared | Origin::Implied)
                        && matches!(binding.meaning, Meaning::Record(_))
                };
                if binding.frame >= self.environment.floor || is_lent() {
                    return Some((index, binding));
                }
            }
        })
    }

    pub fn get_mut(&mut self, index: u32) -> &mut Binding {
        &mut self.stack[index as usize].binding
    }

    /// Those in the frames above `frame`, outermost first.
    pub fn above(&self, frame: u32) -> impl ExactSizeIterator<Item = &Binding> {
        self.stack[self.end_of(frame)..].iter().map(|link| &link.binding)
    }

    /// All of them, outermost first.
    pub fn all(&self) -> impl DoubleEndedIterator<Item = &Binding> {
        self.stack.iter().map(|link| &link.binding)
    }

    fn end_of(&self, frame: u32) -> usize {
        self.frames.get(frame as usize).map_or(self.stack.len(), |above| above.0)
    }

    pub fn take_frames_above(&mut self, frame: u32) -> Frames {
        let (stack, frames) = (self.stack[self.end_of(frame)..].to_vec(), self.frames[frame as usize..].to_vec());
        let taken = Frames { stack, frames, environment: self.environment };
        while self.frame() > frame {
            self.pop_frame();
        }
        taken
    }

    pub fn put_back(&mut self, taken: Frames) {
        for link in taken.stack {
            self.push(link.binding, link.folded);
        }
        self.frames.extend(taken.frames);
        self.environment = taken.environment;
    }
}
