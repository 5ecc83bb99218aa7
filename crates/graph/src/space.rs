use geom::{Point2, Point3, Rect, Units};
use smallvec::smallvec;

use crate::embedded::Embedding;
use crate::{
    Anchors, CostSurface, Graph, HeightGrid, NodeId, Place, PointCloud, SnapError, Stencil,
    TriangleMesh,
};

/// Anything that can be searched. Made with `From`, from a value or a reference; either way the
/// data is shared, not copied.
///
/// A place or node that does not belong to the space has no position and no arcs, so every search
/// finds it unreachable. [`contains`](Self::contains) tells the two cases apart.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Space {
    /// A raster of heights.
    Grid(HeightGrid),
    /// Scattered points.
    Cloud(PointCloud),
    /// Triangles.
    Mesh(TriangleMesh),
    /// Nodes and arcs without coordinates.
    Graph(Graph),
    /// A grid, cloud or mesh on which an arc's "length" is its cost.
    Costed(CostSurface),
}

macro_rules! space_from {
    ($($variant:ident($source:ty)),+) => {$(
        impl From<$source> for Space {
            fn from(source: $source) -> Self {
                Self::$variant(source)
            }
        }

        impl From<&$source> for Space {
            fn from(source: &$source) -> Self {
                Self::$variant(source.clone())
            }
        }
    )+};
}

space_from!(
    Grid(HeightGrid),
    Cloud(PointCloud),
    Mesh(TriangleMesh),
    Graph(Graph),
    Costed(CostSurface)
);

impl From<&Space> for Space {
    fn from(space: &Space) -> Self {
        space.clone()
    }
}

/// How a space holds its arcs.
#[derive(Clone, Copy, Debug)]
pub enum Arcs<'a> {
    /// A grid works them out from its heights.
    Implicit(&'a Stencil),
    /// A grid with costs has those of each node's eight steps, with NaN where there is none.
    Priced(&'a Stencil, &'a [[f32; 8]]),
    /// Every other space stores them.
    Listed(&'a Graph),
}

/// How a space numbers its nodes. A table that is indexed by node keeps this, to notice when it is
/// used on a space where the same numbers mean other points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Numbering {
    /// By row and column, with a border.
    Grid {
        /// The number of cells from west to east.
        columns: usize,
    },
    /// By position among the points of a cloud or mesh.
    Points,
    /// However the maker of a bare graph chose, which may be as in another space.
    Free,
}

impl Numbering {
    /// Whether a number can mean the same node in both.
    #[inline]
    pub fn agrees_with(self, other: Self) -> bool {
        self == other || self == Self::Free || other == Self::Free
    }
}

impl Space {
    /// The grid, cloud or mesh that is under its costs. A space without costs is its own ground.
    #[inline]
    pub fn ground(&self) -> &Self {
        match self {
            Self::Costed(surface) => surface.ground(),
            _ => self,
        }
    }

    /// Its costs, if it has any.
    #[inline]
    pub fn costs(&self) -> Option<&CostSurface> {
        match self {
            Self::Costed(surface) => Some(surface),
            _ => None,
        }
    }

    /// The same places, with each arc turned round. A search from a place there finds the distances
    /// *to* it here. The turned arcs are made once, when they are first needed.
    #[must_use]
    pub fn reversed(&self) -> Self {
        match self {
            Self::Graph(graph) => graph.reversed().into(),
            Self::Costed(surface) => surface.reversed().into(),
            _ => self.clone(),
        }
    }

    /// How its ground's cells lie, if that is a grid.
    #[inline]
    pub fn stencil(&self) -> Option<&Stencil> {
        match self.ground() {
            Self::Grid(grid) => Some(grid.stencil()),
            _ => None,
        }
    }

    /// How it numbers its nodes.
    #[inline]
    pub fn numbering(&self) -> Numbering {
        match self.ground() {
            Self::Grid(grid) => Numbering::Grid { columns: grid.layout().columns() },
            Self::Cloud(_) | Self::Mesh(_) => Numbering::Points,
            _ => Numbering::Free,
        }
    }

    /// The id that this space gives out for a number, which a space that numbers its nodes another
    /// way will refuse. Whether there is such a node is for [`contains`](Self::contains) to say.
    #[inline]
    pub fn node_id(&self, number: u32) -> NodeId {
        match self.ground() {
            Self::Grid(_) => NodeId::of_grid(number),
            Self::Cloud(_) | Self::Mesh(_) => NodeId::of_points(number),
            _ => NodeId::new(number),
        }
    }

    /// Whether `node` was given out by a space of this sort, or is a plain number. It is the part of
    /// [`contains`](Self::contains) that reads no array, for a caller that checks its own bounds.
    #[inline]
    pub fn takes(&self, node: NodeId) -> bool {
        match self.ground() {
            Self::Grid(_) => !node.is_of_points(),
            Self::Cloud(_) | Self::Mesh(_) => !node.is_of_grid(),
            _ => true,
        }
    }

    /// The same place, with any node as this space gives it out: see [`node_id`](Self::node_id).
    #[inline]
    pub fn adopt(&self, place: Place) -> Place {
        place.node().map_or(place, |node| self.node_id(node.get()).into())
    }

    /// Its arcs, for a search that has an inner loop for each form.
    /// [`for_each_arc`](Self::for_each_arc) serves both.
    #[inline]
    pub fn arcs(&self) -> Arcs<'_> {
        match self {
            Self::Grid(grid) => Arcs::Implicit(grid.stencil()),
            Self::Cloud(cloud) => Arcs::Listed(cloud.graph()),
            Self::Mesh(mesh) => Arcs::Listed(mesh.graph()),
            Self::Graph(graph) => Arcs::Listed(graph),
            Self::Costed(surface) => surface.arcs(),
        }
    }

    #[inline]
    pub(crate) fn embedding(&self) -> Option<&Embedding> {
        match self.ground() {
            Self::Cloud(cloud) => Some(&cloud.embedding),
            Self::Mesh(mesh) => Some(&mesh.embedding),
            _ => None,
        }
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        match self {
            Self::Grid(grid) => grid.node_count(),
            Self::Costed(surface) => surface.node_count(),
            _ => self.node_bound(),
        }
    }

    /// The length of an array that every [`NodeId`] of this space can index.
    #[inline]
    pub fn node_bound(&self) -> usize {
        match self.ground().arcs() {
            Arcs::Implicit(stencil) | Arcs::Priced(stencil, _) => stencil.heights().len(),
            Arcs::Listed(graph) => graph.node_count(),
        }
    }

    /// Every node, in order.
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + Clone + '_ {
        (0..self.node_bound() as u32)
            .map(|number| self.node_id(number))
            .filter(|&node| self.contains(node))
    }

    /// Whether `place` is in this space. A grid's place is not in that grid's mesh, nor the reverse.
    /// Nothing tells the places of two grids, or of two meshes, apart.
    #[inline(always)]
    pub fn contains(&self, place: impl Into<Place>) -> bool {
        match (place.into(), self) {
            (Place::Node(node), Self::Grid(grid)) => grid.stencil().has_data(node),
            (Place::Node(node), Self::Costed(surface)) => surface.has(node),
            (Place::Node(node), _) => self.takes(node) && node.index() < self.node_bound(),
            (Place::Face(point), Self::Mesh(mesh)) => mesh.holds(point),
            (Place::Face(_), _) => false,
        }
    }

    /// Whether every path can be walked backward at the same length.
    pub fn is_undirected(&self) -> bool {
        match self {
            Self::Graph(graph) => graph.is_undirected(),
            Self::Costed(surface) => surface.is_symmetric(),
            _ => true,
        }
    }

    /// What the coordinates mean, if there are any.
    pub fn units(&self) -> Option<Units> {
        match self.ground() {
            Self::Grid(grid) => Some(grid.layout().units()),
            _ => self.embedding().map(Embedding::units),
        }
    }

    /// The greatest share by which a length comes out longer than on the globe: 0.001 is 0.1%. A cloud
    /// or mesh on the globe is measured in one plane, which shortens nothing. For a grid, and in
    /// planar coordinates, it is 0. Takes O(n).
    pub fn distortion(&self) -> f64 {
        self.embedding().map_or(0.0, Embedding::distortion)
    }

    /// The extent in plan, in the space's own coordinates, if it has any.
    pub fn bounds(&self) -> Option<Rect> {
        match self.ground() {
            Self::Grid(grid) => Some(grid.layout().bounds()),
            _ => self.embedding().map(|embedding| embedding.bounds),
        }
    }

    /// Where `place` is, in the space's own coordinates, if it has any.
    pub fn position(&self, place: impl Into<Place>) -> Option<Point3> {
        match (self.ground(), place.into()) {
            (Self::Grid(grid), place) => grid.position(place.node()?),
            (_, Place::Face(point)) => match self {
                Self::Mesh(mesh) if mesh.holds(point) => {
                    Some(mesh.own_position(point, self.units()?))
                }
                _ => None,
            },
            (_, place) => self.locate(place, self.embedding()?.own()),
        }
    }

    #[inline]
    fn locate(&self, place: Place, points: &[Point3]) -> Option<Point3> {
        match (place, self) {
            (Place::Node(node), _) if node.is_of_grid() => None,
            (Place::Node(node), _) => points.get(node.index()).copied(),
            (Place::Face(point), Self::Mesh(mesh)) if mesh.holds(point) => {
                Some(mesh.interpolate(point, points))
            }
            (Place::Face(_), _) => None,
        }
    }

    /// The nodes of a cloud or mesh in metres, in the frame in which its lengths are measured.
    #[inline]
    pub fn metric_points(&self) -> Option<&[Point3]> {
        self.embedding().map(Embedding::metric)
    }

    /// A place of a cloud or mesh, in the frame of [`metric_points`](Self::metric_points).
    #[inline]
    pub fn metric_position(&self, place: Place) -> Option<Point3> {
        self.locate(place, self.metric_points()?)
    }

    /// The place nearest to `point` in plan, at most [`snap_limit`](Self::snap_limit) away: a node,
    /// or on a mesh a point of a face. With costs it is as [`CostSurface::snap`] says.
    pub fn snap(&self, point: impl Into<Point2>) -> Result<Place, SnapError> {
        self.snap_within(point, self.snap_limit())
    }

    /// As [`snap`](Self::snap), at most `limit` metres away.
    pub fn snap_within(&self, point: impl Into<Point2>, limit: f64) -> Result<Place, SnapError> {
        match self {
            Self::Grid(grid) => grid.snap_within(point.into(), limit),
            Self::Cloud(cloud) => cloud.snap_within(point.into(), limit),
            Self::Mesh(mesh) => mesh.snap_within(point.into(), limit),
            Self::Graph(_) => Err(SnapError::NoCoordinates),
            Self::Costed(surface) => surface.snap_where(point.into(), limit, |_| true),
        }
    }

    /// How far [`snap`](Self::snap) moves a point at most, in metres: a grid cell's diagonal, five
    /// mean spacings of a cloud, or one of a mesh.
    pub fn snap_limit(&self) -> f64 {
        match self.ground() {
            Self::Grid(grid) => grid.snap_limit(),
            Self::Cloud(cloud) => cloud.snap_limit(),
            Self::Mesh(mesh) => mesh.snap_limit(),
            _ => 0.0,
        }
    }

    /// Calls `visit` with the head and length of each arc out of `node`.
    #[inline]
    pub fn for_each_arc(&self, node: NodeId, mut visit: impl FnMut(NodeId, f64)) {
        match self.arcs() {
            Arcs::Implicit(stencil) if stencil.has_data(node) => {
                let heads = stencil.neighbours(node.get()).into_iter();
                for (head, length) in heads.zip(stencil.lengths(node.get())) {
                    if !length.is_nan() {
                        visit(NodeId::of_grid(head), length);
                    }
                }
            }
            Arcs::Priced(stencil, costs) if stencil.has_data(node) => {
                let steps = stencil.neighbours(node.get()).into_iter().zip(costs[node.index()]);
                for (head, cost) in steps.filter(|(_, cost)| !cost.is_nan()) {
                    visit(NodeId::of_grid(head), cost.into());
                }
            }
            Arcs::Listed(graph) if self.contains(node) => {
                graph
                    .arcs_from(node)
                    .for_each(|(to, length)| visit(self.node_id(to.get()), length));
            }
            _ => {}
        }
    }

    /// How `place` joins the point graph: a node is its own anchor, and a point of a face has that
    /// face's corners.
    #[inline]
    pub fn anchors(&self, place: Place) -> Anchors {
        match (place, self) {
            (Place::Node(node), _) if self.contains(node) => smallvec![(node, 0.0)],
            (Place::Face(point), Self::Mesh(mesh)) if mesh.holds(point) => {
                let vertices = mesh.embedding.metric();
                let position = mesh.interpolate(point, vertices);
                let leg =
                    |&v: &u32| (NodeId::of_points(v), position.distance(vertices[v as usize]));
                mesh.faces()[point.face.index()].iter().map(leg).collect()
            }
            _ => Anchors::new(),
        }
    }

    /// The straight distance between two points of one face, which no other path beats. `None`
    /// unless both places are inside the same face.
    #[inline]
    pub fn within_face(&self, from: Place, to: Place) -> Option<f64> {
        match (from, to) {
            (Place::Face(a), Place::Face(b)) if a.face == b.face => {
                Some(self.metric_position(from)?.distance(self.metric_position(to)?))
            }
            _ => None,
        }
    }

    /// A length that no path between two places is below, in constant time: the straight line, or
    /// on a grid the distance over flat ground combined with the net rise. Zero on a bare graph.
    /// With costs it is their [`least_cost`](CostSurface::least_cost), and the two ways may differ.
    #[inline]
    pub fn lower_bound(&self, from: Place, to: Place) -> f64 {
        match (self, from, to) {
            (Self::Grid(grid), Place::Node(a), Place::Node(b))
                if self.contains(a) && self.contains(b) =>
            {
                grid.stencil().lower_bound(a.get(), b.get())
            }
            (Self::Costed(surface), ..) => {
                self.run_and_rise(from, to).map_or(0.0, |[run, rise]| surface.least_cost(run, rise))
            }
            _ => self
                .metric_position(from)
                .zip(self.metric_position(to))
                .map_or(0.0, |(a, b)| a.distance(b)),
        }
    }

    /// The least that a path between two places can go in plan, and how much higher the second is.
    #[inline]
    fn run_and_rise(&self, from: Place, to: Place) -> Option<[f64; 2]> {
        if let Some(stencil) = self.stencil() {
            let [from, to] =
                [from, to].map(|end| end.node().filter(|&node| stencil.has_data(node)));
            return Some(stencil.run_and_rise(from?.get(), to?.get()));
        }
        let offset = self.metric_position(to)? - self.metric_position(from)?;
        Some([offset.xy().length(), offset.z])
    }

    /// The least that any arc costs for each metre of its length: 1 on a space without costs.
    #[inline]
    pub fn least_rate(&self) -> f64 {
        self.costs().map_or(1.0, CostSurface::least_rate)
    }

    /// The length of a typical short arc, in metres: about the width of a search's band.
    pub fn short_arc(&self) -> f64 {
        if let Self::Costed(surface) = self {
            return surface.short_arc();
        }
        match self.arcs() {
            Arcs::Implicit(stencil) | Arcs::Priced(stencil, _) => stencil.short_arc(),
            Arcs::Listed(graph) => graph.short_arc(),
        }
    }

    /// The bits that a *step* takes, which is a neighbour's position among those of its node. A path
    /// is stored in least room as its first node and its steps.
    ///
    /// An arc either way makes a neighbour, so a path can be stored from either end.
    pub fn step_bits(&self) -> u32 {
        match self.ground().arcs() {
            Arcs::Implicit(_) | Arcs::Priced(..) => 3,
            Arcs::Listed(graph) => graph.most_neighbours().max(2).next_power_of_two().ilog2(),
        }
    }

    /// The [step](Self::step_bits) from a node to its neighbour. `None` if it is no neighbour.
    #[inline]
    pub fn step_to(&self, from: NodeId, to: NodeId) -> Option<u32> {
        let step = match self.ground().arcs() {
            Arcs::Implicit(stencil) | Arcs::Priced(stencil, _) => {
                // A path turns at random, so a branch for each slot would be guessed wrong.
                let neighbours = stencil.neighbours(from.get());
                let bit = |slot: usize| u32::from(neighbours[slot] == to.get()) << slot;
                let slots = (0..8).fold(0, |slots, slot| slots | bit(slot));
                (slots != 0).then(|| slots.trailing_zeros() as usize)
            }
            Arcs::Listed(graph) => graph.neighbour_position(from, to),
        };
        step.map(|step| step as u32)
    }

    /// The node that a [step](Self::step_bits) leads to, if there is one.
    #[inline(always)]
    pub fn take_step(&self, from: NodeId, step: u32) -> Option<NodeId> {
        let to = match self.ground().arcs() {
            Arcs::Implicit(_) | Arcs::Priced(..) if step >= 8 => return None,
            Arcs::Implicit(stencil) | Arcs::Priced(stencil, _) => {
                NodeId::of_grid(stencil.neighbour(from.get(), step as usize))
            }
            Arcs::Listed(graph) => self.node_id(graph.neighbour_at(from, step as usize)?),
        };
        self.contains(to).then_some(to)
    }
}
