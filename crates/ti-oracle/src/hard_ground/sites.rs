//! Sites that are spread by distance over the ground, and so see walls and cliffs.

use certified::{ExactTable, TransitTable, sample_nodes};
use graph::{NodeId, PoiId, Space};
use ssad::Queue;

/// Sites are picked among this many random nodes. Among all of them, they would crowd onto the odd
/// cells that are dearest to reach, where few queries end.
const CANDIDATES: usize = 16_384;
/// A piece of ground that no site reaches gets one if it holds any of this many random nodes.
const PROBES: usize = 128;

/// Up to `most` sites, each as far as can be from those before it. So any first few are spread evenly
/// too, and dead ends, which give the best lower bounds, are among them.
pub(super) fn farthest_first(space: &Space, most: usize) -> Vec<NodeId> {
    let candidates = sample_nodes(space, CANDIDATES.min(4 * space.node_count()), super::SITES_SEED);
    let mut gaps =
        Gaps { space, by_node: vec![f64::INFINITY; space.node_bound()], open: Queue::new() };
    let mut probes = candidates.iter().copied().take(PROBES);
    let mut sites = Vec::new();
    while sites.len() < most {
        let gap = |node: &NodeId| gaps.by_node[node.index()];
        let reached = candidates.iter().copied().filter(|node| gap(node).is_finite());
        let farthest =
            || reached.max_by_key(|node| gap(node).to_bits()).filter(|node| gap(node) > 0.0);
        let Some(site) = probes.find(|probe| gap(probe).is_infinite()).or_else(farthest) else {
            break;
        };
        gaps.narrow_from(site);
        sites.push(site);
    }
    sites
}

/// Each node's distance from the nearest site.
struct Gaps<'a> {
    space: &'a Space,
    by_node: Vec<f64>,
    open: Queue<f64, u32>,
}

impl Gaps<'_> {
    /// Dijkstra's algorithm from a new site, which stops at the edge of its own cell.
    fn narrow_from(&mut self, site: NodeId) {
        self.by_node[site.index()] = 0.0;
        self.open.push(0.0, site.get());
        while let Some((gap, node)) = self.open.pop() {
            if gap > self.by_node[node as usize] {
                continue;
            }
            self.space.for_each_arc(NodeId::new(node), |head, length| {
                if gap + length < self.by_node[head.index()] {
                    self.by_node[head.index()] = gap + length;
                    self.open.push(gap + length, head.get());
                }
            });
        }
    }
}

/// Shares the table's sites out among at most `count` groups. Each joins the group whose nearest
/// member is farthest, so a point's nearest of each group are about its `count` nearest of all.
pub(super) fn spread_groups(table: &ExactTable, count: usize) -> Vec<Vec<u32>> {
    let sites = table.transit_nodes().len();
    let mut groups = vec![Vec::new(); count.min(sites)];
    for site in 0..sites as u32 {
        let apart = |&member: &u32| {
            let [a, b] = [site, member].map(PoiId::new);
            table.distance(a, b).min(table.distance(b, a))
        };
        // Where no member is in reach of it, the smallest group takes it.
        let room = |group: &&mut Vec<u32>| {
            let gap = group.iter().map(apart).fold(f64::INFINITY, f64::min);
            (gap.to_bits(), std::cmp::Reverse(group.len()))
        };
        if let Some(group) = groups.iter_mut().max_by_key(room) {
            group.push(site);
        }
    }
    groups
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_site_of_a_hairpin_is_the_farthest_along_it() {
        let heights = (0..60).map(|cell| (cell / 20 != 1 || cell % 20 == 19).then_some(0.0));
        let hairpin = Space::from(graph::HeightGrid::new(20, 3, 1.0, heights).unwrap());
        let sites = farthest_first(&hairpin, 6);
        let mut search = ssad::Search::new(&hairpin);
        for rank in 1..6 {
            let mut sweep = search.sweep_from_all(sites[..rank].iter().copied());
            sweep.finish();
            let widest =
                hairpin.nodes().filter_map(|node| sweep.distance(node)).fold(0.0, f64::max);
            // The very farthest node may be no candidate.
            assert!(sweep.distance(sites[rank]).unwrap() > widest - 1.5);
        }
    }
}
