//! Osmium's OPL: an element to a line, as `w8 v1 Thighway=primary Nn1,n2`.
//! A letter starts each field.

use std::io::{BufRead, Read};
use std::str::FromStr;

use graph::Point2;

use super::{Draft, Element, Kind, Member, Visit};
use crate::roads::Source;
use crate::roads::format::text;
use crate::source::quoted;
use crate::{Error, Location};

const LONGEST_LINE: u64 = 16 << 20;

// `source::Lines` would cut a line at a `#`, which a tag may hold.
pub(super) fn scan(source: &Source<'_>, visit: &mut Visit<'_>) -> Result<(), Error> {
    let mut input = text(source)?.take(0);
    let mut line = String::new();
    for number in 1.. {
        let fault = |reason: String| source.invalid_at(Location::Line(number), reason);
        line.clear();
        input.set_limit(LONGEST_LINE);
        if input.by_ref().read_line(&mut line).map_err(|cause| source.io(cause))? == 0 {
            break;
        }
        if input.limit() == 0 {
            return Err(fault(format!("it is over the limit of {} MiB", LONGEST_LINE >> 20)));
        }
        if let Some(draft) = parse(&line).map_err(fault)? {
            draft.hand_to(visit)?;
        }
    }
    Ok(())
}

/// `None` for a blank line, a comment or a changeset.
fn parse(line: &str) -> Result<Option<Draft>, String> {
    let mut fields = line.split_ascii_whitespace();
    let Some(name) = fields.next().filter(|name| !name.starts_with(['#', 'c'])) else {
        return Ok(None);
    };
    let (kind, id) = reference(name)?;
    let mut element = Element { kind, id, ..Element::default() };
    let mut tags = Vec::new();
    let mut lon = "";
    let mut lat = "";
    for field in fields {
        let unknown = || format!("{} is no field of OPL", quoted(field));
        let (letter, value) = field.split_at_checked(1).ok_or_else(unknown)?;
        let items = value.split(',').filter(|item| !item.is_empty());
        match letter {
            "v" => element.version = number(value)?,
            "d" => element.is_deleted = value == "D",
            "x" => lon = value,
            "y" => lat = value,
            "T" => tags = items.map(tag).collect::<Result<_, _>>()?,
            "N" => (element.nodes, element.geometry) = items.map(node).collect::<Result<_, _>>()?,
            "M" => element.members = items.map(member).collect::<Result<_, _>>()?,
            "c" | "t" | "i" | "u" => {}
            _ => return Err(unknown()),
        }
    }
    element.position = position(lon, lat)?;
    Ok(Some(Draft { element, tags }))
}

/// From such as `n17`.
fn reference(name: &str) -> Result<(Kind, i64), String> {
    match name.split_at_checked(1) {
        Some(("n", id)) => Ok((Kind::Node, number(id)?)),
        Some(("w", id)) => Ok((Kind::Way, number(id)?)),
        Some(("r", id)) => Ok((Kind::Relation, number(id)?)),
        _ => Err(format!("{} is no node, way or relation", quoted(name))),
    }
}

/// From `n17`, or `n17x7.4y43.7`.
fn node(item: &str) -> Result<(i64, Option<Point2>), String> {
    let (name, place) = item.split_once('x').unwrap_or((item, ""));
    let (lon, lat) = place.split_once('y').unwrap_or((place, ""));
    Ok((reference(name)?.1, position(lon, lat)?))
}

/// From `w8@from`.
fn member(item: &str) -> Result<Member, String> {
    let (name, role) = item.split_once('@').unwrap_or((item, ""));
    let (kind, id) = reference(name)?;
    Ok(Member { kind, id, role: unescape(role)?, geometry: Vec::new() })
}

fn tag(item: &str) -> Result<(String, String), String> {
    let (key, value) = item.split_once('=').ok_or_else(|| format!("{} is no tag", quoted(item)))?;
    Ok((unescape(key)?, unescape(value)?))
}

fn position(lon: &str, lat: &str) -> Result<Option<Point2>, String> {
    if lon.is_empty() && lat.is_empty() {
        return Ok(None);
    }
    Ok(Some(Point2::new(number(lon)?, number(lat)?)))
}

fn number<T: FromStr>(digits: &str) -> Result<T, String> {
    digits.parse().map_err(|_| format!("{} is not a number", quoted(digits)))
}

/// A character may be written as its code in hexadecimal between percent signs: `%20%` is a space.
fn unescape(escaped: &str) -> Result<String, String> {
    let mut plain = String::new();
    let mut rest = escaped;
    while let Some((before, after)) = rest.split_once('%') {
        let decoded = after.split_once('%').and_then(|(code, after)| {
            Some((char::from_u32(u32::from_str_radix(code, 16).ok()?)?, after))
        });
        let (character, after) =
            decoded.ok_or_else(|| format!("{} has a `%` that is no escape", quoted(escaped)))?;
        plain.push_str(before);
        plain.push(character);
        rest = after;
    }
    Ok(plain + rest)
}
