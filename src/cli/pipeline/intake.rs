//! The queue between the reader and the workers.
//!
//! A bounded channel would wake the reader for every item taken. Here it sleeps until the queue
//! is half empty, and workers take many items under one lock.

use std::{
    collections::VecDeque,
    sync::{Condvar, Mutex, MutexGuard, PoisonError},
};

const BATCH_ITEMS: usize = 32;
const BATCH_WEIGHT: usize = 600;
/// For each worker, how many batches may be read ahead.
const BATCHES_READ: usize = 16;
/// For each worker, how many batches may be done while an earlier, slow one is not.
const BATCHES_UNWRITTEN: usize = 16;

pub struct Queue<T> {
    state: Mutex<State<T>>,
    has_room: Condvar,
    has_work: Condvar,
    workers: usize,
}

struct State<T> {
    items: VecDeque<(T, usize)>,
    weight: usize,
    /// How many batches were taken, and how many of those are written.
    taken: usize,
    written: usize,
    reader_sleeps: bool,
    sleeping_workers: usize,
    ended: bool,
    stopped: bool,
}

impl<T> Queue<T> {
    pub fn new(workers: usize) -> Self {
        let state = State {
            items: VecDeque::new(),
            weight: 0,
            taken: 0,
            written: 0,
            reader_sleeps: false,
            sleeping_workers: 0,
            ended: false,
            stopped: false,
        };
        Self {
            state: Mutex::new(state),
            has_room: Condvar::new(),
            has_work: Condvar::new(),
            workers,
        }
    }

    /// Queues `items` up to the first error, and then lets the workers finish.
    pub fn fill<E>(
        &self,
        items: impl Iterator<Item = Result<T, E>>,
        weigh: fn(&T) -> usize,
    ) -> Result<(), E> {
        let _end = OnDrop(|| self.announce(|state| state.ended = true));
        for item in items {
            let item = item?;
            // An empty line takes memory too.
            let weight = weigh(&item) + 1;
            let mut state = self.lock();
            state.items.push_back((item, weight));
            state.weight += weight;
            if state.sleeping_workers > 0 && self.may_take(&state) {
                self.has_work.notify_one();
            }
            state.reader_sleeps =
                state.weight > self.capacity() && state.items.len() > self.workers;
            while state.reader_sleeps && !state.stopped {
                state = wait(&self.has_room, state);
            }
            if state.stopped {
                break;
            }
        }
        Ok(())
    }

    /// The next batch and its number. Waits for one item, but never for more.
    pub fn take(&self) -> Option<(usize, Vec<T>)> {
        let mut state = self.lock();
        loop {
            if state.stopped || (state.ended && state.items.is_empty()) {
                self.has_work.notify_all();
                return None;
            }
            if self.may_take(&state) {
                break;
            }
            state.sleeping_workers += 1;
            state = wait(&self.has_work, state);
            state.sleeping_workers -= 1;
        }
        // When little is waiting, leave the other workers their share.
        let share = state.weight.div_ceil(self.workers).min(BATCH_WEIGHT);
        let (mut batch, rest) = (Vec::new(), state.weight - share);
        while state.weight > rest && batch.len() < BATCH_ITEMS {
            let (item, weight) = state.items.pop_front()?;
            state.weight -= weight;
            batch.push(item);
        }
        let runs_low = state.weight <= self.capacity() / 2 || state.items.len() < self.workers;
        if state.reader_sleeps && runs_low {
            state.reader_sleeps = false;
            self.has_room.notify_one();
        }
        state.taken += 1;
        Some((state.taken - 1, batch))
    }

    pub fn mark_written(&self, batches: usize) {
        let mut state = self.lock();
        state.written = batches;
        if state.sleeping_workers > 0 && self.may_take(&state) {
            self.has_work.notify_all();
        }
    }

    /// Gives up on all that is not yet taken.
    pub fn stop(&self) {
        self.announce(|state| state.stopped = true);
    }

    /// Without this, the other threads would wait for ever for the batch of one that panicked.
    pub fn stop_on_panic(&self) -> impl Drop {
        OnDrop(|| {
            if std::thread::panicking() {
                self.stop();
            }
        })
    }

    fn capacity(&self) -> usize {
        self.workers * BATCHES_READ * BATCH_WEIGHT
    }

    fn may_take(&self, state: &State<T>) -> bool {
        !state.items.is_empty() && state.taken - state.written < self.workers * BATCHES_UNWRITTEN
    }

    fn announce(&self, change: impl FnOnce(&mut State<T>)) {
        change(&mut self.lock());
        self.has_work.notify_all();
        self.has_room.notify_all();
    }

    fn lock(&self) -> MutexGuard<'_, State<T>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn wait<'a, T>(signal: &Condvar, state: MutexGuard<'a, T>) -> MutexGuard<'a, T> {
    signal.wait(state).unwrap_or_else(PoisonError::into_inner)
}

struct OnDrop<F: FnMut()>(F);

impl<F: FnMut()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        (self.0)();
    }
}
