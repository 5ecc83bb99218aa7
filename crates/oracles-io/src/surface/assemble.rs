//! Turns the numbers in a file into a surface.

use geom::Projection;
use graph::{
    GridLayout, HeightGrid, NodeId, Point3, PointCloud, Space, SpaceError, TriangleMesh, Units,
};

use super::crs::{self, Declared};
use super::encoding::Encoding;
use super::{Precedent, Source, SurfaceFile, VertexMap, friction, review};
use crate::Error;

/// Peak bytes for each item, up to the finished space.
pub(super) const CELL_BYTES: u64 = 8;
pub(super) const POINT_BYTES: u64 = 100;
const SCATTERED_POINT_BYTES: u64 = 400;
const EDGE_BYTES: u64 = 60;
pub(super) const FACE_BYTES: u64 = 220;

/// A raster whose rows, from the north, `fill_row` appends to an empty list. NaN is a hole.
pub(super) fn raster(
    source: &Source,
    layout: GridLayout,
    declared: Declared,
    encoding: Encoding,
    mut fill_row: impl FnMut(usize, &mut Vec<f64>) -> Result<(), Error>,
) -> Result<SurfaceFile, Error> {
    let cells = (layout.columns() as u64).saturating_mul(layout.rows() as u64);
    source.afford(cells, "cells", CELL_BYTES)?;
    // The border and the row being read outweigh a raster that is only a few cells high.
    source.afford(layout.columns() as u64, "columns", 4 * CELL_BYTES)?;
    if let Some(map) = &source.options.friction_on {
        return friction::raster(source, map, layout, declared, encoding, fill_row);
    }
    let mut declared = declared.or_given(source);
    let units = declared.units(source)?;

    let (mut failure, mut strays, mut stray) = (None, 0u64, 0.0);
    let rows = (0..layout.rows()).map_while(|row| {
        let mut values = Vec::new();
        fill_row(row, &mut values).map_err(|error| failure = Some(error)).ok().map(|()| values)
    });
    let heights = rows.flatten().map(|value| {
        let height = encoding.decode(value)?;
        if encoding.is_stray_marker(value) {
            (strays, stray) = (strays + 1, value);
            return None;
        }
        Some(height)
    });
    let grid = HeightGrid::with_layout(layout.with_units(units.unwrap_or_default()), heights);
    let mut grid = failure.map_or(grid.map_err(|cause| source.unusable(cause)), Err)?;

    if strays > 0 {
        source.warn(format!("{strays} cells with values such as {stray:?} are taken as holes"));
    }
    ignore_joining(source, "a raster's cells join their eight neighbours");
    ignore_classes(source);
    if units.is_none() && crs::grid_looks_like_degrees(&grid) {
        declared.assume_degrees(source);
        let degrees = layout.with_units(declared.units(source)?.unwrap_or(Units::LON_LAT));
        grid = HeightGrid::with_layout(degrees, grid.heights()).map_err(|e| source.unusable(e))?;
    }
    Ok(surface(source, grid.into(), VertexMap::default(), declared))
}

/// The points that are kept from a file, with their positions in it.
#[derive(Default)]
pub(super) struct Points {
    kept: Vec<Point3>,
    positions: Vec<u32>,
    seen: u32,
}

impl Points {
    /// Counts the file's next point, and keeps it if it is given.
    #[inline]
    pub(super) fn push(&mut self, source: &Source, point: Option<Point3>) -> Result<(), Error> {
        if let Some(point) = point {
            source.afford(self.kept.len() as u64 + 1, "points", POINT_BYTES)?;
            self.kept.push(point);
            self.positions.push(self.seen);
        }
        let too_many = || source.too_large("there are over 4 billion points");
        self.seen = self.seen.checked_add(1).ok_or_else(too_many)?;
        Ok(())
    }

    /// Leaves out all the points so far.
    pub(super) fn discard(&mut self) {
        *self = Self { seen: self.seen, ..Self::default() };
    }

    pub(super) fn seen(&self) -> u64 {
        self.seen.into()
    }

    pub(super) fn finish(self, source: &Source, declared: Declared) -> Result<SurfaceFile, Error> {
        cloud(source, self.kept, VertexMap::keeping(self.seen as usize, self.positions), declared)
    }
}

/// A grid if the points lie on one, and otherwise a cloud.
fn cloud(
    source: &Source,
    points: Vec<Point3>,
    vertices: VertexMap,
    mut declared: Declared,
) -> Result<SurfaceFile, Error> {
    let units = units_of_points(source, &points, &mut declared)?;
    let max_edge = source.options.longest_edge();
    if let Some(max_edge) = max_edge.filter(|&metres| !(metres > 0.0 && metres.is_finite())) {
        return Err(source.unusable(SpaceError::MaxEdge { max_edge }));
    }
    // Under a radius, points over one another are meant to be.
    let on_grid = match source.options.radius {
        Some(_) => HeightGrid::from_points(&points, units),
        None => HeightGrid::from_repeated_points(&points, units),
    };
    if let Some((grid, nodes)) = on_grid {
        ignore_joining(source, "the points lie on a grid, and join eight ways");
        warn_of_lowered(source, &points, &grid, &nodes);
        return Ok(surface(source, grid.into(), vertices.with_nodes(nodes), declared));
    }
    source.afford(points.len() as u64, "scattered points", SCATTERED_POINT_BYTES)?;
    let cloud = match (source.options.radius, max_edge) {
        (Some(radius), _) => {
            let radius = max_edge.filter(|&max_edge| max_edge < radius).unwrap_or(radius);
            let edges = estimate_edges(&points, radius, units);
            source.afford(edges, "edges within the radius, by a sample,", EDGE_BYTES)?;
            PointCloud::within_radius(points, radius, units)
        }
        (None, Some(max_edge)) => PointCloud::delaunay_within(points, max_edge, units),
        (None, None) => PointCloud::delaunay(points, units),
    };
    let cloud = cloud.map_err(|cause| source.unusable(cause))?;
    review::cloud(source, &cloud);
    Ok(surface(source, cloud.into(), vertices, declared))
}

/// Warns of points that share a cell with a lower one.
fn warn_of_lowered(source: &Source, points: &[Point3], grid: &HeightGrid, nodes: &[NodeId]) {
    if grid.node_count() == points.len() {
        return;
    }
    let unit = grid.layout().units().height_unit();
    let is_lowered = |&(point, node): &(&Point3, &NodeId)| {
        point.z * unit > grid.stencil().heights()[node.index()]
    };
    let count = points.iter().zip(nodes).filter(is_lowered).count();
    if count > 0 {
        source
            .warn(format!("{count} points repeat a cell of the grid, whose lowest height is used"));
    }
}

/// About how many pairs of points are within `radius`, from the share of a few million pairs that are.
fn estimate_edges(points: &[Point3], radius: f64, units: Units) -> u64 {
    const CENTRES: usize = 200;
    const OTHERS: usize = 50_000;
    let Some(origin) = points.first() else { return 0 };
    let projection = Projection::new(units, origin.xy());
    let sample = |count: usize| -> Vec<(usize, Point3)> {
        let chosen = points.iter().enumerate().step_by(points.len().div_ceil(count));
        chosen.map(|(index, &point)| (index, projection.project_3d(point))).collect()
    };
    let centres = sample(CENTRES);
    let others = sample(OTHERS);
    let neighbours = |&(centre, at): &(usize, Point3)| {
        others
            .iter()
            .filter(|&&(other, point)| other != centre && at.distance(point) <= radius)
            .count()
    };
    let joined: usize = centres.iter().map(neighbours).sum();
    let share = joined as f64 / (centres.len() * others.len()) as f64;
    (share * (points.len() as f64).powi(2) / 2.0) as u64
}

/// A mesh, or a cloud if there are no faces.
pub(super) fn mesh(
    source: &Source,
    points: Vec<Point3>,
    faces: Vec<[u32; 3]>,
) -> Result<SurfaceFile, Error> {
    let (vertices, mut declared) = (VertexMap::identity(points.len()), Declared::beside(source)?);
    ignore_classes(source);
    if faces.is_empty() {
        source.warn("there are no faces, so the vertices are read as a point cloud");
        return cloud(source, points, vertices, declared);
    }
    ignore_joining(source, "a mesh has its own edges");
    let units = units_of_points(source, &points, &mut declared)?;
    let mesh = TriangleMesh::new(points, faces, units).map_err(|cause| source.unusable(cause))?;
    review::mesh(source, &mesh);
    Ok(surface(source, mesh.into(), vertices, declared))
}

/// Warns of the options that are only for scattered points.
fn ignore_joining(source: &Source, why: &str) {
    if source.options.radius.is_some() {
        source.warn(format!("the radius is ignored: {why}"));
    }
    if source.options.max_edge.is_some() {
        source.warn(format!("`max_edge()` is ignored: {why}"));
    }
}

pub(super) fn ignore_classes(source: &Source) {
    if source.options.classes.is_some() {
        source.warn("`classes()` is ignored: only the points of LAS and LAZ files have classes");
    }
}

fn units_of_points(
    source: &Source,
    points: &[Point3],
    declared: &mut Declared,
) -> Result<Units, Error> {
    *declared = std::mem::take(declared).or_given(source);
    if let Some(units) = declared.units(source)? {
        return Ok(units);
    }
    if crs::points_look_like_degrees(points) {
        declared.assume_degrees(source);
    }
    Ok(declared.units(source)?.unwrap_or_default())
}

fn surface(source: &Source, space: Space, vertices: VertexMap, declared: Declared) -> SurfaceFile {
    let definition = declared.definition.clone();
    let precedent = Precedent {
        units: space.units().unwrap_or_default(),
        stated: declared.statement(),
        max_edge: source.options.longest_edge(),
        classes: source.options.chosen_classes(),
    };
    let coordinates = declared.into_coordinates(source, &space);
    let warnings = source.take_warnings();
    SurfaceFile { space, vertices, coordinates, definition, precedent, warnings }
}
