//! The ways and relations that have a wanted tag, as zones. The file is read in passes, as for roads.

mod areas;
mod chosen;

use std::path::Path;

use graph::Point2;
use safezone::Zone;

use self::chosen::Chosen;
use super::elements::{Kind, Scanner};
use super::nodes::Nodes;
use super::recognise::encoding_of;
use super::rings;
use crate::error::some_of;
use crate::roads::{Options, Source};
use crate::zones::{Entry, ZoneTag};
use crate::{Error, Location};

/// The elements that are warned of.
#[derive(Default)]
struct Faults {
    open_areas: Vec<String>,
    cut_lines: Vec<String>,
    odd_widths: Vec<String>,
}

/// The zones, and the warnings. `width` is for lines that have none.
pub(crate) fn read_zones(
    path: &Path,
    options: &Options,
    wanted: &[ZoneTag],
    width: f64,
) -> Result<(Vec<Entry>, Vec<String>), Error> {
    let source = &Source::new(path, options, options.dialect, options.max_memory)?;
    let encoding = encoding_of(source)?;
    let encoding = encoding
        .ok_or_else(|| source.unsupported("`zone_tags()` is only for OpenStreetMap files"))?;
    if wanted.is_empty() {
        return Err(source.unsupported(
            "choose the zones of an OpenStreetMap file with `zone_tags()`, such as leisure=park",
        ));
    }
    let mut scanner = Scanner::new(source, encoding);
    let mut chosen = scanner.scan_newest(|scanner| Chosen::scan(source, scanner, wanted))?;
    check_matches(source, &chosen, wanted)?;
    chosen.find_members(source, &mut scanner)?;
    let mut nodes = Nodes::new(chosen.node_ids());
    scanner.scan(&mut |element, _| {
        nodes.enter(element, || false);
        Ok(())
    })?;

    let (entries, faults) = shapes(&chosen, &nodes, width);
    if entries.is_empty() {
        let names = some_of(chosen.features.keys().map(name_of));
        return Err(source.invalid(format_args!("it lacks ways or nodes of every zone: {names}")));
    }
    let shapeless = Vec::from_iter(chosen.shapeless.iter().map(name_of));
    for (names, what) in [
        (shapeless, "left out, being neither areas nor lines"),
        (faults.open_areas, "left out, being areas that are incomplete or do not close"),
        (faults.cut_lines, "kept only as far as the file has them, being incomplete lines"),
        (
            faults.odd_widths,
            &format!("taken as {width} m wide, having a `width` that is no length"),
        ),
    ] {
        if !names.is_empty() {
            source.warn(format_args!("{what}: {}", some_of(names.into_iter())));
        }
    }
    Ok((entries, source.take_warnings()))
}

fn name_of(&(kind, id): &(Kind, i64)) -> String {
    format!("{}/{id}", kind.name())
}

/// A tag that nothing has may be misspelt. If that is so of them all, there is nothing to build.
fn check_matches(source: &Source<'_>, chosen: &Chosen, wanted: &[ZoneTag]) -> Result<(), Error> {
    let unmatched = (0..wanted.len()).filter(|at| !chosen.matched.contains(at));
    let unmatched = Vec::from_iter(unmatched.map(|at| wanted[at].filter.to_string()));
    let complaint = format!("no way, multipolygon or route has the tag {}", unmatched.join(" or "));
    match chosen.shapeless.first() {
        _ if unmatched.is_empty() => {}
        _ if !chosen.features.is_empty() => source.warn(complaint),
        None => return Err(source.invalid(complaint)),
        Some(other) => {
            let other = name_of(other);
            return Err(source.invalid(format!("{complaint}; {other} has, but it has no area")));
        }
    }
    Ok(())
}

fn shapes(chosen: &Chosen, nodes: &Nodes, usual_width: f64) -> (Vec<Entry>, Faults) {
    let mut entries = Vec::new();
    let mut faults = Faults::default();
    for (element, feature) in &chosen.features {
        let name = name_of(element);
        let ways = Vec::from_iter(feature.ways.iter().map(|way| chosen.courses[way].points(nodes)));
        let is_whole = !ways.is_empty() && ways.iter().flatten().all(Option::is_some);
        let pieces = ways.iter().flat_map(|way| way.split(Option::is_none));
        let pieces = pieces.filter(|piece| piece.len() > 1);
        let lines: Vec<Vec<Point2>> =
            pieces.map(|piece| piece.iter().flatten().copied().collect()).collect();

        let zone = if feature.is_area {
            let parts = is_whole.then(|| rings::polygons(lines)).flatten();
            faults.open_areas.extend(parts.is_none().then(|| name.clone()));
            parts.map(Zone::multi_polygon)
        } else {
            faults.cut_lines.extend((!is_whole || lines.is_empty()).then(|| name.clone()));
            faults.odd_widths.extend(feature.width.is_err().then(|| name.clone()));
            let width = feature.width.unwrap_or_default().unwrap_or(usual_width);
            (!lines.is_empty()).then(|| Zone::multi_line(lines, width))
        };
        let Some(mut zone) = zone else { continue };
        if let Some(alpha) = feature.alpha {
            zone = zone.with_alpha(alpha);
        }
        // Its name says where it is.
        entries.push(Entry { zone, name: Some(name), source: Location::File });
    }
    (entries, faults)
}
