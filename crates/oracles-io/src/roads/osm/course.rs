//! The line of a way.

use graph::Point2;

use super::elements::{Element, Member};
use super::nodes::Nodes;

/// A way's nodes, and whichever of their positions the file repeats beside them.
#[derive(Default)]
pub(super) struct Course {
    pub nodes: Vec<i64>,
    positions: Vec<Option<Point2>>,
}

impl Course {
    pub(super) fn of(way: &Element) -> Self {
        Self { nodes: way.nodes.clone(), positions: way.geometry.clone() }
    }

    /// As far as a relation repeats it.
    pub(super) fn of_member(way: &Member) -> Self {
        Self { nodes: Vec::new(), positions: way.geometry.clone() }
    }

    /// Of a way that is given several times, the fullest is kept.
    pub(super) fn is_fuller_than(&self, other: &Self) -> bool {
        let fullness = |course: &Self| (course.len(), course.positions.iter().flatten().count());
        fullness(self) > fullness(other)
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len().max(self.positions.len())
    }

    #[cfg(feature = "zones")]
    pub(super) fn is_closed(&self) -> bool {
        let ends_meet = match self.nodes.is_empty() {
            true => self.positions.first() == self.positions.last(),
            false => self.nodes.first() == self.nodes.last(),
        };
        self.len() > 3 && ends_meet
    }

    /// `None` for each node that the file lacks, and once for a way that it lacks.
    pub(super) fn points(&self, nodes: &Nodes) -> Vec<Option<Point2>> {
        let point = |at: usize| {
            let repeated = self.positions.get(at).copied().flatten();
            repeated.or_else(|| nodes.position(*self.nodes.get(at)?))
        };
        (0..self.len().max(1)).map(point).collect()
    }
}
