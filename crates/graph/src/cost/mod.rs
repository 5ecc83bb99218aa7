//! Surfaces whose steps cost something other than their length.
//!
//! Every step is priced once, when the surface is made. So a search pays the same for any model, and
//! a stored index needs neither the model's files nor its functions.

mod barriers;
mod error;
mod floor;
mod friction;
mod ground_slope;
mod model;
mod obstacle;
mod pricing;
mod snap;
#[cfg(feature = "serde")]
mod stored;
mod table;

use std::sync::{Arc, OnceLock};

pub use self::barriers::Barrier;
pub(crate) use self::barriers::BarrierIndex;
pub use self::error::CostError;
pub(crate) use self::error::extent;
use self::floor::Floor;
pub use self::model::{CostMeasure, CostModel};
pub use self::obstacle::Obstacle;
use self::obstacle::PASSABLE;
use self::pricing::{Priced, Pricing};
pub use self::table::SlopeTable;
use crate::compact::lower_quartile;
use crate::{Arcs, Array, Graph, NodeId, Space, Stencil, large};

/// A grid, cloud or mesh with a [`CostModel`] applied. Searches and oracles take it as they take any
/// [`Space`], and each distance and length that they give is then a cost.
///
/// It has the ground's own places, but for those that are impassable or inside a mesh's faces. The two
/// ways between a pair may differ, and there may be only one. It is cheap to clone.
///
/// On a grid it adds 33 bytes a cell, and keeps costs in single precision. Where the two ways differ,
/// the first search against the arcs adds 32 more. A step that would cost over 10²⁸ is left out.
///
/// ```
/// use graph::{CostModel, CostSurface, HeightGrid, Space};
///
/// let ramp = HeightGrid::new(3, 1, 100.0, [0.0, 5.0, 90.0])?;
/// let walk = CostSurface::new(&ramp, &CostModel::walking_time().max_slope(30.0))?;
///
/// // From the middle, 5 m down takes a minute, and the way up is too steep.
/// let mut seconds = Vec::new();
/// let middle = ramp.node(1, 0).ok_or("a hole")?;
/// Space::from(&walk).for_each_arc(middle, |_, cost| seconds.push(cost));
/// assert_eq!(seconds, [60.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct CostSurface {
    shared: Arc<Shared>,
    /// Whether each arc is turned round.
    is_reversed: bool,
}

#[derive(Debug)]
struct Shared {
    ground: Space,
    /// By node, as [`Obstacle`]'s codes.
    obstacles: Array<u8>,
    steps: Steps,
    summary: CostSummary,
    figures: Figures,
    /// A grid's steps into each node, by the neighbour that they come from.
    steps_in: OnceLock<Vec<[f32; 8]>>,
    plan_tree: OnceLock<snap::PlanTree>,
}

#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Steps {
    /// The costs out of each node, in the order of its [`Stencil`]. NaN is no step.
    Grid(Array<[f32; 8]>),
    Listed(Graph),
}

/// What a pass over all the steps finds.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Figures {
    node_count: usize,
    is_symmetric: bool,
    floor: Floor,
    short_arc: f64,
}

/// The [`CostModel`] that a surface was made with, as far as it is kept.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct CostSummary {
    /// What a step is priced by.
    pub measure: CostMeasure,
    /// Whether that is multiplied by friction.
    pub has_friction: bool,
    /// The limit on a step's slope, in degrees.
    pub max_slope: Option<f64>,
    /// The limit on the ground's slope, in degrees.
    pub max_ground_slope: Option<f64>,
    /// The number of shapes that are avoided.
    pub barriers: usize,
    /// Whether no step passes between two cells that touch at a corner and are both impassable.
    pub seals_diagonals: bool,
}

impl CostSurface {
    /// Prices every step of `ground`, which is shared, not copied. It takes the time of a few
    /// searches of the whole surface.
    ///
    /// # Errors
    /// Names a limit, a shape or a friction that is unusable; or says that the friction misses the
    /// surface, that nothing is left passable, or that `ground` is not a plain grid, cloud or mesh.
    pub fn new(ground: impl Into<Space>, model: &CostModel) -> Result<Self, CostError> {
        let ground = ground.into();
        if !is_plain_ground(&ground) {
            return Err(CostError::NoGround);
        }
        let (priced, least_friction) = Pricing::run(&ground, model)?;
        let summary = CostSummary {
            measure: model.measure.kind(),
            has_friction: model.friction.is_some(),
            max_slope: model.max_slope,
            max_ground_slope: model.max_ground_slope,
            barriers: model.barriers.len(),
            seals_diagonals: model.seals_diagonals && ground.stencil().is_some(),
        };
        let figures =
            Figures::of(&ground, &priced, Floor::above_all(&model.measure, least_friction));
        Ok(Self::assemble(ground, priced, summary, figures))
    }

    fn assemble(ground: Space, priced: Priced, summary: CostSummary, figures: Figures) -> Self {
        let shared = Shared {
            ground,
            obstacles: priced.obstacles,
            steps: priced.steps,
            summary,
            figures,
            steps_in: OnceLock::new(),
            plan_tree: OnceLock::new(),
        };
        Self { shared: Arc::new(shared), is_reversed: false }
    }

    /// The grid, cloud or mesh, without the costs.
    #[inline]
    pub fn ground(&self) -> &Space {
        &self.shared.ground
    }

    /// The model that it was made with.
    pub fn summary(&self) -> &CostSummary {
        &self.shared.summary
    }

    /// The number of passable points.
    pub fn node_count(&self) -> usize {
        self.shared.figures.node_count
    }

    /// Whether every step can be taken back at the same cost. Oracles then store one way only.
    #[inline]
    pub fn is_symmetric(&self) -> bool {
        self.shared.figures.is_symmetric
    }

    /// Why a node of the ground is impassable, or `None` if it is passable.
    pub fn obstacle(&self, node: NodeId) -> Option<Obstacle> {
        match self.shared.obstacles.get(node.index()) {
            Some(&code) if self.ground().takes(node) => Obstacle::from_code(code),
            _ => Some(Obstacle::Hole),
        }
    }

    /// Whether no step leads to or from a node, as on a spire under a limit on slope.
    pub fn is_isolated(&self, node: NodeId) -> bool {
        let space = Space::from(self);
        let mut is_joined = false;
        space.for_each_arc(node, |_, _| is_joined = true);
        self.ground().for_each_arc(node, |neighbour, _| {
            space.for_each_arc(neighbour, |head, _| is_joined |= head == node);
        });
        !is_joined
    }

    /// A cost that no path is below that goes at least `run` metres in plan and ends `rise` higher.
    #[inline]
    pub fn least_cost(&self, run: f64, rise: f64) -> f64 {
        self.shared.figures.floor.least_cost(run, if self.is_reversed { -rise } else { rise })
    }

    /// The memory that it holds beyond its ground, before any search against the arcs.
    pub fn size_in_bytes(&self) -> usize {
        let steps = match &self.shared.steps {
            Steps::Grid(costs) => size_of_val(&**costs),
            Steps::Listed(graph) => 4 * graph.node_count() + 12 * graph.arc_count(),
        };
        steps + self.shared.obstacles.len()
    }

    #[inline]
    pub(crate) fn has(&self, node: NodeId) -> bool {
        self.ground().takes(node) && self.shared.obstacles.get(node.index()) == Some(&PASSABLE)
    }

    pub(crate) fn reversed(&self) -> Self {
        Self { shared: self.shared.clone(), is_reversed: !self.is_reversed && !self.is_symmetric() }
    }

    #[inline]
    pub(crate) fn least_rate(&self) -> f64 {
        self.shared.figures.floor.least_rate
    }

    pub(crate) fn short_arc(&self) -> f64 {
        self.shared.figures.short_arc
    }

    #[inline]
    pub(crate) fn arcs(&self) -> Arcs<'_> {
        match (&self.shared.steps, self.ground()) {
            (Steps::Listed(graph), _) if self.is_reversed => Arcs::Listed(graph.reversed()),
            (Steps::Listed(graph), _) => Arcs::Listed(graph),
            (Steps::Grid(costs), Space::Grid(grid)) if self.is_reversed => {
                let turn = || turned_round(grid.stencil(), costs);
                Arcs::Priced(grid.stencil(), self.shared.steps_in.get_or_init(turn))
            }
            (Steps::Grid(costs), Space::Grid(grid)) => Arcs::Priced(grid.stencil(), costs),
            (Steps::Grid(_), _) => unreachable!("only a grid is priced by cell"),
        }
    }
}

fn is_plain_ground(space: &Space) -> bool {
    matches!(space, Space::Grid(_) | Space::Cloud(_) | Space::Mesh(_))
}

/// Calls `visit` with the tail, slot, head and cost of each of a grid's steps.
#[inline]
fn for_each_step(
    stencil: &Stencil,
    costs: &[[f32; 8]],
    mut visit: impl FnMut(u32, usize, u32, f32),
) {
    for (tail, costs) in (0..).zip(costs) {
        for (slot, head) in stencil.neighbours(tail).into_iter().enumerate() {
            if !costs[slot].is_nan() {
                visit(tail, slot, head, costs[slot]);
            }
        }
    }
}

fn turned_round(stencil: &Stencil, costs: &[[f32; 8]]) -> Vec<[f32; 8]> {
    let mut turned = large::filled(costs.len(), [f32::NAN; 8]);
    for_each_step(stencil, costs, |_, slot, head, cost| {
        turned[head as usize][Stencil::opposite(slot)] = cost;
    });
    turned
}

impl Figures {
    fn of(ground: &Space, priced: &Priced, mut floor: Floor) -> Self {
        let mut is_symmetric = true;
        let short_arc = match (&priced.steps, ground.stencil(), ground.metric_points()) {
            (Steps::Listed(graph), _, Some(points)) => {
                for (from, to, cost) in graph.arcs() {
                    let offset = points[to.index()] - points[from.index()];
                    floor.lower_to(offset.xy().length(), offset.z, cost);
                }
                is_symmetric = graph.is_undirected();
                graph.short_arc()
            }
            (Steps::Grid(costs), Some(stencil), _) => {
                let heights = stencil.heights();
                for_each_step(stencil, costs, |tail, slot, head, cost| {
                    let rise = heights[head as usize] - heights[tail as usize];
                    floor.lower_to(stencil.plan_squared(tail)[slot].sqrt(), rise, cost.into());
                    is_symmetric &= costs[head as usize][Stencil::opposite(slot)] == cost;
                });
                // The stride is odd, so that the sample has steps in every direction.
                let steps = costs.as_flattened().iter().filter(|cost| !cost.is_nan());
                lower_quartile(
                    steps.step_by((costs.len() / 512) | 1).map(|&cost| cost.into()).collect(),
                )
            }
            _ => unreachable!("a grid is priced by cell, and a cloud or mesh by arc"),
        };
        Self {
            node_count: priced.obstacles.iter().filter(|&&code| code == PASSABLE).count(),
            is_symmetric,
            floor: floor.finish(),
            short_arc,
        }
    }
}
