//! OpenStreetMap XML, with what JOSM, Overpass and osmium add to it.

use std::borrow::Cow;
use std::io::Read;
use std::str::FromStr;

use graph::Point2;
use quick_xml::events::{BytesStart, Event};

use super::{Draft, Element, Kind, Member, Visit, warn_of_remark};
use crate::roads::Source;
use crate::roads::format::text;
use crate::source::quoted;
use crate::{Error, Location};

/// A way may have 2,000 nodes and a relation 32,000 members, which is under 3 MiB of XML.
const LARGEST_ELEMENT: u64 = 16 << 20;
const DEEPEST: u32 = 128;
const CHANGES: &str =
    "this is a list of changes, not a map; `osmium apply-changes` makes a map from one";

pub(super) fn scan(source: &Source<'_>, visit: &mut Visit<'_>) -> Result<(), Error> {
    let mut reader = quick_xml::Reader::from_reader(text(source)?.take(0));
    reader.config_mut().expand_empty_elements = true;
    let mut buffer = Vec::new();
    let mut draft = None::<Draft>;
    let mut depth = 0;
    let mut is_in_remark = false;
    let mut remark = String::new();
    loop {
        buffer.clear();
        let offset = reader.buffer_position();
        let fault =
            |reason: String| source.invalid_at(Location::Item(format!("byte {offset}")), reason);
        if depth <= 1 {
            reader.get_mut().set_limit(LARGEST_ELEMENT);
        }
        let event = reader.read_event_into(&mut buffer);
        if reader.get_ref().limit() == 0 || depth > DEEPEST {
            let limits = format!("{} MiB, or nests deeper than {DEEPEST}", LARGEST_ELEMENT >> 20);
            return Err(fault(format!("an element is over the limit of {limits}")));
        }
        match event.map_err(|cause| fault(cause.to_string()))? {
            Event::Start(tag) => {
                depth += 1;
                is_in_remark =
                    depth == 2 && matches!(tag.local_name().as_ref(), "remark" | "error");
                Opening(&tag).enter(depth, &mut draft).map_err(fault)?;
            }
            Event::Text(words) if is_in_remark && remark.len() < 200 => remark.push_str(&words),
            Event::End(_) => {
                depth -= 1;
                is_in_remark = false;
                if let Some(draft) = draft.take_if(|_| depth == 1) {
                    draft.hand_to(visit)?;
                }
            }
            Event::Eof if depth > 0 => return Err(source.invalid("the file is cut short")),
            Event::Eof => break,
            _ => {}
        }
    }
    if !remark.trim().is_empty() {
        warn_of_remark(source, &remark);
    }
    Ok(())
}

/// An opening tag.
struct Opening<'a>(&'a BytesStart<'a>);

impl Opening<'_> {
    /// Starts a draft, or adds to the one that is open.
    fn enter(&self, depth: u32, draft: &mut Option<Draft>) -> Result<(), String> {
        match (depth, self.0.local_name().as_ref(), draft.as_mut()) {
            (1, "osm", _) => {}
            (1, "osmChange" | "osmAugmentedDiff", _) | (2, "action", _) => {
                return Err(CHANGES.into());
            }
            (1, name, _) => {
                return Err(format!(
                    "this is not OpenStreetMap XML, which starts with <osm>, but <{name}>"
                ));
            }
            (2, name, _) => {
                let element = Kind::named(name).map(|kind| self.element(kind)).transpose()?;
                *draft = element.map(|element| Draft { element, tags: Vec::new() });
            }
            (3, "tag", Some(draft)) => {
                draft.tags.push((self.text("k")?.into(), self.text("v")?.into()));
            }
            (3 | 4, name, Some(draft)) => self.add_part(name, depth, &mut draft.element)?,
            _ => {}
        }
        Ok(())
    }

    fn element(&self, kind: Kind) -> Result<Element, String> {
        let is_deleted = self.optional("action")?.as_deref() == Some("delete")
            || self.optional("visible")?.as_deref() == Some("false");
        let version = self.optional("version")?.and_then(|version| version.parse().ok());
        Ok(Element {
            kind,
            id: self.number("id")?,
            version: version.unwrap_or(0),
            is_deleted,
            position: if is_deleted { None } else { self.position()? },
            ..Element::default()
        })
    }

    fn add_part(&self, name: &str, depth: u32, element: &mut Element) -> Result<(), String> {
        match (depth, name) {
            (3, "nd") => {
                let position = self.position()?;
                // Overpass's `out tags geom` gives positions without ids.
                if position.is_none() || self.optional("ref")?.is_some() {
                    element.nodes.push(self.number("ref")?);
                }
                element.geometry.push(position);
            }
            (4, "nd") => {
                let position = self.position()?;
                element.geometry.push(position);
                if let Some(member) = element.members.last_mut() {
                    member.geometry.push(position);
                }
            }
            (3, "member") => {
                // A member that cannot be understood spoils its relation, but not the file.
                let kind = self.optional("type")?.and_then(|kind| Kind::named(&kind));
                if let Some((kind, id)) = kind.zip(self.number("ref").ok()) {
                    let role = self.optional("role")?.unwrap_or_default().into();
                    element.members.push(Member { kind, id, role, geometry: Vec::new() });
                }
                element.geometry.extend(self.position()?.map(Some));
            }
            (3, "center") => element.position = self.position()?,
            (3, "bounds") if element.position.is_none() => {
                let least = Point2::new(self.number("minlon")?, self.number("minlat")?);
                let most = Point2::new(self.number("maxlon")?, self.number("maxlat")?);
                element.position = Some((least + most) * 0.5);
            }
            _ => {}
        }
        Ok(())
    }

    fn position(&self) -> Result<Option<Point2>, String> {
        if self.optional("lat")?.is_none() && self.optional("lon")?.is_none() {
            return Ok(None);
        }
        Ok(Some(Point2::new(self.number("lon")?, self.number("lat")?)))
    }

    fn optional(&self, key: &str) -> Result<Option<Cow<'_, str>>, String> {
        let found = self.0.try_get_attribute(key).map_err(|cause| cause.to_string())?;
        let value = found.map(|found| found.normalized_value(quick_xml::XmlVersion::Implicit1_0));
        value.transpose().map_err(|cause| cause.to_string())
    }

    fn text(&self, key: &str) -> Result<Cow<'_, str>, String> {
        let name = self.0.local_name();
        self.optional(key)?.ok_or_else(|| format!("<{}> has no `{key}`", name.as_ref()))
    }

    fn number<T: FromStr>(&self, key: &str) -> Result<T, String> {
        let name = self.0.local_name();
        let value = self.text(key)?;
        value.trim().parse().map_err(|_| {
            format!("<{}> has {} for `{key}`, which is not a number", name.as_ref(), quoted(&value))
        })
    }
}
