//! Warns where a cloud or mesh, as it was joined, is probably not the surface that was meant.

use graph::{PointCloud, Rect, Space, TriangleMesh};

use super::Source;

/// An edge this many times as long as the usual one bridges a gap.
const GAP_EDGES: f64 = 6.0;
/// Houses and trees leave gaps up to this many metres wide in the ground of any dense scan.
const HOUSE_WIDTH: f64 = 10.0;
/// A narrower gap still matters if it is this share of the way across the cloud.
const LARGE_SHARE: f64 = 0.05;
/// A cloud is no height field if a greater share of its points have an edge that leaps.
const MOST_LEAPING: f64 = 0.1;
/// A few pieces may well be meant, as islands are.
const MANY_PIECES: usize = 5;
/// Specks beside a piece that has this share of the whole are of no concern.
const MAIN_PIECE: f64 = 0.9;

pub(super) fn cloud(source: &Source, cloud: &PointCloud) {
    let options = source.options;
    if options.radius.is_none() {
        delaunay_edges(source, cloud);
    }
    let option = match (options.radius, options.longest_edge()) {
        (None, None) => return,
        (Some(_), None) => "`radius()`",
        (Some(radius), Some(max_edge)) if radius <= max_edge => "`radius()`",
        (_, Some(_)) => "`max_edge()`",
    };
    if let Some(pieces) = describe_pieces(&cloud.piece_sizes(), "points") {
        source.warn(format!("{pieces}; a greater {option} joins more of them"));
    }
}

pub(super) fn mesh(source: &Source, mesh: &TriangleMesh) {
    if let Some(pieces) = describe_pieces(&mesh.piece_sizes(), "faces") {
        source.warn(format!("{pieces}; faces join only at corners that have one position"));
    }
}

fn delaunay_edges(source: &Source, cloud: &PointCloud) {
    let leaping = cloud.leaping_share();
    if leaping > MOST_LEAPING {
        source.warn(format!(
            "the points are no height field: {:.0}% are joined in plan to one far above or below, \
             so paths may cut through the air or the rock. `radius()` joins them in space, for \
             the kinds on the point graph; the kinds on faces need a mesh",
            100.0 * leaping
        ));
        return;
    }
    // A later survey gives heights, not edges.
    if cloud.max_edge().is_some() || source.options.precedent.is_some() {
        return;
    }
    let usual = cloud.usual_edge();
    let least_width = (GAP_EDGES * usual).max(HOUSE_WIDTH.min(LARGE_SHARE * diagonal(cloud)));
    if let Some(gap) = cloud.widest_gap().filter(|gap| gap.width > least_width) {
        let [from, to] = gap.ends.map(|end| [end.x, end.y].map(|axis| (axis * 1e6).round() / 1e6));
        source.warn(format!(
            "edges bridge ground that has no points: one from ({}, {}) to ({}, {}) is {:.3} long, \
             where most are under {usual:.3}. `max_edge()` keeps paths out of such gaps",
            from[0], from[1], to[0], to[1], gap.width
        ));
    }
}

/// Of the cloud's bounds in plan, in metres.
fn diagonal(cloud: &PointCloud) -> f64 {
    let space = Space::from(cloud);
    let bounds = Rect::around(space.metric_points().into_iter().flatten().map(|point| point.xy()));
    bounds.map_or(0.0, |bounds| bounds.min.distance(bounds.max))
}

/// `None` unless the pieces are many, and none of them is nearly the whole.
fn describe_pieces(sizes: &[usize], members: &str) -> Option<String> {
    let largest = *sizes.first()?;
    let whole: usize = sizes.iter().sum();
    let is_broken = sizes.len() >= MANY_PIECES && (largest as f64) < MAIN_PIECE * whole as f64;
    is_broken.then(|| {
        format!(
            "the surface is in {} pieces with no path between them, and the largest has {largest} \
             of its {whole} {members}",
            sizes.len()
        )
    })
}
