//! Answers rows a batch at a time: in parallel, in order, and in bounded memory.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use anyhow::Result;
use oracles_io::places::Query;
use rayon::prelude::*;

use crate::console::{Bar, Stats, timed};
use crate::input::Rows;
use crate::kinds::{Index, Opened, Solver};
use crate::settings::Settings;

/// The rows in a batch whose answers are small.
pub(crate) const SMALL_ANSWERS: usize = 1 << 14;
/// The rows in a batch whose answers are whole lines.
pub(crate) const LARGE_ANSWERS: usize = 1 << 8;

/// The rows in a batch whose answers are lists of up to this many POIs.
pub(crate) fn rows_for_lists(longest: usize) -> usize {
    const LINES: usize = 1 << 20;
    (LINES / longest.max(1)).clamp(16, SMALL_ANSWERS)
}

pub(crate) struct Batches<'a, const N: usize> {
    index: &'a dyn Index,
    settings: &'a Settings,
    rows: Rows<N>,
    /// One for each thread, made when that thread first has work.
    solvers: Vec<Option<Box<dyn Solver + 'a>>>,
    pub(crate) stats: Stats,
}

impl<'a, const N: usize> Batches<'a, N> {
    /// Uses as many threads as `--max-memory` has room for.
    pub(crate) fn new(opened: &'a Opened, rows: Rows<N>, settings: &'a Settings) -> Result<Self> {
        let index = &*opened.index;
        let each = index.solver_bytes();
        let spare = settings.spare_memory("a query", index.size_in_bytes() + each)?;
        let more = spare.checked_div(each).unwrap_or(u64::MAX);
        let threads = more.saturating_add(1).min(rayon::current_num_threads() as u64);
        let stats = Stats { load: opened.load_time, ..Stats::default() };
        Ok(Self { index, settings, rows, solvers: (0..threads).map(|_| None).collect(), stats })
    }

    /// Up to `count` more rows' numbers and answers, or `None` at the end.
    ///
    /// # Errors
    /// Names the first row that fails, whatever the number of threads.
    pub(crate) fn next<T: Send>(
        &mut self,
        count: usize,
        answer: impl Fn(&mut dyn Solver, &Query<N>) -> Result<T> + Sync,
    ) -> Result<Option<Vec<(u64, T)>>> {
        let rows = self.rows.take(count)?;
        let Some(last) = rows.last().map(|query| query.row) else { return Ok(None) };
        let share = (rows.len() / (64 * self.solvers.len())).max(1);
        let mut answers: Vec<Option<Result<T>>> = rows.iter().map(|_| None).collect();
        // Shares go out in order, so all the rows before a failure are still answered.
        let shares = Mutex::new(rows.chunks(share).zip(answers.chunks_mut(share)));
        let next_share = || shares.lock().unwrap_or_else(PoisonError::into_inner).next();
        let (failed, bar) = (AtomicBool::new(false), Bar::new());
        let work = |solver: &mut Option<Box<dyn Solver + 'a>>| {
            while let Some((rows, answers)) = next_share() {
                bar.show("answering", rows[0].row, last);
                let solver = solver.get_or_insert_with(|| self.index.solver(self.settings));
                let mut slots = rows.iter().zip(answers);
                if slots.any(|(query, slot)| slot.insert(answer(&mut **solver, query)).is_err()) {
                    failed.store(true, Ordering::Relaxed);
                }
                if failed.load(Ordering::Relaxed) {
                    break;
                }
            }
        };
        timed(&mut self.stats.work, || match &mut self.solvers[..] {
            [only] => work(only),
            several => several.par_iter_mut().for_each(work),
        });
        self.stats.rows = last;
        let numbered = rows.iter().zip(answers.into_iter().flatten()).map(|(query, answer)| {
            Ok((query.row, answer.map_err(|error| self.rows.blame(query.row, error))?))
        });
        numbered.collect::<Result<_>>().map(Some)
    }
}
