//! PLY, as text or in either byte order: the positions of `vertex` and the corners of `face` and
//! `tristrips`.

mod header;

use std::fs::File;
use std::io::{BufReader, ErrorKind, Read};

use graph::Point3;

use self::header::{Element, Scalar, Storage};
use super::Lines;
use super::polygons::{MOST_CORNERS, Polygons};
use super::{Source, SurfaceFile};
use crate::{Error, Location};

pub(super) fn read(source: &Source) -> Result<SurfaceFile, Error> {
    let mut lines = Lines::new(source, source.open()?);
    let (storage, elements) = header::read(&mut lines)?;
    if let Some(element) = elements.iter().find(|e| e.least_bytes(storage) > source.length) {
        let Element { name, count, .. } = element;
        return Err(source.invalid(format!(
            "the header promises {count} of `{name}`, but the file is too short for them"
        )));
    }
    let vertices =
        elements.iter().filter(|it| it.name == "vertex").map(|element| element.count).sum();

    let mut body = Body { source, lines, storage, words: Vec::new() };
    let mut polygons = Polygons::new(source);
    for element in elements.iter().filter(|element| element.count > 0) {
        body.read_element(element, vertices, &mut polygons)?;
    }
    polygons.finish()
}

/// What a property is read for.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Coordinate(usize),
    Corners,
    Strips,
    Unused,
}

fn roles(source: &Source, element: &Element) -> Result<Vec<Role>, Error> {
    let role =
        |property: &header::Property| match (&*element.name, &*property.name, property.length) {
            ("vertex", "x", None) => Role::Coordinate(0),
            ("vertex", "y", None) => Role::Coordinate(1),
            ("vertex", "z", None) => Role::Coordinate(2),
            ("face", "vertex_indices" | "vertex_index", Some(_)) => Role::Corners,
            ("tristrips", "vertex_indices" | "vertex_index", Some(_)) => Role::Strips,
            _ => Role::Unused,
        };
    let roles: Vec<Role> = element.properties.iter().map(role).collect();
    match &*element.name {
        "vertex" if !(0..3).all(|axis| roles.contains(&Role::Coordinate(axis))) => {
            Err(source.invalid("the vertices need the properties x, y and z"))
        }
        "face" | "tristrips"
            if !roles.iter().any(|it| matches!(it, Role::Corners | Role::Strips)) =>
        {
            Err(source.invalid("the faces need the list vertex_indices"))
        }
        _ => Ok(roles),
    }
}

struct Body<'a> {
    source: &'a Source<'a>,
    lines: Lines<'a, BufReader<File>>,
    storage: Storage,
    /// In a text file, the numbers of this line that are still to come, last first.
    words: Vec<f64>,
}

impl Body<'_> {
    fn read_element(
        &mut self,
        element: &Element,
        vertices: u64,
        polygons: &mut Polygons,
    ) -> Result<(), Error> {
        let (source, roles) = (self.source, roles(self.source, element)?);
        let (mut position, mut corners) = ([0.0; 3], Vec::new());
        for index in 0..element.count {
            let at = || Location::Item(format!("{} {index}", element.name));
            let found = self.read_item(element, &roles, &mut position, &mut corners)?;
            found.map_err(|reason| source.invalid_at(at(), reason))?;
            let vertex = |corner: f64| {
                whole(corner).filter(|&vertex| vertex < vertices).ok_or_else(|| {
                    let reason = format!("it names vertex {corner}, of {vertices} from 0");
                    source.invalid_at(at(), reason)
                })
            };
            if element.name == "vertex" {
                if !Point3::from(position).is_finite() {
                    return Err(source.invalid_at(at(), "the vertex is not finite"));
                }
                polygons.push_vertex(position.into())?;
            } else if element.name == "face" {
                polygons.push_face(corners.drain(..).map(vertex), at)?;
            } else if element.name == "tristrips" {
                for triangle in strip_triangles(&corners) {
                    polygons.push_face(triangle.into_iter().map(vertex), at)?;
                }
                corners.clear();
            }
        }
        Ok(())
    }

    /// The inner error says what is wrong with this item.
    fn read_item(
        &mut self,
        element: &Element,
        roles: &[Role],
        position: &mut [f64; 3],
        corners: &mut Vec<f64>,
    ) -> Result<Result<(), &'static str>, Error> {
        const CUT_SHORT: &str = "it is cut short";
        if self.storage == Storage::Text && !roles.is_empty() {
            self.lines.advance()?;
            let numbers = self.lines.words().rev().map(|word| self.lines.number(word));
            self.words = numbers.collect::<Result<_, _>>()?;
        }
        for (property, &role) in element.properties.iter().zip(roles) {
            let length = property.length.map_or(Ok(Some(1.0)), |scalar| self.next(scalar))?;
            let Some(length) = length else { return Ok(Err(CUT_SHORT)) };
            let Some(length) = whole(length) else { return Ok(Err("a list has a bad length")) };
            for seen in 0..length {
                match (self.next(property.value)?, role) {
                    (None, _) => return Ok(Err(CUT_SHORT)),
                    (Some(value), Role::Coordinate(axis)) => position[axis] = value,
                    // One corner over the limit is enough to have the face refused.
                    (Some(value), Role::Corners) if seen <= MOST_CORNERS => corners.push(value),
                    (Some(value), Role::Strips) => {
                        self.source.afford(seen, "corners of strips", size_of::<f64>() as u64)?;
                        corners.push(value);
                    }
                    _ => {}
                }
            }
        }
        Ok(if self.words.is_empty() { Ok(()) } else { Err("it has more values than properties") })
    }

    /// `None` at the end of the line or the file.
    #[inline]
    fn next(&mut self, scalar: Scalar) -> Result<Option<f64>, Error> {
        if self.storage == Storage::Text {
            return Ok(self.words.pop());
        }
        let mut bytes = [0; 8];
        match self.lines.input.read_exact(&mut bytes[..scalar.size()]) {
            Err(cause) if cause.kind() == ErrorKind::UnexpectedEof => return Ok(None),
            outcome => outcome.map_err(|cause| self.source.io(cause))?,
        }
        if self.storage == Storage::BigEndian {
            bytes[..scalar.size()].reverse();
        }
        Ok(Some(scalar.decode(u64::from_le_bytes(bytes))))
    }
}

/// The triangles of strips that -1 parts. Each three corners in a row make one.
fn strip_triangles(corners: &[f64]) -> impl Iterator<Item = [f64; 3]> + '_ {
    let strips = corners.split(|&corner| corner == -1.0 || corner == f64::from(u32::MAX));
    strips.flat_map(|strip| strip.windows(3).enumerate()).filter_map(|(index, corners)| {
        let [a, b, c] = [corners[0], corners[1], corners[2]];
        // A repeated corner only turns the strip, and every other triangle runs backwards.
        (a != b && b != c && c != a).then_some(if index % 2 == 0 { [a, b, c] } else { [b, a, c] })
    })
}

fn whole(value: f64) -> Option<u64> {
    (value as u64 as f64 == value).then_some(value as u64)
}
