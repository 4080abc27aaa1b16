//! The worker threads and their bounded queue.

use super::{
    reply::{Outcome, Refusal},
    settings::Settings,
};
use crossbeam_channel::{Receiver, Sender, unbounded};
use lexhead::{Model, Parse, Parser, Sentence, search::Method};
use std::{
    io, iter, mem,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
    thread,
};
use tokio::{
    runtime::Handle,
    sync::{oneshot, watch},
};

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

/// The jobs that wait. The pool and each worker have a clone.
#[derive(Clone)]
struct Queue {
    tickets: Receiver<Ticket>,
    tokens: Arc<AtomicUsize>,
}

impl Queue {
    /// Accounts for a ticket that has left the channel.
    fn taken(&self, ticket: Ticket) -> Ticket {
        self.tokens.fetch_sub(ticket.0.tokens, Relaxed);
        ticket
    }

    fn try_take(&self) -> Option<Ticket> {
        Some(self.taken(self.tickets.try_recv().ok()?))
    }

    /// The next job, with those behind it that can share its batch. One that was taken but cannot
    /// share it is left in `held`, to come first next time.
    fn batch(&self, held: &mut Option<Ticket>) -> Option<Vec<Ticket>> {
        let first = held
            .take()
            .or_else(|| Some(self.taken(self.tickets.recv().ok()?)))?;
        let can_share = |job: &Job| !job.sentences.is_empty() && job.settings.is_quick();
        let mut tokens = first.0.tokens;
        let mut batch = vec![first];
        while tokens < BATCH_TOKENS
            && can_share(&batch[0].0)
            && let Some(ticket) = self.try_take()
        {
            let job = &ticket.0;
            tokens += job.tokens;
            if tokens > BATCH_TOKENS || !can_share(job) || job.settings != batch[0].0.settings {
                *held = Some(ticket);
                break;
            }
            batch.push(ticket);
        }
        Some(batch)
    }
}

/// The workers live as long as the pool.
pub struct Pool {
    sender: Sender<Ticket>,
    queue: Queue,
    capacity: usize,
    closed: watch::Sender<bool>,
}

impl Pool {
    pub fn start(
        model: &Model,
        threads: usize,
        capacity: usize,
        runtime: &Handle,
    ) -> io::Result<Self> {
        // `enqueue` does the bounding: a bounded channel would allocate all its slots at once.
        let (sender, tickets) = unbounded();
        let queue = Queue {
            tickets,
            tokens: Arc::default(),
        };
        for _ in 0..threads {
            let model = model.clone();
            let (queue, runtime) = (queue.clone(), runtime.clone());
            thread::Builder::new()
                .stack_size(STACK)
                .spawn(move || work(&model, &queue, &runtime))?;
        }
        Ok(Self {
            sender,
            queue,
            capacity,
            closed: watch::Sender::new(false),
        })
    }

    /// Dropping the future calls the job off.
    pub async fn run(&self, job: Job) -> Outcome {
        let answer = self.enqueue(job)?;
        let mut closed = self.closed.subscribe();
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
        if self.is_full() {
            self.drop_called_off();
        }
        if self.is_full() {
            return Err(Refusal::busy(format!(
                "the queue is full, with {} waiting (--max-queue); try again",
                self.sender.len()
            )));
        }
        let (client, answer) = oneshot::channel();
        self.send((job, client));
        Ok(answer)
    }

    fn is_full(&self) -> bool {
        self.sender.len() >= self.capacity || self.queue.tokens.load(Relaxed) > MAX_WAITING_TOKENS
    }

    /// Sends the waiting jobs round once, less those whose clients have gone. Only one thread
    /// enqueues, so they keep their order.
    fn drop_called_off(&self) {
        let waiting = Vec::from_iter(iter::from_fn(|| self.queue.try_take()));
        let wanted = waiting
            .into_iter()
            .filter(|(_, client)| !client.is_closed());
        for ticket in wanted {
            self.send(ticket);
        }
    }

    fn send(&self, ticket: Ticket) {
        self.queue.tokens.fetch_add(ticket.0.tokens, Relaxed);
        self.sender.send(ticket).expect("the pool holds a receiver");
    }
}

fn work(model: &Model, queue: &Queue, runtime: &Handle) {
    // The most recently used comes last.
    let mut parsers: Vec<(Settings, Parser)> = Vec::new();
    let mut held = None;
    while let Some(mut tickets) = queue.batch(&mut held) {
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
                    serve(&mut parser, settings.is_quick(), tickets, runtime);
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

fn serve(parser: &mut Parser, is_quick: bool, mut tickets: Vec<Ticket>, runtime: &Handle) {
    let counts = Vec::from_iter(tickets.iter().map(|(job, _)| job.sentences.len()));
    let sentences = tickets
        .iter_mut()
        .flat_map(|(job, _)| mem::take(&mut job.sentences));
    let mut sentences = Vec::from_iter(sentences).into_iter();
    let mut parses = Vec::with_capacity(sentences.len());
    while sentences.len() > 0 {
        if tickets.iter().all(|(_, client)| client.is_closed()) {
            return;
        }
        let mut tokens = 0;
        let fits = |sentence: &&Sentence| {
            tokens += size(sentence);
            is_quick && tokens <= BATCH_TOKENS
        };
        let count = sentences.as_slice().iter().take_while(fits).count();
        parses.extend(parser.parse_batch(Vec::from_iter(sentences.by_ref().take(count.max(1)))));
    }
    let mut parses = parses.into_iter();
    let answer = |((job, client), count): (Ticket, usize)| {
        let own = Vec::from_iter(parses.by_ref().take(count));
        let placed = (1..).zip(own).map(|(number, parse)| {
            parse.map_err(|cause| Refusal::invalid(format!("sentence {number}: {cause}")))
        });
        let own: Result<Vec<Parse>, Refusal> = placed.collect();
        (client, own.and_then(|own| (job.finish)(parser, own)))
    };
    // As one task, the answers interrupt a worker only once for the thread that writes them.
    let answers = Vec::from_iter(tickets.into_iter().zip(counts).map(answer));
    runtime.spawn(async {
        for (client, outcome) in answers {
            let _ = client.send(outcome);
        }
    });
}
