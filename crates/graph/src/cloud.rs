use std::sync::{Arc, OnceLock};

use geom::{Point2, Point3, Units};
use rstar::RTree;
use rstar::primitives::GeomWithData;
use spade::{DelaunayTriangulation, HasPosition, Triangulation};

use crate::embedded::Embedding;
#[cfg(feature = "serde")]
use crate::embedded::StoredEmbedding;
use crate::{Graph, NodeId, Place, SnapError, SpaceError};

/// A radius that gives a large cloud more neighbours than this, on average, is a slip in units.
const MOST_NEIGHBOURS: usize = 256;
/// A cloud may have this many edges whatever its size.
const EDGES_ALWAYS_ALLOWED: usize = 1 << 24;
/// Real clouds are uneven, so a place may be several mean spacings from its nearest point.
const SNAP_SPACINGS: f64 = 5.0;

type Pairs = Vec<(u32, u32)>;
type PlanTree = RTree<GeomWithData<[f64; 2], u32>>;

/// Scattered points, joined to their neighbours by straight 3D length.
///
/// A point's [`NodeId`] is its position in the input. For points that may lie on a grid, try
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
#[cfg_attr(feature = "serde", serde(try_from = "StoredEmbedding", into = "StoredEmbedding"))]
pub struct PointCloud {
    pub(crate) embedding: Arc<Embedding>,
    graph: Graph,
    snap_limit: f64,
    plan_tree: Arc<OnceLock<PlanTree>>,
}

impl PointCloud {
    /// Joins the points by the edges of their Delaunay triangulation in plan. Points that share a
    /// position in plan are chained upward from the lowest. Takes O(n log n).
    ///
    /// # Errors
    /// Names a point that is not finite; or says that there are none, or that points on the globe
    /// lie over 400 km from their centre.
    pub fn delaunay(points: impl Into<Vec<Point3>>, units: Units) -> Result<Self, SpaceError> {
        let embedding = Embedding::new(points.into(), units)?;
        let (triangulation, mut pairs) = triangulate(embedding.metric())?;
        pairs.extend(triangulation.undirected_edges().map(|edge| {
            let [a, b] = edge.vertices();
            (a.data().point, b.data().point)
        }));
        drop(triangulation);
        let graph = embedding.join(pairs)?;
        Ok(Self::assemble(embedding, graph))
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
        Self { embedding: Arc::new(embedding), graph, snap_limit, plan_tree: Arc::default() }
    }

    /// The points, in their own coordinates.
    pub fn points(&self) -> &[Point3] {
        self.embedding.own()
    }

    /// The edges between the points.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The point nearest to `point` in plan, at most five mean spacings away. The first call
    /// builds a search tree; later ones take O(log n).
    pub fn snap(&self, point: impl Into<Point2>) -> Result<Place, SnapError> {
        self.snap_within(point.into(), self.snap_limit)
    }

    pub(crate) fn triangles(&self) -> Result<Vec<[u32; 3]>, SpaceError> {
        let (triangulation, _) = triangulate(self.embedding.metric())?;
        Ok(triangulation
            .inner_faces()
            .map(|face| face.vertices().map(|v| v.data().point))
            .collect())
    }

    pub(crate) fn snap_limit(&self) -> f64 {
        self.snap_limit
    }

    pub(crate) fn snap_within(&self, point: Point2, limit: f64) -> Result<Place, SnapError> {
        SnapError::check_position(self.embedding.units(), point.with_z(0.0))?;
        let tree = self.plan_tree.get_or_init(|| {
            let entries = (0..).zip(self.embedding.metric());
            RTree::bulk_load(entries.map(|(id, p)| GeomWithData::new([p.x, p.y], id)).collect())
        });
        let projected = self.embedding.projection.project(point);
        let nearest = tree.nearest_neighbor(projected.into()).ok_or(SnapError::NoCoordinates)?;
        let found = self.points()[nearest.data as usize].xy();
        SnapError::check_limit(point, self.embedding.units().ground_length(point, found), limit)?;
        Ok(NodeId::of_points(nearest.data).into())
    }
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
impl From<PointCloud> for StoredEmbedding {
    fn from(cloud: PointCloud) -> Self {
        Self::new(&cloud.embedding, &cloud.graph)
    }
}

#[cfg(feature = "serde")]
impl TryFrom<StoredEmbedding> for PointCloud {
    type Error = SpaceError;

    fn try_from(stored: StoredEmbedding) -> Result<Self, SpaceError> {
        stored.open().map(|(embedding, graph)| Self::assemble(embedding, graph))
    }
}
