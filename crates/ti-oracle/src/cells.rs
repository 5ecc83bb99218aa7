//! Partition cells, and the boundary points that paths between them go by.

use geom::{Point2, Voronoi};
use graph::{NodeId, Place, Space};
use rc_oracle::parts::{chart, deal, in_local_order};

/// The boundary points that are kept, for each cell.
const PORTALS_A_CELL: usize = 2;
/// The boundary points that each point has an intra-path to.
const PORTALS_A_POINT: usize = 6;

pub(crate) struct Partition {
    /// The POIs, then the other sites, then the boundary points that are kept.
    pub(crate) stations: Vec<Place>,
    /// Positions in `stations`. Each point gets an intra-path to the nearest of each group.
    pub(crate) groups: Vec<Vec<u32>>,
}

impl Partition {
    pub(crate) fn new(space: &Space, pois: &[Place]) -> Self {
        let nodes = in_local_order(space, space.nodes(), Place::from);
        let cells = nodes.len().isqrt().max(1);
        let mut stations = sites(space, &nodes, pois, cells);
        let boundary = boundary_points(space, &nodes, &stations);
        let stride = boundary.len().div_ceil(PORTALS_A_CELL * cells).max(1);

        let sites = stations.len();
        stations.extend(boundary.into_iter().step_by(stride).map(Place::from));
        let numbers: Vec<u32> = (0..stations.len() as u32).collect();
        let mut groups = deal(&numbers[sites..], PORTALS_A_POINT);
        groups.push(numbers[..sites].into());
        Self { stations, groups }
    }
}

/// The POIs, and a node from each of about `regions` equal regions that has none.
fn sites(space: &Space, nodes: &[NodeId], pois: &[Place], regions: usize) -> Vec<Place> {
    let mut is_taken = vec![false; space.node_bound()];
    for (node, _) in pois.iter().flat_map(|&poi| space.anchors(poi)) {
        is_taken[node.index()] = true;
    }
    let regions = nodes.chunks(nodes.len().div_ceil(regions).max(1));
    let empty = regions.filter(|region| !region.iter().any(|node| is_taken[node.index()]));
    pois.iter().copied().chain(empty.map(|region| region[region.len() / 2].into())).collect()
}

/// The nodes that have a neighbour in another cell, in the order of `nodes`. The paper draws a
/// boundary through grid points, which a diagonal edge can cross.
fn boundary_points(space: &Space, nodes: &[NodeId], sites: &[Place]) -> Vec<NodeId> {
    let chart = chart(space);
    let plan = |place| {
        let [x, y, _] = chart(place).map(|metres| f64::from(metres.clamp(f32::MIN, f32::MAX)));
        Point2::new(x, y)
    };
    let diagram = Voronoi::new(sites.iter().map(|&site| plan(site))).expect("any f32 is usable");
    let mut cells = vec![0; space.node_bound()];
    for &node in nodes {
        cells[node.index()] = diagram.cell_of(plan(node.into())).unwrap_or(0) as u32;
    }
    let is_boundary = |node: &NodeId| {
        let mut leaves = false;
        space.for_each_arc(*node, |next, _| leaves |= cells[next.index()] != cells[node.index()]);
        leaves
    };
    nodes.iter().copied().filter(is_boundary).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_sides_of_a_border_are_boundary_points() {
        let grid = graph::HeightGrid::new(3, 3, 1.0, [0.0; 9]).unwrap();
        let (space, node) = (Space::from(&grid), |(x, y)| grid.node(x, y).unwrap());
        let nodes: Vec<_> = space.nodes().collect();
        let sites = [(0, 0), (1, 0)].map(|cell| Place::from(node(cell)));
        let boundary = boundary_points(&space, &nodes, &sites);
        assert_eq!(boundary, [(0, 0), (1, 0), (0, 1), (1, 1), (0, 2), (1, 2)].map(node));
        assert!(boundary_points(&space, &nodes, &sites[..1]).is_empty());
    }
}
