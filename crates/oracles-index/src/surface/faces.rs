//! Turns the surface of a file into triangles, for the kinds on faces.

use std::path::Path;

use graph::{PointCloud, Space, SpaceError, Terrain, TriangleMesh};
use oracles_io::surface::VertexMap;

use super::distortion::percent;
use crate::error::Result;
use crate::job::Job;

/// What a mesh takes for each vertex, once it is ready for geodesics.
const MESH_BYTES_A_VERTEX: u64 = 600;

/// The terrain, and the file's vertices on its mesh.
pub(super) fn triangulate(
    path: &Path,
    space: &Space,
    vertices: VertexMap,
    job: &mut Job<'_>,
) -> Result<(Terrain, VertexMap)> {
    let needed = MESH_BYTES_A_VERTEX * space.node_count() as u64;
    job.limits.memory.afford("a mesh of the surface", needed)?;
    let terrain = Terrain::new(space).map_err(|cause| refusal(path, cause))?;
    if let Space::Cloud(cloud) = space {
        warn_of_unused_points(path, cloud, terrain.mesh(), job);
    }
    Ok((terrain, vertices.onto_mesh(space)))
}

fn refusal(path: &Path, cause: SpaceError) -> oracles_io::Error {
    let file = path.into();
    // A cloud or mesh that is too wide was refused when it was read, so this is a raster.
    let SpaceError::TooWide { distortion } = cause else {
        return oracles_io::Error::Space { file, cause };
    };
    let reason = format!(
        "the kinds on faces measure in one plane, and this raster spans too much of the globe for \
         that (lengths would be up to {} too long); crop it to within 400 km of its centre, or \
         build a kind on the point graph, such as `search`, which takes any extent",
        percent(distortion)
    );
    oracles_io::Error::Unsupported { file, reason }
}

fn warn_of_unused_points(path: &Path, cloud: &PointCloud, mesh: &TriangleMesh, job: &mut Job<'_>) {
    let file = path.display();
    let points = cloud.points();
    let lowest = cloud.lowest_points();
    let with_lowest = points.iter().zip(&lowest);
    let above = with_lowest.filter(|(point, lowest)| point.z > points[lowest.index()].z).count();
    if above > 0 {
        job.warn(format_args!(
            "{file}: {above} points lie straight above another; the faces use the lowest, and a \
             vertex number means that one"
        ));
    }

    let mut is_corner = vec![false; points.len()];
    mesh.faces().as_flattened().iter().for_each(|&corner| is_corner[corner as usize] = true);
    let stranded = lowest.iter().filter(|point| !is_corner[point.index()]).count();
    if stranded > 0 {
        job.warn(format_args!(
            "{file}: {stranded} points are in no triangle within `max_edge()`, and are unreachable"
        ));
    }
}
