//! How a surface's file numbers and places things.

use std::sync::Once;

use anyhow::{Context, Result, anyhow, bail, ensure};
use graph::{Place, Point2, SnapError, Space};
use oracles_io::places::{PoiFile, Position, Site};
use oracles_io::surface::{Coordinates, VertexMap};
use serde::{Deserialize, Serialize};

use super::is_lon_lat;
use crate::console::warn;

#[derive(Serialize, Deserialize)]
pub(super) struct Ground {
    vertices: VertexMap,
    pub(super) coordinates: Coordinates,
}

impl Ground {
    pub(super) fn new(vertices: VertexMap, coordinates: Coordinates) -> Self {
        Self { vertices, coordinates }
    }

    pub(super) fn locate_all(
        &self,
        space: &Space,
        file: &PoiFile,
        max_snap: Option<f64>,
    ) -> Result<Vec<Place>> {
        crate::kinds::locate_each(file, |site| self.locate(space, site, max_snap))
    }

    /// The place at a position or a vertex.
    pub(super) fn locate(
        &self,
        space: &Space,
        site: &Site,
        max_snap: Option<f64>,
    ) -> Result<Place> {
        match site {
            Site::Position(at) => {
                self.snap(space, at, max_snap.unwrap_or_else(|| space.snap_limit()))
            }
            Site::Vertex(vertex) => self.vertex(space, *vertex),
            Site::Id(name) => bail!("{name:?} is neither coordinates nor a vertex"),
        }
    }

    fn vertex(&self, space: &Space, vertex: u64) -> Result<Place> {
        let count = self.vertices.len() as u64;
        ensure!(count > 0, "a raster has no vertex {vertex}, nor any other; give x,y");
        ensure!(vertex < count, "there is no vertex {vertex}; they run from 0 to {}", count - 1);
        let node = self.vertices.node(vertex as usize).filter(|&node| space.contains(node));
        node.map(Place::from).with_context(|| format!("vertex {vertex} is not on the ground"))
    }

    fn snap(&self, space: &Space, at: &Position, limit: f64) -> Result<Place> {
        let snapped = space.snap_within(at.point, limit);
        let place =
            snapped.map_err(|fault| anyhow!("{fault}; {}", self.hint(space, at, &fault, limit)))?;
        if at.is_lon_lat && !is_lon_lat(space) {
            static WARNED: Once = Once::new();
            WARNED.call_once(|| {
                warn("the surface is not in degrees, so lon,lat are taken as its x,y")
            });
        }
        Ok(place)
    }

    /// The likeliest reason why a position is off the surface.
    fn hint(&self, space: &Space, at: &Position, fault: &SnapError, limit: f64) -> String {
        let Point2 { x, y } = at.point;
        if space.snap_within([y, x], limit).is_ok() {
            let axes = if is_lon_lat(space) { "lon and lat" } else { "x and y" };
            return format!("({y}, {x}) is on the surface, so {axes} may be swapped");
        }
        if at.is_lon_lat && !is_lon_lat(space) {
            return format!(
                "the place is in lon/lat, but the surface is not (its coordinate system is {}); \
                 give x,y in that system",
                self.coordinates
            );
        }
        match (fault, space.bounds()) {
            (SnapError::TooFar { .. }, Some(bounds)) if bounds.contains(at.point) => {
                "the surface has a hole there, and --max-snap raises the limit".into()
            }
            _ => format!("the surface covers {}, and --max-snap raises the limit", extent(space)),
        }
    }

    pub(super) fn facts(&self, space: &Space) -> [(&'static str, String); 6] {
        let surface = match space {
            Space::Grid(grid) => {
                format!("grid of {} by {} cells", grid.layout().columns(), grid.layout().rows())
            }
            Space::Mesh(mesh) => format!("mesh of {} faces", mesh.faces().len()),
            Space::Cloud(cloud) => format!("cloud with {} edges", cloud.graph().arc_count() / 2),
            _ => "graph".into(),
        };
        let units = if self.coordinates.in_metres() { "metres" } else { "the input's own" };
        let axes = if is_lon_lat(space) { "lon,lat in degrees" } else { "planar x,y" };
        [
            ("units", units.into()),
            ("coordinate system", self.coordinates.to_string()),
            ("places", axes.into()),
            ("extent", extent(space)),
            ("surface", surface),
            ("points", space.node_count().to_string()),
        ]
    }
}

fn extent(space: &Space) -> String {
    space.bounds().map_or("nothing".into(), |graph::Rect { min, max }| {
        format!("x from {} to {} and y from {} to {}", min.x, max.x, min.y, max.y)
    })
}
