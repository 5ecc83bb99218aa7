//! Just enough of an XML document: local names, ids, references and text.

use quick_xml::events::{BytesStart, Event};

use crate::json::LARGEST_FILE;
use crate::text::Text;
use crate::{Error, Location};

const DEEPEST: usize = 128;

#[derive(Default)]
pub(super) struct Element {
    pub name: String,
    attributes: Vec<(String, String)>,
    pub text: String,
    pub children: Vec<Element>,
}

impl Element {
    /// The root.
    pub(super) fn read(text: &mut Text) -> Result<Self, Error> {
        let all = text.read_all(LARGEST_FILE)?;
        let mut reader = quick_xml::Reader::from_str(&all);
        reader.config_mut().expand_empty_elements = true;
        Self::parse(&mut reader).map_err(|reason| {
            let before = all.bytes().take(reader.buffer_position() as usize);
            text.invalid(
                Location::Line(1 + before.filter(|&byte| byte == b'\n').count() as u64),
                reason,
            )
        })
    }

    fn parse(reader: &mut quick_xml::Reader<&[u8]>) -> Result<Self, String> {
        let mut open: Vec<Self> = Vec::new();
        loop {
            match (reader.read_event().map_err(|cause| cause.to_string())?, open.last_mut()) {
                (Event::Start(tag), _) => {
                    open.push(Self::new(&tag).map_err(|cause| cause.to_string())?)
                }
                (Event::Text(text), Some(element)) if !text.trim().is_empty() => {
                    element.text += &text
                }
                (Event::CData(text), Some(element)) => element.text += &text,
                (Event::GeneralRef(name), Some(element)) => {
                    element.text += &quick_xml::escape::unescape(&format!("&{};", &*name))
                        .map_err(|cause| cause.to_string())?;
                }
                (Event::End(_), _) => match (open.pop().unwrap_or_default(), open.last_mut()) {
                    (element, Some(parent)) => parent.children.push(element),
                    (root, None) => return Ok(root),
                },
                (Event::Eof, _) => return Err("the XML is cut short".into()),
                _ => {}
            }
            if open.len() > DEEPEST {
                return Err(format!("the XML nests deeper than the limit of {DEEPEST}"));
            }
        }
    }

    fn new(tag: &BytesStart<'_>) -> quick_xml::Result<Self> {
        let mut element = Self { name: tag.local_name().as_ref().into(), ..Self::default() };
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute?;
            let value = attribute.normalized_value(quick_xml::XmlVersion::Implicit1_0)?;
            element
                .attributes
                .push((attribute.key.local_name().as_ref().into(), value.trim().into()));
        }
        Ok(element)
    }

    pub(super) fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|attribute| attribute.0 == name).map(|attribute| &*attribute.1)
    }

    pub(super) fn id(&self) -> &str {
        self.attribute("id").unwrap_or_default()
    }

    pub(super) fn named<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    /// The ids that its children of this name refer to or hold.
    pub(super) fn references<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        self.named(name).filter_map(|child| match child.attribute("href") {
            Some(target) => target.rsplit('#').next(),
            None => child.children.first().map(Self::id),
        })
    }

    /// The outermost elements below it that have one of these names, in the document's order.
    pub(super) fn find(&self, names: &[&str]) -> Vec<&Self> {
        let each = self.children.iter().flat_map(|child| {
            if names.contains(&&*child.name) { vec![child] } else { child.find(names) }
        });
        each.collect()
    }
}
