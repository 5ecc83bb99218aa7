//! RC-Oracle-A2A: layers of leaders at every scale.

use graph::{NodeId, Place};

use crate::BuildError;
use crate::estimate::{Estimate, Estimator, Referee};
use crate::layers::{Layers, at_every_scale};

/// RC-Oracle-A2A: answers between any two places by look-up, within 1+ε.
///
/// Each point keeps a path to its nearest leader in each of many layers, from one leader for the
/// whole space to one for every hundred points. A query compares the two points' rows. It is the
/// quickest kind and the largest: about 800 bytes a point at ε = 0.25, and 1,300 at 0.1.
///
/// The oracle is immutable, `Sync`, and cheap to clone.
///
/// ```
/// # use graph::HeightGrid;
/// # let terrain = HeightGrid::new(100, 20, 10.0, [0.0; 2000])?;
/// let oracle = rc_oracle::RcA2aOracle::builder(&terrain).epsilon(0.25).build()?;
///
/// let (rover, crater) = (terrain.snap([0.0, 0.0])?, terrain.snap([800.0, 0.0])?);
/// assert!(oracle.distance(rover, crater).is_some_and(|metres| (800.0..=1000.0).contains(&metres)));
///
/// let samples = ssad::PoiSet::new(&terrain, &[crater, terrain.snap([0.0, 50.0])?])?;
/// assert_eq!(oracle.nearest(rover, &samples, 1)[0].id.index(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct RcA2aOracle(Scales);

crate::builder!(RcA2aOracleBuilder for RcA2aOracle);
crate::any_pair_queries!(RcA2aOracle);

impl RcA2aOracleBuilder<'_> {
    /// Builds the oracle on rayon's threads, in the time of a few hundred searches of the space.
    ///
    /// # Errors
    /// See [`BuildError`].
    pub fn build(self) -> Result<RcA2aOracle, BuildError> {
        let (settings, space) = (&self.0, &self.0.space);
        settings.check()?;
        // A leader serves a pair if it is inside an ellipse whose width goes as the root of ε.
        let count = (64.0 / settings.epsilon.sqrt()).clamp(32.0, 256.0) as usize;
        let count = count.min(space.node_count());
        settings.afford(Layers::build_bytes(space, count))?;
        let layers = Layers::build(settings, at_every_scale(space, space.nodes(), count), |n| {
            NodeId::new(n).into()
        })?;
        Ok(RcA2aOracle(Scales { referee: Referee::new(space, settings.epsilon), layers }))
    }
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Stored", into = "Stored"))]
struct Scales {
    referee: Referee,
    layers: Layers,
}

impl Scales {
    fn size_in_bytes(&self) -> usize {
        self.layers.size_in_bytes()
    }
}

impl Estimator<Place> for Scales {
    type Way = [NodeId; 2];
    const QUERY_COST: usize = 40;

    fn referee(&self) -> &Referee {
        &self.referee
    }

    fn locate(&self, goal: Place) -> Option<Place> {
        Some(goal)
    }

    #[inline]
    fn estimate(&self, from: Place, to: Place, _: Place) -> Estimate<Self::Way> {
        let space = &self.referee.space;
        let mut estimate = Estimate::at_least(space.lower_bound(from, to));
        self.layers.anchor_pairs([from, to], |a, b, legs| {
            estimate.offer(legs + self.layers.joined(a, b), [a, b]);
        });
        if !estimate.is_certified(self.referee.epsilon) {
            estimate.raise(self.layers.lower_bound(from, to));
        }
        estimate
    }

    fn trace(&self, [from, to]: Self::Way, places: &mut Vec<Place>) -> Option<()> {
        let (layer, leader) = self.layers.meeting(from, to)?;
        let leader = NodeId::new(leader).into();
        self.layers.climb(layer, from, leader, places)?;
        self.layers.descend(layer, leader, to, places)
    }
}

#[cfg(feature = "serde")]
type Stored = (graph::Space, f64, std::sync::Arc<crate::layers::Table>);

#[cfg(feature = "serde")]
impl From<Scales> for Stored {
    fn from(Scales { referee, layers }: Scales) -> Self {
        (referee.space, referee.epsilon, layers.table)
    }
}

#[cfg(feature = "serde")]
impl TryFrom<Stored> for Scales {
    type Error = &'static str;

    fn try_from((space, epsilon, table): Stored) -> Result<Self, Self::Error> {
        Layers::open(&space, table, |leader| space.contains(NodeId::new(leader)))
            .filter(|_| crate::settings::is_epsilon(epsilon))
            .map(|layers| Self { referee: Referee::new(&space, epsilon), layers })
            .ok_or("the stored RC-Oracle-A2A is inconsistent")
    }
}
