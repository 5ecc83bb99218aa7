//! Applies a model to a surface:
//!
//! 1. Give each point its friction, or the obstacle that makes it impassable.
//! 2. Price each step between two passable points, unless it is too steep or touches a barrier.
//!
//! Whether a step is left out for those reasons does not depend on its direction, and its friction
//! is a mean. So only the measure can make the two ways differ.

use geom::{Point2, Rect};
use rayon::prelude::*;

use super::barriers::BarrierIndex;
use super::ground_slope::gradient_at;
use super::model::steepest_gradient;
use super::obstacle::{Obstacle, PASSABLE};
use super::{CostError, CostModel, Steps};
use crate::error::LONGEST_ARC;
use crate::{Arcs, Array, Graph, HeightGrid, NodeId, Space, Stencil, large};

/// The nodes of one parallel task.
const CHUNK: usize = 4096;

pub(super) struct Pricing<'a> {
    ground: &'a Space,
    model: &'a CostModel,
    steepest_step: f64,
    barriers: Option<BarrierIndex>,
    /// By node, as [`Obstacle`]'s codes.
    obstacles: Vec<u8>,
    /// By node. Empty if the model has none.
    friction: Vec<f64>,
}

/// What pricing leaves.
pub(super) struct Priced {
    pub(super) obstacles: Array<u8>,
    pub(super) steps: Steps,
}

impl<'a> Pricing<'a> {
    /// Also gives the least friction.
    pub(super) fn run(ground: &'a Space, model: &'a CostModel) -> Result<(Priced, f64), CostError> {
        model.check()?;
        let (units, bounds) = ground.units().zip(ground.bounds()).ok_or(CostError::NoGround)?;
        let has_barriers = !model.barriers.is_empty();
        let mut pricing = Self {
            ground,
            model,
            steepest_step: steepest_gradient(model.max_slope),
            barriers: has_barriers.then(|| BarrierIndex::new(&model.barriers, units, bounds)),
            obstacles: vec![PASSABLE; ground.node_bound()],
            friction: Vec::new(),
        };
        pricing.sample_friction()?;
        pricing.find_obstacles();
        if !pricing.obstacles.contains(&PASSABLE) {
            return Err(CostError::NothingPassable);
        }
        let steps = match (ground, ground.arcs()) {
            (Space::Grid(grid), _) => Steps::Grid(pricing.price_grid(grid)?.into()),
            (_, Arcs::Listed(graph)) => Steps::Listed(pricing.price_listed(graph)?),
            _ => return Err(CostError::NoGround),
        };
        let least_friction = pricing.friction.iter().copied().reduce(f64::min).unwrap_or(1.0);
        Ok((Priced { obstacles: pricing.obstacles.into(), steps }, least_friction))
    }

    fn sample_friction(&mut self) -> Result<(), CostError> {
        let Some(friction) = &self.model.friction else { return Ok(()) };
        friction.check(self.ground)?;
        self.friction = vec![f64::NAN; self.ground.node_bound()];
        for node in self.ground.nodes() {
            match friction.at(self.ground, node)? {
                Ok(value) => self.friction[node.index()] = value,
                Err(obstacle) => self.obstacles[node.index()] = obstacle as u8,
            }
        }
        Ok(())
    }

    fn find_obstacles(&mut self) {
        let ground = self.ground;
        let steepest = steepest_gradient(self.model.max_ground_slope);
        let barriers = self.barriers.as_ref();
        self.obstacles.par_iter_mut().enumerate().for_each(|(number, code)| {
            let node = ground.node_id(number as u32);
            if !ground.contains(node) {
                *code = Obstacle::Hole as u8;
            } else if barriers.is_some_and(|barriers| barriers.covers(plan(ground, node))) {
                *code = Obstacle::Avoided as u8;
            } else if *code == PASSABLE
                && steepest.is_finite()
                && gradient_at(ground, node) > steepest
            {
                *code = Obstacle::SteepGround as u8;
            }
        });
    }

    fn is_passable(&self, node: u32) -> bool {
        self.obstacles[node as usize] == PASSABLE
    }

    /// The cost of a step between two passable points, or `None` if it is left out.
    #[inline]
    fn price(&self, [from, to]: [u32; 2], run: f64, rise: f64) -> Result<Option<f64>, CostError> {
        if rise.abs() > self.steepest_step * run {
            return Ok(None);
        }
        let friction = match &*self.friction {
            [] => 1.0,
            by_node => (by_node[from as usize] + by_node[to as usize]) / 2.0,
        };
        let cost = self.model.measure.of_step(run, rise)? * friction;
        Ok((cost <= LONGEST_ARC).then_some(cost))
    }

    /// Whether a step touches a barrier. One across the antimeridian goes the short way round.
    fn is_barred(&self, ends: [u32; 2]) -> bool {
        let Some(barriers) = &self.barriers else { return false };
        // In one order, so that both ways round alike.
        let ends = [ends[0].min(ends[1]), ends[0].max(ends[1])];
        let [from, to] = ends.map(|end| plan(self.ground, NodeId::new(end)));
        let to = self.ground.units().map_or(to, |units| units.beside(to, from.x));
        barriers.touches([from, to])
    }

    fn price_grid(&self, grid: &HeightGrid) -> Result<Vec<[f32; 8]>, CostError> {
        let mut costs = large::filled(self.obstacles.len(), [f32::NAN; 8]);
        let chunks = costs.par_chunks_mut(CHUNK).enumerate().map(|(chunk, cells)| {
            let nodes = (chunk * CHUNK) as u32..;
            let mut passable = nodes.zip(cells).filter(|(node, _)| self.is_passable(*node));
            passable.try_for_each(|(node, costs)| self.price_cell(grid, node, costs))
        });
        // The first fault by position, whichever thread met its own first.
        chunks.find_first(Result::is_err).unwrap_or(Ok(()))?;
        Ok(costs)
    }

    fn price_cell(
        &self,
        grid: &HeightGrid,
        node: u32,
        costs: &mut [f32; 8],
    ) -> Result<(), CostError> {
        let stencil = grid.stencil();
        let neighbours = stencil.neighbours(node);
        let is_open = neighbours.map(|neighbour| self.is_passable(neighbour));
        let is_near_barrier = self.barriers.as_ref().is_some_and(|barriers| {
            let spacing = grid.layout().spacing();
            let centre = plan(self.ground, NodeId::new(node));
            barriers.may_cross(Rect { min: centre, max: centre }.grown(spacing.x + spacing.y))
        });
        for (slot, neighbour) in neighbours.into_iter().enumerate() {
            let is_sealed = self.model.seals_diagonals
                && Stencil::beside_diagonal(slot).is_some_and(|[a, b]| !is_open[a] && !is_open[b]);
            let ends = [node, neighbour];
            if !is_open[slot] || is_sealed || (is_near_barrier && self.is_barred(ends)) {
                continue;
            }
            let run = stencil.plan_squared(node)[slot].sqrt();
            let rise = stencil.heights()[neighbour as usize] - stencil.heights()[node as usize];
            if let Some(cost) = self.price(ends, run, rise)? {
                costs[slot] = cost as f32;
            }
        }
        Ok(())
    }

    fn price_listed(&self, graph: &Graph) -> Result<Graph, CostError> {
        let points = self.ground.metric_points().ok_or(CostError::NoGround)?;
        let mut arcs = Vec::with_capacity(graph.arc_count());
        for (from, to, _) in graph.arcs() {
            let ends = [from.get(), to.get()];
            if !ends.iter().all(|&end| self.is_passable(end)) || self.is_barred(ends) {
                continue;
            }
            let offset = points[to.index()] - points[from.index()];
            let cost = self.price(ends, offset.xy().length(), offset.z)?;
            arcs.extend(cost.map(|cost| (from, to, cost)));
        }
        Ok(Graph::from_arcs(graph.node_count(), arcs)
            .expect("the arcs are some of a sound graph's"))
    }
}

fn plan(ground: &Space, node: NodeId) -> Point2 {
    ground.position(node).unwrap_or_default().xy()
}
