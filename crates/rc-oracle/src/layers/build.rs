use std::sync::Arc;

use graph::{NodeId, Place, Pool, Space};
use ssad::Search;

use super::{Column, Layers, LeaderTable, RowNumbers, Table};
use crate::BuildError;
use crate::settings::Settings;
use crate::steps::PackedSteps;

const UNKNOWN: u32 = u32::MAX;

impl Layers {
    /// The most memory that building this many layers takes, beyond each thread's search.
    pub(crate) fn build_bytes(space: &Space, layers: usize) -> usize {
        let step_bits = 64usize.div_ceil(64 / space.step_bits() as usize);
        let scratch = 12 * rayon::current_num_threads();
        let row = LeaderTable::build_bytes_a_row(layers) + layers * step_bits / 8 + scratch;
        space.node_count().saturating_mul(row)
    }

    /// One layer for each list of at most `MOST_LEADERS` leaders, which are at `place`.
    pub(crate) fn build(
        settings: &Settings<'_>,
        leaders: Vec<Vec<u32>>,
        place: impl Fn(u32) -> Place + Sync,
    ) -> Result<Self, BuildError> {
        let space = &settings.space;
        let (rows, searches) = (RowNumbers::new(space), Pool::default());
        let (leaders, steps) =
            LeaderTable::build(space.node_count(), leaders, &settings.reporter, |leaders| {
                let places: Vec<Place> = leaders.iter().map(|&leader| place(leader)).collect();
                searches.with(|| Search::new(space), |search| column(search, &rows, &places))
            })?;
        let table = Arc::new(Table { leaders, steps });
        Ok(Self { space: space.clone(), rows: Arc::new(rows), table })
    }
}

/// One layer, and each row's step toward its leader.
fn column(search: &mut Search, rows: &RowNumbers, leaders: &[Place]) -> (Column, PackedSteps) {
    let space = search.space().clone();
    let mut sweep = search.sweep_from_all(leaders.iter().copied());
    sweep.finish();

    let count = space.node_count();
    let (mut column, mut steps) = (Column::new(count), vec![0; count]);
    let (mut parents, mut owners) = (vec![UNKNOWN; count], vec![UNKNOWN; count]);
    for (row, node) in space.nodes().enumerate() {
        let Some(distance) = sweep.distance(node) else { continue };
        column.set_distance(row, distance);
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
    column.owners.iter_mut().zip(owners).for_each(|(cell, owner)| *cell = owner as u16);
    (column, PackedSteps::new(&steps, space.step_bits()))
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
