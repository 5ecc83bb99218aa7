//! Reading a surface's file, and how that file numbers and places things.

use graph::{CostSurface, Place, Point2, Rect, SnapError, Space};
use oracles_io::surface::{self, Coordinates, Definition, Precedent, SurfaceFile, VertexMap};
use serde::{Deserialize, Serialize};

use super::closed::ClosedGround;
use super::{costs, distortion, faces};
use crate::answers::Facts;
use crate::endpoint::{Address, Anchor};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::recipe::Recipe;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Ground {
    pub(super) vertices: VertexMap,
    pub(super) coordinates: Coordinates,
    #[serde(deserialize_with = "graph::format::since_format_2")]
    pub(super) definition: Option<Definition>,
    /// How later surveys are to be read.
    #[serde(deserialize_with = "graph::format::since_format_2")]
    pub(super) precedent: Option<Precedent>,
    #[serde(deserialize_with = "graph::format::since_format_2")]
    pub(super) closed: ClosedGround,
}

/// Where an address is on the surface.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub(super) place: Place,
    /// Whether it has no height, and fits another layer as well.
    pub(super) is_ambiguous: bool,
}

impl From<Spot> for Anchor {
    fn from(Spot { place, is_ambiguous }: Spot) -> Self {
        Self::Place { place, is_ambiguous }
    }
}

impl Ground {
    pub(super) fn read(
        recipe: &Recipe,
        is_on_faces: bool,
        job: &mut Job<'_>,
    ) -> Result<(Space, Self)> {
        let path = &recipe.input;
        let radius = recipe.radius.filter(|_| !is_on_faces);
        let options = recipe.reading.of_surface().radius(radius).max_memory(job.limits.memory.0);
        let SurfaceFile { space, vertices, coordinates, definition, precedent, warnings, .. } =
            surface::read_tiles(std::iter::once(path).chain(&recipe.tiles), &options)?;
        job.warn_of_each(&warnings);
        let (space, vertices, closed) = if is_on_faces {
            let (terrain, vertices) = faces::triangulate(path, &space, vertices, job)?;
            (terrain.mesh().into(), vertices, (&terrain).into())
        } else {
            (space, vertices, ClosedGround::default())
        };
        distortion::warn(path, &space, job);
        Ok((space, Self { vertices, coordinates, definition, precedent: Some(precedent), closed }))
    }

    /// Its place is one of the [whole](ClosedGround::whole) surface, of which the oracle has the `open`
    /// part. A position on closed faces is moved off them only if the caller gives a limit.
    pub(super) fn locate(
        &self,
        open: &Space,
        address: Address<'_>,
        max_snap: Option<f64>,
    ) -> Result<Spot> {
        if let Address::Position { point, .. } = address
            && max_snap.is_some()
            && !self.closed.is_empty()
            && let Ok(spot) = self.locate_on(open, address, max_snap)
            && let Some(place) = self.closed.reached_from(point, open, spot.place)
        {
            return Ok(Spot { place, ..spot });
        }
        self.locate_on(self.closed.whole(open)?, address, max_snap)
    }

    fn locate_on(
        &self,
        space: &Space,
        address: Address<'_>,
        max_snap: Option<f64>,
    ) -> Result<Spot> {
        let (point, height) = match address {
            Address::Vertex(vertex) => {
                let place = self.vertex(space, vertex).map_err(Error::Place)?;
                return Ok(Spot { place, is_ambiguous: false });
            }
            Address::Position { point, height, .. } => (point, height),
        };
        let limit = max_snap.unwrap_or_else(|| space.snap_limit());
        let explain = |fault: SnapError| {
            let hint = self.hint(space, point, &fault, limit);
            Error::Place(format!("{fault}; {hint}"))
        };
        let mut spot = match height {
            Some(z) => {
                let place = space.snap_with_height(point.with_z(z), max_snap).map_err(explain)?;
                Spot { place, is_ambiguous: false }
            }
            None => {
                let snap = space.snap_in_plan(point, limit).map_err(explain)?;
                Spot { place: snap.place, is_ambiguous: snap.is_ambiguous }
            }
        };
        // A summit that cannot be climbed is not swapped for its foot unless the caller asks.
        let is_moved_on = max_snap.is_some() && costs::is_isolated(space, spot.place);
        // The nearest ground in plan may be on another layer than the height chose.
        let has_layers = || space.snap_in_plan(point, limit).is_ok_and(|snap| snap.is_ambiguous);
        if let Some(costs) = space.costs().filter(|_| is_moved_on)
            && !(height.is_some() && has_layers())
        {
            spot.place = costs::nearest_joined(costs, point, limit).unwrap_or(spot.place);
        }
        Ok(spot)
    }

    fn vertex(&self, space: &Space, vertex: u64) -> Result<Place, String> {
        // A negative number is read for the sake of roads, and is held in the same bits.
        let typed = vertex as i64;
        let Some(last) = (self.vertices.len() as u64).checked_sub(1) else {
            return Err(format!("a raster has no vertex {typed}, nor any other; give x,y"));
        };
        if vertex > last {
            return Err(format!("there is no vertex {typed}; they run from 0 to {last}"));
        }
        let node = self.vertices.node(vertex as usize);
        let node = node.filter(|&node| space.ground().contains(node));
        let node = node.ok_or_else(|| format!("vertex {vertex} is not on the ground"))?;
        match space.costs().and_then(|costs| costs.obstacle(node)) {
            Some(obstacle) => Err(format!("vertex {vertex} is on impassable ground: {obstacle}")),
            None => Ok(node.into()),
        }
    }

    /// The likeliest reason why a position is off the surface.
    fn hint(&self, space: &Space, point: Point2, fault: &SnapError, limit: f64) -> String {
        if let SnapError::Impassable { .. } | SnapError::TooFarInSpace { .. } = fault {
            return "`max_snap()` raises it".into();
        }
        if matches!(space.ground(), Space::Mesh(mesh) if mesh.has_y_up()) {
            return "the mesh seems to have Y up, so a place needs three coordinates".into();
        }
        let Point2 { x, y } = point;
        if space.ground().snap_within([y, x], limit).is_ok() {
            let axes = if is_lon_lat(space) { "lon and lat" } else { "x and y" };
            return format!("({y}, {x}) is on the surface, so {axes} may be swapped");
        }
        match (fault, space.bounds()) {
            (SnapError::TooFar { .. }, Some(bounds)) if bounds.contains(point) => {
                "the surface has a hole there, and `max_snap()` raises the limit".into()
            }
            (SnapError::Impossible { .. }, _) => format!("the surface covers {}", extent(space)),
            _ => format!("the surface covers {}, and `max_snap()` raises the limit", extent(space)),
        }
    }

    pub(super) fn facts(&self, space: &Space) -> Facts {
        let surface = match space.ground() {
            Space::Grid(grid) => {
                format!("grid of {} by {} cells", grid.layout().columns(), grid.layout().rows())
            }
            Space::Mesh(mesh) => format!("mesh of {} faces", mesh.faces().len()),
            Space::Cloud(cloud) => format!("cloud with {} edges", cloud.graph().arc_count() / 2),
            _ => "graph".into(),
        };
        let axes = if is_lon_lat(space) { "lon,lat in degrees" } else { "planar x,y" };
        let units = match space.costs() {
            Some(costs) => costs::unit_name(costs.summary(), &self.coordinates),
            None => unit_name(&self.coordinates).into(),
        };
        let mut facts = vec![
            ("units", units),
            ("coordinate system", self.coordinates.to_string()),
            ("places", axes.into()),
            ("extent", extent(space)),
            ("surface", surface),
            ("points", space.ground().node_count().to_string()),
        ];
        facts.extend(joining_round_globe(space).map(|how| ("round the globe", how.into())));
        facts.extend(space.costs().into_iter().flat_map(costs::facts));
        facts.extend(self.closed.facts());
        facts
    }
}

/// Whether a raster's east and west edges are joined, if it goes all the way round.
fn joining_round_globe(space: &Space) -> Option<&'static str> {
    let Space::Grid(grid) = space.ground() else { return None };
    if grid.stencil().columns_round_globe().is_some() {
        return Some("joined");
    }
    let layout = grid.layout();
    let width = (layout.columns() as f64 + 0.25) * layout.spacing().x;
    (width > layout.units().full_turn()?).then_some("not joined")
}

pub(super) fn unit_name(coordinates: &Coordinates) -> &'static str {
    if coordinates.in_metres() { "metres" } else { "the input's own" }
}

pub(super) fn is_lon_lat(space: &Space) -> bool {
    space.units().is_some_and(|units| units.is_lon_lat())
}

fn extent(space: &Space) -> String {
    space.bounds().map_or("nothing".into(), |Rect { min, max }| {
        format!("x from {} to {} and y from {} to {}", min.x, max.x, min.y, max.y)
    })
}

/// About how much memory a space holds.
pub(super) fn space_bytes(space: &Space) -> u64 {
    let listed = |graph: &graph::Graph| 28 * graph.node_count() + 12 * graph.arc_count();
    let bytes = match space.ground() {
        Space::Cloud(cloud) => listed(cloud.graph()),
        Space::Mesh(mesh) => listed(mesh.graph()) + size_of_val(mesh.faces()),
        _ => 8 * space.node_bound(),
    };
    (bytes + space.costs().map_or(0, CostSurface::size_in_bytes)) as u64
}

/// About how much memory the search tree takes that the first snap builds, while it is being built.
pub(super) fn snapping_bytes(space: &Space) -> u64 {
    // A position on impassable ground takes a second tree, of the points that are passable.
    let passable = space.costs().map_or(0, CostSurface::node_count);
    let bytes = match space.ground() {
        Space::Cloud(cloud) => 100 * (cloud.points().len() + passable),
        Space::Mesh(mesh) => 150 * mesh.faces().len() + 100 * passable,
        _ => 0,
    };
    bytes as u64
}

/// About how much memory one search holds.
pub(super) fn search_bytes(space: &Space, is_on_faces: bool) -> u64 {
    let bytes_a_node = match space.ground() {
        _ if is_on_faces => 100,
        Space::Grid(_) => 8,
        _ => 12,
    };
    bytes_a_node * space.node_bound() as u64
}
