//! `.aux.xml` files: GDAL's persistent auxiliary metadata (PAM), of the raster and its first band.

use graph::Point2;
use quick_xml::events::{BytesStart, Event};

use crate::source::quoted;
use crate::surface::Source;
use crate::surface::crs::Declared;
use crate::surface::encoding::{Encoding, parse_number};
use crate::surface::raster::Transform;
use crate::{Error, Location};

/// Room for histograms and attribute tables, which are skipped.
const LARGEST_FILE: u64 = 16 << 20;
const DEEPEST: usize = 32;

#[derive(Default)]
pub(in crate::surface) struct Pam {
    pub(in crate::surface) no_data: Option<f64>,
    pub(in crate::surface) transform: Option<Transform>,
    pub(in crate::surface) has_control_points: bool,
    scale: Option<f64>,
    offset: Option<f64>,
    unit: Option<String>,
    system: Option<String>,
}

/// An element whose end is still to come.
struct Element {
    /// In lower case. Bands other than the first have no name.
    name: String,
    text: String,
    /// The bits of a no-data value that its text may only come close to.
    exact: Option<f64>,
}

impl Pam {
    /// What the source's `.aux.xml` file states, which is nothing if there is none.
    pub(in crate::surface) fn beside(source: &Source) -> Result<Self, Error> {
        if let Some(file) = source.find_sidecar("aux") {
            source.warn(format!(
                "{} is an Erdas sidecar, and is not read; `gdal_translate` takes in what it says",
                file.name.display()
            ));
        }
        let Some(file) = source.find_suffixed("aux.xml") else { return Ok(Self::default()) };
        let mut text = source.sibling(&file)?.text()?;
        let xml = text.read_all(LARGEST_FILE)?;
        let mut reader = quick_xml::Reader::from_str(&xml);
        reader.config_mut().expand_empty_elements = true;
        Self::parse(&mut reader).map_err(|reason| {
            let before = xml.bytes().take(reader.buffer_position() as usize);
            let line = 1 + before.filter(|&byte| byte == b'\n').count() as u64;
            text.invalid(Location::Line(line), reason)
        })
    }

    fn parse(reader: &mut quick_xml::Reader<&[u8]>) -> Result<Self, String> {
        let mut pam = Self::default();
        let mut open: Vec<Element> = Vec::new();
        loop {
            match (reader.read_event().map_err(|cause| cause.to_string())?, open.last_mut()) {
                (Event::Start(tag), _) => {
                    open.push(Element::new(&tag)?);
                    if open[0].name != "pamdataset" {
                        return Err("this is not GDAL's metadata, which is a <PAMDataset>".into());
                    }
                    if open.len() > DEEPEST {
                        return Err(format!("the XML nests deeper than the limit of {DEEPEST}"));
                    }
                }
                (Event::Text(text), Some(element)) => element.text += &text,
                (Event::CData(text), Some(element)) => element.text += &text,
                (Event::GeneralRef(name), Some(element)) => {
                    let reference = format!("&{};", &*name);
                    let text = quick_xml::escape::unescape(&reference);
                    element.text += &text.map_err(|cause| cause.to_string())?;
                }
                (Event::End(_), _) => {
                    pam.take(&open)?;
                    open.pop();
                    if open.is_empty() {
                        return Ok(pam);
                    }
                }
                (Event::Eof, _) => return Err("it ends before </PAMDataset>".into()),
                _ => {}
            }
        }
    }

    /// Notes what the innermost of the `open` elements says.
    fn take(&mut self, open: &[Element]) -> Result<(), String> {
        let [_, below_root @ ..] = open else { return Ok(()) };
        let Some(element) = below_root.last() else { return Ok(()) };
        let path: Vec<&str> = below_root.iter().map(|element| &*element.name).collect();
        let text = element.text.trim();
        let words = || (!text.is_empty()).then(|| text.to_owned());
        let number = |what: &str, is_allowed: fn(f64) -> bool| {
            let number = parse_number(text).filter(|&number| is_allowed(number));
            number.map(Some).ok_or_else(|| format!("the {what} cannot be {}", quoted(text)))
        };
        match *path {
            ["srs"] => self.system = words().or(self.system.take()),
            // ArcGIS keeps the system in its own domain of the metadata.
            ["metadata", "geodataxform", "spatialreference", "wkt"] => {
                self.system = self.system.take().or_else(words);
            }
            ["geotransform"] => self.transform = Some(parse_transform(text)?),
            ["gcplist", "gcp"] | ["metadata", "geodataxform", "sourcegcps", "double"] => {
                self.has_control_points = true;
            }
            ["pamrasterband", "nodatavalue"] => {
                self.no_data = element.exact.or(number("no-data value", |_| true)?);
            }
            ["pamrasterband", "scale"] => self.scale = number("scale", f64::is_normal)?,
            ["pamrasterband", "offset"] => self.offset = number("offset", f64::is_finite)?,
            ["pamrasterband", "unittype"] => self.unit = words(),
            _ => {}
        }
        Ok(())
    }

    /// As in GDAL, either a scale or an offset replaces both.
    pub(in crate::surface) fn apply_scale(&self, encoding: &mut Encoding) {
        if self.scale.is_some() || self.offset.is_some() {
            encoding.scale = self.scale.unwrap_or(1.0);
            encoding.offset = self.offset.unwrap_or(0.0);
        }
    }

    pub(in crate::surface) fn declared(&self, source: &Source) -> Option<Declared> {
        let declared = Declared::from_text(self.system.as_ref()?);
        if declared.is_none() {
            source.warn("the SRS in its .aux.xml file is not understood, and is ignored");
        }
        declared
    }

    /// In metres.
    pub(in crate::surface) fn height_unit(&self, source: &Source) -> Option<f64> {
        let name = self.unit.as_ref().filter(|_| source.options.friction_on.is_none())?;
        let unit = crate::units::length_named(name);
        if unit.is_none() {
            let name = quoted(name);
            source.warn(format!("the unit {name} in its .aux.xml file is unknown, and is ignored"));
        }
        unit
    }
}

impl Element {
    fn new(tag: &BytesStart<'_>) -> Result<Self, String> {
        let mut name = tag.local_name().as_ref().to_ascii_lowercase();
        let (mut band, mut exact) = (None, None);
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|cause| cause.to_string())?;
            let value = attribute.normalized_value(quick_xml::XmlVersion::Implicit1_0);
            let value = value.map_err(|cause| cause.to_string())?;
            match &*attribute.key.local_name().as_ref().to_ascii_lowercase() {
                "band" => band = value.trim().parse::<u32>().ok(),
                "le_hex_equiv" if value.len() == 16 => exact = u64::from_str_radix(&value, 16).ok(),
                _ => {}
            }
        }
        if name == "pamrasterband" && band.ok_or("a <PAMRasterBand> has no band number")? != 1 {
            name.clear();
        }
        let exact = exact.map(|bits| f64::from_bits(bits.swap_bytes()));
        Ok(Self { name, text: String::new(), exact })
    }
}

fn parse_transform(text: &str) -> Result<Transform, String> {
    let words = text.split([',', ' ', '\t', '\r', '\n']).filter(|word| !word.is_empty());
    let numbers: Option<Vec<f64>> =
        words.take(7).map(|word| word.parse().ok().filter(|it: &f64| it.is_finite())).collect();
    let Some(&[x, across_x, down_x, y, across_y, down_y]) = numbers.as_deref() else {
        return Err("the GeoTransform must hold six numbers".into());
    };
    let [corner, across, down] = [[x, y], [across_x, across_y], [down_x, down_y]].map(Point2::from);
    Ok(Transform::from_corner(corner, across, down))
}
