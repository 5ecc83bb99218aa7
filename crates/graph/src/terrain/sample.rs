//! A survey's heights at given positions.

use geom::Point3;
use rayon::prelude::*;

use super::overlay::heights_over;
use crate::embedded::Embedding;
use crate::mesh::SAME_POSITION;
use crate::{HeightGrid, PointCloud, Space, SpaceError};

/// A cloud's triangle spans ground that was not surveyed, if it is this many times as long as most.
const LONGEST_TRIANGLE: f64 = 8.0;

/// Where a vertex is in the survey's coordinates, with its old height in the survey's unit.
pub(super) type Probe = Option<Point3>;

/// The survey's height at each probe, where it has one, and the number of probes that lie in a gap of a
/// cloud. Positions that are `slack` metres apart are the same.
pub(super) fn heights(
    survey: &Space,
    probes: &[Probe],
    slack: f64,
) -> Result<(Vec<Option<f64>>, usize), SpaceError> {
    Ok(match survey {
        Space::Grid(grid) => (on_grid(grid, probes, slack), 0),
        Space::Mesh(mesh) => (on_faces(&mesh.embedding, mesh.faces(), probes, slack), 0),
        Space::Cloud(cloud) => {
            let [heights, over_gaps] = surveyed_and_gaps(cloud)?
                .map(|faces| on_faces(&cloud.embedding, &faces, probes, slack));
            let is_in_gap = |&at: &usize| heights[at].is_none() && over_gaps[at].is_some();
            let in_gaps = (0..probes.len()).filter(is_in_gap).count();
            (heights, in_gaps)
        }
        _ => return Err(SpaceError::NoFaces),
    })
}

/// Bilinear between the cells' centres. Every cell that has a share in a height must have data.
fn on_grid(grid: &HeightGrid, probes: &[Probe], slack: f64) -> Vec<Option<f64>> {
    let layout = grid.layout();
    let cell = layout.cell_metres(layout.rows() / 2);
    let origin = layout.centre(0, 0);
    let middle = layout.bounds().centre().x;
    let height = |probe: &Probe| {
        let offset = layout.units().beside((*probe)?.xy(), middle) - origin;
        let (column, east) = between(offset.x / layout.spacing().x, slack / cell.x)?;
        let (row, south) = between(-offset.y / layout.spacing().y, slack / cell.y)?;
        let in_row = |row: usize| blend(east, |step| grid.height(column + step, row));
        blend(south, |step| in_row(row + step))
    };
    probes.par_iter().map(height).collect()
}

/// The cell before a position along one axis, and the share of the way to the next.
fn between(cells: f64, slack: f64) -> Option<(usize, f64)> {
    let is_aligned = (cells - cells.round()).abs() <= slack.min(SAME_POSITION);
    let cells = if is_aligned { cells.round() } else { cells };
    (0.0..f64::from(u32::MAX)).contains(&cells).then(|| (cells as usize, cells.fract()))
}

fn blend(share: f64, value: impl Fn(usize) -> Option<f64>) -> Option<f64> {
    let first = value(0)?;
    Some(if share == 0.0 { first } else { first + share * (value(1)? - first) })
}

/// Of several layers, a vertex takes the one nearest to its old height.
fn on_faces(
    survey: &Embedding,
    faces: &[[u32; 3]],
    probes: &[Probe],
    slack: f64,
) -> Vec<Option<f64>> {
    let mut heights: Vec<Option<f64>> = vec![None; probes.len()];
    if faces.is_empty() {
        return heights;
    }
    let units = survey.units();
    let middle = survey.bounds.centre().x;
    let near = survey.bounds.grown(0.01 * survey.bounds.width().max(survey.bounds.height()));
    let in_metres = |(number, probe): (u32, &Probe)| {
        let point = units.beside((*probe)?.xy(), middle);
        near.contains(point).then(|| (number, survey.projection.project(point)))
    };
    let flat = survey.metric().iter().zip(survey.own());
    let vertices: Vec<Point3> = flat.map(|(metric, own)| metric.xy().with_z(own.z)).collect();
    let margin = slack.min(SAME_POSITION * survey.mean_spacing());

    for (number, height) in
        heights_over((0..).zip(probes).filter_map(in_metres), &vertices, faces, margin)
    {
        let old = probes[number as usize].map_or(0.0, |probe| probe.z);
        let best = &mut heights[number as usize];
        if best.is_none_or(|best| (height - old).abs() < (best - old).abs()) {
            *best = Some(height);
        }
    }
    heights
}

/// Without a longest edge of its own, a cloud's triangles would fill every bay of its outline.
fn surveyed_and_gaps(cloud: &PointCloud) -> Result<[Vec<[u32; 3]>; 2], SpaceError> {
    let faces = cloud.triangles()?;
    if faces.is_empty() {
        return Err(SpaceError::NoFaces);
    }
    if cloud.max_edge().is_some() {
        return Ok([faces, Vec::new()]);
    }
    let length = |face: &[u32; 3]| {
        let [a, b, c] = face.map(|corner| cloud.embedding.metric()[corner as usize].xy());
        a.distance(b).max(b.distance(c)).max(c.distance(a))
    };
    let mut lengths: Vec<f64> = faces.iter().map(length).collect();
    let median = *lengths.select_nth_unstable_by(faces.len() / 2, f64::total_cmp).1;
    Ok(faces.into_iter().partition(|face| length(face) <= LONGEST_TRIANGLE * median).into())
}
