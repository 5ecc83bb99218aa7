//! The faces that limits keep from an oracle: closing them, putting places on them, and describing them.

use std::sync::OnceLock;

use graph::{Closures, GroundLimits, Obstacle, Place, Point2, Space, Terrain};
use oracles_io::BaseMap;
use oracles_io::surface::Coordinates;
use serde::{Deserialize, Serialize};
use ssad::GeodesicSurface;

use super::ground::space_bytes;
use super::oracle::NOWHERE;
use crate::answers::Facts;
use crate::error::{Error, Result};
use crate::job::Job;
use crate::recipe::Recipe;

/// Its methods take the oracle's own space, which is the `open` ground.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct ClosedGround {
    closures: Closures,
    #[serde(skip)]
    whole: OnceLock<Result<Space, graph::SpaceError>>,
}

impl From<&Terrain> for ClosedGround {
    fn from(terrain: &Terrain) -> Self {
        Self { closures: terrain.closures().clone(), whole: OnceLock::new() }
    }
}

impl ClosedGround {
    /// Closes what the recipe's limits do, and returns the ground that stays open.
    pub(super) fn apply(
        &mut self,
        open: Space,
        coordinates: &Coordinates,
        recipe: &Recipe,
        job: &mut Job<'_>,
    ) -> Result<Space> {
        let limits = job.read(|job| read_limits(&open, coordinates, recipe, job))?;
        if limits.is_empty() {
            return Ok(open);
        }
        let terrain = self.terrain(&open)?;
        let terrain = job.work(|_| terrain.within(limits));
        let terrain =
            terrain.map_err(|fault| Error::oracle(fault).about(recipe.input.display()))?;
        *self = Self { closures: terrain.closures().clone(), whole: Ok(open).into() };

        let [open_faces, closed_faces] = [terrain.mesh().faces().len(), self.closures.len()];
        if open_faces < closed_faces {
            job.warn(format_args!(
                "most of the surface is left out: only {open_faces} of its {} faces are open",
                open_faces + closed_faces
            ));
        }
        Ok(terrain.mesh().into())
    }

    pub(super) fn terrain(&self, open: &Space) -> Result<Terrain> {
        let mesh = open.to_mesh().map_err(Error::oracle)?;
        Terrain::try_from((mesh, self.closures.clone())).map_err(Error::oracle)
    }

    /// The number of closed faces.
    pub(super) fn len(&self) -> usize {
        self.closures.len()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.closures.is_empty()
    }

    pub(super) fn has_limits(&self) -> bool {
        !self.closures.limits().is_empty()
    }

    /// All the faces. Positions are snapped to these, so that none is moved unasked off closed ground.
    pub(super) fn whole<'a>(&'a self, open: &'a Space) -> Result<&'a Space> {
        if self.is_empty() {
            return Ok(open);
        }
        let join =
            || Ok(Terrain::try_from((open.to_mesh()?, self.closures.clone()))?.whole()?.into());
        self.whole.get_or_init(join).as_ref().map_err(|fault| Error::oracle(fault.clone()))
    }

    /// A place of the open ground as one of the whole, unless a barrier lies between it and `given`.
    pub(super) fn reached_from(&self, given: Point2, open: &Space, place: Place) -> Option<Place> {
        let Space::Mesh(mesh) = open else { return None };
        let is_barred = self.closures.bars_step(mesh, given, open.position(place)?.xy());
        (!is_barred).then(|| self.closures.place_on_whole(place))
    }

    /// A place of the whole as one of the open ground, which is [`NOWHERE`] if its faces are closed.
    pub(super) fn on_open(&self, open: &GeodesicSurface, place: Place) -> Result<Place> {
        let (Place::Face(point), Space::Mesh(whole)) = (place, self.whole(open.space())?) else {
            return Ok(place);
        };
        if self.is_empty() {
            return Ok(place);
        }
        let corners = whole.faces()[point.face().index()];
        Ok(open.place_between(corners, point.weights()).unwrap_or(NOWHERE))
    }

    /// The rest of a sentence about a place that has no face.
    pub(super) fn explain(&self) -> String {
        let limits = self.closures.limits();
        let steep = limits.slope_limit().map(|limit| format!("are steeper than {limit} degrees"));
        let avoided = (!limits.barriers().is_empty()).then(|| "touch a shape to avoid".into());
        match steep.into_iter().chain(avoided).reduce(|first, next| first + " or " + &next) {
            Some(which) => format!("has no open ground under it (faces that {which} are closed)"),
            None => "has no ground under it".into(),
        }
    }

    pub(super) fn facts(&self) -> Facts {
        let limits = self.closures.limits();
        let mut facts = Facts::new();
        if let Some(limit) = limits.slope_limit() {
            facts.push(("max ground slope", format!("{limit} degrees")));
            facts.push(("faces too steep", self.closures.count(Obstacle::SteepGround).to_string()));
        }
        if let shapes @ 1.. = limits.barriers().len() {
            facts.push(("shapes avoided", shapes.to_string()));
            facts.push(("faces avoided", self.closures.count(Obstacle::Avoided).to_string()));
        }
        facts
    }

    /// About how much memory it takes, once a position has been snapped.
    pub(super) fn size_in_bytes(&self, open: &Space) -> u64 {
        /// Its record, and its share of the whole mesh and of that mesh's search tree.
        const BYTES_A_FACE: u64 = 250;
        if self.is_empty() { 0 } else { space_bytes(open) + BYTES_A_FACE * self.len() as u64 }
    }
}

fn read_limits(
    space: &Space,
    coordinates: &Coordinates,
    recipe: &Recipe,
    job: &mut Job<'_>,
) -> Result<GroundLimits> {
    let limits = GroundLimits::new().max_slope(recipe.costs.max_ground_slope);
    if recipe.costs.avoid.is_empty() {
        return Ok(limits);
    }
    let map = BaseMap::of_surface(space, coordinates);
    let map = map.ok_or_else(|| Error::oracle(graph::CostError::NoGround))?;
    Ok(limits.avoid(recipe.read_barriers(&map, job)?))
}
