//! Answers rows a batch at a time: in parallel, in order, and in bounded memory.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError, RwLock};

use anyhow::Result;
use oracles_index::{Error, Index, Located};
use oracles_io::places::{Entry, Query, Site};
use rayon::prelude::*;

use crate::console::{Bar, Stats, timed, warn};
use crate::input::Rows;
use crate::isolated::{IsolatedRows, find_isolated};
use crate::settings::{Opened, Settings};

/// The rows in a batch whose answers are small.
pub(crate) const SMALL_ANSWERS: usize = 1 << 14;
/// The rows in a batch whose answers are whole lines.
pub(crate) const LARGE_ANSWERS: usize = 1 << 8;

/// The rows in a batch whose answers are lists of up to this many items.
pub(crate) fn rows_for_lists(longest: usize) -> usize {
    const LINES: usize = 1 << 20;
    (LINES / longest.max(1)).clamp(16, SMALL_ANSWERS)
}

/// A batch of `count` rows, or a smaller one under `--max-memory`.
pub(crate) fn batch_size(count: usize, index: &Index, settings: &Settings) -> usize {
    match settings.max_memory {
        Some(_) => (count / 32).max(index.concurrent_queries()),
        None => count,
    }
}

/// A row of the input, with its answer.
pub(crate) struct Answered<T> {
    pub(crate) row: u64,
    /// The cells that `--keep` asked for.
    pub(crate) kept: Vec<String>,
    /// `None` if the row was bad, and skipped.
    pub(crate) answer: Option<T>,
}

/// A row's answer, once a thread has got to it. A row that could not be read never gets one.
type Outcome<T> = Option<Result<T, Box<Error>>>;

type Locator = fn(&Index, &Site) -> Result<Located, Error>;

pub(crate) struct Batches<'a, const N: usize> {
    rows: Rows<N>,
    answerer: Answerer<'a>,
    settings: &'a Settings,
    isolated: IsolatedRows,
    pub(crate) stats: Stats,
}

/// What the threads that answer a batch share.
struct Answerer<'a> {
    index: &'a Index,
    locator: Locator,
    skips_bad_rows: bool,
    /// Those that have been given, since each is given only once.
    place_warnings: RwLock<Vec<String>>,
}

impl<'a, const N: usize> Batches<'a, N> {
    pub(crate) fn new(
        opened: &'a Opened,
        rows: Rows<N>,
        skips_bad_rows: bool,
        settings: &'a Settings,
    ) -> Self {
        let answerer = Answerer {
            index: &opened.index,
            locator: |index, site| index.locate(site),
            skips_bad_rows,
            place_warnings: RwLock::default(),
        };
        Self { rows, answerer, settings, isolated: IsolatedRows::default(), stats: opened.stats() }
    }

    /// Has places put on the index by this, in place of [`Index::locate`].
    pub(crate) fn locate_by(&mut self, locator: Locator) {
        self.answerer.locator = locator;
    }

    /// Has each row count as much as this column says.
    pub(crate) fn weigh_by(&mut self, column: &str) -> Result<()> {
        self.rows.weigh_by(column)
    }

    /// Up to `count` more rows with their answers, or `None` at the end.
    ///
    /// # Errors
    /// Names the first row that fails and is not skipped, whatever the number of threads.
    pub(crate) fn next<T: Send>(
        &mut self,
        count: usize,
        answer: impl Fn([Located; N], &Query<N>) -> Result<T, Error> + Sync,
    ) -> Result<Option<Vec<Answered<T>>>> {
        let entries = self.rows.take(batch_size(count, self.answerer.index, self.settings))?;
        if entries.is_empty() {
            return Ok(None);
        }
        let outcomes = timed(&mut self.stats.work, || self.answerer.answer_all(&entries, answer));
        self.stats.rows += entries.len() as u64;
        for warning in self.answerer.index.transform_warnings() {
            self.answerer.warn_once(&warning);
        }
        let settled =
            entries.into_iter().zip(outcomes).map(|(entry, outcome)| self.settle(entry, outcome));
        settled.collect::<Result<_>>().map(Some)
    }

    /// As [`next`](Self::next), and warns of rows whose answer `is_empty` because no path can reach
    /// one of their places.
    pub(crate) fn next_explained<T: Send>(
        &mut self,
        count: usize,
        is_empty: impl Fn(&T) -> bool + Sync,
        answer: impl Fn([Located; N], &Query<N>) -> Result<T, Error> + Sync,
    ) -> Result<Option<Vec<Answered<T>>>> {
        let index = self.answerer.index;
        let batch = self.next(count, |places, query| {
            let answer = answer(places, query)?;
            let isolated = is_empty(&answer).then(|| find_isolated(index, &places)).flatten();
            Ok((answer, isolated))
        })?;
        let explain = |Answered { row, kept, answer }: Answered<(T, Option<String>)>| {
            let (answer, isolated) = answer.unzip();
            if let Some(reason) = isolated.flatten() {
                self.isolated.warn(self.rows.file_name(), row, &reason);
            }
            Answered { row, kept, answer }
        };
        Ok(batch.map(|batch| batch.into_iter().map(explain).collect()))
    }

    /// Turns a row's fault into a warning, or else into the run's error.
    fn settle<T>(&self, entry: Entry<N>, outcome: Outcome<T>) -> Result<Answered<T>> {
        let Entry { row, kept, query, .. } = entry;
        let (fault, is_skipped) = match (query, outcome) {
            (Ok(_), Some(Ok(answer))) => return Ok(Answered { row, kept, answer: Some(answer) }),
            (Ok(_), Some(Err(fault))) => {
                let is_skipped = self.answerer.skips(&fault);
                (self.blame(row, *fault), is_skipped)
            }
            (Ok(_), None) => unreachable!("rows go unanswered only after one that ends the run"),
            (Err(unreadable), _) => {
                (anyhow::Error::from(*unreadable), self.answerer.skips_bad_rows)
            }
        };
        if !is_skipped {
            return Err(fault);
        }
        warn(format_args!("{fault:#}; the row is skipped"));
        Ok(Answered { row, kept, answer: None })
    }

    fn blame(&self, row: u64, fault: Error) -> anyhow::Error {
        let fault = anyhow::Error::from(fault);
        match self.rows.file_name() {
            Some(file) => fault.context(format!("{}, row {row}", file.display())),
            None => fault,
        }
    }
}

impl Answerer<'_> {
    fn answer_all<const N: usize, T: Send>(
        &self,
        entries: &[Entry<N>],
        answer: impl Fn([Located; N], &Query<N>) -> Result<T, Error> + Sync,
    ) -> Vec<Outcome<T>> {
        let workers = if entries.len() == 1 { 1 } else { self.index.concurrent_queries() };
        let share = (entries.len() / (64 * workers)).max(1);
        let last_row = entries.last().map_or(0, |entry| entry.row);
        let mut outcomes: Vec<Outcome<T>> = entries.iter().map(|_| None).collect();
        // Shares go out in order, so all the rows before a failure are still answered.
        let shares = Mutex::new(entries.chunks(share).zip(outcomes.chunks_mut(share)));
        let next_share = || shares.lock().unwrap_or_else(PoisonError::into_inner).next();
        let has_failed = AtomicBool::new(false);
        let bar = Bar::new();

        let can_go_on = |entry: &Entry<N>, outcome: &mut Outcome<T>| {
            let Ok(query) = &entry.query else { return self.skips_bad_rows };
            let answered = self.locate(query).and_then(|places| answer(places, query));
            let can_go_on = answered.as_ref().err().is_none_or(|fault| self.skips(fault));
            *outcome = Some(answered.map_err(Box::new));
            can_go_on
        };
        let work = |_| {
            while let Some((entries, outcomes)) = next_share() {
                bar.show("answering", entries[0].row, last_row);
                if !entries.iter().zip(outcomes).all(|(entry, outcome)| can_go_on(entry, outcome)) {
                    has_failed.store(true, Ordering::Relaxed);
                }
                if has_failed.load(Ordering::Relaxed) {
                    break;
                }
            }
        };
        match workers {
            1 => work(0),
            _ => (0..workers).into_par_iter().for_each(work),
        }
        outcomes
    }

    fn locate<const N: usize>(&self, query: &Query<N>) -> Result<[Located; N], Error> {
        let mut places = [(self.locator)(self.index, &query.sites[0])?; N];
        for (place, site) in places.iter_mut().zip(&query.sites).skip(1) {
            *place = (self.locator)(self.index, site)?;
        }
        places.iter().flat_map(|place| place.warnings()).for_each(|it| self.warn_once(it));
        Ok(places)
    }

    fn warn_once(&self, warning: &str) {
        let is_in = |given: &[String]| given.iter().any(|earlier| earlier == warning);
        if self.place_warnings.read().is_ok_and(|given| is_in(&given)) {
            return;
        }
        let mut given = self.place_warnings.write().unwrap_or_else(PoisonError::into_inner);
        if !is_in(&given) {
            given.push(warning.into());
            warn(warning);
        }
    }

    /// A fault that is not the row's own would come back in every row, so it is never skipped.
    fn skips(&self, fault: &Error) -> bool {
        self.skips_bad_rows && fault.is_bad_place()
    }
}
