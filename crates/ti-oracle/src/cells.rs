//! Partition cells and boundary points (section 5.1.1 of the paper).
//!
//! 1. Take the POIs as *sites*. Cut the N nodes into √N compact regions, and add a site in each
//!    that has none. TI-Oracle-A2A has only these.
//! 2. A node's *cell* is that of its nearest site in plan.
//! 3. A *boundary point* is a node with a neighbour in another cell.
//! 4. Keep an even sample of the boundary points, about two for each region.
//!
//! The cells decide only which paths are stored. The guarantee does not rest on them, so it does
//! not matter that a path between cells may miss every boundary point that was kept.

use std::ops::Range;

use certified::{in_kd_order, rough_coordinates};
use geom::{Point2, Voronoi};
use graph::{NodeId, Place, Space};

/// The boundary points that are kept, for each region.
const BOUNDARY_POINTS_A_REGION: usize = 2;

pub(crate) struct Partition {
    /// The POIs, then the other sites, then the boundary points that are kept, in k-d order.
    endpoints: Vec<Place>,
    site_count: u32,
}

impl Partition {
    pub(crate) fn new(space: &Space, pois: &[Place]) -> Self {
        let numbers = in_kd_order(space, space.nodes().map(NodeId::get), |n| NodeId::new(n).into());
        let nodes: Vec<NodeId> = numbers.into_iter().map(NodeId::new).collect();
        let regions = nodes.len().isqrt().max(1);
        let sites = sites(space, &nodes, pois, regions);
        let boundary = boundary_points(space, &nodes, &sites);
        let stride = boundary.len().div_ceil(BOUNDARY_POINTS_A_REGION * regions).max(1);

        let site_count = sites.len() as u32;
        let kept = boundary.into_iter().step_by(stride).map(Place::from);
        Self { endpoints: sites.into_iter().chain(kept).collect(), site_count }
    }

    /// Where intra-paths end and inter-paths start. A POI's position here is its id.
    pub(crate) fn endpoints(&self) -> &[Place] {
        &self.endpoints
    }

    /// The positions of the sites among the endpoints.
    pub(crate) fn sites(&self) -> Range<u32> {
        0..self.site_count
    }

    /// The positions of the boundary points among the endpoints.
    pub(crate) fn boundary_points(&self) -> Range<u32> {
        self.site_count..self.endpoints.len() as u32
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
    let coordinates = rough_coordinates(space);
    let plan = |place| {
        let [x, y, _] =
            coordinates(place).map(|metres| f64::from(metres.clamp(f32::MIN, f32::MAX)));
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
    fn the_pois_come_first_and_empty_regions_get_sites() {
        let grid = graph::HeightGrid::new(16, 16, 1.0, [0.0; 256]).unwrap();
        let pois = [0, 1].map(|column| Place::from(grid.node(column, 0).unwrap()));
        let partition = Partition::new(&grid.into(), &pois);
        assert_eq!(partition.endpoints()[..2], pois);
        // Both POIs are in one of the sixteen regions.
        assert_eq!(partition.sites(), 0..17);
        assert!((16..=32).contains(&partition.boundary_points().len()));
    }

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
