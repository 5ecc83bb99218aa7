//! Runs a build's stages in parallel, within its limits.

use std::sync::atomic::{AtomicU64, Ordering};

use graph::Reporter;
use rayon::prelude::*;

use crate::ZoneError;

const BATCH: usize = 64;

#[derive(Clone, Debug)]
pub(crate) struct Work<'a> {
    pub max_memory: u64,
    pub reporter: Reporter<'a>,
}

impl Default for Work<'_> {
    fn default() -> Self {
        Self { max_memory: u64::MAX, reporter: Reporter::default() }
    }
}

/// A list for each of some things, end to end.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Rows<T> {
    starts: Vec<u32>,
    pub items: Vec<T>,
}

impl<T> Rows<T> {
    /// Sorts `items` into `count` rows, keeping their order within each.
    pub(crate) fn group(count: usize, items: impl Iterator<Item = (u32, T)> + Clone) -> Self
    where
        T: Copy + Default,
    {
        let mut starts = vec![0_u32; count + 2];
        items.clone().for_each(|item| starts[item.0 as usize + 2] += 1);
        (1..starts.len()).for_each(|row| starts[row] += starts[row - 1]);
        let mut sorted = vec![T::default(); starts[count + 1] as usize];
        for (row, item) in items {
            sorted[starts[row as usize + 1] as usize] = item;
            starts[row as usize + 1] += 1;
        }
        starts.pop();
        Self { starts, items: sorted }
    }

    #[inline]
    pub(crate) fn range(&self, row: u32) -> std::ops::Range<usize> {
        self.starts[row as usize] as usize..self.starts[row as usize + 1] as usize
    }

    #[inline]
    pub(crate) fn row(&self, row: u32) -> &[T] {
        &self.items[self.range(row)]
    }

    pub(crate) fn sort_each_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K + Sync)
    where
        T: Send,
    {
        let mut rest = &mut self.items[..];
        let rows = self
            .starts
            .windows(2)
            .filter_map(|ends| rest.split_off_mut(..(ends[1] - ends[0]) as usize));
        rows.collect::<Vec<_>>().into_par_iter().for_each(|row| row.sort_unstable_by_key(&key));
    }

    #[cfg(feature = "serde")]
    pub(crate) fn is_sound(&self, rows: usize, is_sound: impl Fn(&T) -> bool) -> bool {
        self.starts.len() == rows + 1
            && graph::bulk::are_row_starts(&self.starts, self.items.len())
            && self.items.iter().all(is_sound)
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.starts[..]) + size_of_val(&self.items[..])
    }
}

impl Work<'_> {
    /// Makes `count` rows. `fill` appends a row's items, with scratch memory from `make`.
    pub(crate) fn rows<T: Send, S: Send>(
        &self,
        stage: &'static str,
        count: usize,
        make: impl Fn() -> S + Sync,
        fill: impl Fn(&mut S, u32, &mut Vec<T>) + Sync,
    ) -> Result<Rows<T>, ZoneError> {
        let step = self.reporter.stage(stage, count.div_ceil(BATCH))?;
        let total = AtomicU64::new(0);
        let scratch = graph::Pool::default();
        let batch = |first: usize| {
            let mut items = Vec::new();
            let mut sizes = Vec::with_capacity(BATCH);
            scratch.with(&make, |scratch| {
                for row in first..count.min(first + BATCH) {
                    fill(scratch, row as u32, &mut items);
                    sizes.push(items.len() as u32);
                }
            });
            items.shrink_to_fit();
            // The items are held twice while they are joined, and numbered in 31 bits.
            let each = 2 * size_of::<T>() as u64;
            let limit = self.max_memory.min(each << 31);
            let needed = each
                * (items.len() as u64 + total.fetch_add(items.len() as u64, Ordering::Relaxed));
            if needed > limit {
                return Err(ZoneError::Memory { needed, limit });
            }
            step()?;
            Ok((items, sizes))
        };
        let batches: Vec<_> =
            (0..count).into_par_iter().step_by(BATCH).map(batch).collect::<Result<_, _>>()?;
        let mut rows =
            Rows { starts: vec![0], items: Vec::with_capacity(total.into_inner() as usize) };
        for (items, ends) in batches {
            rows.starts.extend(ends.iter().map(|end| rows.items.len() as u32 + end));
            rows.items.extend(items);
        }
        Ok(rows)
    }
}
