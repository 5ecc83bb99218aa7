//! Layers of portals, with each vertex's path to one portal of each layer.
//!
//! A portal is a leader of a [`LeaderTable`] whose distances are geodesic. A path across faces has no
//! steps to store, so each vertex keeps its first [`Stretch`], which leads to a vertex that has its own.

use certified::{Layer, LeaderTable, leaders_at_every_scale};
use graph::{Cancelled, NodeId, Place, Pool, Reporter};
use ssad::{Geodesics, Stretch};

use super::effort::Effort;
use super::floor::Floor;
use super::patches::is_searched;
use super::stretches::{ROUNDING, Stretches, longest_stretch};
use crate::survey::Survey;

#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Portals {
    pub survey: Survey,
    pub epsilon: f64,
    /// Rows are vertices. Each distance is the length of a path, and until a change it is the least.
    pub table: LeaderTable,
    pub stretches: Vec<Stretches>,
    /// `None` in an index of format 1, which has bearings in place of stretches and cannot be mended.
    #[cfg_attr(feature = "serde", serde(default))]
    #[cfg_attr(feature = "serde", serde(deserialize_with = "graph::format::since_format_2"))]
    pub upkeep: Option<Upkeep>,
}

/// What a series of updates needs to know.
#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Upkeep {
    /// That of queries at the build.
    pub effort: Effort,
    /// `None` while the table's own distances are exact.
    pub floor: Option<Floor>,
}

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
        let candidates = space.nodes().filter(|vertex| is_searched(surface, vertex.get()));
        let portals = leaders_at_every_scale(space, candidates, layer_count(epsilon));
        let searches = Pool::default();
        let fill = |portals: &[u32], layer: &mut Layer| {
            searches.with(|| Geodesics::new(surface), |search| fill_layer(search, portals, layer))
        };
        let (table, stretches) = LeaderTable::build(space.node_count(), portals, reporter, fill)?;
        let upkeep = Some(Upkeep { effort: Effort::default(), floor: None });
        let mut built = Self { survey, epsilon, table, stretches, upkeep };
        let new_search = || Geodesics::new(&built.survey.surface);
        let effort = searches.with(new_search, |search| Effort::of(&built, search));
        built.upkeep = Some(Upkeep { effort, floor: None });
        Ok(built)
    }

    pub(super) fn floor(&self) -> Option<&Floor> {
        self.upkeep.as_ref()?.floor.as_ref()
    }

    /// The stored path from a welded vertex to its portal in a layer. Where that goes astray, `search`
    /// finds the same stretch again.
    pub(super) fn follow(
        &self,
        layer: usize,
        [mut vertex, portal]: [u32; 2],
        search: impl Fn([u32; 2]) -> Option<Vec<Place>>,
    ) -> Option<Vec<Place>> {
        if self.upkeep.is_none() {
            return self
                .follow_bearings(layer, vertex, portal)
                .or_else(|| search([vertex, portal]));
        }
        let surface = &self.survey.surface;
        let count = surface.points().len();
        let distance = |vertex: u32| self.table.distance_to_leader(vertex as usize, layer);
        let mut places = Vec::new();
        // No path visits a vertex twice, so this ends even a circle in corrupt stretches.
        for _ in 0..count {
            places.push(NodeId::new(vertex).into());
            let stretch = self.stretches[layer].get(vertex);
            if stretch.to as usize >= count {
                places.extend(if vertex == portal {
                    Vec::new()
                } else {
                    search([vertex, portal])?
                });
                return Some(places);
            }
            let limit = longest_stretch(distance(vertex), distance(stretch.to));
            let before = places.len();
            if surface.follow_stretch(vertex, stretch, limit, &mut places).is_none() {
                places.truncate(before);
                places.extend(search([vertex, stretch.to])?);
            }
            vertex = stretch.to;
        }
        None
    }

    fn follow_bearings(&self, layer: usize, vertex: u32, portal: u32) -> Option<Vec<Place>> {
        let surface = &self.survey.surface;
        let distance = |vertex: u32| self.table.distance_to_leader(vertex as usize, layer);
        let label = |vertex: u32| (self.stretches[layer].bearing(vertex), distance(vertex));
        let mut places = Vec::new();
        surface.follow_bearings(vertex, label, &mut places)?;

        // Bearings are rounded, so the path counts only if it ends and measures as it should.
        let position = |&place: &Place| Some(surface.locate(place)?.0);
        let points: Vec<_> = places.iter().map(position).collect::<Option<_>>()?;
        let length: f64 = points.windows(2).map(|step| step[0].distance(step[1])).sum();
        let arrives = places.last() == Some(&NodeId::new(portal).into());
        (arrives && (length - distance(vertex)).abs() <= ROUNDING * length).then_some(places)
    }

    #[cfg(feature = "serde")]
    pub(super) fn is_sound(&self) -> bool {
        let count = self.survey.surface.points().len();
        certified::is_valid_epsilon(self.epsilon)
            && self.table.fits(count, |portal| (portal as usize) < count)
            && self.stretches.len() == self.table.layer_count()
            && self.stretches.iter().all(|layer| layer.fits(count, self.upkeep.is_some()))
            && self.floor().is_none_or(|floor| floor.fits(count))
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        let stretches: usize = self.stretches.iter().map(Stretches::size_in_bytes).sum();
        let floor = self.floor().map_or(0, Floor::size_in_bytes);
        stretches + floor + self.table.size_in_bytes() + self.survey.size_in_bytes()
    }
}

/// Sweeps from all of a layer's portals at once.
fn fill_layer(search: &mut Geodesics, portals: &[u32], layer: &mut Layer) -> Stretches {
    let surface = search.surface().clone();
    let mut sweep = search.sweep_from_all(portals.iter().copied().map(NodeId::new), None);
    sweep.finish();
    let count = surface.points().len();
    let mut stretches = Stretches::new(count);
    for vertex in (0..count as u32).filter(|&vertex| is_searched(&surface, vertex)) {
        if let Some(distance) = sweep.distance(NodeId::new(vertex)) {
            layer.set_distance(vertex as usize, distance);
            stretches.set(vertex, sweep.stretch(vertex).unwrap_or(Stretch::NONE));
            stretches.set_length(vertex, distance);
        }
    }

    // Where two portals tie, a vertex must have the one that its stretches lead to.
    let mut owners = vec![None; count];
    let mut heirs = Vec::new();
    for row in 0..count {
        let mut elder = row;
        while owners[elder].is_none()
            && stretches.get(elder as u32) != Stretch::NONE
            && heirs.len() < count
        {
            heirs.push(elder);
            elder = stretches.get(elder as u32).to as usize;
        }
        let owner = owners[elder].or_else(|| sweep.nearest_source(NodeId::new(elder as u32)));
        heirs.drain(..).for_each(|heir| owners[heir] = owner);
        layer.set_leader(row, owner.unwrap_or(0));
    }
    stretches
}
