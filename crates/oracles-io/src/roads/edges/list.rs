//! The edges of a file, as its records give them.

use std::collections::HashMap;

use graph::{Point2, Units};

use super::flow::Travel;
use super::shapes::{Shapes, length};
use crate::Error;
use crate::crs::Crs;
use crate::features::System;
use crate::places::Position;
use crate::roads::Source;
use crate::roads::network::BYTES_AN_ARC;

/// Between the file's numbers at first, and later between nodes.
#[derive(Clone, Copy)]
pub(super) struct Edge<Vertex> {
    pub ends: [Vertex; 2],
    pub travel: Travel,
}

/// Numbers for the vertices of a file that has none. Points at one position are one vertex, and
/// they count from 0.
#[derive(Default)]
pub(super) struct NumbersByPosition {
    numbers: HashMap<[u64; 2], u64>,
    /// By number.
    pub points: Vec<Point2>,
}

impl NumbersByPosition {
    pub(super) fn number(&mut self, point: Point2) -> u64 {
        // Adding zero turns -0 into 0.
        let key = [point.x, point.y].map(|coordinate| (coordinate + 0.0).to_bits());
        *self.numbers.entry(key).or_insert_with(|| {
            self.points.push(point);
            self.points.len() as u64 - 1
        })
    }
}

#[derive(Default)]
pub(super) struct EdgeList {
    pub edges: Vec<Edge<u64>>,
    pub shapes: Shapes,
    /// The positions that columns give to numbered vertices.
    pub positions: HashMap<u64, Point2>,
    pub by_position: NumbersByPosition,
    /// If the options or the file state them.
    pub units: Option<Units>,
    pub crs: Option<Crs>,
    /// The records that were passed over for having no line.
    pub lineless: usize,
}

impl EdgeList {
    pub(super) fn new(System { units, crs }: System) -> Self {
        Self { units, crs, ..Self::default() }
    }

    /// A table's position, in the list's units. Its spelling or its columns' names may show those.
    pub(super) fn point_of(&mut self, position: &Position) -> Point2 {
        let shown =
            position.unit.map(Units::planar).or(position.is_lon_lat.then_some(Units::LON_LAT));
        self.units = self.units.or(shown);
        let scale = position.unit.zip(self.units.and_then(Units::plan_unit));
        position.point * scale.map_or(1.0, |(own, common)| own / common)
    }

    pub(super) fn check_point(&self, point: Point2) -> Result<(), String> {
        if self.units.is_none_or(|units| units.admits(point)) {
            return Ok(());
        }
        let Point2 { x, y } = point;
        Err(format!("({x}, {y}) is not on the globe; if it is not in degrees, state the units"))
    }

    /// Notes where a numbered vertex is.
    pub(super) fn place(&mut self, number: u64, point: Point2) -> Result<(), String> {
        let first = *self.positions.entry(number).or_insert(point);
        if first == point {
            return Ok(());
        }
        Err(format!("node {} was at ({}, {}) before", number.cast_signed(), first.x, first.y))
    }

    /// Adds an edge between numbered vertices, along the parts of a geometry, of which there may
    /// be none.
    pub(super) fn push(&mut self, edge: Edge<u64>, lines: &[Vec<Point2>]) -> Result<(), String> {
        lines.iter().flatten().try_for_each(|&point| self.check_point(point))?;
        self.shapes.set(self.edges.len(), lines.iter().flatten().copied());
        self.edges.push(edge);
        Ok(())
    }

    /// Adds the parts of a geometry without numbered vertices. They share its weights by length.
    pub(super) fn push_lines(
        &mut self,
        travel: Travel,
        lines: &[Vec<Point2>],
    ) -> Result<(), String> {
        let fits_globe = lines.iter().flatten().all(|&point| Units::LON_LAT.admits(point));
        let units = self.units.unwrap_or(if fits_globe { Units::LON_LAT } else { Units::METRES });
        let total: f64 = match lines {
            [_, _, ..] => lines.iter().map(|line| length(line, units)).sum(),
            _ => 0.0,
        };
        for line in lines.iter().filter(|line| !line.is_empty()) {
            let numbers: Vec<u64> =
                line.iter().map(|&point| self.by_position.number(point)).collect();
            let share = if total > 0.0 { length(line, units) / total } else { 1.0 };
            let travel = Travel { weights: travel.weights.map(|weight| weight * share), ..travel };
            let edge = Edge { ends: [numbers[0], numbers[numbers.len() - 1]], travel };
            self.push(edge, std::slice::from_ref(line))?;
        }
        Ok(())
    }

    /// Refuses a list that has grown past the memory limit.
    pub(super) fn afford(&self, source: &Source<'_>) -> Result<(), Error> {
        let count = self.edges.len().max(self.shapes.point_count());
        source.afford(count as u64, "arcs", 2 * BYTES_AN_ARC)
    }
}
