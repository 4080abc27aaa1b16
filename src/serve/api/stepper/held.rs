//! The parses that are held open, within limits of number and age.

use crate::serve::{
    limits::{Limits, seconds},
    reply::Refusal,
};
use hyper::StatusCode;
use lexhead::search::Stepper;
use std::{
    collections::HashMap,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Instant,
};

pub struct OpenParse {
    pub stepper: Stepper,
    /// For each parse found, how many tasks had run by then.
    pub found_after: Vec<u64>,
}

struct Entry {
    parse: Arc<Mutex<OpenParse>>,
    last_used: Instant,
}

pub struct Steppers {
    entries: Mutex<HashMap<String, Entry>>,
    most: usize,
    lifetime: usize,
}

impl Steppers {
    pub fn new(limits: &Limits) -> Self {
        Self {
            entries: Mutex::default(),
            most: limits.max_steppers,
            lifetime: limits.stepper_timeout,
        }
    }

    pub fn expire(&self) {
        drop(self.live());
    }

    fn live(&self) -> MutexGuard<'_, HashMap<String, Entry>> {
        let mut entries = self.entries.lock().unwrap_or_else(PoisonError::into_inner);
        entries.retain(|_, entry| entry.last_used.elapsed() < seconds(self.lifetime));
        entries
    }

    pub fn insert(&self, id: String, parse: OpenParse) -> Result<(), Refusal> {
        let mut entries = self.live();
        if entries.len() >= self.most {
            return Err(self.full());
        }
        let parse = Arc::new(Mutex::new(parse));
        let last_used = Instant::now();
        entries.insert(id, Entry { parse, last_used });
        Ok(())
    }

    /// So that a request can be refused before it waits for a worker.
    pub fn check_room(&self) -> Result<(), Refusal> {
        (self.live().len() < self.most)
            .then_some(())
            .ok_or_else(|| self.full())
    }

    pub fn get(&self, id: &str) -> Result<Arc<Mutex<OpenParse>>, Refusal> {
        let mut entries = self.live();
        let entry = entries.get_mut(id).ok_or_else(|| self.missing())?;
        entry.last_used = Instant::now();
        Ok(entry.parse.clone())
    }

    pub fn remove(&self, id: &str) -> Result<(), Refusal> {
        self.live()
            .remove(id)
            .map(drop)
            .ok_or_else(|| self.missing())
    }

    fn full(&self) -> Refusal {
        let reason = format!(
            "{} parses are held open, which is the limit (--max-steppers)",
            self.most
        );
        Refusal::new(StatusCode::TOO_MANY_REQUESTS, reason)
    }

    fn missing(&self) -> Refusal {
        let reason = format!(
            "no such parse is open; one is closed after {} s unused (--stepper-timeout)",
            self.lifetime
        );
        Refusal::new(StatusCode::NOT_FOUND, reason)
    }
}
