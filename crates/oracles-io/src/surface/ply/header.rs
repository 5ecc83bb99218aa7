//! A PLY header: the elements that follow it, and how they are written.

use std::io::BufRead;

use crate::Error;
use crate::source::quoted;
use crate::surface::Lines;

/// Of elements and properties together. Gaussian splats, the widest in use, have about 60.
const MOST_DECLARATIONS: usize = 4096;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Storage {
    Text,
    LittleEndian,
    BigEndian,
}

#[derive(Clone, Copy)]
pub(super) enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Single,
    Double,
}

pub(super) struct Property {
    pub(super) name: String,
    /// The type of the length, if this is a list.
    pub(super) length: Option<Scalar>,
    pub(super) value: Scalar,
}

pub(super) struct Element {
    pub(super) name: String,
    pub(super) count: u64,
    pub(super) properties: Vec<Property>,
}

pub(super) fn read(lines: &mut Lines<impl BufRead>) -> Result<(Storage, Vec<Element>), Error> {
    if !lines.advance()? || !lines.words().all(|word| word.eq_ignore_ascii_case("ply")) {
        return Err(lines.fault("a PLY file starts with `ply`"));
    }
    let (mut storage, mut elements, mut declared) = (None, Vec::<Element>::new(), 0);
    while lines.advance()? {
        let words: Vec<&str> = lines.words().take(6).collect();
        declared += usize::from(matches!(words[0], "element" | "property"));
        if declared > MOST_DECLARATIONS {
            return Err(lines.fault(format!("there are over {MOST_DECLARATIONS} properties")));
        }
        match (&*words, elements.last_mut()) {
            (["comment" | "obj_info", ..], _) => {}
            (["format", "ascii", ..], _) => storage = Some(Storage::Text),
            (["format", "binary_little_endian", ..], _) => storage = Some(Storage::LittleEndian),
            (["format", "binary_big_endian", ..], _) => storage = Some(Storage::BigEndian),
            (["element", name, count], _) => {
                let count = lines.count(Some(count), "the element's count")?;
                elements.push(Element { name: short(name), count, properties: Vec::new() });
            }
            (["property", rest @ ..], Some(element)) => {
                let unknown = || lines.fault("the property has no known type");
                element.properties.push(Property::parse(rest).ok_or_else(unknown)?);
            }
            (["end_header"], _) => {
                return Ok((storage.ok_or_else(|| lines.fault("no format is given"))?, elements));
            }
            _ => return Err(lines.fault(format!("{} is not understood", quoted(&words.join(" "))))),
        }
    }
    Err(lines.fault("the header never ends"))
}

/// A name as it is compared and shown in messages.
fn short(name: &str) -> String {
    name.chars().take(40).filter(|c| !c.is_control()).flat_map(char::to_lowercase).collect()
}

impl Element {
    /// The fewest bytes that all its items take.
    pub(super) fn least_bytes(&self, storage: Storage) -> u64 {
        let size = |property: &Property| match storage {
            Storage::Text => 2,
            _ => property.length.unwrap_or(property.value).size() as u64,
        };
        self.count.saturating_mul(self.properties.iter().map(size).sum::<u64>().max(1))
    }
}

impl Property {
    fn parse(words: &[&str]) -> Option<Self> {
        let (length, value, name) = match *words {
            ["list", length, value, name] => (Some(Scalar::parse(length)?), value, name),
            [value, name] => (None, value, name),
            _ => return None,
        };
        Some(Self { name: short(name), length, value: Scalar::parse(value)? })
    }
}

impl Scalar {
    fn parse(name: &str) -> Option<Self> {
        Some(match name {
            "char" | "int8" => Self::Signed(1),
            "uchar" | "uint8" => Self::Unsigned(1),
            "short" | "int16" => Self::Signed(2),
            "ushort" | "uint16" => Self::Unsigned(2),
            "int" | "int32" => Self::Signed(4),
            "uint" | "uint32" => Self::Unsigned(4),
            "int64" => Self::Signed(8),
            "uint64" => Self::Unsigned(8),
            "float" | "float32" => Self::Single,
            "double" | "float64" => Self::Double,
            _ => return None,
        })
    }

    pub(super) fn size(self) -> usize {
        match self {
            Self::Signed(size) | Self::Unsigned(size) => size,
            Self::Single => 4,
            Self::Double => 8,
        }
    }

    /// The value whose bytes are the low ones of `bits`.
    pub(super) fn decode(self, bits: u64) -> f64 {
        match self {
            Self::Signed(size) => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
            Self::Unsigned(_) => bits as f64,
            Self::Single => f32::from_bits(bits as u32).into(),
            Self::Double => f64::from_bits(bits),
        }
    }
}
