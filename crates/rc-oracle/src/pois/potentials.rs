//! Lower bounds between any two nodes, from the first searches of a build.
//!
//! With costs, the straight line says little, and most pairs that a search goes far for are within 1+ε
//! already: only the proof is missing. A search can give it long before it gets there. Every path to the
//! target crosses the search's edge, and from each node of that, the rest is bounded by these.
//!
//! A *potential* is a number at each node that rises along no path by more than the path's cost. The
//! distance from a source is one, and minus the distance to it another. So is either with a ceiling.

use certified::Way;
use graph::{NodeId, Space, large};
use ssad::Sweep;

/// The first this many sources give potentials.
pub(super) const SOURCES: usize = 24;
/// The ceiling, in typical costs of crossing the space. A higher one makes the steps coarser.
const CROSSINGS: f64 = 16.0;
/// Each end of a difference is rounded by less than a step.
const ROUNDING_STEPS: i32 = 2;

/// One search's distances by node, in steps.
pub(super) struct Column(Vec<u16>);

pub(super) struct Potentials {
    columns: Vec<Column>,
    /// A position in `columns`, and whether that is taken as it is (1) or negated (−1).
    potentials: Vec<(usize, i32)>,
    step: f64,
}

impl Potentials {
    /// The memory that they will take.
    pub(super) fn bytes(space: &Space) -> usize {
        certified::way_count(space) * SOURCES * size_of::<u16>() * space.node_bound()
    }

    pub(super) fn new(space: &Space) -> Self {
        let crossing = space.short_arc() * (space.node_count() as f64).sqrt();
        let step = CROSSINGS * crossing / f64::from(u16::MAX);
        Self { columns: Vec::new(), potentials: Vec::new(), step }
    }

    /// The distances of a search, as far as it has come.
    pub(super) fn column(&self, space: &Space, sweep: &Sweep<'_>) -> Column {
        let steps_a_unit = self.step.recip();
        let mut column = large::with_capacity(space.node_bound());
        column.extend(sweep.lower_bounds().map(|distance| (distance * steps_a_unit) as u16));
        Column(column)
    }

    /// Takes in the column of a search that ran one `way`.
    pub(super) fn add(&mut self, space: &Space, way: Way, column: Column) {
        let signs: &[i32] = match way {
            _ if space.is_undirected() => &[1, -1],
            Way::Outward => &[1],
            Way::Inward => &[-1],
        };
        self.potentials.extend(signs.iter().map(|&sign| (self.columns.len(), sign)));
        self.columns.push(column);
    }

    /// The bounds on paths to `target`, or for an inward search on those from it.
    pub(super) fn toward(&self, target: NodeId, way: Way) -> Toward<'_> {
        let slope = |&(column, sign): &(usize, i32)| {
            let Column(steps) = &self.columns[column];
            let sign = if way == Way::Outward { sign } else { -sign };
            Slope { steps, sign, top: sign * i32::from(steps[target.index()]) - ROUNDING_STEPS }
        };
        Toward { slopes: self.potentials.iter().map(slope).collect(), step: self.step }
    }
}

/// One potential, with its value at a target.
struct Slope<'a> {
    steps: &'a [u16],
    sign: i32,
    top: i32,
}

pub(super) struct Toward<'a> {
    /// Those that served last come first, since they mostly serve again.
    slopes: Vec<Slope<'a>>,
    step: f64,
}

impl Toward<'_> {
    /// Whether some potential shows that the way between `node` and the target costs at least this.
    #[inline(always)]
    pub(super) fn is_at_least(&mut self, node: NodeId, cost: f64) -> bool {
        let rise = |it: &Slope<'_>| it.top - it.sign * i32::from(it.steps[node.index()]);
        let serves = |slope: &Slope<'_>| f64::from(rise(slope)) * self.step >= cost;
        if self.slopes.first().is_some_and(serves) {
            return true;
        }
        let Some(position) = self.slopes.iter().position(serves) else { return false };
        self.slopes[..=position].rotate_right(1);
        true
    }
}
