//! A surface seen from above, as a raster no larger than the picture.

use graph::{HeightGrid, Point2, Point3, PointCloud, Space, TriangleMesh};

use super::frame::Frame;

/// Heights in metres, row by row from the top. NaN is no data.
pub(super) struct Heights {
    pub(super) columns: usize,
    pub(super) rows: usize,
    pub(super) values: Vec<f64>,
    /// A cell's width and height, in pixels.
    pub(super) cell: Point2,
}

impl Heights {
    pub(super) fn of(space: &Space, frame: &Frame) -> Option<Self> {
        match space {
            Space::Grid(grid) => Some(Self::of_grid(grid, frame)),
            Space::Cloud(cloud) => Some(Self::of_cloud(cloud, frame)),
            Space::Mesh(mesh) => Some(Self::of_mesh(mesh, frame)),
            _ => None,
        }
    }

    fn empty(columns: f64, rows: f64, frame: &Frame) -> Self {
        let columns = columns.clamp(1.0, frame.width) as usize;
        let rows = rows.clamp(1.0, frame.height) as usize;
        let cell = Point2::new(frame.width / columns as f64, frame.height / rows as f64);
        Self { columns, rows, values: vec![f64::NAN; columns * rows], cell }
    }

    pub(super) fn get(&self, column: usize, row: usize) -> Option<f64> {
        let inside = column < self.columns && row < self.rows;
        inside.then(|| self.values[row * self.columns + column]).filter(|value| !value.is_nan())
    }

    /// Interpolates between the grid's points, so that no ratio of cells to pixels makes stripes.
    fn of_grid(grid: &HeightGrid, frame: &Frame) -> Self {
        let layout = grid.layout();
        let mut heights = Self::empty(frame.width, frame.height, frame);
        let first = frame.pixel(layout.centre(0, 0));
        let step = frame.pixel(layout.centre(1, 1)) - first;
        for (index, value) in heights.values.iter_mut().enumerate() {
            let (column, row) = (index % heights.columns, index / heights.columns);
            let x = (column as f64 + 0.5 - first.x) / step.x;
            let y = (row as f64 + 0.5 - first.y) / step.y;
            *value = bilinear(grid, x, y).unwrap_or(f64::NAN) * frame.units.height_unit();
        }
        heights
    }

    /// Averages the points in cells that hold about two each, and closes the chance gaps.
    fn of_cloud(cloud: &PointCloud, frame: &Frame) -> Self {
        let side = (2.0 * frame.width * frame.height / cloud.points().len() as f64).sqrt();
        let mut heights = Self::empty(frame.width / side, frame.height / side, frame);
        let mut sums = vec![(0.0, 0.0); heights.values.len()];
        for point in cloud.points() {
            let pixel = frame.pixel(point.xy());
            let column = ((pixel.x / heights.cell.x) as usize).min(heights.columns - 1);
            let row = ((pixel.y / heights.cell.y) as usize).min(heights.rows - 1);
            let (sum, count) = &mut sums[row * heights.columns + column];
            *sum += point.z * frame.units.height_unit();
            *count += 1.0;
        }
        heights.values = sums.into_iter().map(|(sum, count)| sum / count).collect();
        for _ in 0..2 {
            heights.values = (0..heights.values.len()).map(|cell| heights.filled(cell)).collect();
        }
        heights
    }

    /// A cell's height, or else the mean of its neighbours'.
    fn filled(&self, index: usize) -> f64 {
        let (column, row) = (index % self.columns, index / self.columns);
        self.get(column, row).unwrap_or_else(|| {
            let around = [(-1, 0), (1, 0), (0, -1), (0, 1)].map(|(right, down)| {
                self.get(column.wrapping_add_signed(right), row.wrapping_add_signed(down))
            });
            around.iter().flatten().sum::<f64>() / around.iter().flatten().count() as f64
        })
    }

    fn of_mesh(mesh: &TriangleMesh, frame: &Frame) -> Self {
        let mut heights = Self::empty(frame.width, frame.height, frame);
        for face in mesh.faces() {
            heights.raise_to(face.map(|corner| {
                let vertex = mesh.vertices()[corner as usize];
                frame.pixel(vertex.xy()).with_z(vertex.z * frame.units.height_unit())
            }));
        }
        heights
    }

    /// Keeps the higher of the triangle and what is there, at each pixel that it covers.
    fn raise_to(&mut self, [a, b, c]: [Point3; 3]) {
        let (to_b, to_c) = ((b - a).xy(), (c - a).xy());
        let area = to_b.cross(to_c);
        let span = |ends: [f64; 3], count: usize| {
            let (low, high) =
                (ends[0].min(ends[1]).min(ends[2]), ends[0].max(ends[1]).max(ends[2]));
            low as usize..(high.ceil() as usize).min(count)
        };
        for row in span([a.y, b.y, c.y], self.rows) {
            for column in span([a.x, b.x, c.x], self.columns) {
                let offset = Point2::new(column as f64 + 0.5, row as f64 + 0.5) - a.xy();
                let (u, v) = (offset.cross(to_c) / area, to_b.cross(offset) / area);
                if u >= -1e-9 && v >= -1e-9 && u + v <= 1.0 + 1e-9 {
                    let value = &mut self.values[row * self.columns + column];
                    *value = value.max(a.z + u * (b.z - a.z) + v * (c.z - a.z));
                }
            }
        }
    }
}

/// The height at a fractional column and row, if the nearest cell has data.
fn bilinear(grid: &HeightGrid, x: f64, y: f64) -> Option<f64> {
    if x < -0.5 || y < -0.5 {
        return None;
    }
    let nearest = grid.height(x.round() as usize, y.round() as usize)?;
    let (x, y) = (x.max(0.0), y.max(0.0));
    let at = |right, down| grid.height(x as usize + right, y as usize + down).unwrap_or(nearest);
    let across = |down| at(0, down) + (at(1, down) - at(0, down)) * x.fract();
    Some(across(0) + (across(1) - across(0)) * y.fract())
}
