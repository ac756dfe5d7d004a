//! Shares work among threads without changing the order of its results.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError, mpsc};

use rayon_core::{ThreadPool, ThreadPoolBuilder};

/// The calling thread, and some helpers.
pub struct Workers(Option<ThreadPool>);

impl Workers {
    /// If the helpers cannot be started, the calling thread works alone.
    pub fn new(threads: usize) -> Self {
        Self((threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads - 1).build().ok()).flatten())
    }

    /// Whether the calling thread has no helpers.
    pub fn is_alone(&self) -> bool {
        self.0.is_none()
    }

    /// Makes the items on the calling thread, while a helper hands each to `take`. Only a few are made ahead.
    pub fn pipe<T: Send>(&self, items: impl Iterator<Item = T>, take: impl FnMut(T) + Send) {
        let Some(pool) = &self.0 else { return items.for_each(take) };
        let (sender, receiver) = mpsc::sync_channel(2);
        pool.in_place_scope(move |scope| {
            scope.spawn(|_| receiver.into_iter().for_each(take));
            for item in items {
                // It fails only if the helper has panicked, which the scope passes on.
                let _ = sender.send(item);
            }
            drop(sender);
        });
    }

    /// Hands `take` the result for each item, in the items' order, until it breaks.
    ///
    /// Each thread calls `new_worker` once, and then works on whichever item is next.
    pub fn in_order<T, R: Send, W: FnMut(T) -> R>(
        &self,
        items: impl Iterator<Item = T> + Send,
        new_worker: impl Fn() -> W + Sync,
        take: impl FnMut(R) -> ControlFlow<()> + Send,
    ) -> ControlFlow<()> {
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
        match &self.0 {
            Some(pool) => pool.in_place_scope(|scope| {
                (0..pool.current_num_threads()).for_each(|_| scope.spawn(|_| run()));
                run();
            }),
            None => run(),
        }
        with(&results, |results| results.flow)
    }
}

fn with<T, R>(shared: &Mutex<T>, act: impl FnOnce(&mut T) -> R) -> R {
    act(&mut shared.lock().unwrap_or_else(PoisonError::into_inner))
}

/// Holds back the results that are finished before their turn.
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
