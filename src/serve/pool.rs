//! The worker threads and their bounded queue.

use super::{
    reply::{Outcome, Refusal},
    settings::Settings,
};
use lexhead::{Model, Parse, Parser, Sentence, search::Method};
use std::{
    collections::VecDeque,
    io, mem,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError},
    thread,
};
use tokio::sync::{oneshot, watch};

/// Room to recurse over the deepest tree that can be read.
pub const STACK: usize = 16 << 20;
/// The guide is much faster on several sentences at once, so small jobs are parsed together up to
/// this many tokens. A large job is parsed in parts of this size, and can be called off between them.
const BATCH_TOKENS: usize = 600;
/// Bounds the queue's memory, whatever the size of its jobs.
const MAX_WAITING_TOKENS: usize = 2_000_000;
/// How many differently set up parsers a worker keeps warm.
const PARSERS: usize = 4;

type Finish = Box<dyn FnOnce(&mut Parser, Vec<Parse>) -> Outcome + Send>;

/// Sentences to parse, if any, and what to do then.
pub struct Job {
    settings: Settings,
    sentences: Vec<Sentence>,
    tokens: usize,
    finish: Finish,
}

impl Job {
    pub fn parse(
        settings: Settings,
        sentences: Vec<Sentence>,
        finish: impl FnOnce(&mut Parser, Vec<Parse>) -> Outcome + Send + 'static,
    ) -> Self {
        Self {
            settings,
            tokens: sentences.iter().map(size).sum(),
            sentences,
            finish: Box::new(finish),
        }
    }

    /// Work other than parsing, on sentences of so many tokens.
    pub fn other(
        settings: Settings,
        tokens: usize,
        work: impl FnOnce(&mut Parser) -> Outcome + Send + 'static,
    ) -> Self {
        Self {
            tokens,
            ..Self::parse(settings, Vec::new(), |parser, _| work(parser))
        }
    }
}

/// A lattice is a batch's worth of work, however few tokens its best path has.
fn size(sentence: &Sentence) -> usize {
    sentence.tokens.len() + sentence.lattice.as_ref().map_or(0, |_| BATCH_TOKENS)
}

/// A job and the way back to its client, which is closed if the client has gone.
type Ticket = (Job, oneshot::Sender<Outcome>);

#[derive(Default)]
struct Queue {
    waiting: Mutex<VecDeque<Ticket>>,
    filled: Condvar,
}

impl Queue {
    fn lock(&self) -> MutexGuard<'_, VecDeque<Ticket>> {
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The next job, with those behind it that can share its batch.
    fn take(&self) -> Vec<Ticket> {
        let mut waiting = (self
            .filled
            .wait_while(self.lock(), |queue| queue.is_empty()))
        .unwrap_or_else(PoisonError::into_inner);
        let (first, mut tokens) = (&waiting[0].0, 0);
        let shares = |(job, _): &&Ticket| {
            tokens += job.tokens;
            tokens <= BATCH_TOKENS
                && !job.sentences.is_empty()
                && job.settings.is_quick()
                && job.settings == first.settings
        };
        let count = waiting.iter().take_while(shares).count();
        waiting.drain(..count.max(1)).collect()
    }
}

/// The workers live as long as the process.
pub struct Pool {
    queue: Arc<Queue>,
    capacity: usize,
    closed: watch::Sender<bool>,
}

impl Pool {
    pub fn start(model: &Model, threads: usize, capacity: usize) -> io::Result<Self> {
        let queue = Arc::new(Queue::default());
        for _ in 0..threads {
            let (model, queue) = (model.clone(), queue.clone());
            (thread::Builder::new().stack_size(STACK)).spawn(move || work(&model, &queue))?;
        }
        Ok(Self {
            queue,
            capacity,
            closed: watch::Sender::new(false),
        })
    }

    /// Dropping the future calls the job off.
    pub async fn run(&self, job: Job) -> Outcome {
        let (answer, mut closed) = (self.enqueue(job)?, self.closed.subscribe());
        tokio::select! {
            biased;
            outcome = answer => outcome.map_err(|_| Refusal::fault())?,
            _ = closed.wait_for(|&closed| closed) => Err(Refusal::busy("the server is shutting down")),
        }
    }

    /// Refuses all jobs that are not yet done.
    pub fn close(&self) {
        self.closed.send_replace(true);
    }

    fn enqueue(&self, job: Job) -> Result<oneshot::Receiver<Outcome>, Refusal> {
        let mut waiting = self.queue.lock();
        waiting.retain(|(_, client)| !client.is_closed());
        let tokens: usize = waiting.iter().map(|(job, _)| job.tokens).sum();
        if waiting.len() >= self.capacity || tokens > MAX_WAITING_TOKENS {
            return Err(Refusal::busy(format!(
                "the queue is full, with {} waiting (--max-queue); try again",
                waiting.len()
            )));
        }
        let (client, answer) = oneshot::channel();
        waiting.push_back((job, client));
        drop(waiting);
        self.queue.filled.notify_one();
        Ok(answer)
    }
}

fn work(model: &Model, queue: &Queue) {
    // The most recently used comes last.
    let mut parsers: Vec<(Settings, Parser)> = Vec::new();
    loop {
        let mut tickets = queue.take();
        tickets.retain(|(_, client)| !client.is_closed());
        let Some(settings) = tickets.first().map(|(job, _)| job.settings.clone()) else {
            continue;
        };
        let warm = parsers.iter().position(|(known, _)| *known == settings);
        let warm = warm.map(|place| parsers.remove(place).1);
        // A panic costs its jobs and its parser, but not the worker.
        let parser = catch_unwind(AssertUnwindSafe(|| {
            match warm.map_or_else(|| Parser::new(model, settings.options.clone()), Ok) {
                Ok(mut parser) => {
                    serve(&mut parser, settings.is_quick(), tickets);
                    Some(parser)
                }
                Err(error) => {
                    let refusal = Refusal::from(error);
                    for (_, client) in tickets {
                        let _ = client.send(Err(refusal.clone()));
                    }
                    None
                }
            }
        }));
        // The other searches may have grown to hundreds of megabytes.
        let is_small = settings.options.search.method == Method::Beam;
        parsers.extend(
            parser
                .ok()
                .flatten()
                .filter(|_| is_small)
                .map(|parser| (settings, parser)),
        );
        parsers.drain(..parsers.len().saturating_sub(PARSERS));
    }
}

fn serve(parser: &mut Parser, is_quick: bool, mut tickets: Vec<Ticket>) {
    let counts = Vec::from_iter(tickets.iter().map(|(job, _)| job.sentences.len()));
    let sentences = tickets
        .iter_mut()
        .flat_map(|(job, _)| mem::take(&mut job.sentences));
    let sentences = Vec::from_iter(sentences);
    let mut parses = Vec::with_capacity(sentences.len());
    while parses.len() < sentences.len() {
        if tickets.iter().all(|(_, client)| client.is_closed()) {
            return;
        }
        let (rest, mut tokens) = (&sentences[parses.len()..], 0);
        let fits = |sentence: &&Sentence| {
            tokens += size(sentence);
            is_quick && tokens <= BATCH_TOKENS
        };
        let count = rest.iter().take_while(fits).count();
        parses.extend(parser.parse_batch(&rest[..count.max(1)]));
    }
    let mut parses = parses.into_iter();
    for ((job, client), count) in tickets.into_iter().zip(counts) {
        let own = Vec::from_iter(parses.by_ref().take(count));
        let placed = (1..).zip(own).map(|(number, parse)| {
            parse.map_err(|cause| Refusal::invalid(format!("sentence {number}: {cause}")))
        });
        let own: Result<Vec<Parse>, Refusal> = placed.collect();
        let _ = client.send(own.and_then(|own| (job.finish)(parser, own)));
    }
}
