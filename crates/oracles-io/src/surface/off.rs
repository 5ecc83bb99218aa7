//! Object File Format: the counts, then a vertex or a face on each line.

use super::Lines;
use super::polygons::Polygons;
use super::{Source, SurfaceFile};
use crate::Error;

/// As in `0 0 0` and a line break.
const SHORTEST_VERTEX: u64 = 6;

pub(super) fn read(source: &Source) -> Result<SurfaceFile, Error> {
    let mut lines = Lines::open(source)?;
    let (vertices, faces) = counts(source, &mut lines)?;
    let promise = format!("the header promises {vertices} vertices and {faces} faces");
    if vertices.saturating_mul(SHORTEST_VERTEX).saturating_add(faces) > source.length {
        return Err(source.invalid(format!("{promise}, but the file is too short for them")));
    }
    let advance = |lines: &mut Lines| match lines.advance()? {
        true => Ok(()),
        false => Err(lines.fault(format!("{promise}, but the file ends here"))),
    };

    let mut polygons = Polygons::new(source);
    for _ in 0..vertices {
        advance(&mut lines)?;
        polygons.push_vertex(lines.vertex(lines.words())?)?;
    }
    for face in 0..faces {
        advance(&mut lines)?;
        let mut words = lines.words();
        let size = lines.count(words.next(), "a face's number of corners")?;
        let corners = (0..size).map(|_| match lines.count(words.next(), "a face's corner")? {
            vertex if vertex < vertices => Ok(vertex),
            vertex => Err(lines.fault(format!(
                "face {face} names vertex {vertex}, but there are only {vertices}, counted from 0"
            ))),
        });
        polygons.push_face(corners, || lines.location())?;
    }
    if lines.advance()? {
        return Err(lines.fault(format!("{promise}, but there are more lines")));
    }
    polygons.finish()
}

/// The numbers of vertices and faces. The keyword is optional, and they may share its line.
fn counts(source: &Source, lines: &mut Lines) -> Result<(u64, u64), Error> {
    lines.advance()?;
    let mut line = lines.words().collect::<Vec<_>>().join(" ").to_uppercase();
    if let Some((variant, rest)) = line.split_once("OFF") {
        // The letters announce texture coordinates, colours and normals, after the position.
        if !variant.chars().all(|letter| "STCN".contains(letter)) || rest.contains("BINARY") {
            return Err(source.unsupported("only OFF as text, in three dimensions, is supported"));
        }
        line = rest.to_owned();
        if line.is_empty() && lines.advance()? {
            line = lines.words().collect::<Vec<_>>().join(" ");
        }
    }
    let mut words = line.split_ascii_whitespace();
    let vertices = lines.count(words.next(), "the number of vertices")?;
    Ok((vertices, lines.count(words.next(), "the number of faces")?))
}
