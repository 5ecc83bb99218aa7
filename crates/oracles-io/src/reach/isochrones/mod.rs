//! The polygons that are within a cost of the sources.
//!
//! 1. Cut the surface in plan into convex faces: squares between a [grid]'s cells, or
//!    [triangles].
//! 2. In each face, find the pieces of the contour, with the ground that is within the cost on their
//!    left. That is marching squares, or marching triangles.
//! 3. Join the pieces into [rings]. Each end is named by the edge that it is on, so no position is
//!    compared with another.
//! 4. Take the union of the rings. That gives each hole to its polygon, and makes the polygons valid
//!    where a mesh lies over itself.

mod grid;
mod rings;
mod triangles;

use graph::{Point2, Space};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::solver::Solver;
use i_overlay::float::overlay::OverlayOptions;
use i_overlay::float::simplify::SimplifyShape;
use ssad::Reach;

use self::triangles::Triangles;

/// All the ground that is within one cost of the nearest source, seen from above.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Isochrone {
    /// That cost.
    pub cost: f64,
    /// Each polygon's outer ring, anticlockwise, and then its holes, clockwise. A ring does not repeat
    /// its first corner. They are in the surface's own coordinates, and valid by the OGC's rules.
    pub polygons: Vec<Vec<Vec<Point2>>>,
}

/// An isochrone for each of the costs in `bands`, in their order. A cost beyond the reach's limit
/// counts as that limit. Each takes time in proportion to the nodes.
///
/// Every node that is within the cost is inside, and on a grid no other is. Between two nodes the
/// cost is taken to be linear, and toward one that has no path the outline lies half way. A bare
/// graph has no polygons.
pub fn isochrones(reach: &Reach, bands: &[f64]) -> Vec<Isochrone> {
    let trace = |rings_within: &dyn Fn(f64) -> Vec<Vec<Point2>>| {
        let isochrone = |&cost: &f64| {
            let cost = if cost > reach.limit() { reach.limit() } else { cost };
            Isochrone { cost, polygons: union(rings_within(cost)) }
        };
        bands.iter().map(isochrone).collect()
    };
    if let Space::Grid(grid) = reach.space().ground() {
        return trace(&|cost| grid::rings_within(reach, grid, cost));
    }
    let triangles = Triangles::new(reach);
    trace(&|cost| triangles.rings_within(cost))
}

fn union(rings: Vec<Vec<Point2>>) -> Vec<Vec<Vec<Point2>>> {
    if rings.is_empty() {
        return Vec::new();
    }
    let rings: Vec<Vec<[f64; 2]>> = rings.into_iter().map(converted).collect();
    let polygons =
        rings.simplify_shape_custom(FillRule::NonZero, OverlayOptions::ogc(), Solver::default());
    polygons.into_iter().map(|rings| rings.into_iter().map(converted).collect()).collect()
}

fn converted<T: Into<U>, U>(ring: Vec<T>) -> Vec<U> {
    ring.into_iter().map(Into::into).collect()
}
