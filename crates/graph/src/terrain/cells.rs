//! The faces of a raster, which follow from the cells that have data.

use geom::Point3;

/// Cuts each square of cells from north-west to south-east, and keeps the triangles that have data.
pub(crate) fn faces(columns: usize, has_data: &[bool]) -> Vec<[u32; 3]> {
    let mut faces = Vec::with_capacity(2 * has_data.len());
    for at in (0..has_data.len() - columns).filter(|cell| cell % columns + 1 < columns) {
        for face in halves(at, columns) {
            if face.iter().all(|&cell| has_data[cell]) {
                faces.push(face.map(|cell| cell as u32));
            }
        }
    }
    faces
}

fn halves(north_west: usize, columns: usize) -> [[usize; 3]; 2] {
    let south = north_west + columns;
    [[north_west, south, south + 1], [north_west, south + 1, north_west + 1]]
}

/// The columns of the raster whose cells these vertices are, if they are a raster's.
pub(super) fn columns_of(vertices: &[Point3]) -> Option<usize> {
    let columns = vertices.iter().position(|vertex| vertex.y != vertices[0].y)?;
    let is_in_line = |row: &[Point3]| {
        row.len() == columns
            && row
                .iter()
                .zip(vertices)
                .all(|(vertex, top)| vertex.x == top.x && vertex.y == row[0].y)
    };
    vertices.chunks(columns).all(is_in_line).then_some(columns)
}

/// Whether these are a raster's vertices, and some of its [`faces`].
pub(crate) fn is_raster(vertices: &[Point3], faces: &[[u32; 3]]) -> bool {
    let Some(columns) = columns_of(vertices) else { return false };
    let mut faces = faces.iter().map(|face| face.map(|corner| corner as usize));
    faces.all(|face| halves(face[0], columns).contains(&face))
}

/// Which vertices are a corner of some face.
pub(super) fn corners(count: usize, faces: &[[u32; 3]]) -> Vec<bool> {
    let mut is_corner = vec![false; count];
    faces.as_flattened().iter().for_each(|&corner| is_corner[corner as usize] = true);
    is_corner
}
