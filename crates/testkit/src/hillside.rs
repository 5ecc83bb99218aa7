//! Seeded surfaces with costs, and their arcs priced again by code that shares nothing with `graph`'s.

use geo::{Coord, Geometry, Intersects, Line, LineString, Polygon};
use graph::{
    Barrier, CostError, CostModel, CostSurface, GridLayout, HeightGrid, NodeId, Point3, SlopeTable,
    Space,
};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::{Random, spaces};

/// Down 40° but up only 20°, and a table whose two ways are alike.
const TABLES: [&[(f64, f64)]; 2] = [
    &[(-40.0, 3.0), (-5.0, 0.5), (0.0, 1.0), (20.0, 9.0)],
    &[(-50.0, 7.0), (0.0, 1.0), (50.0, 7.0)],
];
const FRICTIONS: [Option<f64>; 7] =
    [None, Some(0.01), Some(0.5), Some(1.0), Some(1.0), Some(4.0), Some(1000.0)];

/// A surface with costs.
pub struct Hillside {
    /// The surface, as the product prices it.
    pub space: Space,
    /// The nodes that should be passable.
    pub passable: Vec<NodeId>,
    /// The arcs that it should have, in order.
    pub arcs: Vec<(NodeId, NodeId, f64)>,
}

#[derive(Clone, Copy)]
enum Measure {
    Length,
    Tobler,
    Table(&'static [(f64, f64)]),
    /// Level or downhill only.
    Sledge,
}

/// Friction on square cells of its own, whose south-west corner is at (-7, -7).
struct Cover {
    cell: f64,
    /// From the south.
    rows: Vec<Vec<Option<f64>>>,
}

struct Rules {
    measure: Measure,
    cover: Option<Cover>,
    max_slope: Option<f64>,
    shapes: Vec<Geometry>,
    seals_diagonals: bool,
}

impl Hillside {
    /// A grid, cloud or mesh of up to about `side`² points, with any mix of rules.
    pub fn new(random: &mut Random, side: usize) -> Self {
        loop {
            let ground = ground(random, side);
            let rules = Rules::new(random, 10.0 * side as f64);
            match CostSurface::new(&ground, &rules.model()) {
                Ok(surface) => return rules.price(&ground, surface.into()),
                Err(CostError::NothingPassable | CostError::FrictionMisses { .. }) => {
                    assert!(ground.nodes().all(|node| rules.friction(&ground, node).is_none()));
                }
                Err(other) => panic!("{other}"),
            }
        }
    }
}

fn ground(random: &mut Random, side: usize) -> Space {
    match random.random_range(0..6) {
        0 => spaces::cloud(random, side).into(),
        1 => spaces::mesh(random, side).into(),
        2 => std::iter::repeat_with(|| spaces::grid(random, side))
            .find(|grid| !grid.layout().units().is_lon_lat())
            .unwrap()
            .into(),
        // Slopes on both sides of the limits.
        _ => {
            let noise = *[0.0, 2.0, 7.0].choose(random).unwrap();
            let heights: Vec<f64> = (0..side * side)
                .map(|cell| {
                    let [x, y] = [cell % side, cell / side].map(|cells| cells as f64);
                    12.0 * (0.5 * x).sin() + 2.0 * y + noise * random.random::<f64>()
                })
                .collect();
            HeightGrid::new(side, side, 10.0, heights).unwrap().into()
        }
    }
}

impl Rules {
    fn new(random: &mut Random, width: f64) -> Self {
        let [steep, even] = TABLES.map(Measure::Table);
        let measures =
            [Measure::Length, Measure::Tobler, Measure::Tobler, steep, even, Measure::Sledge];
        let cover = random.random_bool(0.5).then(|| {
            let cell = *[10.0, 3.7, 31.0].choose(random).unwrap();
            // It may stop short of the surface's far side.
            let count = (random.random_range(0.8..1.3) * width / cell) as usize + 1;
            let mut row = || (0..count).map(|_| *FRICTIONS.choose(random).unwrap()).collect();
            Cover { cell, rows: (0..count).map(|_| row()).collect() }
        });
        Self {
            measure: *measures.choose(random).unwrap(),
            cover,
            max_slope: *[None, None, Some(14.0), Some(33.0)].choose(random).unwrap(),
            shapes: (0..random.random_range(0..3)).map(|_| shape(random, width)).collect(),
            seals_diagonals: random.random_bool(0.3),
        }
    }

    fn model(&self) -> CostModel {
        let mut model = match self.measure {
            Measure::Length => CostModel::length(),
            Measure::Tobler => CostModel::walking_time(),
            Measure::Table(rows) => CostModel::from_table(SlopeTable::new(rows.to_vec()).unwrap()),
            Measure::Sledge => CostModel::from_fn(|degrees| (degrees <= 0.0).then_some(2.0)),
        };
        if let Some(Cover { cell, rows }) = &self.cover {
            let north = -7.0 + cell * (rows.len() as f64 - 0.5);
            let layout = GridLayout::new(rows.len(), rows.len(), *cell)
                .with_north_west([cell / 2.0 - 7.0, north]);
            // A raster with no data at all cannot be made.
            model = match HeightGrid::with_layout(layout, rows.iter().rev().flatten().copied()) {
                Ok(raster) => model.friction(&raster),
                Err(_) => model.friction_fn(|_| None),
            };
        }
        let corners = |line: &LineString| Vec::from_iter(line.coords().map(|at| [at.x, at.y]));
        let barrier = |shape: &Geometry| match shape {
            Geometry::Polygon(area) => Barrier::polygon(
                std::iter::once(area.exterior()).chain(area.interiors()).map(corners),
            ),
            Geometry::LineString(line) => Barrier::line(corners(line)),
            _ => unreachable!(),
        };
        let model = model.max_slope(self.max_slope).seal_diagonals(self.seals_diagonals);
        model.avoid(self.shapes.iter().map(barrier))
    }

    /// `None` on impassable ground.
    fn friction(&self, ground: &Space, node: NodeId) -> Option<f64> {
        let point = ground.position(node)?;
        if self.shapes.iter().any(|shape| shape.intersects(&plan(point))) {
            return None;
        }
        let Some(Cover { cell, rows }) = &self.cover else { return Some(1.0) };
        // A line between cells belongs to the one east of it, and the raster's east side to the last.
        let across = (point.x + 7.0) / cell;
        let nudge = if (across - rows.len() as f64).abs() < 1e-7 { -0.5 } else { 1e-7 };
        let column = (across + nudge).floor() as usize;
        let row = ((point.y + 7.0) / cell - 1e-7).floor() as usize;
        *rows.get(row)?.get(column)?
    }

    fn cost(&self, from: Point3, to: Point3) -> Option<f64> {
        let run = (to.x - from.x).hypot(to.y - from.y);
        let degrees = (to.z - from.z).atan2(run).to_degrees();
        let step = Line::new(plan(from), plan(to));
        if self.max_slope.is_some_and(|limit| degrees.abs() > limit)
            || self.shapes.iter().any(|shape| shape.intersects(&step))
        {
            return None;
        }
        match self.measure {
            Measure::Length => Some(from.distance(to)),
            Measure::Tobler => {
                let kilometres_an_hour = 6.0 * (-3.5 * ((to.z - from.z) / run + 0.05).abs()).exp();
                Some(run / (kilometres_an_hour / 3.6))
            }
            Measure::Table(rows) => rows.windows(2).find_map(|pair| {
                let share = (degrees - pair[0].0) / (pair[1].0 - pair[0].0);
                (0.0..=1.0)
                    .contains(&share)
                    .then(|| run * (pair[0].1 + share * (pair[1].1 - pair[0].1)))
            }),
            Measure::Sledge => (to.z <= from.z).then_some(2.0 * run),
        }
    }

    fn is_sealed(&self, ground: &Space, from: NodeId, to: NodeId) -> bool {
        let Space::Grid(grid) = ground else { return false };
        let [(x0, y0), (x1, y1)] = [from, to].map(|node| grid.cell(node).unwrap());
        let is_shut = |x, y| grid.node(x, y).and_then(|node| self.friction(ground, node)).is_none();
        self.seals_diagonals && is_shut(x0, y1) && is_shut(x1, y0)
    }

    fn price(&self, ground: &Space, space: Space) -> Hillside {
        let is_passable = |&node: &NodeId| self.friction(ground, node).is_some();
        let passable: Vec<NodeId> = ground.nodes().filter(is_passable).collect();
        let priced = |from, to| {
            let friction = (self.friction(ground, from)? + self.friction(ground, to)?) / 2.0;
            let cost = friction * self.cost(ground.position(from)?, ground.position(to)?)?;
            let kept = if matches!(ground, Space::Grid(_)) { f64::from(cost as f32) } else { cost };
            (cost <= 1e28 && !self.is_sealed(ground, from, to)).then_some((from, to, kept))
        };
        let mut arcs = Vec::new();
        for &from in &passable {
            ground.for_each_arc(from, |to, _| arcs.extend(priced(from, to)));
        }
        Hillside { space, passable, arcs }
    }
}

fn plan(point: Point3) -> Coord {
    Coord { x: point.x, y: point.y }
}

/// Corners are on cells' centres or halfway between, so that shapes often just touch points and steps.
fn shape(random: &mut Random, width: f64) -> Geometry {
    let mut corner = || [(); 2].map(|()| 5.0 * random.random_range(0.0..width / 5.0).floor());
    let [a, b, c] = [corner(), corner(), corner()];
    let diamond = |r: f64| {
        LineString::from(vec![
            [a[0] + r, a[1]],
            [a[0], a[1] + r],
            [a[0] - r, a[1]],
            [a[0], a[1] - r],
        ])
    };
    let has_area = (b[0] - a[0]) * (c[1] - a[1]) != (b[1] - a[1]) * (c[0] - a[0]);
    match random.random_range(0..3) {
        0 => Polygon::new(diamond(40.0), vec![diamond(25.0)]).into(),
        1 if has_area => Polygon::new(vec![a, b, c].into(), Vec::new()).into(),
        _ => LineString::from(vec![a, b, c]).into(),
    }
}
