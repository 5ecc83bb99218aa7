//! Coordinate systems in well-known text, versions 1 and 2, and in Esri's older keywords.

use graph::Units;

use super::{Declared, GEOCENTRIC, NOT_DEGREES, NOT_EARTH, STRETCHED};
use crate::epsg;

/// Real systems nest about eight deep.
const DEEPEST: usize = 32;

const PROJECTED: &[&str] = &["PROJCS", "PROJCRS", "PROJECTEDCRS", "LOCAL_CS", "ENGCRS"];
const GEOGRAPHIC: &[&str] = &["GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS"];
const VERTICAL: &[&str] = &["VERT_CS", "VERTCS", "VERTCRS", "VERTICALCRS"];
const UNIT: &[&str] = &["UNIT", "LENGTHUNIT", "ANGLEUNIT"];

/// `KEYWORD[value, ..., CHILD[...], ...]`
struct Node<'a> {
    keyword: &'a str,
    values: Vec<&'a str>,
    children: Vec<Node<'a>>,
}

impl<'a> Node<'a> {
    /// Reads up to the bracket that closes this node, or to the end of the text at the top.
    fn parse(keyword: &'a str, text: &mut &'a str, depth: usize) -> Option<Self> {
        let mut node = Self { keyword, values: Vec::new(), children: Vec::new() };
        while let Some(at) = text.find(['"', '[', '(', ']', ')', ',']) {
            let (word, mark) = (text[..at].trim(), text.as_bytes()[at]);
            *text = &text[at + 1..];
            match mark {
                b'"' => {
                    let (quoted, rest) = text.split_once('"')?;
                    node.values.push(quoted);
                    *text = rest;
                }
                b'[' | b'(' if depth == DEEPEST => return None,
                b'[' | b'(' => node.children.push(Self::parse(word, text, depth + 1)?),
                _ => node.values.extend(Some(word).filter(|word| !word.is_empty())),
            }
            if matches!(mark, b']' | b')') {
                return Some(node);
            }
        }
        (depth == 0).then_some(node)
    }

    fn is(&self, keywords: &[&str]) -> bool {
        keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(self.keyword))
    }

    fn child(&self, keywords: &[&str]) -> Option<&Self> {
        self.children.iter().find(|child| child.is(keywords))
    }

    /// The first such node, from the outside in. A bound system's target is not the data's.
    fn find(&self, keywords: &[&str]) -> Option<&Self> {
        let inner = || self.children.iter().filter(|child| !child.is(&["TARGETCRS"]));
        self.child(keywords).or_else(|| inner().find_map(|child| child.find(keywords)))
    }

    fn name(&self) -> &str {
        self.values.first().copied().unwrap_or_default()
    }

    fn number(&self) -> Option<f64> {
        self.values.get(1)?.parse().ok()
    }

    /// The unit of the axes, in metres or radians.
    fn unit(&self) -> Option<f64> {
        self.child(UNIT).or_else(|| self.child(&["AXIS"])?.child(UNIT))?.number()
    }

    /// The unit of height in a system that has three axes.
    fn third_unit(&self) -> Option<f64> {
        self.children.iter().filter(|child| child.is(&["AXIS"])).nth(2)?.child(UNIT)?.number()
    }

    fn epsg(&self) -> Option<u32> {
        let id = self.child(&["AUTHORITY", "ID"])?;
        id.values.get(1).filter(|_| id.name().eq_ignore_ascii_case("EPSG"))?.parse().ok()
    }
}

pub(super) fn read(mut text: &str) -> Option<Declared> {
    let root = Node::parse("", &mut text, 0)?;
    if root.find(&["GEOCCS"]).is_some() {
        return Some(Declared { obstacle: Some(GEOCENTRIC), ..Declared::default() });
    }
    let system = root.find(PROJECTED).or_else(|| root.find(GEOGRAPHIC))?;
    let declared = if system.is(PROJECTED) { projected(system) } else { geographic(system) };
    Some(Declared {
        epsg: system.epsg().or(declared.epsg),
        name: Some(system.name().to_owned()),
        height_unit: root.find(VERTICAL).and_then(Node::unit).or_else(|| system.third_unit()),
        ..declared
    })
}

fn projected(system: &Node) -> Declared {
    let method = system.find(&["PROJECTION", "METHOD"]).map_or("", Node::name).to_lowercase();
    if system.epsg().is_some_and(epsg::is_web_mercator)
        || [system.name(), &method].into_iter().any(super::names_web_mercator)
    {
        return Declared {
            epsg: Some(3857),
            plan: Some(Units::WEB_MERCATOR),
            ..Declared::default()
        };
    }
    let cylindrical = method.starts_with("mercator")
        || ["cylindrical", "equirectangular", "plate"].iter().any(|word| method.contains(word));
    Declared {
        plan: system.unit().or(system.epsg().map(epsg::unit_of_system)).map(Units::planar),
        caveat: cylindrical.then_some(STRETCHED),
        ..Declared::default()
    }
}

fn geographic(system: &Node) -> Declared {
    let radius = system.find(&["SPHEROID", "ELLIPSOID"]).and_then(Node::number);
    let obstacle = if system.child(&["CS"]).is_some_and(|axes| axes.name() == "Cartesian") {
        Some(GEOCENTRIC)
    } else if system.unit().is_some_and(|radians| (radians.to_degrees() - 1.0).abs() > 1e-4) {
        Some(NOT_DEGREES)
    } else {
        (!radius.is_none_or(super::is_earth)).then_some(NOT_EARTH)
    };
    Declared { plan: Some(Units::LON_LAT), obstacle, ..Declared::default() }
}

/// Lines such as `Projection UTM`, `Units METERS` and `Zunits NO`.
pub(super) fn read_keywords(text: &str) -> Option<Declared> {
    let value = |keyword: &str| {
        let mut pairs = text.lines().filter_map(|line| line.trim().split_once([' ', '\t']));
        pairs.find(|(key, _)| key.eq_ignore_ascii_case(keyword)).map(|(_, value)| value.trim())
    };
    // Here plain feet are the US survey's.
    let unit = |name: &str| match name.eq_ignore_ascii_case("feet") {
        true => epsg::unit(9003),
        false => epsg::unit_named(name),
    };
    let projection = value("projection")?;
    let plan = match projection.eq_ignore_ascii_case("geographic") {
        true => Units::LON_LAT,
        false => Units::planar(unit(value("units")?)?),
    };
    Some(Declared {
        name: Some(projection.to_owned()),
        plan: Some(plan),
        height_unit: value("zunits").and_then(unit),
        ..Declared::default()
    })
}
