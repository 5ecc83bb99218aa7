//! What clouds and meshes share: points, in their own coordinates and in metres.

use geom::{Point2, Point3, Projection, Rect, Units};

use crate::error::{check_count, is_usable};
use crate::{Graph, NodeId, SpaceError};

/// The most that a projection may stretch a length.
const MOST_DISTORTION: f64 = 1e-3;

#[derive(Debug)]
pub(crate) struct Embedding {
    own: Vec<Point3>,
    /// `None` when the own coordinates are metres already.
    projected: Option<Vec<Point3>>,
    pub(crate) projection: Projection,
    pub(crate) bounds: Rect,
}

impl Embedding {
    pub(crate) fn new(own: Vec<Point3>, units: Units) -> Result<Self, SpaceError> {
        check_count(own.len(), "points")?;
        if !units.is_valid() {
            return Err(SpaceError::Units);
        }
        if let Some(index) = own.iter().position(|&point| !is_usable(units, point)) {
            return Err(SpaceError::Point { index, coordinates: own[index].into() });
        }
        let bounds = Rect::around(own.iter().map(|point| point.xy())).ok_or(SpaceError::Empty)?;
        let mut centre = bounds.centre();
        if units.is_lon_lat() && bounds.width() > 180.0 {
            // Either the points straddle the antimeridian, or they are refused below.
            centre.x += 180.0;
        }
        let projection = Projection::new(units, centre);
        let distortion = own.iter().map(|p| projection.distortion(p.xy())).fold(0.0, f64::max);
        if distortion > MOST_DISTORTION {
            return Err(SpaceError::TooWide { distortion });
        }
        let projected = (units != Units::METRES)
            .then(|| own.iter().map(|&point| projection.project_3d(point)).collect());
        Ok(Self { own, projected, projection, bounds })
    }

    /// Some of the points, in the same frame and bounds.
    pub(crate) fn subset(&self, chosen: &[u32]) -> Self {
        let choose = |points: &Vec<Point3>| chosen.iter().map(|&at| points[at as usize]).collect();
        Self { own: choose(&self.own), projected: self.projected.as_ref().map(choose), ..*self }
    }

    /// The greatest share by which the plane makes a length too long.
    pub(crate) fn distortion(&self) -> f64 {
        self.own.iter().map(|point| self.projection.distortion(point.xy())).fold(0.0, f64::max)
    }

    pub(crate) fn own(&self) -> &[Point3] {
        &self.own
    }

    #[inline]
    pub(crate) fn metric(&self) -> &[Point3] {
        self.projected.as_ref().unwrap_or(&self.own)
    }

    pub(crate) fn units(&self) -> Units {
        self.projection.units()
    }

    /// The distance between neighbours, in metres, were the points spread evenly.
    pub(crate) fn mean_spacing(&self) -> f64 {
        let count = self.own.len() as f64;
        Rect::around(self.metric().iter().map(|point| point.xy())).map_or(0.0, |bounds| {
            let size = Point2::new(bounds.width(), bounds.height());
            (size.x * size.y / count).sqrt().max(size.length() / count)
        })
    }

    /// The graph that joins these pairs by straight 3D length.
    pub(crate) fn join(
        &self,
        pairs: impl IntoIterator<Item = (u32, u32)>,
    ) -> Result<Graph, SpaceError> {
        let points = self.metric();
        let edges = pairs.into_iter().map(|(a, b)| {
            (NodeId::new(a), NodeId::new(b), points[a as usize].distance(points[b as usize]))
        });
        Graph::from_edges(points.len(), edges)
    }
}

/// An embedding and its graph, as stored. The graph is kept rather than derived again, because
/// stored paths name arcs by their position in it.
#[cfg(feature = "serde")]
#[derive(serde::Serialize, serde::Deserialize)]
pub(crate) struct StoredEmbedding {
    points: crate::Array<[f64; 3]>,
    units: Units,
    /// Each edge once.
    edges: crate::Array<[u32; 2]>,
}

#[cfg(feature = "serde")]
impl StoredEmbedding {
    pub(crate) fn new(embedding: &Embedding, graph: &Graph) -> Self {
        Self {
            points: embedding.own.iter().map(|&point| point.into()).collect(),
            units: embedding.units(),
            edges: graph
                .arcs()
                .filter(|(a, b, _)| a < b)
                .map(|(a, b, _)| [a.get(), b.get()])
                .collect(),
        }
    }

    pub(crate) fn open(self) -> Result<(Embedding, Graph), SpaceError> {
        let highest_end = self.edges.as_flattened().iter().copied().max();
        if highest_end.is_some_and(|end| end as usize >= self.points.len()) {
            return Err(SpaceError::Corrupt { what: "surface" });
        }
        let embedding =
            Embedding::new(self.points.iter().map(|&point| point.into()).collect(), self.units)?;
        let graph = embedding.join(self.edges.iter().map(|&[a, b]| (a, b)))?;
        Ok((embedding, graph))
    }
}
