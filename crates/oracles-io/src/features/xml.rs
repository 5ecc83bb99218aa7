//! Walks down an XML document, for GPX and KML.
//!
//! A document is at most 512 MiB, and nests at most 128 deep. No entity that it declares is expanded.

use graph::{Point2, Units};
use quick_xml::events::{BytesStart, Event};

use super::{Properties, invalid};
use crate::table::quote;
use crate::{Error, Location};

const DEEPEST: usize = 128;

/// An opening tag.
pub(super) struct Tag<'a>(BytesStart<'a>);

impl Tag<'_> {
    /// Without its prefix.
    pub(super) fn name(&self) -> &str {
        self.0.local_name().into_inner()
    }

    #[cfg(feature = "gpx")]
    pub(super) fn prefix(&self) -> Option<&str> {
        self.0.name().prefix().map(|prefix| prefix.into_inner())
    }

    pub(super) fn attribute(&self, name: &str) -> Option<String> {
        let mut all = self.0.attributes();
        // The check for repeated names takes quadratic time.
        let mut sound = all.with_checks(false).map_while(Result::ok);
        let found = sound.find(|attribute| attribute.key.as_ref() == name)?;
        let value = found.normalized_value(quick_xml::XmlVersion::Implicit1_0);
        Some(value.as_deref().unwrap_or(&found.value).trim().into())
    }
}

/// A place in a document. Whoever is given a [`Tag`] must go on to the end of its element, by
/// [`child`](Self::child) until there is none, by [`text`](Self::text) or by [`skip`](Self::skip).
pub(super) struct Xml<'a> {
    file: &'a std::path::Path,
    document: &'a str,
    reader: quick_xml::Reader<&'a [u8]>,
    depth: usize,
}

impl<'a> Xml<'a> {
    pub(super) fn new(file: &'a std::path::Path, document: &'a str) -> Self {
        let mut reader = quick_xml::Reader::from_str(document);
        reader.config_mut().expand_empty_elements = true;
        // Names that people type have a bare `&`.
        reader.config_mut().allow_dangling_amp = true;
        Self { file, document, reader, depth: 0 }
    }

    /// The next child of the open element, or at first the next root.
    pub(super) fn child(&mut self) -> Result<Option<Tag<'a>>, Error> {
        loop {
            match self.event()? {
                Event::Start(tag) => return Ok(Some(Tag(tag))),
                Event::End(_) | Event::Eof => return Ok(None),
                _ => {}
            }
        }
    }

    /// The open element's own text, without padding.
    pub(super) fn text(&mut self) -> Result<String, Error> {
        let depth = self.depth;
        let mut text = String::new();
        while self.depth >= depth.max(1) {
            match self.event()? {
                _ if self.depth > depth => {}
                Event::Text(part) => text += &part,
                Event::CData(part) => text += &part,
                Event::GeneralRef(name) => {
                    // Descriptions have HTML's entities, which stay as they are.
                    let written = format!("&{};", &*name);
                    text += quick_xml::escape::unescape(&written).as_deref().unwrap_or(&written);
                }
                _ => {}
            }
        }
        Ok(text.trim().into())
    }

    pub(super) fn skip(&mut self) -> Result<(), Error> {
        let depth = self.depth;
        while self.depth >= depth.max(1) {
            self.event()?;
        }
        Ok(())
    }

    /// Takes the open element's text as a property, unless it has none.
    pub(super) fn property(&mut self, name: &str, into: &mut Properties) -> Result<(), Error> {
        let text = self.text()?;
        // XML has no types, so only its spelling shows that an id was stored as a real.
        let whole = text.split_once('.').filter(|(whole, fraction)| {
            name.eq_ignore_ascii_case("id")
                && whole.parse::<i64>().is_ok()
                && fraction.bytes().all(|digit| digit == b'0')
        });
        if !text.is_empty() {
            into.set(name, whole.map_or(&*text, |(whole, _)| whole));
        }
        Ok(())
    }

    fn event(&mut self) -> Result<Event<'a>, Error> {
        let event = self.reader.read_event();
        let event = event.map_err(|cause| self.fault(format!("invalid XML: {cause}")))?;
        match event {
            Event::Start(_) if self.depth == DEEPEST => {
                return Err(self.fault(format!("the XML nests deeper than the limit of {DEEPEST}")));
            }
            Event::Start(_) => self.depth += 1,
            Event::End(_) => self.depth = self.depth.saturating_sub(1),
            Event::Eof if self.depth > 0 => return Err(self.fault("the XML is cut short".into())),
            _ => {}
        }
        Ok(event)
    }

    fn fault(&self, reason: String) -> Error {
        let before = self.document.bytes().take(self.reader.buffer_position() as usize);
        let line = 1 + before.filter(|&byte| byte == b'\n').count() as u64;
        invalid(self.file, Location::Line(line), reason)
    }
}

/// A position in degrees.
pub(super) fn lon_lat(lon: &str, lat: &str) -> Result<Point2, String> {
    let number = |text: &str| {
        let parsed = text.parse().ok().filter(|number: &f64| number.is_finite());
        parsed.ok_or_else(|| format!("the coordinate {} is not a number", quote(text)))
    };
    let point = Point2::new(number(lon)?, number(lat)?);
    if Units::LON_LAT.admits(point) {
        return Ok(point);
    }
    Err(format!("longitude {:?} and latitude {:?} are not on the globe", point.x, point.y))
}
