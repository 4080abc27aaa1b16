//! The ordered, bounded pipeline behind the commands that are filters.
//!
//! One thread reads items into a queue. Each worker takes whatever is waiting, up to a batch, and
//! turns it into bytes. The worker that holds the next bytes in order writes them, so there is no
//! writer thread to wake, and a lone line is answered at once.

mod progress;
mod queue;
mod stdio;

pub use progress::InputProgress;
pub use stdio::{note, stdout};

use anyhow::Result;
use lexhead::{Tree, input::Record, output::Document};
use progress::Progress;
use queue::Queue;
use std::{
    collections::BTreeMap,
    io::Write,
    sync::{Arc, Mutex},
    thread,
    time::{Duration, Instant},
};

/// As much as the main thread usually has. Trees are walked by recursion.
const STACK_BYTES: usize = 8 << 20;

#[derive(clap::Args)]
pub struct PipelineArgs {
    /// How many sentences to work on at once [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Show no progress on the terminal
    #[arg(short, long)]
    quiet: bool,
}

/// One sentence's worth of work.
pub trait Item: Send + 'static {
    /// Its size in tokens.
    fn weight(&self) -> usize;
}

impl Item for Record {
    fn weight(&self) -> usize {
        self.sentence.tokens.len()
    }
}

impl Item for Tree {
    fn weight(&self) -> usize {
        self.leaves().count()
    }
}

/// What a filter does to its items. Each thread has a worker of its own.
pub trait Job: Sync {
    type Item: Item;
    type Worker: Send;

    fn worker(&self) -> Result<Self::Worker>;

    /// Appends the output of each item, and stops at the first that fails. How items fall into
    /// batches depends on timing, so it must not change their output.
    fn work(
        &self,
        worker: &mut Self::Worker,
        batch: Vec<Self::Item>,
        out: &mut Vec<u8>,
    ) -> Result<()>;
}

pub struct Finished<W> {
    pub workers: Vec<W>,
    /// From when the first worker was ready.
    pub time: Duration,
}

impl PipelineArgs {
    /// Writes the output of all `items` in order or, before failing, that of all up to the fault.
    pub fn run<J: Job>(
        &self,
        job: &J,
        items: impl Iterator<Item = lexhead::Result<J::Item>> + Send + 'static,
        read: Option<InputProgress>,
        mut out: Document<impl Write + Send>,
    ) -> Result<Finished<J::Worker>> {
        let finished = self.stream(job, items, Progress::new(self.quiet, read), &mut out);
        // What came before a fault still makes a whole document.
        let ended = out.finish();
        let finished = finished?;
        ended?;
        Ok(finished)
    }

    fn stream<J: Job>(
        &self,
        job: &J,
        items: impl Iterator<Item = lexhead::Result<J::Item>> + Send + 'static,
        progress: Progress,
        out: impl Write + Send,
    ) -> Result<Finished<J::Worker>> {
        let cores = || thread::available_parallelism().map_or(1, usize::from);
        let threads = self.threads.map_or_else(cores, usize::from);
        let spawner = || thread::Builder::new().stack_size(STACK_BYTES);
        let queue = Arc::new(Queue::new(threads));

        // Not scoped: after a failure, nobody waits for a reader that is blocked on its input.
        let reader = spawner().spawn({
            let queue = Arc::clone(&queue);
            move || queue.fill(items, Item::weight)
        })?;
        let first = job.worker()?;
        let start = Instant::now();
        let writer = Mutex::new(Writer {
            out,
            waiting: BTreeMap::new(),
            written: 0,
            failure: None,
            progress,
        });
        let workers = thread::scope(|scope| {
            let spawn = |_| spawner().spawn_scoped(scope, || serve(job, None, &queue, &writer));
            // If the system refuses a thread, those that it gave do the work.
            let others: Vec<_> = (1..threads).map(spawn).map_while(Result::ok).collect();
            let first = serve(job, Some(first), &queue, &writer);
            let others = others.into_iter().filter_map(|other| rethrow(other.join()));
            first.into_iter().chain(others).collect()
        });
        if let Some(failure) = writer.into_inner().expect("no worker panicked").failure {
            return Err(failure);
        }
        rethrow(reader.join())?;
        let time = start.elapsed();
        Ok(Finished { workers, time })
    }
}

fn rethrow<T>(joined: thread::Result<T>) -> T {
    joined.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// One thread's loop. Its worker is made only once there is work, so short jobs start fast.
fn serve<J: Job>(
    job: &J,
    mut worker: Option<J::Worker>,
    queue: &Queue<J::Item>,
    writer: &Mutex<Writer<impl Write>>,
) -> Option<J::Worker> {
    let _stop = queue.stop_on_panic();
    let mut capacity = 0;
    while let Some((number, batch)) = queue.take() {
        let (items, mut bytes) = (batch.len(), Vec::with_capacity(capacity));
        let result = (worker.take().map_or_else(|| job.worker(), Ok))
            .and_then(|ready| job.work(worker.insert(ready), batch, &mut bytes));
        capacity = bytes.len();
        let mut writer = writer.lock().ok()?;
        writer.accept(
            number,
            Output {
                items,
                bytes,
                result,
            },
        );
        match writer.failure {
            Some(_) => queue.stop(),
            None => queue.mark_written(writer.written),
        }
    }
    worker
}

/// What came of a batch.
struct Output {
    items: usize,
    bytes: Vec<u8>,
    result: Result<()>,
}

struct Writer<W> {
    out: W,
    /// Batches that were done before their turn.
    waiting: BTreeMap<usize, Output>,
    written: usize,
    failure: Option<anyhow::Error>,
    progress: Progress,
}

impl<W: Write> Writer<W> {
    fn accept(&mut self, number: usize, output: Output) {
        self.waiting.insert(number, output);
        if self.failure.is_none() {
            self.failure = self.write_due().err();
        }
    }

    fn write_due(&mut self) -> Result<()> {
        while let Some(output) = self.waiting.remove(&self.written) {
            self.out.write_all(&output.bytes)?;
            self.out.flush()?;
            self.written += 1;
            self.progress.advance(output.items);
            output.result?;
        }
        Ok(())
    }
}
