//! Puts a position on passable ground.

use geom::Point2;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::CostSurface;
use crate::embedded::Embedding;
use crate::{NodeId, Place, SnapError, Space};

pub(super) type PlanTree = RTree<GeomWithData<[f64; 2], u32>>;

impl CostSurface {
    /// The passable point nearest to `point` in plan, at most the ground's
    /// [`snap_limit`](Space::snap_limit) away.
    ///
    /// On a mesh that is a vertex, since only steps between vertices have a price. A position on a face
    /// goes to the nearest corner however far that is, if the corner is passable.
    pub fn snap(&self, point: impl Into<Point2>) -> Result<Place, SnapError> {
        self.snap_where(point, self.ground().snap_limit(), |_| true)
    }

    /// As [`snap`](Self::snap), at most `limit` metres away, and only to a point that `accept`s.
    pub fn snap_where(
        &self,
        point: impl Into<Point2>,
        limit: f64,
        accept: impl Fn(NodeId) -> bool,
    ) -> Result<Place, SnapError> {
        let point = point.into();
        let ground = self.ground();
        let is_usable = |node: NodeId| self.has(node) && accept(node);
        let corners = ground.anchors(ground.snap_within(point, limit)?);
        let nearest = corners.into_iter().min_by(|a, b| a.1.total_cmp(&b.1));
        let (nearest, _) = nearest.ok_or(SnapError::Impossible { point })?;
        if is_usable(nearest) {
            return Ok(nearest.into());
        }

        let other = match ground {
            Space::Grid(grid) => grid.nearest_node(point, is_usable),
            _ => self.nearest_listed(point, is_usable),
        };
        let units = ground.units().unwrap_or_default();
        let position = other.and_then(|node| ground.position(node));
        let distance = position.map_or(f64::INFINITY, |to| units.ground_length(point, to.xy()));
        match (other, self.obstacle(nearest)) {
            (Some(node), _) if distance <= limit => Ok(node.into()),
            (_, Some(obstacle)) => Err(SnapError::Impassable { point, obstacle, distance, limit }),
            (_, None) => Err(SnapError::TooFar { point, distance, limit }),
        }
    }

    /// The passable point that is nearest in space to a place of a cloud or mesh, so that it stays on
    /// its layer. An error names the position that was `given`.
    pub(crate) fn passable_near(
        &self,
        place: Place,
        given: Point2,
        limit: f64,
    ) -> Result<Place, SnapError> {
        let ground = self.ground();
        let impossible = || SnapError::Impossible { point: given };
        let nearest = ground.anchors(place).into_iter().min_by(|a, b| a.1.total_cmp(&b.1));
        let (nearest, _) = nearest.ok_or_else(impossible)?;
        let Some(obstacle) = self.obstacle(nearest) else { return Ok(nearest.into()) };

        let embedding = ground.embedding().ok_or_else(impossible)?;
        let position = ground.metric_position(place).ok_or_else(impossible)?;
        let tree = self.plan_tree(embedding);
        let mut least = f64::INFINITY;
        let mut best = nearest;
        for (entry, squared) in tree.nearest_neighbor_iter_with_distance_2(position.xy().into()) {
            if squared.sqrt() >= least {
                break;
            }
            let distance = position.distance(embedding.metric()[entry.data as usize]);
            if distance < least {
                least = distance;
                best = ground.node_id(entry.data);
            }
        }
        if least.is_finite() && least <= limit {
            return Ok(best.into());
        }
        Err(SnapError::Impassable { point: given, obstacle, distance: least, limit })
    }

    fn nearest_listed(&self, point: Point2, accept: impl Fn(NodeId) -> bool) -> Option<NodeId> {
        let ground = self.ground();
        let embedding = ground.embedding()?;
        let projected = embedding.projection.project(point);
        let by_distance = self.plan_tree(embedding).nearest_neighbor_iter(projected.into());
        by_distance.map(|entry| ground.node_id(entry.data)).find(|&node| accept(node))
    }

    /// Of the passable points.
    fn plan_tree(&self, embedding: &Embedding) -> &PlanTree {
        let ground = self.ground();
        self.shared.plan_tree.get_or_init(|| {
            // A mesh may list vertices that no face has.
            let is_on_ground = |node: NodeId| match ground {
                Space::Mesh(mesh) => mesh.graph().arcs_from(node).len() > 0,
                _ => true,
            };
            let entry = |node: NodeId| {
                GeomWithData::new(embedding.metric()[node.index()].xy().into(), node.get())
            };
            let passable = ground.nodes().filter(|&node| self.has(node) && is_on_ground(node));
            RTree::bulk_load(passable.map(entry).collect())
        })
    }
}
