//! A surface seen from above, with one height for each pixel.

use graph::{HeightGrid, NodeId, Point2, Point3, PointCloud, Space, TriangleMesh};

use super::frame::Frame;

/// A cloud joined by radius has many more neighbours than it takes to cover the ground.
const LARGEST_FAN: usize = 16;

/// Heights in metres, row by row from the top. NaN is no data.
pub(super) struct Heights {
    pub(super) columns: usize,
    pub(super) rows: usize,
    pub(super) values: Vec<f64>,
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

    fn empty(frame: &Frame) -> Self {
        let (columns, rows) = (frame.width as usize, frame.height as usize);
        Self { columns, rows, values: vec![f64::NAN; columns * rows] }
    }

    pub(super) fn get(&self, column: usize, row: usize) -> Option<f64> {
        let inside = column < self.columns && row < self.rows;
        inside.then(|| self.values[row * self.columns + column]).filter(|value| !value.is_nan())
    }

    /// Interpolates between the grid's points, so that no ratio of cells to pixels makes stripes.
    fn of_grid(grid: &HeightGrid, frame: &Frame) -> Self {
        let layout = grid.layout();
        let mut heights = Self::empty(frame);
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

    /// Fills the triangles between each point and its joined neighbours, so that what shows is what
    /// paths can cross.
    fn of_cloud(cloud: &PointCloud, frame: &Frame) -> Self {
        let (mut heights, graph) = (Self::empty(frame), cloud.graph());
        let lifted = |node: NodeId| lift(cloud.points()[node.index()], frame);
        let mut fan = Vec::new();
        for node in (0..graph.node_count() as u32).map(NodeId::new) {
            let centre = lifted(node);
            fan.clear();
            fan.extend(graph.arcs_from(node));
            fan.sort_unstable_by(|a, b| a.1.total_cmp(&b.1));
            fan.truncate(LARGEST_FAN);
            for (neighbour, order) in &mut fan {
                let offset = lifted(*neighbour) - centre;
                *order = offset.y.atan2(offset.x);
            }
            fan.sort_unstable_by(|a, b| a.1.total_cmp(&b.1));
            for (&(left, _), &(right, _)) in fan.iter().zip(fan.iter().cycle().skip(1)) {
                if graph.arc_length(left, right).is_some() {
                    heights.raise_to([centre, lifted(left), lifted(right)]);
                }
            }
        }
        heights
    }

    fn of_mesh(mesh: &TriangleMesh, frame: &Frame) -> Self {
        let mut heights = Self::empty(frame);
        for face in mesh.faces() {
            heights.raise_to(face.map(|corner| lift(mesh.vertices()[corner as usize], frame)));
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

/// A point's pixel, and its height in metres.
fn lift(point: Point3, frame: &Frame) -> Point3 {
    frame.pixel(point.xy()).with_z(point.z * frame.units.height_unit())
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
