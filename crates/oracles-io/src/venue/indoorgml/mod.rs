//! IndoorGML 1.0: a cell's footprint becomes a room, and a transition a door or a link. Transitions'
//! weights are not used, since real files set them all alike.

mod geometry;
mod transitions;
mod xml;

use std::collections::{HashMap, HashSet};

use geom::{Point3, Rect, Units};
use vip_tree::{Mode, Room};

use self::xml::Element;
use super::VenueFile;
use super::import::{Draft, Rings, footprint};
use crate::text::Text;
use crate::{Error, Location};

/// Floors that are less than this many metres above a level's lowest are on that level.
const HALF_A_STOREY: f64 = 1.5;

struct Cell<'a> {
    element: &'a Element,
    faces: Vec<Vec<Vec<Point3>>>,
}

pub(super) fn read(mut text: Text, units: Option<Units>) -> Result<VenueFile, Error> {
    let root = Element::read(&mut text)?;
    let mut cells = Vec::new();
    for element in root.find(&["cellSpaceMember"]).into_iter().flat_map(|member| &member.children) {
        let fault = || {
            text.invalid(
                Location::Item(format!("cell {:?}", element.id())),
                "a position is not two or three numbers",
            )
        };
        cells.push(Cell { element, faces: geometry::faces(element).ok_or_else(fault)? });
    }
    let corners = || cells.iter().flat_map(Cell::corners).map(|corner| corner.xy());
    let Some(bounds) = Rect::around(corners()) else {
        return Err(text.invalid(
            Location::File,
            "this is not IndoorGML 1.0 with geometry: no <cellSpaceMember> has a polygon",
        ));
    };
    // Real files name a lon/lat system for coordinates that are plainly metres, so only size tells.
    if units.is_none() && bounds.min.distance(bounds.max) < 0.2 {
        return Err(text.invalid(
            Location::File,
            "the venue is under 0.2 across; if that is in lon/lat, state the units as degrees",
        ));
    }
    let mut draft = Draft::new(units.unwrap_or(Units::METRES), corners());

    // Other layers are other views of the same space, such as the reach of its sensors.
    let layers = root.find(&["SpaceLayer"]);
    let others = layers
        .iter()
        .skip(1)
        .inspect(|layer| draft.report.add("skipped space layers after the first", layer.id()));
    let others: Vec<_> = others
        .flat_map(|layer| layer.find(&["stateMember"]))
        .flat_map(|member| &member.children)
        .collect();
    let foreign: HashSet<&str> =
        others.iter().flat_map(|state| state.references("duality").chain([state.id()])).collect();
    cells.retain(|Cell { element, .. }| {
        !element.references("duality").chain([element.id()]).any(|id| foreign.contains(id))
    });

    let mut spaces = HashMap::new();
    for (cell, level) in
        cells.iter().zip(levels(&cells, draft.projection.units().plan_unit().unwrap_or(1.0)))
    {
        let flat = |face: &Vec<Vec<Point3>>| {
            draft.in_metres(
                &face.iter().map(|ring| ring.iter().map(|corner| corner.xy()).collect()).collect(),
            )
        };
        let pieces: Vec<Rings> = footprint(&Vec::from_iter(cell.faces.iter().map(flat)));
        // A window's recess often comes apart from its room by a hair.
        if pieces
            .get(1)
            .and_then(|piece| geom::Polygon::new(piece.clone()))
            .is_some_and(|piece| piece.area() > 1.0)
        {
            draft
                .report
                .add("kept only the largest piece of cells that are in several", cell.element.id());
        }
        let rings = pieces.first().map(|piece| draft.in_own_units(piece)).unwrap_or_default();
        if let Some(space) =
            draft.add_space(Room::new(cell.element.id(), level, rings), cell.shaft())
        {
            spaces.extend(
                cell.element.references("duality").chain([cell.element.id()]).map(|id| (id, space)),
            );
        }
    }
    transitions::add(&mut draft, &root, layers.first().copied().unwrap_or(&root), spaces);
    let mut file = draft.finish(text.name(), Vec::new())?;
    file.warnings.extend(text.warning().map(String::from));
    Ok(file)
}

/// Each cell's level: by the height of its floor, with 0 for the one at ground level or else the
/// lowest. If all floors are at one height, it is the storey that the cell's description gives.
fn levels(cells: &[Cell<'_>], metres_a_unit: f64) -> Vec<i32> {
    let floor =
        |cell: &Cell<'_>| cell.corners().map(|corner| corner.z * metres_a_unit).reduce(f64::min);
    let mut floors: Vec<f64> = cells.iter().filter_map(floor).collect();
    floors.sort_unstable_by(f64::total_cmp);
    floors.dedup_by(|higher, lowest| *higher - *lowest < HALF_A_STOREY);
    let ground = floors.iter().position(|floor| floor.abs() < HALF_A_STOREY).unwrap_or(0) as i32;
    let level = |cell: &Cell<'_>| match floors.len() {
        1 => cell.storey(),
        _ => {
            floor(cell).map(|own| floors.partition_point(|&floor| floor <= own) as i32 - 1 - ground)
        }
    };
    cells.iter().map(|cell| level(cell).unwrap_or(0)).collect()
}

impl Cell<'_> {
    fn corners(&self) -> impl Iterator<Item = Point3> {
        self.faces.iter().flatten().flatten().copied()
    }

    fn description(&self) -> String {
        self.element.named("description").map(|part| part.text.to_lowercase()).collect()
    }

    fn storey(&self) -> Option<i32> {
        let description = self.description();
        let rest = description.split_once("storey")?.1.trim_start_matches(['=', '"', ' ', 'f']);
        let end = rest
            .char_indices()
            .find(|&(at, mark)| !(mark.is_ascii_digit() || (at == 0 && mark == '-')));
        rest[..end.map_or(rest.len(), |end| end.0)].parse().ok()
    }

    fn shaft(&self) -> Option<Mode> {
        let all = self
            .element
            .named("name")
            .fold(self.description(), |all, name| all + " " + &name.text.to_lowercase());
        let starts = |start: &str| {
            all.split(|mark: char| !mark.is_alphabetic()).any(|word| word.starts_with(start))
        };
        let words = [
            ("elevator", Mode::Lift),
            ("lift", Mode::Lift),
            ("escalator", Mode::Escalator),
            ("stair", Mode::Stairs),
        ];
        words.into_iter().find(|word| starts(word.0)).map(|word| word.1)
    }
}
