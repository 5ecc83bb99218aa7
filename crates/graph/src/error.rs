use geom::{Point2, Point3};

/// Coordinates and heights beyond this many metres are no-data markers, not measurements. The
/// limit also keeps squares and sums of lengths far from overflow.
pub(crate) const LARGEST_COORDINATE: f64 = 1e15;
/// The longest arc: 2³² of them still sum to a finite `f32`.
pub(crate) const LONGEST_ARC: f64 = 1e28;

/// Why a space could not be made. Rows, columns and items count from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum SpaceError {
    #[error("the surface has no point with data")]
    Empty,
    #[error("the surface has no triangle whose three corners have data")]
    NoFaces,
    #[error("too many {what}: at most about 2 billion are supported")]
    TooLarge { what: &'static str },
    #[error("a grid of {columns} by {rows} cells needs as many heights, but got {found}")]
    HeightCount { columns: usize, rows: usize, found: usize },
    #[error("the height {height:e} at column {column}, row {row} is not a usable number")]
    Height { column: usize, row: usize, height: f64 },
    #[error("the cell size {x} by {y} must be positive and finite")]
    Spacing { x: f64, y: f64 },
    #[error("the grid's corner ({}, {}) is not a possible position in its units", .corner.x, .corner.y)]
    Corner { corner: Point2 },
    #[error("a unit of length must be a positive, finite number of metres")]
    Units,
    #[error("point {index} at {coordinates:?} is not a possible position in its units")]
    Point { index: usize, coordinates: [f64; 3] },
    #[error(
        "the points span too much of the globe to be treated as one plane (lengths would be off \
         by {:.2}%); keep to those within 400 km of a centre, or project them", .distortion * 100.0
    )]
    TooWide { distortion: f64 },
    #[error("the radius {radius} must be positive and finite")]
    Radius { radius: f64 },
    #[error("the radius {radius} gives the points over {limit} neighbours each; use a smaller one")]
    RadiusTooLarge { radius: f64, limit: usize },
    #[error("the longest edge must be positive and finite, not {max_edge}")]
    MaxEdge { max_edge: f64 },
    #[error("every triangle of the points has an edge over the longest allowed, {max_edge}")]
    NoShortFaces { max_edge: f64 },
    #[error("face {face} names vertex {vertex}, but there are only {vertices} vertices")]
    Face { face: usize, vertex: u32, vertices: usize },
    #[error("arc {arc} names node {node}, but there are only {nodes} nodes")]
    ArcNode { arc: usize, node: u32, nodes: usize },
    #[error("arc {arc} has length {length}; it must be between 0 and {LONGEST_ARC:e}")]
    ArcLength { arc: usize, length: f64 },
    #[error("the arcs are so long that a path could be {longest:e}; at most 1e18 is supported")]
    PathTooLong { longest: f64 },
    #[error("the {nodes} nodes need as many positions, but got {found}")]
    PositionCount { nodes: usize, found: usize },
    #[error("the roads have no arc from node {from} to node {to}, which {what} {index} names")]
    NoArc { what: &'static str, index: usize, from: u32, to: u32 },
    #[error("turn restriction {index} needs a run of at least three nodes")]
    ShortRestriction { index: usize },
    #[error("barrier {index} is at node {node}, but there are only {nodes} nodes")]
    BarrierNode { index: usize, node: u32, nodes: usize },
    #[error("the {arcs} arcs need as many second costs, but got {found}")]
    CostCount { arcs: usize, found: usize },
    #[error(
        "a weight of {heaviest:e} would round the other weights off; to keep traffic off an arc, \
         close it"
    )]
    WouldRound { heaviest: f64 },
    #[error("the stored {what} is inconsistent")]
    Corrupt { what: &'static str },
}

/// Why a position could not be put on a space.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum SnapError {
    #[error("({}, {}) is not a possible position in these coordinates", .point.x, .point.y)]
    Impossible { point: Point2 },
    #[error(
        "({}, {}) is {distance:.3} from the nearest point with data, and the limit is {limit:.3}",
        .point.x, .point.y
    )]
    TooFar { point: Point2, distance: f64, limit: f64 },
    #[error(
        "({}, {}) is on impassable ground: {obstacle}. The nearest passable point is {distance:.3} \
         away, and the limit is {limit:.3}", .point.x, .point.y
    )]
    Impassable { point: Point2, obstacle: crate::Obstacle, distance: f64, limit: f64 },
    #[error("this graph has no coordinates; name a node instead")]
    NoCoordinates,
    #[error(
        "({}, {}, {}) is {distance:.3} from the surface, and the limit is {limit:.3}",
        .point.x, .point.y, .point.z
    )]
    TooFarInSpace { point: Point3, distance: f64, limit: f64 },
}

impl SnapError {
    /// Refuses what no search tree can be asked about.
    pub(crate) fn check_position(units: geom::Units, point: geom::Point3) -> Result<(), Self> {
        if is_usable(units, point) { Ok(()) } else { Err(Self::Impossible { point: point.xy() }) }
    }

    pub(crate) fn check_limit(point: Point2, distance: f64, limit: f64) -> Result<(), Self> {
        if distance <= limit { Ok(()) } else { Err(Self::TooFar { point, distance, limit }) }
    }
}

pub(crate) fn is_usable(units: geom::Units, point: geom::Point3) -> bool {
    let unit = units.plan_unit().unwrap_or(1.0);
    units.admits(point.xy())
        && [point.x * unit, point.y * unit, point.z * units.height_unit()]
            .iter()
            .all(|metres| metres.abs() <= LARGEST_COORDINATE)
}

/// Node, arc and face numbers fit an `i32`, which is what vector instructions index with.
pub(crate) fn check_count(count: usize, what: &'static str) -> Result<(), SpaceError> {
    if count < i32::MAX as usize { Ok(()) } else { Err(SpaceError::TooLarge { what }) }
}
