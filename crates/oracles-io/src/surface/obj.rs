//! Wavefront OBJ: its `v` and `f` lines. Vertices keep their order, across objects and groups.

use super::Lines;
use super::polygons::Polygons;
use super::{Source, SurfaceFile};
use crate::source::quoted;
use crate::{Error, Location};

pub(super) fn read(source: &Source) -> Result<SurfaceFile, Error> {
    let mut lines = Lines::open(source)?;
    let mut polygons = Polygons::new(source);
    // A face may come before its vertices, so the highest that is named is checked last.
    let mut highest: Option<(u64, Location)> = None;
    while lines.advance()? {
        if !matches!(lines.words().next(), Some("v" | "f")) {
            continue;
        }
        lines.join_continued()?;
        let mut words = lines.words();
        if words.next() == Some("v") {
            polygons.push_vertex(lines.vertex(words)?)?;
            continue;
        }
        if words.clone().nth(2).is_none() {
            return Err(lines.fault("a face needs three corners"));
        }
        let known = polygons.vertex_count();
        let corners = words.map(|word| {
            let vertex = corner(&lines, word, known)?;
            if highest.as_ref().is_none_or(|(highest, _)| vertex > *highest) {
                highest = Some((vertex, lines.location()));
            }
            Ok(vertex)
        });
        polygons.push_face(corners, || lines.location())?;
    }
    let count = polygons.vertex_count();
    match highest {
        Some((vertex, at)) if vertex >= count => Err(source.invalid_at(
            at,
            format!("the face names vertex {}, but there are only {count}", vertex + 1),
        )),
        _ => polygons.finish(),
    }
}

/// The vertex, from 0, of a corner such as `7/2/5`. Negative numbers count back from the latest.
fn corner(lines: &Lines, word: &str, known: u64) -> Result<u64, Error> {
    let vertex = match word.split('/').next().unwrap_or(word).parse::<i64>() {
        Ok(forward @ 1..) => Some(forward as u64 - 1),
        Ok(backward @ ..=-1) => known.checked_add_signed(backward),
        _ => None,
    };
    vertex.ok_or_else(|| lines.fault(format!("the corner {} names no vertex", quoted(word))))
}
