//! STL, binary or as text. It repeats a vertex in each of its triangles, so equal ones are welded.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::io::Read;

use graph::Point3;

use super::polygons::Polygons;
use super::{Lines, Source, SurfaceFile};
use crate::source::quoted;
use crate::{Error, Location};

/// 80 bytes of any text, and the number of triangles.
const HEADER_BYTES: u64 = 84;
/// A normal, three vertices, and two spare bytes.
const TRIANGLE_BYTES: u64 = 50;

pub(super) fn read(source: &Source) -> Result<SurfaceFile, Error> {
    let mut mesh = Welder { source, polygons: Polygons::new(source), numbers: HashMap::new() };
    match binary_count(source)? {
        Some(count) => read_binary(source, count, &mut mesh)?,
        None => read_text(source, &mut mesh)?,
    }
    if mesh.numbers.is_empty() {
        return Err(source.invalid("it has no triangles"));
    }
    drop(mesh.numbers);
    mesh.polygons.finish()
}

/// The number of triangles, if the file is binary. Many binary files start with `solid`, as text
/// does, so the length decides.
fn binary_count(source: &Source) -> Result<Option<u64>, Error> {
    let start = source.start()?;
    let count = start.get(80..).and_then(<[u8]>::first_chunk);
    let count = count.map(|&count| u64::from(u32::from_le_bytes(count)));
    let spare = count.and_then(|it| source.length.checked_sub(HEADER_BYTES + it * TRIANGLE_BYTES));
    if spare.is_some_and(|spare| spare < TRIANGLE_BYTES) {
        return Ok(count);
    }
    let is_utf_16 = start.starts_with(b"\xff\xfe") || start.starts_with(b"\xfe\xff");
    match count {
        Some(count) if start.contains(&0) && !is_utf_16 => Err(source.invalid(format!(
            "the header promises {count} triangles, but the file has room for {}",
            (source.length - HEADER_BYTES) / TRIANGLE_BYTES
        ))),
        _ => Ok(None),
    }
}

fn read_binary(source: &Source, count: u64, mesh: &mut Welder) -> Result<(), Error> {
    source.afford(count, "triangles", super::assemble::FACE_BYTES)?;
    let mut file = source.open()?;
    file.seek_relative(HEADER_BYTES as i64).map_err(|cause| source.io(cause))?;
    let mut record = [0; TRIANGLE_BYTES as usize];
    for triangle in 0..count {
        file.read_exact(&mut record).map_err(|cause| source.io(cause))?;
        let floats = record.as_chunks().0;
        let float = |at: usize| f64::from(f32::from_le_bytes(floats[at]));
        let corners = [3, 6, 9].map(|at| Point3::new(float(at), float(at + 1), float(at + 2)));
        mesh.push(&corners, &|| Location::Item(format!("triangle {triangle}")))?;
    }
    Ok(())
}

fn read_text(source: &Source, mesh: &mut Welder) -> Result<(), Error> {
    let mut lines = Lines::open(source)?;
    let mut corners = Vec::new();
    let mut is_ended = false;
    while lines.advance()? {
        let mut words = lines.words();
        let keyword = words.next().unwrap_or_default().to_ascii_lowercase();
        is_ended = matches!(&*keyword, "endsolid" | "end");
        match (&*keyword, corners.len()) {
            ("vertex", 0..3) => corners.push(lines.vertex(words)?),
            ("endloop", 3) => {
                mesh.push(&corners, &|| lines.location())?;
                corners.clear();
            }
            ("vertex" | "endloop", _) => return Err(lines.fault("a facet needs three vertices")),
            ("solid" | "facet" | "outer" | "endfacet" | "endsolid" | "end" | "color", 0) => {}
            _ => return Err(lines.fault(format!("{} is not expected in STL", quoted(&keyword)))),
        }
    }
    is_ended.then_some(()).ok_or_else(|| lines.fault("the file is cut short before `endsolid`"))
}

/// Numbers vertices in the order in which they first appear.
struct Welder<'a> {
    source: &'a Source<'a>,
    polygons: Polygons<'a>,
    numbers: HashMap<[u64; 3], u64>,
}

impl Welder<'_> {
    fn push(&mut self, corners: &[Point3], at: &dyn Fn() -> Location) -> Result<(), Error> {
        let mut face = [0; 3];
        for (number, &corner) in face.iter_mut().zip(corners) {
            if !corner.is_finite() {
                return Err(self.source.invalid_at(at(), "a vertex is not finite"));
            }
            // Adding zero turns -0 into 0.
            let key = [corner.x, corner.y, corner.z].map(|value| (value + 0.0).to_bits());
            *number = match self.numbers.entry(key) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => {
                    self.polygons.push_vertex(corner)?;
                    *new.insert(self.polygons.vertex_count() - 1)
                }
            };
        }
        let [a, b, c] = face;
        // A triangle that welding has made a line or a point is counted as left out.
        let distinct = if a == b || b == c || c == a { 0 } else { 3 };
        self.polygons.push_face(face[..distinct].iter().map(|&corner| Ok(corner)), at)
    }
}
