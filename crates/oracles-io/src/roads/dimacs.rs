//! The format of the 9th DIMACS Challenge: `p sp NODES ARCS`, and then `a FROM TO WEIGHT` for each
//! arc. Positions are in another file, as `v NODE X Y`.

use std::path::{Path, PathBuf};

use graph::{NodeId, Point2, Rect, Units};

use super::format::text;
use super::network::{self, BYTES_AN_ARC, check_weight};
use super::{NodeNumbers, RoadFile, Source};
use crate::Error;
use crate::features::Stated;
use crate::source::{Lines, quoted};

pub(super) fn read(source: &Source<'_>) -> Result<RoadFile, Error> {
    let (mut lines, mut arcs) = (Lines::new(source, text(source)?), Vec::new());
    let (mut claimed, mut ends) = (None::<[u64; 2]>, [false; 2]);
    while lines.advance()? {
        let mut words = lines.words();
        match words.next().unwrap_or_default() {
            "a" => {
                let [from, to] =
                    [lines.count(words.next(), "a node")?, lines.count(words.next(), "a node")?];
                let weight = lines
                    .number(words.next().ok_or_else(|| lines.fault("the weight is missing"))?)?;
                arcs.push((from, to, check_weight(weight).map_err(|why| lines.fault(why))?));
                source.afford(arcs.len() as u64, "arcs", BYTES_AN_ARC)?;
                // Numbers should start from 1, but some files start from 0. None uses both ends.
                if let Some([nodes, _]) = claimed {
                    ends = [ends[0] || from.min(to) == 0, ends[1] || from.max(to) == nodes];
                    if from.max(to) > nodes || ends == [true; 2] {
                        let stray = if from.max(to) >= nodes { from.max(to) } else { 0 };
                        return Err(lines.fault(format!(
                            "there is no node {stray} among the header's {nodes}"
                        )));
                    }
                }
            }
            "p" if claimed.is_none() && arcs.is_empty() && words.next() == Some("sp") => {
                let nodes = lines.count(words.next(), "the number of nodes")?;
                source.afford(nodes, "nodes", 64)?;
                claimed = Some([nodes, lines.count(words.next(), "the number of arcs")?]);
            }
            "p" => {
                return Err(lines.fault("expected one header, `p sp NODES ARCS`, before the arcs"));
            }
            word if word.starts_with('c') => {}
            word => return Err(lines.fault(format!("a line cannot start with {}", quoted(word)))),
        }
    }
    let numbers = match claimed {
        Some([_, count]) if count != arcs.len() as u64 => {
            return Err(source
                .invalid(format!("the header says {count} arcs, but there are {}", arcs.len())));
        }
        Some([nodes, _]) => {
            let nodes =
                u32::try_from(nodes).map_err(|_| source.too_large("there are too many nodes"))?;
            NodeNumbers::run(u64::from(!ends[0]), nodes)
        }
        None => NodeNumbers::of(arcs.iter().flat_map(|arc| [arc.0, arc.1])),
    };
    let positions =
        beside(source.path).map(|path| positions(&path, source, &numbers)).transpose()?;
    let arcs = arcs
        .into_iter()
        .filter_map(|(from, to, weight)| Some((numbers.node(from)?, numbers.node(to)?, weight)));
    let network = network::build(source, numbers.len(), arcs, positions)?;
    Ok(RoadFile::plain(network, numbers))
}

/// The `.co` file that has the same name, gzipped or not.
fn beside(path: &Path) -> Option<PathBuf> {
    let is_packed = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    let plain = if is_packed { path.with_extension("") } else { path.into() };
    ["co", "co.gz", "CO"]
        .map(|extension| plain.with_extension(extension))
        .into_iter()
        .find(|co| co.is_file() && co != path)
}

fn positions(
    path: &Path,
    arcs: &Source<'_>,
    numbers: &NodeNumbers,
) -> Result<(Vec<Point2>, Units), Error> {
    let options = arcs.options;
    let source = Source::new(path, options, options.dialect, options.max_memory)?;
    let (mut lines, mut points) = (Lines::new(&source, text(&source)?), vec![None; numbers.len()]);
    while lines.advance()? {
        let mut words = lines.words();
        match words.next().unwrap_or_default() {
            "v" => {
                let number = lines.count(words.next(), "a node")?;
                let mut next = || {
                    lines.number(words.next().ok_or_else(|| lines.fault("a node needs x and y"))?)
                };
                let point = Some(Point2::new(next()?, next()?)).filter(|point| point.is_finite());
                let point = point.ok_or_else(|| lines.fault("the position is not finite"))?;
                // With no header, a node that has no arcs is known only here.
                if numbers
                    .node(number)
                    .is_some_and(|node| points[node.index()].replace(point).is_some())
                {
                    return Err(lines.fault(format!("node {number} has a position already")));
                }
            }
            word if word == "p" || word.starts_with('c') => {}
            word => return Err(lines.fault(format!("a line cannot start with {}", quoted(word)))),
        }
    }
    if let Some(node) = points.iter().position(Option::is_none) {
        let number = numbers.number(NodeId::new(node as u32)).unwrap_or_default();
        return Err(source.invalid(format!("node {number} has no position")));
    }
    let mut points: Vec<Point2> = points.into_iter().flatten().collect();

    // The format's own unit is a millionth of a degree, but nothing in a file says so.
    let corners =
        Rect::around(points.iter().copied()).map_or_else(Vec::new, |rect| vec![rect.min, rect.max]);
    let fits = |scale: f64| corners.iter().all(|&corner| Units::LON_LAT.admits(corner * scale));
    let is_whole = points.iter().all(|point| point.x.fract() == 0.0 && point.y.fract() == 0.0);
    let is_large = corners.iter().any(|corner| corner.x.abs().max(corner.y.abs()) > 1e5);
    let given = super::system_of(arcs, Stated::Nothing, None)?.units;
    let units = given.unwrap_or_else(|| match (is_whole, fits(1.0)) {
        (true, _) if is_large && fits(1e-6) => Units::LON_LAT,
        (false, true) => {
            arcs.warn("the positions are taken as degrees; if they are not, state the units");
            Units::LON_LAT
        }
        _ => Units::METRES,
    });
    if units.is_lon_lat() && !fits(1.0) {
        points.iter_mut().for_each(|point| *point = Point2::new(point.x / 1e6, point.y / 1e6));
    }
    Ok((points, units))
}
