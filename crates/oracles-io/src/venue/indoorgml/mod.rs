//! IndoorGML 1.0 and 1.1: a cell's footprint becomes a room, and a transition a door or a link. Transitions'
//! weights are not used, since real files set them all alike.

mod cell;
mod geometry;
mod transitions;
mod xml;

use std::collections::{BTreeSet, HashMap, HashSet};

use geom::{Rect, Units};
use vip_tree::{Obstacle, Room, Storey};

use self::cell::{Cell, HALF_A_STOREY};
use self::xml::Element;
use super::VenueFile;
use super::import::Sketch;
use crate::text::Text;
use crate::{Error, Location};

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
            "this is not IndoorGML 1 with geometry: no <cellSpaceMember> has a polygon",
        ));
    };
    // Real files name a lon/lat system for coordinates that are plainly metres, so only size tells.
    if units.is_none() && bounds.min.distance(bounds.max) < 0.2 {
        return Err(text.invalid(
            Location::File,
            "the venue is under 0.2 across; if that is in lon/lat, state the units as degrees",
        ));
    }
    let mut sketch = Sketch::new(units.unwrap_or(Units::METRES), corners());

    // Other layers are other views of the same space, such as the reach of its sensors.
    let layers = root.find(&["SpaceLayer"]);
    let others = layers
        .iter()
        .skip(1)
        .inspect(|layer| sketch.report.add("skipped space layers after the first", layer.id()));
    let others: Vec<_> = others
        .flat_map(|layer| layer.find(&["stateMember"]))
        .flat_map(|member| &member.children)
        .collect();
    let foreign: HashSet<&str> =
        others.iter().flat_map(|state| state.references("duality").chain([state.id()])).collect();
    let (solids, mut cells): (Vec<_>, Vec<_>) = cells.into_iter().partition(Cell::is_solid);
    cells.retain(|cell| !cell.ids().any(|id| foreign.contains(id)));

    let metres_a_unit = sketch.projection.units().plan_unit().unwrap_or(1.0);
    let mut spaces = HashMap::new();
    let mut cell_of_space = Vec::new();
    for (cell, storey) in cells.iter().zip(storeys(&cells, metres_a_unit)) {
        let pieces = cell.footprint(&sketch);
        // A window's recess often comes apart from its room by a hair.
        if pieces.get(1).and_then(|piece| sketch.polygon(piece)).is_some_and(|it| it.area() > 1.0) {
            sketch
                .report
                .add("kept only the largest piece of cells that are in several", cell.element.id());
        }
        let mut room =
            Room::new(cell.element.id(), 0, pieces.into_iter().next().unwrap_or_default())
                .on(storey);
        room.names = cell.names().filter(|name| *name != room.id).map(String::from).collect();
        if let Some(space) = sketch.add_space(room, cell.shaft()) {
            spaces.extend(cell.ids().map(|id| (id, space)));
            cell_of_space.push(cell);
        }
    }
    solids.iter().for_each(|solid| add_solid(&mut sketch, solid, &cell_of_space));

    let mut draft = sketch.lay_out(text.name())?;
    let layer = layers.first().copied().unwrap_or(&root);
    transitions::add(&mut draft, &root, layer, spaces, &cell_of_space);
    // A file that has a graph between its floors has said all that joins them.
    if !draft.spaces.iter().any(|space| space.is_linked) {
        draft.join_shafts();
    }
    let mut file = draft.finish(text.name())?;
    file.warnings.extend(text.warning().map(String::from));
    Ok(file)
}

/// Makes an obstacle of a cell that is not navigable, on the level of each room that it stands in.
fn add_solid(sketch: &mut Sketch, solid: &Cell<'_>, cell_of_space: &[&Cell<'_>]) {
    let [bottom, top] = solid.heights();
    for piece in solid.footprint(sketch) {
        let Some(shape) = sketch.polygon(&piece) else { continue };
        let holders = sketch.spaces.iter().zip(cell_of_space).filter(|(space, cell)| {
            let [floor, ceiling] = cell.heights();
            space.polygon.bounds().meets(shape.bounds())
                && (floor..=ceiling).contains(&bottom.midpoint(top))
                && solid
                    .stated_storey()
                    .is_none_or(|own| top > bottom || own == space.room.storey())
        });
        for storey in BTreeSet::from_iter(holders.map(|(space, _)| space.room.storey())) {
            sketch.add_obstacle(Obstacle::new(solid.element.id(), storey, piece.clone()));
        }
    }
}

/// Each cell's level: by the height of its floor, with 0 for the one at ground level or else the
/// lowest. If all floors are at one height, or every cell has a `<level>`, it is the one that is stated.
fn storeys(cells: &[Cell<'_>], metres_a_unit: f64) -> Vec<Storey> {
    let floor = |cell: &Cell<'_>| cell.heights()[0] * metres_a_unit;
    let mut floors: Vec<f64> = cells.iter().map(floor).filter(|floor| floor.is_finite()).collect();
    floors.sort_unstable_by(f64::total_cmp);
    floors.dedup_by(|higher, lowest| *higher - *lowest < HALF_A_STOREY);
    if floors.len() == 1 || cells.iter().all(|cell| cell.level().is_some()) {
        return cells.iter().map(|cell| cell.stated_storey().unwrap_or_default()).collect();
    }
    let ground = floors.iter().position(|floor| floor.abs() < HALF_A_STOREY).unwrap_or(0) as i32;
    let level = |cell| floors.partition_point(|&other| other <= floor(cell)) as i32 - 1 - ground;
    cells.iter().map(|cell| level(cell).into()).collect()
}
