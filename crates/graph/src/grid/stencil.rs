use super::{GridLayout, Spacing};
use crate::{Array, NodeId};

/// The period of a grid that has no seam: more than twice any count of columns.
const UNJOINED: u32 = u32::MAX;

/// A grid as searches read it: heights in metres, with NaN in holes and in a border all round, so
/// that each node has eight neighbours to look at. A node's id is its index here.
///
/// Neighbours come in reading order: NW, N, NE, W, E, SW, S, SE. A position in that order is a *slot*.
///
/// On a grid that goes round the globe, the first and last columns are a *seam*, across which
/// [`offsets`](Self::offsets) do not lead. [`neighbours`](Self::neighbours) is right everywhere.
///
/// This is for writing a search's inner loop, so methods that take a node's bare number do not
/// check it. They may panic unless [`has_data`](Self::has_data) is true of that node.
#[derive(Debug)]
pub struct Stencil {
    heights: Array<f64>,
    stride: u32,
    offsets: [u32; 8],
    /// 2⁶⁴ / stride, rounded up: dividing by the stride becomes a multiplication.
    stride_reciprocal: u64,
    /// The columns that go once round the globe, or [`UNJOINED`].
    period: u32,
    /// Squared plan lengths to the eight neighbours: by padded row, or once if all rows agree.
    plan_squared: Vec<[f64; 8]>,
    /// The smallest cell, and what its diagonal saves over its two sides.
    least: Spacing,
    diagonal_saving: f64,
    short_arc: f64,
}

impl Stencil {
    /// One column of border serves as one row's west side and the previous row's east side.
    /// Vector loads are four wide, and must not overlap the next row's.
    pub(super) fn stride_for(columns: usize) -> usize {
        (columns + 1).max(4)
    }

    pub(super) fn length_for(columns: usize, rows: usize) -> usize {
        (rows + 2) * Self::stride_for(columns) + 4
    }

    pub(super) fn new(layout: &GridLayout, mut heights: Vec<f64>, period: Option<usize>) -> Self {
        heights.resize(Self::length_for(layout.columns(), layout.rows()), f64::NAN);
        heights.shrink_to_fit();
        Self::of_padded(layout, heights.into(), period)
    }

    /// `heights` have their whole border already, and no data in columns past the period.
    pub(super) fn of_padded(
        layout: &GridLayout,
        heights: Array<f64>,
        period: Option<usize>,
    ) -> Self {
        let stride = Self::stride_for(layout.columns()) as u32;

        let uniform = layout.units().plan_unit().is_some();
        let cells: Vec<Spacing> = (0..if uniform { 1 } else { layout.rows() })
            .map(|row| layout.cell_metres(row))
            .collect();
        let diagonal_squared =
            |north: Spacing, south: Spacing| ((north.x + south.x) / 2.0).powi(2) + north.y.powi(2);
        let around = |row: usize| {
            let above = cells[row.saturating_sub(1)];
            let here = cells[row];
            let below = cells[(row + 1).min(cells.len() - 1)];
            let up = diagonal_squared(above, here);
            let down = diagonal_squared(here, below);
            let across = here.x.powi(2);
            [up, above.y.powi(2), up, across, across, down, here.y.powi(2), down]
        };
        let border_row = (!uniform).then_some(0);
        let plan_squared = border_row.into_iter().chain(0..cells.len()).map(around).collect();

        let least = cells.iter().fold(Spacing::from(f64::INFINITY), |least, cell| Spacing {
            x: least.x.min(cell.x),
            y: least.y.min(cell.y),
        });
        let middle = cells[cells.len() / 2];
        let south = stride as i32;
        Self {
            heights,
            stride,
            offsets: [-south - 1, -south, 1 - south, -1, 1, south - 1, south, south + 1]
                .map(|o| o as u32),
            stride_reciprocal: u64::MAX / u64::from(stride) + 1,
            period: period.map_or(UNJOINED, |columns| columns as u32),
            plan_squared,
            least,
            diagonal_saving: least.x + least.y - least.x.hypot(least.y),
            short_arc: middle.x.min(middle.y).max(middle.x.max(middle.y) / 8.0),
        }
    }

    /// The heights, by node id.
    #[inline]
    pub fn heights(&self) -> &[f64] {
        &self.heights
    }

    #[cfg(feature = "serde")]
    pub(super) fn array(&self) -> &Array<f64> {
        &self.heights
    }

    /// The difference between the ids of a node and the one south of it.
    #[inline]
    pub fn stride(&self) -> usize {
        self.stride as usize
    }

    /// The length of a typical short edge.
    pub(crate) fn short_arc(&self) -> f64 {
        self.short_arc
    }

    /// What to add to a node's id, with wrapping, to get each neighbour's.
    #[inline]
    pub fn offsets(&self) -> [u32; 8] {
        self.offsets
    }

    /// The columns that go once round the globe, if the grid is joined there.
    #[inline]
    pub fn columns_round_globe(&self) -> Option<u32> {
        (self.period != UNJOINED).then_some(self.period)
    }

    /// Whether some of a node's neighbours are across the seam.
    #[inline(always)]
    pub fn is_at_seam(&self, node: u32) -> bool {
        self.period != UNJOINED && [1, self.period].contains(&self.padded_cell(node).0)
    }

    /// The number of a node's neighbour in a slot, which may be a hole or the border.
    #[inline(always)]
    pub fn neighbour(&self, node: u32, slot: usize) -> u32 {
        if self.is_at_seam(node) {
            return self.neighbours_at_seam(node)[slot];
        }
        node.wrapping_add(self.offsets()[slot])
    }

    /// Each [`neighbour`](Self::neighbour) of a node.
    #[inline(always)]
    pub fn neighbours(&self, node: u32) -> [u32; 8] {
        if self.is_at_seam(node) {
            return self.neighbours_at_seam(node);
        }
        let mut neighbours = self.offsets();
        neighbours.iter_mut().for_each(|offset| *offset = offset.wrapping_add(node));
        neighbours
    }

    #[cold]
    fn neighbours_at_seam(&self, node: u32) -> [u32; 8] {
        let is_west = self.padded_cell(node).0 == 1;
        let (across, turn) = if is_west {
            ([0, 3, 5], self.period)
        } else {
            ([2, 4, 7], self.period.wrapping_neg())
        };
        let mut neighbours = self.offsets().map(|offset| node.wrapping_add(offset));
        for slot in across {
            neighbours[slot] = neighbours[slot].wrapping_add(turn);
        }
        neighbours
    }

    /// The slot that leads back.
    #[inline]
    pub const fn opposite(slot: usize) -> usize {
        7 - slot
    }

    /// The slots of the two cells that a diagonal step passes between.
    pub(crate) fn beside_diagonal(slot: usize) -> Option<[usize; 2]> {
        match slot {
            0 => Some([1, 3]),
            2 => Some([1, 4]),
            5 => Some([3, 6]),
            7 => Some([4, 6]),
            _ => None,
        }
    }

    /// The length from a node with data to its neighbour in a slot: NaN if there is none.
    #[inline]
    pub fn length(&self, node: u32, slot: usize) -> f64 {
        let rise = self.heights[self.neighbour(node, slot) as usize] - self.heights[node as usize];
        (self.plan_squared(node)[slot] + rise * rise).sqrt()
    }

    /// The squared plan lengths from a node to its neighbours.
    #[inline]
    pub fn plan_squared(&self, node: u32) -> &[f64; 8] {
        match &*self.plan_squared {
            [everywhere] => everywhere,
            by_row => &by_row[self.padded_cell(node).1 as usize],
        }
    }

    /// Each [`length`](Self::length) from a node with data.
    #[inline(always)]
    pub fn lengths(&self, node: u32) -> [f64; 8] {
        let plan_squared = self.plan_squared(node);
        let here = self.heights[node as usize];
        let heights = self.around(&self.heights, node);
        std::array::from_fn(|slot| {
            let rise = heights[slot] - here;
            (plan_squared[slot] + rise * rise).sqrt()
        })
    }

    /// The entries of a node's neighbours in an array that is laid out like the heights.
    #[inline(always)]
    pub fn around<T: Copy>(&self, values: &[T], node: u32) -> [T; 8] {
        if self.is_at_seam(node) {
            return self.neighbours_at_seam(node).map(|neighbour| values[neighbour as usize]);
        }
        let row = |middle: usize| &values[middle - 1..middle + 2];
        let node = node as usize;
        let above = row(node - self.stride());
        let level = row(node);
        let below = row(node + self.stride());
        [above[0], above[1], above[2], level[0], level[2], below[0], below[1], below[2]]
    }

    /// A node's column and row, counting the border.
    #[inline]
    pub fn padded_cell(&self, node: u32) -> (u32, u32) {
        let row = ((u128::from(self.stride_reciprocal) * u128::from(node)) >> 64) as u32;
        (node - row * self.stride, row)
    }

    /// The length of the shortest path across this many columns and rows, were the ground flat.
    #[inline]
    pub fn flat_distance(&self, columns: u32, rows: u32) -> f64 {
        f64::from(columns) * self.least.x + f64::from(rows) * self.least.y
            - f64::from(columns.min(rows)) * self.diagonal_saving
    }

    /// No path is shorter than its plan length and its net rise set at right angles.
    #[inline]
    pub fn lower_bound(&self, from: u32, to: u32) -> f64 {
        let [flat, rise] = self.run_and_rise(from, to);
        (flat * flat + rise * rise).sqrt()
    }

    /// The [flat distance](Self::flat_distance) between two nodes, and how much higher the second is.
    #[inline]
    pub fn run_and_rise(&self, from: u32, to: u32) -> [f64; 2] {
        let a = self.padded_cell(from);
        let b = self.padded_cell(to);
        let columns = a.0.abs_diff(b.0);
        let flat = self.flat_distance(columns.min(self.period - columns), a.1.abs_diff(b.1));
        [flat, self.heights[to as usize] - self.heights[from as usize]]
    }

    pub(super) fn node(&self, column: usize, row: usize) -> NodeId {
        let period = self.period as usize;
        let column = if column < period { column } else { column % period };
        NodeId::of_grid(((row + 1) * self.stride() + column + 1) as u32)
    }

    /// Whether this id is a node, and not a hole, the border, beyond it, or a mesh's vertex.
    #[inline]
    pub fn has_data(&self, node: NodeId) -> bool {
        !node.is_of_points()
            && self.heights.get(node.index()).is_some_and(|height| !height.is_nan())
    }
}
