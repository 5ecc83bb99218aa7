//! Layers of portals, with each vertex's exact path to the nearest of each layer.
//!
//! A portal is a leader of a [`LeaderTable`] whose distances are geodesic. A path across faces has no
//! steps to store, so each vertex keeps its *bearing*, the direction in which its path sets off.

use certified::{Layer, LeaderTable, leaders_at_every_scale};
use graph::{Array, Cancelled, NodeId, Place, Pool, Reporter};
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
struct Bearings(Array<[u32; 2]>);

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
        let surface = &survey.surface;
        let space = surface.space();
        // An unused vertex reaches nothing, and of those at one position only one is searched.
        let is_usable = |&v: &NodeId| surface.welded(v) == Some(v) && surface.has_ground(v.into());
        let candidates = space.nodes().filter(is_usable);
        let portals = leaders_at_every_scale(space, candidates, layer_count(epsilon));
        let searches = Pool::default();
        let fill = |portals: &[u32], layer: &mut Layer| {
            searches.with(|| Geodesics::new(surface), |search| fill_layer(search, portals, layer))
        };
        let (table, bearings) = LeaderTable::build(space.node_count(), portals, reporter, fill)?;
        Ok(Self { survey, epsilon, table, bearings })
    }

    /// The stored path from a welded vertex to its portal in a layer, if it can be followed.
    pub(super) fn follow(&self, layer: usize, vertex: u32, portal: u32) -> Option<Vec<Place>> {
        let surface = &self.survey.surface;
        let distance = |vertex: u32| self.table.distance_to_leader(vertex as usize, layer);
        let label = |vertex: u32| (self.bearings[layer].0[vertex as usize], distance(vertex));
        let mut places = Vec::new();
        surface.follow_bearings(vertex, label, &mut places)?;

        // Bearings are rounded, so the path counts only if it ends and measures as it should.
        let position = |&place: &Place| Some(surface.locate(place)?.0);
        let points: Vec<_> = places.iter().map(position).collect::<Option<_>>()?;
        let length: f64 = points.windows(2).map(|step| step[0].distance(step[1])).sum();
        let arrives = places.last() == Some(&NodeId::new(portal).into());
        (arrives && (length - distance(vertex)).abs() <= 2e-7 * length).then_some(places)
    }

    #[cfg(feature = "serde")]
    pub(super) fn is_sound(&self) -> bool {
        let count = self.survey.surface.points().len();
        certified::is_valid_epsilon(self.epsilon)
            && self.table.fits(count, |portal| (portal as usize) < count)
            && self.bearings.len() == self.table.layer_count()
            && self.bearings.iter().all(|layer| layer.0.len() == count)
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        let bearings: usize = self.bearings.iter().map(|layer| size_of_val(&*layer.0)).sum();
        bearings + self.table.size_in_bytes() + self.survey.size_in_bytes()
    }
}

/// Sweeps from all of a layer's portals at once.
fn fill_layer(search: &mut Geodesics, portals: &[u32], layer: &mut Layer) -> Bearings {
    let mut bearings = vec![[u32::MAX; 2]; search.surface().points().len()];
    let mut sweep = search.sweep_from_all(portals.iter().copied().map(NodeId::new), None);
    sweep.finish();
    for (row, bearing) in bearings.iter_mut().enumerate() {
        let vertex = NodeId::new(row as u32);
        if let Some(distance) = sweep.distance(vertex) {
            layer.set_distance(row, distance);
            layer.set_leader(row, sweep.nearest_source(vertex).unwrap_or(0));
            *bearing = sweep.bearing(vertex).unwrap_or_default();
        }
    }
    Bearings(bearings.into())
}
