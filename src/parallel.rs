//! Shares work among threads without changing the order of its results.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};
use std::thread;

/// Hands `take` the result for each item, in the items' order, until it breaks.
///
/// Each of up to `threads` threads, of which this is one, calls `new_worker` once and then works on
/// whichever item is next. A thread that cannot be started leaves its share to the others.
pub fn in_order<T, R: Send, W: FnMut(T) -> R>(
    items: impl ExactSizeIterator<Item = T> + Send,
    threads: usize,
    new_worker: impl Fn() -> W + Sync,
    take: impl FnMut(R) -> ControlFlow<()> + Send,
) -> ControlFlow<()> {
    let threads = threads.min(items.len());
    let (items, results) = (Mutex::new(items.enumerate()), Mutex::new(Results::new(take)));
    let run = || {
        let mut work = new_worker();
        while let Some((index, item)) = with(&items, Iterator::next) {
            let result = work(item);
            if with(&results, |results| results.add(index, result)).is_break() {
                break;
            }
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads {
            let _ = thread::Builder::new().spawn_scoped(scope, run);
        }
        run();
    });
    with(&results, |results| results.flow)
}

fn with<T, R>(shared: &Mutex<T>, act: impl FnOnce(&mut T) -> R) -> R {
    act(&mut shared.lock().unwrap_or_else(PoisonError::into_inner))
}

struct Results<R, F> {
    take: F,
    taken: usize,
    waiting: BTreeMap<usize, R>,
    flow: ControlFlow<()>,
}

impl<R, F: FnMut(R) -> ControlFlow<()>> Results<R, F> {
    fn new(take: F) -> Self {
        Self { take, taken: 0, waiting: BTreeMap::new(), flow: ControlFlow::Continue(()) }
    }

    fn add(&mut self, index: usize, result: R) -> ControlFlow<()> {
        self.waiting.insert(index, result);
        while self.flow.is_continue()
            && let Some(result) = self.waiting.remove(&self.taken)
        {
            self.taken += 1;
            self.flow = (self.take)(result);
        }
        self.flow
    }
}
