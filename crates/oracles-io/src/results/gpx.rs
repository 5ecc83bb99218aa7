//! Routes as the tracks of GPX 1.1. A device follows a track as it is, and would plan a `rte` anew.

use std::fmt::{self, Write as _};
use std::io::{self, Write};

use graph::Point3;
use serde_json::Value;

pub(super) const OPENING: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<gpx version="1.1" creator="oracles" xmlns="http://www.topografix.com/GPX/1/1">
"#;

/// `route` is in WGS84. Without one, the track has no segment.
pub(super) fn write_track(
    output: &mut impl Write,
    row: u64,
    route: Option<(f64, &[Point3])>,
    properties: &[(&str, Value)],
    has_heights: bool,
) -> io::Result<()> {
    let id = properties.iter().find(|(name, _)| *name == "id").and_then(|(_, id)| id.as_str());
    let name = id.map_or_else(|| format!("row {row}"), |id| format!("row {row}: {id}"));
    let distance = route.map_or("no path".into(), |(distance, _)| format!("distance: {distance}"));
    let plain = properties.iter().filter_map(|(name, value)| match value {
        Value::String(text) => Some(format!("{name}: {text}")),
        Value::Number(number) => Some(format!("{name}: {number}")),
        _ => None,
    });
    let description = Vec::from_iter([distance].into_iter().chain(plain)).join("; ");
    let (name, description) = (Escaped(&name), Escaped(&description));
    writeln!(output, "<trk><name>{name}</name><desc>{description}</desc><number>{row}</number>")?;
    if let Some((_, points @ [_, ..])) = route {
        writeln!(output, "<trkseg>")?;
        for &Point3 { x, y, z } in points {
            // The schema's longitudes stop short of 180.
            let longitude = if x == 180.0 { -x } else { x };
            let height = if has_heights { format!("<ele>{z}</ele>") } else { String::new() };
            writeln!(output, r#"<trkpt lat="{y}" lon="{longitude}">{height}</trkpt>"#)?;
        }
        writeln!(output, "</trkseg>")?;
    }
    writeln!(output, "</trk>")
}

/// Text in XML, which has no way to hold most control characters.
struct Escaped<'a>(&'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' | '<' | '>' | '\t' | '\n' | '\r' => {
                write!(formatter, "&#{};", u32::from(character))
            }
            ..' ' | '\u{fffe}' | '\u{ffff}' => formatter.write_char(char::REPLACEMENT_CHARACTER),
            _ => formatter.write_char(character),
        })
    }
}
