use std::sync::Arc;

use graph::{NodeId, Place, Pool, Space, large};
use rayon::prelude::*;
use ssad::Search;

use super::{Layers, RowNumbers, Table};
use crate::BuildError;
use crate::settings::Settings;
use crate::steps::PackedSteps;

/// Layers are searched this many at a time, and then written into the rows together.
const BATCH: usize = 16;
/// The rows that one task writes.
const CHUNK: usize = 4096;
const UNKNOWN: u32 = u32::MAX;

impl Layers {
    /// The most memory that building this many layers takes, beyond each thread's search.
    pub(crate) fn build_bytes(space: &Space, layers: usize) -> usize {
        let cell_bits = 48 + 64usize.div_ceil(64 / space.step_bits() as usize);
        let columns = (layers + layers.min(BATCH)) * cell_bits / 8;
        space.node_count().saturating_mul(columns + 12 * rayon::current_num_threads())
    }

    /// One layer for each list of at most `MOST_LEADERS` leaders, which are at `place`.
    pub(crate) fn build(
        settings: &Settings<'_>,
        leaders: Vec<Vec<u32>>,
        place: impl Fn(u32) -> Place + Sync,
    ) -> Result<Self, BuildError> {
        let (space, width) = (&settings.space, leaders.len());
        let (rows, searches) = (RowNumbers::new(space), Pool::default());
        let mut distances = large::filled(space.node_count() * width, 0.0);
        let mut owners = large::filled(space.node_count() * width, 0);
        let mut steps = Vec::with_capacity(width);

        let step_done = settings.reporter.stage("storing each point's paths", width)?;
        let column = |leaders: &Vec<u32>| {
            let places: Vec<Place> = leaders.iter().map(|&leader| place(leader)).collect();
            let column = searches.with(|| Search::new(space), |s| Column::new(s, &rows, &places));
            step_done().map(|()| column)
        };
        for batch in leaders.chunks(BATCH) {
            let columns: Vec<Column> = batch.par_iter().map(column).collect::<Result<_, _>>()?;
            transpose(&mut distances, width, steps.len(), &columns, |column| &column.distances);
            transpose(&mut owners, width, steps.len(), &columns, |column| &column.owners);
            steps.extend(columns.into_iter().map(|column| column.steps));
        }
        let table = Arc::new(Table { leaders, distances, owners, steps });
        Ok(Self { space: space.clone(), rows: Arc::new(rows), table })
    }
}

/// Copies `columns` into a table of this width, from column `first` on.
fn transpose<T: Copy + Send + Sync>(
    table: &mut [T],
    width: usize,
    first: usize,
    columns: &[Column],
    part: impl Fn(&Column) -> &Vec<T>,
) {
    let columns: Vec<&[T]> = columns.iter().map(|column| &part(column)[..]).collect();
    table.par_chunks_mut(CHUNK * width).enumerate().for_each(|(chunk, rows)| {
        for (number, row) in (chunk * CHUNK..).zip(rows.chunks_exact_mut(width)) {
            row[first..].iter_mut().zip(&columns).for_each(|(cell, column)| *cell = column[number]);
        }
    });
}

/// One layer, by row.
struct Column {
    distances: Vec<f32>,
    owners: Vec<u16>,
    steps: PackedSteps,
}

impl Column {
    fn new(search: &mut Search, rows: &RowNumbers, leaders: &[Place]) -> Self {
        let space = search.space().clone();
        let mut sweep = search.sweep_from_all(leaders.iter().copied());
        sweep.finish();

        let count = space.node_count();
        let (mut distances, mut steps) = (vec![f32::INFINITY; count], vec![0; count]);
        let (mut parents, mut owners) = (vec![UNKNOWN; count], vec![UNKNOWN; count]);
        for (row, node) in space.nodes().enumerate() {
            let Some(distance) = sweep.distance(node) else { continue };
            distances[row] = rounded_up(distance);
            if let Some(parent) = sweep.predecessor(node) {
                parents[row] = rows.of(parent) as u32;
                steps[row] = space.step_to(node, parent).expect("an undirected path has both arcs");
            }
        }
        let starts_at = |&(node, leg): &(NodeId, f64)| sweep.distance(node) == Some(leg);
        for (owner, &leader) in (0..).zip(leaders) {
            for (node, _) in space.anchors(leader).into_iter().filter(starts_at) {
                owners[rows.of(node)] = owner;
            }
        }
        inherit(&mut owners, &parents);
        let owners = owners.into_iter().map(|owner| owner as u16).collect();
        Self { distances, owners, steps: PackedSteps::new(&steps, space.step_bits()) }
    }
}

/// Gives each row the owner of its nearest ancestor that has one.
fn inherit(owners: &mut [u32], parents: &[u32]) {
    let mut heirs = Vec::new();
    for mut row in 0..owners.len() {
        while owners[row] == UNKNOWN && parents[row] != UNKNOWN {
            heirs.push(row);
            row = parents[row] as usize;
        }
        heirs.drain(..).for_each(|heir| owners[heir] = owners[row]);
    }
}

fn rounded_up(distance: f64) -> f32 {
    let nearest = distance as f32;
    f32::from_bits(nearest.to_bits() + u32::from(f64::from(nearest) < distance)).min(f32::MAX)
}
