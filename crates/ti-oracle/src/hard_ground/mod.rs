//! The tables for *hard ground*, where the straight line says little about a distance: a maze, steep
//! hills at a fine ε, or a surface with costs.
//!
//! Cells that are cut in plan straddle walls there, and an RC-Oracle searches from nearly every
//! endpoint and still leaves its bounds half of ε apart. So instead:
//!
//! 1. Order [sites] by distance over the ground.
//! 2. Search from the first few hundred, and keep the exact inter-path between every two.
//! 3. Store each point's intra-paths to several sites around it.
//! 4. Ask about random pairs. While their searches take too long and there is room, take more sites
//!    and go back to step 2.

mod sites;

use certified::{
    AccessPaths, AccessPlan, BuildError, BuildSettings, ExactRows, ExactTable, LeaderPaths,
    sample_nodes, sample_pairs,
};
use graph::{CostSurface, Space};
use ssad::Search;

/// Ground is hard if a quarter of its pairs are longer than their lower bound by this share of ε.
const HARD_DETOUR: f64 = 0.75;
/// The intra-paths of each point. Where it needs them both ways, the room is better spent on sites.
const SITES_A_POINT: usize = 12;
const SITES_A_POINT_EACH_WAY: usize = 8;
const FIRST_SITES: usize = 256;
/// Each costs a search of the whole space.
const MOST_SITES: usize = 2048;
/// The index and any costs together stay within about this.
const BYTES_A_POINT: usize = 240;
/// What a pair of sites takes at least, beside its steps.
const BYTES_A_PAIR: usize = 8;
const TRIAL_PAIRS: usize = 8192;
/// They differ, or the trial would ask about the sites themselves.
const SITES_SEED: u64 = 1;
const TRIAL_SEED: u64 = 2;
/// Searches are rare enough once a mean query visits this share of the points...
const TOLERATED_SHARE: f64 = 1.0 / 10_000.0;
/// ...or this many, which take as long as its look-ups.
const TOLERATED_NODES: f64 = 15.0;
/// A round aims for between these multiples of the last one's sites.
const GROWTH: (f64, f64) = (1.3, 3.0);
/// With room for less than this, another round is not worth its intra-paths.
const LEAST_GROWTH: f64 = 1.1;

/// Whether a good share of the pairs is too far from the straight line for ε to absorb it.
pub(crate) fn is_hard(space: &Space, epsilon: f64) -> bool {
    const SOURCES: usize = 4;
    const TARGETS: usize = 256;
    let nodes = sample_nodes(space, SOURCES + TARGETS, TRIAL_SEED);
    let (sources, targets) = nodes.split_at(SOURCES.min(nodes.len()));
    let mut search = Search::new(space);
    let mut detours = Vec::new();
    for &source in sources {
        let mut sweep = search.sweep(source);
        sweep.finish();
        for &target in targets {
            let straight = space.lower_bound(source.into(), target.into());
            let distance = sweep.distance(target).filter(|&distance| distance > 0.0);
            detours.extend(distance.map(|distance| distance / straight - 1.0));
        }
    }
    detours.sort_unstable_by(f64::total_cmp);
    let upper_quartile = detours.get(detours.len() * 3 / 4).copied().unwrap_or(0.0);
    upper_quartile > HARD_DETOUR * epsilon
}

pub(crate) fn build(settings: &BuildSettings<'_>) -> Result<(ExactTable, AccessPaths), BuildError> {
    let space = &settings.space;
    let points = space.node_count();
    let groups = if space.is_undirected() { SITES_A_POINT } else { SITES_A_POINT_EACH_WAY };
    let access_bytes = LeaderPaths::build_bytes(space, groups);
    settings.check_memory(access_bytes + BYTES_A_PAIR * points)?;
    let allowance = (BYTES_A_POINT * points)
        .saturating_sub(space.costs().map_or(0, CostSurface::size_in_bytes));
    let tolerated = (TOLERATED_SHARE * points as f64).max(TOLERATED_NODES);

    settings.reporter.report("choosing sites", 0, 1)?;
    let sites = sites::farthest_first(space, MOST_SITES.min(5 * points.isqrt()));
    let most = sites.len();
    let mut rows = ExactRows::new(space, sites);
    let mut count = FIRST_SITES.min(points.isqrt()).min(most);
    loop {
        rows.grow_to(count, &settings.reporter)?;
        let table = rows.table();
        let plan = AccessPlan::new(&sites::spread_groups(&table, groups));
        let access = AccessPaths::build(settings, plan, &table)?;

        // The searches shrink, and the table grows, as about the square of the sites.
        let wanted = (mean_search(&table, &access, settings.epsilon, tolerated) / tolerated).sqrt();
        let room = allowance.saturating_sub(access.size_in_bytes()) as f64;
        let affordable = (room / table.size_in_bytes() as f64).sqrt();
        let growth =
            wanted.clamp(GROWTH.0, GROWTH.1).min(affordable).min(most as f64 / count as f64);
        let next_bytes = (rows.size_in_bytes() + table.size_in_bytes()) as f64 * growth * growth;
        let fits = settings.check_memory(access_bytes + next_bytes as usize).is_ok();
        if wanted <= 1.0 || growth < LEAST_GROWTH || !fits {
            return Ok((table, access));
        }
        count = ((count as f64 * growth) as usize).clamp(count + 1, most);
    }
}

/// The nodes that the searches of random queries visit, for each query. It stops counting once more
/// would not change the next round.
fn mean_search(table: &ExactTable, access: &AccessPaths, epsilon: f64, tolerated: f64) -> f64 {
    let pairs =
        sample_pairs(table.space(), TRIAL_PAIRS.min(table.space().node_count()), TRIAL_SEED);
    let hopeless = GROWTH.1 * GROWTH.1 * tolerated * pairs.len() as f64;
    let mut search = Search::new(table.space());
    for &[from, to] in &pairs {
        if let Some(limit) = table.certificate(access, [from, to], epsilon).search_limit(epsilon) {
            table.search_within(access, &mut search, [from, to], limit);
        }
        if search.nodes_visited() as f64 > hopeless {
            break;
        }
    }
    search.nodes_visited() as f64 / pairs.len().max(1) as f64
}
