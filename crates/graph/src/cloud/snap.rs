//! Finds a cloud's point for a position.

use std::sync::OnceLock;

use geom::{Point2, Point3};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::{PointCloud, SNAP_SPACINGS};
use crate::embedded::Embedding;
use crate::layers::{Form, Layered, PlanSnap, is_mostly};
use crate::{NodeId, Place, SnapError};

/// Layers are looked for among this many points that are nearest in plan.
const NEAREST_IN_PLAN: usize = 8;
/// Points that are not joined are in two layers if the line between them is steeper than this.
const LAYER_GRADIENT: f64 = 2.0;

type Tree<const AXES: usize> = RTree<GeomWithData<[f64; AXES], u32>>;

/// Each is made when it is first needed.
#[derive(Debug, Default)]
pub(super) struct PointTrees {
    plan: OnceLock<Tree<2>>,
    space: OnceLock<Tree<3>>,
    form: OnceLock<Form>,
}

impl PointCloud {
    /// The point nearest to `point` in plan, at most five mean spacings away. The first call
    /// builds a search tree; later ones take O(log n).
    pub fn snap(&self, point: impl Into<Point2>) -> Result<Place, SnapError> {
        self.snap_within(point.into(), self.snap_limit)
    }

    pub(crate) fn snap_limit(&self) -> f64 {
        self.snap_limit
    }

    pub(crate) fn snap_within(&self, point: Point2, limit: f64) -> Result<Place, SnapError> {
        self.nearest_in_plan(point, limit).map(place)
    }

    pub(crate) fn snap_in_plan(&self, point: Point2, limit: f64) -> Result<PlanSnap, SnapError> {
        let nearest = self.nearest_in_plan(point, limit)?;
        // Such a graph has no layers but its stacks, which spares most clouds a second search.
        let is_ambiguous = match self.may_be_planar() && self.form().is_terrain {
            true => self.is_in_stack(nearest),
            false => !self.layers_at(self.embedding.projection.project(point)).is_empty(),
        };
        Ok(PlanSnap { place: place(nearest), is_ambiguous })
    }

    fn nearest_in_plan(&self, point: Point2, limit: f64) -> Result<u32, SnapError> {
        SnapError::check_position(self.embedding.units(), point.with_z(0.0))?;
        let projected = self.embedding.projection.project(point);
        let nearest = self.plan_tree().nearest_neighbor(projected.into());
        let nearest = nearest.ok_or(SnapError::NoCoordinates)?.data;
        let found = self.points()[nearest as usize].xy();
        SnapError::check_limit(point, self.embedding.units().ground_length(point, found), limit)?;
        Ok(nearest)
    }

    fn plan_tree(&self) -> &Tree<2> {
        self.trees.plan.get_or_init(|| {
            let entries = (0..).zip(self.embedding.metric());
            RTree::bulk_load(entries.map(|(id, p)| GeomWithData::new([p.x, p.y], id)).collect())
        })
    }

    fn metric(&self, point: u32) -> Point3 {
        self.embedding.metric()[point as usize]
    }

    /// A graph that can be drawn in the plane, as Delaunay edges can, has under six arcs a node.
    fn may_be_planar(&self) -> bool {
        self.graph.arc_count() < 6 * self.graph.node_count()
    }

    /// Whether edges that were chosen in space run along x and z, and hardly along y. A gentle slope
    /// with Y up has one layer along z too, so its layers do not show that.
    fn has_y_up(&self) -> bool {
        if self.may_be_planar() {
            return false;
        }
        let mut spans = Point3::default();
        for (from, to, _) in self.graph.arcs() {
            let offset = self.metric(to.get()) - self.metric(from.get());
            spans = spans + Point3::from(<[f64; 3]>::from(offset).map(f64::abs));
        }
        spans.z > 3.0 * spans.y && spans.x > 2.0 * spans.y
    }

    /// Whether a neighbour is straight above or below the point.
    fn is_in_stack(&self, point: u32) -> bool {
        let here = self.metric(point);
        let mut neighbours = self.graph.arcs_from(NodeId::new(point));
        neighbours.any(|(other, length)| length > 0.0 && self.metric(other.get()).xy() == here.xy())
    }

    /// Whether points in order of their distance from a position are in several layers. On one layer
    /// each is joined to a nearer one, as it always is by Delaunay edges.
    fn are_in_layers(&self, points: &[u32]) -> bool {
        let are_joined = |a, b| self.graph.arc_length(NodeId::new(a), NodeId::new(b)).is_some();
        (1..points.len()).any(|rank| {
            let point = points[rank];
            let is_over = |&nearer: &u32| {
                let offset = self.metric(point) - self.metric(nearer);
                offset.z.abs() > LAYER_GRADIENT * offset.xy().length()
            };
            let nearer = &points[..rank];
            nearer.iter().all(is_over) && !nearer.iter().any(|&other| are_joined(point, other))
        })
    }

    /// The distance between neighbours, were the points spread evenly over the largest side of the
    /// box around them.
    fn spacing_in_space(&self) -> f64 {
        let points = self.embedding.metric();
        let mut sides = [0, 1, 2].map(|axis| {
            let values = points.iter().map(|&point| <[f64; 3]>::from(point)[axis]);
            values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
        });
        sides.sort_by(f64::total_cmp);
        let count = points.len() as f64;
        (sides[1] * sides[2] / count).sqrt().max(sides[2] / count)
    }
}

impl Layered for PointCloud {
    fn embedding(&self) -> &Embedding {
        &self.embedding
    }

    fn form(&self) -> Form {
        *self.trees.form.get_or_init(|| {
            let points = self.embedding.metric();
            let has_layers = |point: usize| !self.layers_at(points[point].xy()).is_empty();
            Form {
                is_terrain: !self.has_y_up() && !is_mostly(points.len(), has_layers),
                snap_limit: self.snap_limit.max(SNAP_SPACINGS * self.spacing_in_space()),
            }
        })
    }

    fn layers_at(&self, point: Point2) -> Vec<(Place, f64)> {
        let by_distance = self.plan_tree().nearest_neighbor_iter(point.into());
        let mut near: Vec<u32> = by_distance.take(NEAREST_IN_PLAN).map(|it| it.data).collect();
        let Some(nearest) = near.first().map(|&point| self.metric(point)) else {
            return Vec::new();
        };
        let is_in_stack = |&point: &u32| self.metric(point).xy() == nearest.xy();
        if near.iter().any(|point| is_in_stack(point) && self.metric(*point).z != nearest.z) {
            let stack = self.plan_tree().locate_all_at_point(nearest.xy().into());
            near = stack.map(|entry| entry.data).collect();
        } else if !self.are_in_layers(&near) {
            near.clear();
        }
        near.into_iter().map(|point| (place(point), self.metric(point).z)).collect()
    }

    fn nearest_in_space(&self, point: Point3) -> Option<(Place, f64)> {
        let tree = self.trees.space.get_or_init(|| {
            let entries = (0..).zip(self.embedding.metric());
            RTree::bulk_load(entries.map(|(id, &at)| GeomWithData::new(at.into(), id)).collect())
        });
        let nearest = tree.nearest_neighbor(point.into())?.data;
        Some((place(nearest), point.distance(self.metric(nearest))))
    }

    fn nearby_in_space(&self, point: Point3, reach: f64) -> Option<(Place, Point3)> {
        let mut least = reach;
        let mut best = None;
        let by_distance = self.plan_tree().nearest_neighbor_iter_with_distance_2(point.xy().into());
        for (entry, plan_squared) in by_distance {
            if plan_squared.sqrt() >= least {
                break;
            }
            let position = self.metric(entry.data);
            if point.distance(position) < least {
                least = point.distance(position);
                best = Some((place(entry.data), position));
            }
        }
        best
    }
}

fn place(point: u32) -> Place {
    NodeId::of_points(point).into()
}
