//! Nodes and ways, from either encoding.

use std::io::Read;

use graph::Point2;
use osmpbf::{BlobDecode, BlobReader};
use quick_xml::events::{BytesStart, Event};

use crate::roads::{Source, text};
use crate::{Error, Location};

/// A way may have 2,000 nodes and a relation 32,000 members, which is under 3 MiB of XML.
const LARGEST_XML_ELEMENT: u64 = 16 << 20;
const DEEPEST_XML: u32 = 128;

pub(super) enum Element<'a> {
    Node { id: i64, position: Point2 },
    Way { id: i64, members: &'a [i64] },
}

#[derive(Clone, Copy)]
pub(super) struct Tags<'a>(pub &'a [(&'a str, &'a str)]);

impl<'a> Tags<'a> {
    pub(super) fn get(self, key: &str) -> Option<&'a str> {
        self.0.iter().find(|tag| tag.0 == key).map(|tag| tag.1)
    }
}

type Visit<'a> = dyn FnMut(Element<'_>, Tags<'_>) -> Result<(), Error> + 'a;

pub(super) fn scan(source: &Source<'_>, is_pbf: bool, visit: &mut Visit<'_>) -> Result<(), Error> {
    if is_pbf { source.guarded(|| scan_pbf(source, visit)) } else { scan_xml(source, visit) }
}

fn scan_pbf(source: &Source<'_>, visit: &mut Visit<'_>) -> Result<(), Error> {
    // Positions are whole nanodegrees, and dividing gives the decimal that XML would have.
    let at = |lon: i64, lat: i64| Point2::new(lon as f64 / 1e9, lat as f64 / 1e9);
    for (number, blob) in (1..).zip(BlobReader::new(source.open()?)) {
        let damaged = |cause: &osmpbf::Error| {
            source.invalid_at(
                Location::Item(format!("block {number}")),
                format!("the file is damaged or cut short ({cause})"),
            )
        };
        let blob = blob.map_err(|cause| damaged(&cause))?;
        let block = match blob.decode().map_err(|cause| damaged(&cause))? {
            BlobDecode::OsmData(block) => block,
            BlobDecode::OsmHeader(header) => {
                let known = ["OsmSchema-V0.6", "DenseNodes"];
                match header
                    .required_features()
                    .iter()
                    .find(|feature| !known.contains(&feature.as_str()))
                {
                    Some(feature) => {
                        return Err(
                            source.unsupported(format!("the feature {feature:?} is not supported"))
                        );
                    }
                    None => continue,
                }
            }
            BlobDecode::Unknown(_) => continue,
        };
        let (mut tags, mut members) = (Vec::new(), Vec::new());
        for element in block.elements() {
            tags.clear();
            let element = match element {
                osmpbf::Element::DenseNode(node) => {
                    tags.extend(node.tags());
                    Element::Node { id: node.id(), position: at(node.nano_lon(), node.nano_lat()) }
                }
                osmpbf::Element::Node(node) => {
                    tags.extend(node.tags());
                    Element::Node { id: node.id(), position: at(node.nano_lon(), node.nano_lat()) }
                }
                osmpbf::Element::Way(way) => {
                    tags.extend(way.tags());
                    members.clear();
                    members.extend(way.refs());
                    Element::Way { id: way.id(), members: &members }
                }
                osmpbf::Element::Relation(_) => continue,
            };
            visit(element, Tags(&tags))?;
        }
    }
    Ok(())
}

/// A node or way of an XML file, as far as it has been read.
#[derive(Default)]
struct Draft {
    id: i64,
    /// `None` for a way.
    position: Option<Point2>,
    members: Vec<i64>,
    tags: Vec<(String, String)>,
}

fn scan_xml(source: &Source<'_>, visit: &mut Visit<'_>) -> Result<(), Error> {
    let (mut reader, mut buffer) =
        (quick_xml::Reader::from_reader(text(source)?.take(0)), Vec::new());
    reader.config_mut().expand_empty_elements = true;
    let (mut draft, mut depth) = (None::<Draft>, 0);
    loop {
        buffer.clear();
        let at = Location::Item(format!("byte {}", reader.buffer_position()));
        if depth <= 1 {
            reader.get_mut().set_limit(LARGEST_XML_ELEMENT);
        }
        let event = reader.read_event_into(&mut buffer);
        let fault = |reason: String| source.invalid_at(at.clone(), reason);
        if reader.get_ref().limit() == 0 || depth > DEEPEST_XML {
            let size = LARGEST_XML_ELEMENT >> 20;
            let limits = format!("{size} MiB, or nests deeper than {DEEPEST_XML}");
            return Err(fault(format!("an element is over the limit of {limits}")));
        }
        match event.map_err(|cause| fault(cause.to_string()))? {
            Event::Start(tag) => {
                depth += 1;
                open(&tag, depth, &mut draft).map_err(fault)?;
            }
            Event::End(_) => {
                depth -= 1;
                if let Some(Draft { id, position, members, tags }) = draft.take_if(|_| depth == 1) {
                    let tags: Vec<_> =
                        tags.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect();
                    let way = Element::Way { id, members: &members };
                    visit(
                        position.map_or(way, |position| Element::Node { id, position }),
                        Tags(&tags),
                    )?;
                }
            }
            Event::Eof if depth > 0 => return Err(source.invalid("the file is cut short")),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

/// Takes in an opening tag.
fn open(tag: &BytesStart<'_>, depth: u32, draft: &mut Option<Draft>) -> Result<(), String> {
    let name = tag.local_name();
    let name = name.as_ref();
    let optional = |key: &str| {
        let found = tag.try_get_attribute(key).map_err(|cause| cause.to_string())?;
        let value = found.map(|found| {
            found.normalized_value(quick_xml::XmlVersion::Implicit1_0).map(String::from)
        });
        value.transpose().map_err(|cause| cause.to_string())
    };
    let text = |key: &str| optional(key)?.ok_or_else(|| format!("<{name}> has no `{key}`"));
    let refuse = |key: &str, value: &str| {
        format!("<{name}> has {value:?} for `{key}`, which is not a number")
    };
    let whole = |key: &str| {
        text(key).and_then(|value| value.trim().parse::<i64>().map_err(|_| refuse(key, &value)))
    };
    let number = |key: &str| {
        text(key).and_then(|value| value.trim().parse::<f64>().map_err(|_| refuse(key, &value)))
    };
    match (depth, name, draft.as_mut()) {
        (1, "osm", _) => {}
        (1, ..) => {
            return Err(format!(
                "this is not OpenStreetMap XML, which starts with <osm>, but <{name}>"
            ));
        }
        (2, "node" | "way", _) => {
            let is_deleted = optional("action")?.as_deref() == Some("delete")
                || optional("visible")?.as_deref() == Some("false");
            if !is_deleted {
                let position = if name == "node" {
                    Some(Point2::new(number("lon")?, number("lat")?))
                } else {
                    None
                };
                *draft = Some(Draft { id: whole("id")?, position, ..Draft::default() });
            }
        }
        (3, "nd", Some(draft)) => draft.members.push(whole("ref")?),
        (3, "tag", Some(draft)) => draft.tags.push((text("k")?, text("v")?)),
        _ => {}
    }
    Ok(())
}
