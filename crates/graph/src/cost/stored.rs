use serde::{Deserialize, Serialize, Serializer};

use super::obstacle::PASSABLE;
use super::pricing::Priced;
use super::{CostSummary, CostSurface, Figures, Steps};
use crate::error::LONGEST_ARC;
use crate::{Array, HeightGrid, PointCloud, Space, SpaceError, Stencil, TriangleMesh};

/// Not a [`Space`], which would let a damaged file nest surfaces without end.
#[derive(Serialize, Deserialize)]
enum Ground {
    Grid(HeightGrid),
    Cloud(PointCloud),
    Mesh(TriangleMesh),
}

/// With whether it is reversed last.
type Parts = (Ground, Array<u8>, Steps, CostSummary, Figures, bool);

/// Writes the `Parts` by reference, since the arrays are large.
impl Serialize for CostSurface {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let shared = &*self.shared;
        let ground = match shared.ground.clone() {
            Space::Grid(grid) => Ground::Grid(grid),
            Space::Cloud(cloud) => Ground::Cloud(cloud),
            Space::Mesh(mesh) => Ground::Mesh(mesh),
            _ => unreachable!("the ground was checked when the surface was made"),
        };
        (ground, &shared.obstacles, &shared.steps, shared.summary, shared.figures, self.is_reversed)
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for CostSurface {
    fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let (ground, obstacles, steps, summary, figures, is_reversed) = Parts::deserialize(from)?;
        let ground = match ground {
            Ground::Grid(grid) => Space::from(grid),
            Ground::Cloud(cloud) => Space::from(cloud),
            Ground::Mesh(mesh) => Space::from(mesh),
        };
        if !(are_points_sound(&ground, &obstacles, figures)
            && are_steps_sound(&ground, &obstacles, &steps, figures))
        {
            return Err(serde::de::Error::custom(SpaceError::Corrupt { what: "cost surface" }));
        }
        let surface = Self::assemble(ground, Priced { obstacles, steps }, summary, figures);
        Ok(Self { is_reversed, ..surface })
    }
}

fn are_points_sound(ground: &Space, obstacles: &[u8], figures: Figures) -> bool {
    let mut passable = (0..).zip(obstacles).filter(|&(_, &code)| code == PASSABLE);
    let count = passable.try_fold(0, |count, (number, _)| {
        ground.contains(ground.node_id(number)).then_some(count + 1)
    });
    obstacles.len() == ground.node_bound()
        && count == Some(figures.node_count)
        && figures.floor.is_sound()
        && (0.0..=LONGEST_ARC).contains(&figures.short_arc)
}

/// Whether every step is between two passable points, so that no search leaves the surface.
fn are_steps_sound(ground: &Space, obstacles: &[u8], steps: &Steps, figures: Figures) -> bool {
    let is_passable = |node: u32| obstacles[node as usize] == PASSABLE;
    match (steps, ground.stencil()) {
        (Steps::Grid(costs), Some(stencil)) => {
            costs.len() == obstacles.len()
                && (0..).zip(costs).all(|cell| is_cell_sound(stencil, cell, is_passable))
        }
        (Steps::Listed(graph), None) => {
            graph.node_count() == obstacles.len()
                && graph
                    .arcs()
                    .all(|(from, to, _)| is_passable(from.get()) && is_passable(to.get()))
                && graph.is_undirected() == figures.is_symmetric
        }
        _ => false,
    }
}

fn is_cell_sound(
    stencil: &Stencil,
    (node, costs): (u32, &[f32; 8]),
    is_passable: impl Fn(u32) -> bool,
) -> bool {
    if !is_passable(node) {
        return costs.iter().all(|cost| cost.is_nan());
    }
    let steps = stencil.neighbours(node).into_iter().zip(costs);
    steps.fold(true, |is_sound, (neighbour, cost)| {
        let is_cost = cost.is_sign_positive() & (*cost <= LONGEST_ARC as f32);
        is_sound & (cost.is_nan() | (is_cost & is_passable(neighbour)))
    })
}
