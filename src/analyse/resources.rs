//! What the searches of one run may use between them, and how much they have used.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::machine;
use crate::limits::FORMULA_STACK;

/// Why a search was cut short.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Limit {
    Memory,
    Markings,
    Time,
    Interrupt,
    /// The run that a contest formula asks for could only lie beyond a `cutoff`.
    Cutoff,
}

/// The bounds that the user asks for. `None` leaves one to the machine.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bounds {
    pub threads: Option<usize>,
    /// For the whole process.
    pub memory: Option<u64>,
    /// For each search.
    pub markings: Option<u64>,
    pub time: Option<Duration>,
}

#[derive(Debug)]
pub(crate) struct Resources {
    bounds: Bounds,
    deadline: Option<Instant>,
    /// `None` if there is one thread.
    pool: Option<ThreadPool>,
    /// What the searches may hold between them.
    memory: u64,
    held: AtomicU64,
    stored: AtomicU64,
    interrupted: AtomicBool,
}

impl Resources {
    /// The clock starts here, and memory is measured.
    pub fn new(bounds: Bounds) -> Self {
        let threads = bounds.threads.unwrap_or_else(machine::default_threads);
        let pool = ThreadPoolBuilder::new().num_threads(threads).stack_size(FORMULA_STACK);
        Self {
            bounds,
            deadline: bounds.time.and_then(|time| Instant::now().checked_add(time)),
            // Where no thread can be started, one will do.
            pool: (threads > 1).then(|| pool.build().ok()).flatten(),
            memory: machine::memory_left(bounds.memory, threads),
            held: AtomicU64::new(0),
            stored: AtomicU64::new(0),
            interrupted: AtomicBool::new(false),
        }
    }

    pub fn threads(&self) -> usize {
        self.pool.as_ref().map_or(1, ThreadPool::current_num_threads)
    }

    /// Runs a job on one of our threads, from which handing work to the others is cheap.
    pub(super) fn install<R: Send>(&self, job: impl FnOnce() -> R + Send) -> R {
        match &self.pool {
            Some(pool) => pool.install(job),
            None => job(),
        }
    }

    /// Does the jobs side by side, and starts them in order.
    pub fn share<T: Send>(
        &self,
        jobs: impl Iterator<Item = T> + Send,
        work: impl Fn(T) + Send + Sync,
    ) {
        match &self.pool {
            Some(pool) => pool.install(|| jobs.par_bridge().for_each(work)),
            None => jobs.for_each(work),
        }
    }

    pub fn interrupt(&self) {
        self.interrupted.store(true, Relaxed);
    }

    /// Whether work may go on.
    pub fn poll(&self) -> Result<(), Limit> {
        if self.interrupted.load(Relaxed) {
            Err(Limit::Interrupt)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Limit::Time)
        } else {
            Ok(())
        }
    }

    pub(super) fn max_markings(&self) -> usize {
        self.bounds.markings.and_then(|most| most.try_into().ok()).unwrap_or(usize::MAX)
    }

    /// Whether so many more bytes would fit.
    pub fn has_room_for(&self, bytes: usize) -> bool {
        self.bytes_held().saturating_add(bytes as u64) <= self.memory
    }

    pub(super) fn take(&self, bytes: usize) -> Result<(), Limit> {
        let more = |held: u64| held.checked_add(bytes as u64).filter(|&held| held <= self.memory);
        self.held.fetch_update(Relaxed, Relaxed, more).map(drop).map_err(|_| Limit::Memory)
    }

    pub(super) fn give_back(&self, bytes: usize) {
        self.held.fetch_sub(bytes as u64, Relaxed);
    }

    pub(super) fn count_stored(&self, markings: usize) {
        self.stored.fetch_add(markings as u64, Relaxed);
    }

    pub fn bytes_held(&self) -> u64 {
        self.held.load(Relaxed)
    }

    /// By all searches so far.
    pub fn markings_stored(&self) -> u64 {
        self.stored.load(Relaxed)
    }
}
