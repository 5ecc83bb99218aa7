mod review;
mod snap;

use std::sync::Arc;

use geom::{Point3, Units};
use rstar::RTree;
use rstar::primitives::GeomWithData;
use spade::{DelaunayTriangulation, HasPosition, Triangulation};

pub use self::review::Gap;
use crate::embedded::Embedding;
#[cfg(feature = "serde")]
use crate::embedded::StoredEmbedding;
use crate::{Graph, SpaceError};

/// A radius that gives a large cloud more neighbours than this, on average, is a slip in units.
const MOST_NEIGHBOURS: usize = 256;
/// A cloud may have this many edges whatever its size.
const EDGES_ALWAYS_ALLOWED: usize = 1 << 24;
/// Real clouds are uneven, so a place may be several mean spacings from its nearest point.
const SNAP_SPACINGS: f64 = 5.0;

type Pairs = Vec<(u32, u32)>;

/// Scattered points, joined to their neighbours by straight 3D length.
///
/// A point's [`NodeId`](crate::NodeId) is its position in the input. For points that may lie on a grid, try
/// [`HeightGrid::from_points`](crate::HeightGrid::from_points) first: grids search faster.
///
/// ```
/// use graph::{NodeId, Point3, PointCloud, Units};
///
/// let points = [[0.0, 0.0, 1.0], [9.0, 1.0, 2.0], [4.0, 7.0, 3.0]].map(Point3::from);
/// let cloud = PointCloud::delaunay(points, Units::METRES)?;
/// assert_eq!(cloud.snap([8.0, 0.0])?, NodeId::new(1).into());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Stored", into = "Stored"))]
pub struct PointCloud {
    pub(crate) embedding: Arc<Embedding>,
    graph: Graph,
    snap_limit: f64,
    max_edge: Option<f64>,
    trees: Arc<snap::PointTrees>,
}

impl PointCloud {
    /// Joins the points by the edges of their Delaunay triangulation in plan. Points that share a
    /// position in plan are chained upward from the lowest. Takes O(n log n).
    ///
    /// # Errors
    /// Names a point that is not finite; or says that there are none, or that points on the globe
    /// lie over 400 km from their centre.
    pub fn delaunay(points: impl Into<Vec<Point3>>, units: Units) -> Result<Self, SpaceError> {
        Self::triangulated(points.into(), None, units)
    }

    /// As [`delaunay`](Self::delaunay), without the edges that are over `max_edge` metres long in
    /// plan, so that none bridges a lake or unsurveyed ground. [Its mesh](crate::TriangleMesh::from_cloud)
    /// has no triangle with such an edge.
    ///
    /// # Errors
    /// As [`delaunay`](Self::delaunay); or `max_edge` is not positive and finite.
    pub fn delaunay_within(
        points: impl Into<Vec<Point3>>,
        max_edge: f64,
        units: Units,
    ) -> Result<Self, SpaceError> {
        if !(max_edge > 0.0 && max_edge.is_finite()) {
            return Err(SpaceError::MaxEdge { max_edge });
        }
        Self::triangulated(points.into(), Some(max_edge), units)
    }

    fn triangulated(
        points: Vec<Point3>,
        max_edge: Option<f64>,
        units: Units,
    ) -> Result<Self, SpaceError> {
        let embedding = Embedding::new(points, units)?;
        let (triangulation, mut pairs) = triangulate(embedding.metric())?;
        pairs.extend(triangulation.undirected_edges().map(|edge| {
            let [a, b] = edge.vertices();
            (a.data().point, b.data().point)
        }));
        drop(triangulation);
        if let Some(max_edge) = max_edge {
            pairs.retain(|&pair| run(embedding.metric(), pair) <= max_edge);
        }
        let graph = embedding.join(pairs)?;
        Ok(Self { max_edge, ..Self::assemble(embedding, graph) })
    }

    /// Joins every two points that are at most `radius` metres apart in space.
    ///
    /// # Errors
    /// As [`delaunay`](Self::delaunay); or the radius is not positive, or so large that the edges
    /// would not fit in memory.
    pub fn within_radius(
        points: impl Into<Vec<Point3>>,
        radius: f64,
        units: Units,
    ) -> Result<Self, SpaceError> {
        if !(radius > 0.0 && radius.is_finite()) {
            return Err(SpaceError::Radius { radius });
        }
        let embedding = Embedding::new(points.into(), units)?;
        let entries = (0u32..).zip(embedding.metric());
        let tree = RTree::bulk_load(
            entries.map(|(id, &point)| GeomWithData::new(<[f64; 3]>::from(point), id)).collect(),
        );
        let mut pairs = Vec::new();
        for (seen, point) in tree.iter().enumerate() {
            let near = tree.locate_within_distance(*point.geom(), radius * radius);
            pairs.extend(near.map(|other| (point.data, other.data)).filter(|(a, b)| a < b));
            if pairs.len() > EDGES_ALWAYS_ALLOWED.max(seen * MOST_NEIGHBOURS / 2) {
                return Err(SpaceError::RadiusTooLarge { radius, limit: MOST_NEIGHBOURS });
            }
        }
        let graph = embedding.join(pairs)?;
        Ok(Self::assemble(embedding, graph))
    }

    fn assemble(embedding: Embedding, graph: Graph) -> Self {
        let snap_limit = SNAP_SPACINGS * embedding.mean_spacing();
        Self {
            embedding: Arc::new(embedding),
            graph,
            snap_limit,
            max_edge: None,
            trees: Arc::default(),
        }
    }

    /// The points, in their own coordinates.
    pub fn points(&self) -> &[Point3] {
        self.embedding.own()
    }

    /// The edges between the points.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The longest edge that it was allowed, in metres in plan.
    pub fn max_edge(&self) -> Option<f64> {
        self.max_edge
    }

    pub(crate) fn triangles(&self) -> Result<Vec<[u32; 3]>, SpaceError> {
        let metric = self.embedding.metric();
        let (triangulation, _) = triangulate(metric)?;
        let all = triangulation.inner_faces().map(|face| face.vertices().map(|v| v.data().point));
        let Some(max_edge) = self.max_edge else { return Ok(all.collect()) };
        let is_short = |&[a, b, c]: &[u32; 3]| {
            [(a, b), (b, c), (c, a)].into_iter().all(|side| run(metric, side) <= max_edge)
        };
        let short: Vec<_> = all.filter(is_short).collect();
        if short.is_empty() && triangulation.num_inner_faces() > 0 {
            return Err(SpaceError::NoShortFaces { max_edge });
        }
        Ok(short)
    }
}

/// The distance in plan between two points.
fn run(metric: &[Point3], (a, b): (u32, u32)) -> f64 {
    metric[a as usize].xy().distance(metric[b as usize].xy())
}

/// The triangulation of the lowest point at each position, and the pairs that chain the others up.
fn triangulate(metric: &[Point3]) -> Result<(DelaunayTriangulation<Site>, Pairs), SpaceError> {
    let mut sites: Vec<Site> = (0..).zip(metric).map(Site::new).collect();
    let key = |site: &Site| (site.position.x, site.position.y, metric[site.point as usize].z);
    sites.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
    let stacked = sites.windows(2).filter(|pair| pair[0].position == pair[1].position);
    let pairs: Vec<_> = stacked.map(|pair| (pair[0].point, pair[1].point)).collect();
    sites.dedup_by_key(|site| site.position);

    // Spade refuses only coordinates that `Embedding` and `Site::new` have ruled out.
    let triangulation = DelaunayTriangulation::<Site>::bulk_load(sites)
        .map_err(|_| SpaceError::Corrupt { what: "triangulation" })?;
    Ok((triangulation, pairs))
}

struct Site {
    position: spade::Point2<f64>,
    point: u32,
}

impl Site {
    fn new((point, at): (u32, &Point3)) -> Self {
        Self { position: spade::mitigate_underflow(spade::Point2::new(at.x, at.y)), point }
    }
}

impl HasPosition for Site {
    type Scalar = f64;

    fn position(&self) -> spade::Point2<f64> {
        self.position
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Serialize, serde::Deserialize)]
struct Stored {
    embedding: StoredEmbedding,
    #[serde(deserialize_with = "crate::format::since_format_2")]
    max_edge: Option<f64>,
}

#[cfg(feature = "serde")]
impl From<PointCloud> for Stored {
    fn from(cloud: PointCloud) -> Self {
        let embedding = StoredEmbedding::new(&cloud.embedding, &cloud.graph);
        Self { embedding, max_edge: cloud.max_edge }
    }
}

#[cfg(feature = "serde")]
impl TryFrom<Stored> for PointCloud {
    type Error = SpaceError;

    fn try_from(stored: Stored) -> Result<Self, SpaceError> {
        let (embedding, graph) = stored.embedding.open()?;
        Ok(Self { max_edge: stored.max_edge, ..Self::assemble(embedding, graph) })
    }
}
