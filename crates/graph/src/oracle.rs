//! The questions that every oracle answers, for code that works with any of them.

use geom::Point2;
use rayon::prelude::*;

/// Distances and paths from any oracle.
///
/// Each oracle has methods of the same names, which take anything that converts into its ends, and
/// state its guarantee. These give the same answers, and `None` where those give an error.
///
/// ```
/// use graph::Oracle;
///
/// /// The depot whose furthest customer is nearest.
/// fn best_depot<O: Oracle>(oracle: &O, depots: &[O::Source], customers: &[O::Target]) -> Option<usize> {
///     let matrix = oracle.matrix(depots, customers);
///     let furthest = |depot| matrix.row(depot).try_fold(0.0, |most, found| Some(found?.max(most)));
///     let serving_all = (0..depots.len()).filter_map(|depot| Some((depot, furthest(depot)?)));
///     serving_all.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(depot, _)| depot)
/// }
/// ```
pub trait Oracle: Sync {
    /// Where a path starts: a POI, a place, a node or a position.
    type Source: Copy + Sync;
    /// Where a path ends.
    type Target: Copy + Sync;
    /// A path, with whatever its setting knows of it.
    type Path: Polyline;

    /// The length or cost of the oracle's path. `None` if there is none, or an end is unknown.
    fn distance(&self, from: Self::Source, to: Self::Target) -> Option<f64>;

    /// The path that [`distance`](Self::distance) measures.
    fn path(&self, from: Self::Source, to: Self::Target) -> Option<Self::Path>;

    /// The distance from each source to each target, on rayon's threads.
    fn matrix(&self, sources: &[Self::Source], targets: &[Self::Target]) -> Matrix {
        Matrix::from_fn(sources.len(), targets.len(), |row, column| {
            self.distance(sources[row], targets[column])
        })
    }
}

/// What the paths of all oracles have in common.
pub trait Polyline {
    /// What the oracle gives as the distance between its ends: a length, a time or a cost.
    fn distance(&self) -> f64;

    /// Its positions in plan, in the data's own coordinates. Empty if the data has none.
    fn plan(&self) -> impl Iterator<Item = Point2>;

    /// The [`plan`](Self::plan) as a line of `geo-types`.
    #[cfg(feature = "geo-types")]
    fn to_line_string(&self) -> geo_types::LineString {
        self.plan().map(geo_types::Coord::from).collect()
    }
}

/// Distances with a row for each source and a column for each target.
///
/// With the `serde` feature it is a list of rows, in which an unreachable pair is `None`.
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix {
    rows: usize,
    columns: usize,
    /// Row after row. Infinity is unreachable, which halves the size of an `Option`.
    distances: Vec<f64>,
}

impl Matrix {
    /// Asks `distance` about every row and column, on rayon's threads.
    pub fn from_fn(
        rows: usize,
        columns: usize,
        distance: impl Fn(usize, usize) -> Option<f64> + Sync,
    ) -> Self {
        let mut distances = vec![f64::INFINITY; rows * columns];
        distances.par_chunks_mut(columns.max(1)).enumerate().for_each(|(row, cells)| {
            cells.par_iter_mut().enumerate().for_each(|(column, cell)| {
                *cell = distance(row, column).unwrap_or(f64::INFINITY);
            });
        });
        Self { rows, columns, distances }
    }

    /// Takes the first `columns` distances of each row. Those that a row lacks are unreachable.
    pub fn from_rows<Row>(columns: usize, rows: impl IntoIterator<Item = Row>) -> Self
    where
        Row: IntoIterator<Item = Option<f64>>,
    {
        let mut matrix = Self { rows: 0, columns, distances: Vec::new() };
        for row in rows {
            let cells = row.into_iter().take(columns);
            matrix.distances.extend(cells.map(|cell| cell.unwrap_or(f64::INFINITY)));
            matrix.rows += 1;
            matrix.distances.resize(matrix.rows * columns, f64::INFINITY);
        }
        matrix
    }

    /// The number of sources.
    pub fn row_count(&self) -> usize {
        self.rows
    }

    /// The number of targets.
    pub fn column_count(&self) -> usize {
        self.columns
    }

    /// The distance from one source to one target. `None` if it is unreachable or out of range.
    pub fn get(&self, row: usize, column: usize) -> Option<f64> {
        self.cells(row).get(column).copied().filter(|distance| distance.is_finite())
    }

    /// The distances from one source. There are none if it is out of range.
    pub fn row(&self, row: usize) -> impl ExactSizeIterator<Item = Option<f64>> + '_ {
        self.cells(row).iter().map(|&distance| distance.is_finite().then_some(distance))
    }

    fn cells(&self, row: usize) -> &[f64] {
        if row < self.rows { &self.distances[row * self.columns..][..self.columns] } else { &[] }
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for Matrix {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq((0..self.rows).map(|row| Vec::from_iter(self.row(row))))
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Matrix {
    fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let rows = Vec::<Vec<Option<f64>>>::deserialize(from)?;
        let columns = rows.first().map_or(0, Vec::len);
        if rows.iter().any(|row| row.len() != columns) {
            return Err(serde::de::Error::custom("the rows of a matrix differ in length"));
        }
        Ok(Self::from_rows(columns, rows))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_matrix_keeps_its_shape_and_its_unreachable_pairs() {
        let matrix = Matrix::from_fn(2, 3, |row, column| (row != column).then_some(column as f64));
        let rows = [[None, Some(1.0), Some(2.0)], [Some(0.0), None, Some(2.0)]];
        assert_eq!(matrix, Matrix::from_rows(3, rows));
        assert!(matrix.row(1).eq(rows[1]));
        assert_eq!((matrix.get(0, 2), matrix.get(0, 3), matrix.get(2, 0)), (Some(2.0), None, None));
        assert_eq!(Matrix::from_fn(4, 0, |_, _| None).row_count(), 4);
    }
}
