//! Layers of portals, with each vertex's exact path to the nearest of each layer.

use graph::{Cancelled, NodeId, Place, Pool, Reporter};
use rc_oracle::parts::{Column, LeaderTable, at_every_scale};
use ssad::Geodesics;

use crate::survey::Survey;

#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Portals {
    pub survey: Survey,
    pub epsilon: f64,
    /// Rows are vertices.
    pub table: LeaderTable,
    bearings: Vec<Bearings>,
}

/// One layer's, by vertex.
#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Bearings(#[cfg_attr(feature = "serde", serde(with = "graph::bulk"))] Vec<[u32; 2]>);

/// The layers that certify most pairs at this ε. Their number goes as the width of the ellipse that
/// a portal must be in.
pub(super) fn layer_count(epsilon: f64) -> usize {
    (24.0 / epsilon.sqrt()).clamp(16.0, 128.0) as usize
}

impl Portals {
    /// One sweep for each layer.
    pub(super) fn build(
        survey: Survey,
        epsilon: f64,
        reporter: &Reporter<'_>,
    ) -> Result<Self, Cancelled> {
        let (space, surface, searches) = (survey.surface.space(), &survey.surface, Pool::default());
        let used =
            space.nodes().filter(|&v| surface.welded(v) == Some(v) && surface.has_ground(v.into()));
        let (portals, count) =
            (at_every_scale(space, used, layer_count(epsilon)), space.node_count());
        let layer = |geodesics: &mut Geodesics, portals: &[u32]| {
            let mut sweep =
                geodesics.sweep_from_all(portals.iter().copied().map(NodeId::new), None);
            sweep.finish();
            let (mut column, mut bearings) = (Column::new(count), vec![[u32::MAX; 2]; count]);
            for (row, vertex) in space.nodes().enumerate() {
                if let Some(distance) = sweep.distance(vertex) {
                    column.set_distance(row, distance);
                    column.owners[row] = sweep.nearest_source(vertex).unwrap_or(0) as u16;
                    bearings[row] = sweep.bearing(vertex).unwrap_or_default();
                }
            }
            (column, Bearings(bearings))
        };
        let (table, bearings) = LeaderTable::build(count, portals, reporter, |portals| {
            searches.with(|| Geodesics::new(surface), |geodesics| layer(geodesics, portals))
        })?;
        Ok(Self { survey, epsilon, table, bearings })
    }

    /// The stored path from a welded vertex to its portal in a layer, if it can be followed.
    pub(super) fn climb(&self, layer: usize, vertex: u32, portal: u32) -> Option<Vec<Place>> {
        let label = |vertex: u32| {
            let row = vertex as usize;
            (self.bearings[layer].0[row], f64::from(self.table.row(row).0[layer]))
        };
        let (surface, mut places) = (&self.survey.surface, Vec::new());
        surface.follow_bearings(vertex, label, &mut places)?;
        let points: Option<Vec<_>> =
            places.iter().map(|&place| Some(surface.locate(place)?.0)).collect();
        let length: f64 = points?.windows(2).map(|step| step[0].distance(step[1])).sum();
        let arrives = places.last() == Some(&NodeId::new(portal).into());
        (arrives && (length - label(vertex).1).abs() <= 2e-7 * length).then_some(places)
    }

    #[cfg(feature = "serde")]
    pub(super) fn is_sound(&self) -> bool {
        let count = self.survey.surface.points().len();
        rc_oracle::parts::is_epsilon(self.epsilon)
            && self.table.fits(count, |portal| (portal as usize) < count)
            && self.bearings.len() == self.table.layer_count()
            && self.bearings.iter().all(|layer| layer.0.len() == count)
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        let bearings: usize = self.bearings.iter().map(|layer| size_of_val(&*layer.0)).sum();
        bearings + self.table.size_in_bytes() + self.survey.size_in_bytes()
    }
}
