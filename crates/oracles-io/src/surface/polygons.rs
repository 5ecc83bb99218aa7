//! A mesh's vertices and faces as they are read, and their cutting into triangles.

use graph::Point3;

use super::assemble::{self, FACE_BYTES, POINT_BYTES};
use super::{Source, SurfaceFile};
use crate::{Error, Location};

/// Cutting a face takes quadratic time, or worse.
pub(super) const MOST_CORNERS: u64 = 1000;

pub(super) struct Polygons<'a> {
    source: &'a Source<'a>,
    vertices: Vec<Point3>,
    corners: Vec<u32>,
    /// The number of corners of each face.
    sizes: Vec<u16>,
    /// Faces that are only a point or a line.
    left_out: u64,
}

impl<'a> Polygons<'a> {
    pub(super) fn new(source: &'a Source) -> Self {
        Self { source, vertices: Vec::new(), corners: Vec::new(), sizes: Vec::new(), left_out: 0 }
    }

    pub(super) fn vertex_count(&self) -> u64 {
        self.vertices.len() as u64
    }

    pub(super) fn push_vertex(&mut self, vertex: Point3) -> Result<(), Error> {
        self.vertices.push(vertex);
        self.source.afford(self.vertex_count(), "vertices", POINT_BYTES)
    }

    /// Adds a face, whose corners must all be vertices by the time of [`finish`](Self::finish).
    pub(super) fn push_face(
        &mut self,
        corners: impl Iterator<Item = Result<u64, Error>>,
        at: impl Fn() -> Location,
    ) -> Result<(), Error> {
        let start = self.corners.len();
        for (seen, corner) in (0..).zip(corners) {
            if seen == MOST_CORNERS {
                let reason =
                    format!("the face has over {MOST_CORNERS} corners, which is the limit");
                return Err(self.source.invalid_at(at(), reason));
            }
            // No mesh has this many vertices, so the number stays out of range.
            self.corners.push(corner?.try_into().unwrap_or(u32::MAX));
        }
        match self.corners.len() - start {
            size @ 3.. => self.sizes.push(size as u16),
            _ => {
                self.corners.truncate(start);
                self.left_out += 1;
            }
        }
        self.source.afford(self.triangle_count() as u64, "triangles", FACE_BYTES)
    }

    fn triangle_count(&self) -> usize {
        self.corners.len() - 2 * self.sizes.len()
    }

    pub(super) fn finish(self) -> Result<SurfaceFile, Error> {
        if self.left_out > 0 {
            self.source
                .warn(format!("{} faces with under three corners are left out", self.left_out));
        }
        let mut triangles = Vec::with_capacity(self.triangle_count());
        let Self { source, vertices, corners, sizes, .. } = self;
        let mut start = 0;
        for size in sizes.into_iter().map(usize::from) {
            match corners[start..start + size] {
                [a, b, c] => triangles.push([a, b, c]),
                ref ring => clip_ears(ring.to_vec(), &vertices, &mut triangles),
            }
            start += size;
        }
        drop(corners);
        assemble::mesh(source, vertices, triangles)
    }
}

/// Cuts a polygon, which may be concave, into triangles. A convex one becomes a fan from its first
/// corner, and one that crosses itself is cut somehow.
fn clip_ears(mut ring: Vec<u32>, vertices: &[Point3], triangles: &mut Vec<[u32; 3]>) {
    let origin = vertices[ring[0] as usize];
    let at = |corner: u32| vertices[corner as usize] - origin;
    let fan = ring.windows(2).map(|side| at(side[0]).cross(at(side[1])));
    let normal = fan.fold(Point3::default(), |sum, area| sum + area);
    let turn = |a: u32, b: u32, c: u32| (at(b) - at(a)).cross(at(c) - at(a)).dot(normal);

    let (mut tip, mut misses) = (1, 0);
    while ring.len() > 3 {
        let [a, b, c] = [ring.len() - 1, 0, 1].map(|step| ring[(tip + step) % ring.len()]);
        let blocks = |&other: &u32| {
            [(a, b), (b, c), (c, a)].iter().all(|&(from, to)| turn(from, to, other) >= 0.0)
                && [a, b, c].iter().all(|&corner| at(corner) != at(other))
        };
        // Once a whole round has found no ear, the rest is cut without looking.
        let hopeless = misses > ring.len();
        if hopeless || (turn(a, b, c) > 0.0 && !ring.iter().any(blocks)) {
            triangles.push([a, b, c]);
            ring.remove(tip);
            misses = if hopeless { misses } else { 0 };
        } else {
            (tip, misses) = (tip + 1, misses + 1);
        }
        tip %= ring.len();
    }
    triangles.push([ring[0], ring[1], ring[2]]);
}
