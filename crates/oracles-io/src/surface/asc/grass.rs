//! The header of a GRASS ASCII grid, as `r.out.ascii` writes it: lines such as `north: 20`.

use graph::{GridLayout, Units};

use super::Header;
use crate::Error;
use crate::source::quoted;
use crate::surface::Lines;
use crate::surface::crs::Declared;
use crate::surface::encoding::Encoding;

/// Those that must be there.
pub(super) const KEYWORDS: [&str; 6] = ["north", "south", "east", "west", "rows", "cols"];

/// Starts at the header's first line, and leaves `lines` at the first line of heights.
pub(super) fn read(lines: &mut Lines) -> Result<Header, Error> {
    let source = lines.source();
    let mut values = [None; KEYWORDS.len()];
    let mut encoding = Encoding::plain(None);
    let mut null_word = None;
    let mut in_degrees = false;
    while let Some((keyword, value)) = lines.text().split_once(':') {
        let (keyword, value) = (keyword.trim().to_lowercase(), value.trim());
        match (&*keyword, KEYWORDS.iter().position(|&known| known == keyword)) {
            (_, Some(slot)) => {
                let angle = parse_angle(value);
                in_degrees |= angle.is_some();
                let number = angle.map_or_else(|| lines.number(value), Ok)?;
                if values[slot].replace(number).is_some() {
                    return Err(lines.fault(format!("{keyword} is given twice")));
                }
            }
            ("null", _) => match lines.number(value) {
                Ok(number) => encoding.no_data = Some(number),
                Err(_) => null_word = Some(value.to_owned()),
            },
            ("multiplier", _) => encoding.scale = lines.number(value)?,
            ("type", _) => {}
            _ => {
                let keyword = quoted(&keyword);
                return Err(lines.fault(format!("{keyword} is not a keyword of a GRASS grid")));
            }
        }
        lines.advance()?;
    }

    if let Some(missing) = values.iter().position(Option::is_none) {
        return Err(source.invalid(format!("the header has no {}", KEYWORDS[missing])));
    }
    let [north, south, east, west, rows, columns] = values.map(Option::unwrap_or_default);
    // A region may run east across the antimeridian.
    let east = if in_degrees && east <= west { east + 360.0 } else { east };
    let (width, depth) = ((east - west) / columns, (north - south) / rows);
    let columns = super::count(source, "cols", columns)?;
    let rows = super::count(source, "rows", rows)?;
    let layout = GridLayout::new(columns, rows, (width, depth))
        .with_north_west([west + width / 2.0, north - depth / 2.0]);
    let mut declared = Declared::beside(source)?;
    declared.plan = declared.plan.or(in_degrees.then_some(Units::LON_LAT));
    Ok(Header { layout, declared, encoding, null_word })
}

/// The degrees in a word such as `46:30:15.5N`.
fn parse_angle(word: &str) -> Option<f64> {
    let (parts, sign) = match word.strip_suffix(['N', 'E', 'n', 'e']) {
        Some(parts) => (parts, 1.0),
        None => (word.strip_suffix(['S', 'W', 's', 'w'])?, -1.0),
    };
    let mut degrees = 0.0;
    for (part, in_degree) in parts.splitn(3, ':').zip([1.0, 60.0, 3600.0]) {
        degrees += part.parse::<f64>().ok()? / in_degree;
    }
    Some(sign * degrees)
}
