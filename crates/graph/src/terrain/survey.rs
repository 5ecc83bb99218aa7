//! Takes a new survey into a terrain.

use std::fmt;

use geom::{Point2, Point3, Units};
use rayon::prelude::*;

use super::ground::Ground;
use super::overlay::heights_over;
use super::sample::{self, Probe};
use super::{Fit, Surveyed, Terrain, TerrainError, cells};
use crate::layers::Layered;
use crate::mesh::{SAME_POSITION, face_set};
use crate::{Space, SpaceError};

type ToSurvey<'a> = dyn Fn(Point2) -> Option<Point2> + Sync + 'a;

/// The options of [`Terrain::resurvey`].
#[derive(Clone, Copy, Default)]
#[must_use]
pub struct Sampling<'a> {
    tolerance: Option<f64>,
    is_patch: bool,
    to_survey: Option<&'a ToSurvey<'a>>,
}

impl<'a> Sampling<'a> {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// A vertex stays as it was unless the survey moves it by more than this. The default covers only
    /// the rounding of single precision.
    pub fn tolerance(self, metres: impl Into<Option<f64>>) -> Self {
        Self { tolerance: metres.into(), ..self }
    }

    /// Samples even a survey of the same vertices, so that where it has no data the ground stays.
    pub fn patch(self, is_patch: bool) -> Self {
        Self { is_patch, ..self }
    }

    /// For a survey in another coordinate system: gives a position of the terrain in that system, if
    /// it has one. Without this, the two differ at most by their units.
    pub fn transform(self, to_survey: &'a ToSurvey<'a>) -> Self {
        Self { to_survey: Some(to_survey), ..self }
    }
}

impl fmt::Debug for Sampling<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Sampling");
        fields.field("tolerance", &self.tolerance).field("is_patch", &self.is_patch);
        fields.finish_non_exhaustive()
    }
}

impl Terrain {
    /// The terrain after a survey of all or a part of it: a grid, cloud or mesh in any units. See
    /// [`Fit`] for how it is taken. The limits are then applied again.
    ///
    /// A raster is sampled bilinearly, and exactly where its cells are aligned. A cloud or mesh is
    /// sampled on its triangles. Data fills the holes of a terrain that was a raster.
    ///
    /// # Errors
    /// Above all, the survey misses the terrain. See [`TerrainError`].
    pub fn resurvey(
        &self,
        survey: impl Into<Space>,
        sampling: &Sampling<'_>,
    ) -> Result<(Self, Surveyed), TerrainError> {
        if let Some(metres) = sampling.tolerance.filter(|&it| !(it >= 0.0 && it.is_finite())) {
            return Err(TerrainError::Tolerance(metres));
        }
        let survey = survey.into();
        let survey = survey.ground();
        let units = survey.units().ok_or(SpaceError::NoFaces)?;
        let probes = self.probes(units, sampling)?;
        let mut ground = self.ground();
        let rise = units.height_unit() / self.units().height_unit();
        let tolerance = sampling.tolerance.map(|metres| metres / self.units().height_unit());
        let tolerance = tolerance.unwrap_or_else(|| self.rounding().z);

        let had_data = ground.has_data.clone();
        let mut surveyed = if !sampling.is_patch
            && let Some(heights) = self.heights_at_same_vertices(survey, &probes)
        {
            let moved = ground.raise(&heights, rise, tolerance).len();
            let is_lost = |at: &usize| ground.has_data[*at] && heights[*at].is_none();
            let lost = (0..heights.len()).filter(is_lost).count();
            ground.has_data = heights.iter().map(Option::is_some).collect();
            ground.take_faces_of(survey)?;
            Surveyed { lost, ..Surveyed::new(Fit::SameVertices, count(&heights), moved) }
        } else if !sampling.is_patch
            && let Some(vertices) = self.deformed(survey, &ground, sampling)
        {
            let moved =
                vertices.iter().zip(self.vertices()).filter(|(new, old)| new != old).count();
            ground.vertices = vertices;
            ground.columns = None;
            Surveyed::new(Fit::Deformed, probes.len(), moved)
        } else {
            let (heights, in_gaps) = self.sample(survey, &ground, probes)?;
            let moved = ground.raise(&heights, rise, tolerance);
            let in_layers = self.restore_layers(&mut ground, &moved);
            let covered = count(&heights);
            // The form takes a search tree, so it is asked only when there is doubt.
            if in_layers > 0 && !self.mesh.form().is_terrain {
                return Err(TerrainError::NotTerrain);
            }
            if let Some(columns) = ground.columns {
                ground.faces = cells::faces(columns, &ground.has_data);
            }
            let sampled = Surveyed::new(Fit::Sampled, covered, moved.len() - in_layers);
            Surveyed { in_layers, in_gaps, ..sampled }
        };
        if surveyed.fit != Fit::Deformed {
            surveyed.note_heights(self, &had_data, &ground);
        }
        Ok((self.with_ground(ground, self.closures.limits().clone())?, surveyed))
    }

    /// Each vertex in the survey's coordinates.
    fn probes(&self, units: Units, sampling: &Sampling<'_>) -> Result<Vec<Probe>, TerrainError> {
        let own = self.units();
        let scale = match (own.plan_unit(), units.plan_unit()) {
            (Some(from), Some(to)) => from / to,
            _ if sampling.to_survey.is_some() => 1.0,
            _ if own.with_height_unit(1.0) == units.with_height_unit(1.0) => 1.0,
            _ => return Err(TerrainError::Unrelated),
        };
        let rise = own.height_unit() / units.height_unit();
        let probe = |vertex: &Point3| {
            let point =
                sampling.to_survey.map_or(Some(vertex.xy() * scale), |to| to(vertex.xy()))?;
            units.admits(point).then(|| point.with_z(vertex.z * rise))
        };
        Ok(self.vertices().par_iter().map(probe).collect())
    }

    /// What single precision may do to each coordinate.
    fn rounding(&self) -> Point3 {
        let larger = |most: Point3, vertex: &Point3| {
            Point3::new(
                most.x.max(vertex.x.abs()),
                most.y.max(vertex.y.abs()),
                most.z.max(vertex.z.abs()),
            )
        };
        self.vertices().iter().fold(Point3::default(), larger) * f64::from(f32::EPSILON)
    }

    /// The metres within which two positions in plan are one.
    fn slack(&self) -> f64 {
        SAME_POSITION * self.mesh.snap_limit()
    }

    /// The survey's own heights, if its points are the vertices in plan.
    fn heights_at_same_vertices(
        &self,
        survey: &Space,
        probes: &[Probe],
    ) -> Option<Vec<Option<f64>>> {
        let units = survey.units()?;
        let is_at = |probe: &Probe, point: Point2| {
            probe.is_some_and(|probe| {
                let position = units.beside(probe.xy(), point.x);
                position == point || units.ground_length(position, point) <= self.slack()
            })
        };
        if let Space::Grid(grid) = survey {
            let layout = grid.layout();
            let centre =
                |cell: usize| layout.centre(cell % layout.columns(), cell / layout.columns());
            let is_same = layout.columns() * layout.rows() == probes.len()
                && probes.iter().enumerate().all(|(cell, probe)| is_at(probe, centre(cell)));
            return is_same.then(|| grid.heights().collect());
        }
        let points = survey.embedding()?.own();
        let is_same = points.len() == probes.len()
            && probes.iter().zip(points).all(|(probe, point)| is_at(probe, point.xy()));
        is_same.then(|| points.iter().map(|point| Some(point.z)).collect())
    }

    /// The new vertices, if the survey is this mesh in another shape.
    fn deformed(
        &self,
        survey: &Space,
        ground: &Ground,
        sampling: &Sampling<'_>,
    ) -> Option<Vec<Point3>> {
        let Space::Mesh(mesh) = survey else { return None };
        let has_same_faces =
            || mesh.faces() == ground.faces || face_set(mesh.faces()) == face_set(&ground.faces);
        if sampling.to_survey.is_some()
            || mesh.vertices().len() != ground.vertices.len()
            || !has_same_faces()
        {
            return None;
        }
        let [own, theirs] = [self.units(), mesh.embedding.units()];
        let scale = theirs.plan_unit().zip(own.plan_unit()).map_or(1.0, |(from, to)| from / to);
        let rise = theirs.height_unit() / own.height_unit();
        let rounding = self.rounding();
        let settle = |(new, &old): (&Point3, &Point3)| {
            let new = (new.xy() * scale).with_z(new.z * rise);
            let shift = new - old;
            let stays = match sampling.tolerance {
                Some(metres) => {
                    own.ground_length(old.xy(), new.xy()).hypot(shift.z * own.height_unit())
                        <= metres
                }
                // Far from the origin, single precision would hide a real move in plan.
                None => {
                    let is_rounding = shift.x.abs() <= rounding.x && shift.y.abs() <= rounding.y;
                    let is_near = own.ground_length(old.xy(), new.xy()) <= self.slack();
                    is_rounding && is_near && shift.z.abs() <= rounding.z
                }
            };
            if stays { old } else { new }
        };
        let vertices: Vec<Point3> =
            mesh.vertices().iter().zip(self.vertices()).map(settle).collect();
        self.mesh.may_deform_to(&vertices).then_some(vertices)
    }

    fn sample(
        &self,
        survey: &Space,
        ground: &Ground,
        mut probes: Vec<Probe>,
    ) -> Result<(Vec<Option<f64>>, usize), TerrainError> {
        if ground.columns.is_none() {
            if self.mesh.has_y_up() {
                return Err(TerrainError::NotTerrain);
            }
            // Only a raster can give faces to a vertex that has none.
            let unused = probes.iter_mut().zip(&ground.has_data).filter(|&(_, &is_used)| !is_used);
            unused.for_each(|(probe, _)| *probe = None);
        }
        if matches!(survey, Space::Mesh(mesh) if mesh.has_y_up()) {
            return Err(TerrainError::SurveyYUp);
        }
        let (heights, in_gaps) = sample::heights(survey, &probes, self.slack())?;
        if count(&heights) == 0 {
            let surface = self.mesh.embedding.bounds;
            return Err(TerrainError::Misses {
                survey: survey.bounds().unwrap_or(surface),
                surface,
            });
        }
        Ok((heights, in_gaps))
    }

    /// Puts back the moved vertices that lie over or under another face, and counts them.
    fn restore_layers(&self, ground: &mut Ground, moved: &[u32]) -> usize {
        if ground.columns.is_some() || moved.is_empty() {
            return 0;
        }
        let metric = self.mesh.metric_vertices();
        let points = moved.iter().map(|&vertex| (vertex, metric[vertex as usize].xy()));
        let mut restored = 0;
        for (vertex, height) in heights_over(points, metric, &ground.faces, 0.0) {
            let vertex = vertex as usize;
            let old = self.vertices()[vertex];
            if (height - metric[vertex].z).abs() > self.slack() && ground.vertices[vertex] != old {
                ground.vertices[vertex] = old;
                restored += 1;
            }
        }
        restored
    }
}

fn count(heights: &[Option<f64>]) -> usize {
    heights.iter().flatten().count()
}
