use super::CostError;

/// A slope that is worked out from heights may miss a row's by this many degrees, through rounding.
const ROUNDING: f64 = 1e-9;

/// The cost of a metre in plan at each slope: linear between rows, and impassable beyond them.
///
/// ```
/// // A rover that can go down 25° but up only 15°.
/// let table = graph::SlopeTable::new([(-25.0, 3.0), (0.0, 1.0), (15.0, 4.0)])?;
/// assert_eq!(table.cost_at(5.0), Some(2.0));
/// assert_eq!(table.cost_at(20.0), None);
/// # Ok::<(), graph::CostError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct SlopeTable {
    rows: Vec<(f64, f64)>,
    is_symmetric: bool,
}

impl SlopeTable {
    /// Each row is a slope in degrees, which is positive uphill, and a cost.
    ///
    /// # Errors
    /// Names the first row whose slope is impossible or not above the last, or whose cost is not
    /// positive; or says that there are under two.
    pub fn new(rows: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, CostError> {
        let rows = Vec::from_iter(rows);
        let mut before = f64::NEG_INFINITY;
        for (row, &(slope, cost)) in rows.iter().enumerate() {
            if !(-90.0..=90.0).contains(&slope) {
                return Err(CostError::TableSlope { row, slope });
            }
            if slope <= before {
                return Err(CostError::TableOrder { row, slope, before });
            }
            if !(cost > 0.0 && cost.is_finite()) {
                return Err(CostError::TableCost { row, cost });
            }
            before = slope;
        }
        if rows.len() < 2 {
            return Err(CostError::ShortTable { rows: rows.len() });
        }
        let mirrored = rows.iter().rev().map(|&(slope, cost)| (-slope, cost));
        let is_symmetric = mirrored.eq(rows.iter().copied());
        Ok(Self { rows, is_symmetric })
    }

    /// Its slopes and costs, from the steepest way down.
    pub fn rows(&self) -> &[(f64, f64)] {
        &self.rows
    }

    /// The cost of a metre in plan at a slope in degrees. `None` beyond the first and last rows.
    pub fn cost_at(&self, degrees: f64) -> Option<f64> {
        // The two halves would round differently, and the surface then count as directed.
        let degrees = if self.is_symmetric { degrees.abs() } else { degrees };
        let last = self.rows.len() - 1;
        if !(self.rows[0].0 - ROUNDING..=self.rows[last].0 + ROUNDING).contains(&degrees) {
            return None;
        }
        let above = self.rows.partition_point(|row| row.0 < degrees).clamp(1, last);
        let (low_slope, low_cost) = self.rows[above - 1];
        let (high_slope, high_cost) = self.rows[above];
        let share = ((degrees - low_slope) / (high_slope - low_slope)).clamp(0.0, 1.0);
        Some(low_cost * (1.0 - share) + high_cost * share)
    }
}
