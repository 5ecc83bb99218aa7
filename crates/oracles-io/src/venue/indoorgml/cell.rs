//! What a cell says of itself.

use geom::{Point2, Point3, Projection};
use vip_tree::{Mode, Storey};

use super::xml::Element;
use crate::venue::import::{Rings, Sketch, footprint};

/// Floors that are less than this many metres above a level's lowest are on that level.
pub(super) const HALF_A_STOREY: f64 = 1.5;

pub(super) struct Cell<'a> {
    pub element: &'a Element,
    pub faces: Vec<Vec<Vec<Point3>>>,
}

/// The first number in some text, such as `F2`. After a `B`, as in `B1`, it is below the ground.
fn storey_in(text: &str) -> Option<Storey> {
    let start = text.find(|mark: char| mark.is_ascii_digit())?;
    let digits = text[start..].split(|mark: char| !mark.is_ascii_digit() && mark != '.').next()?;
    let number: f64 = digits.parse().ok()?;
    let before = text[..start].trim_start_matches(['=', '"', ' ']);
    let is_below = matches!(before, "-" | "b" | "B" | "f-" | "F-" | "l-" | "L-");
    Storey::new(if is_below { -number } else { number })
}

impl<'a> Cell<'a> {
    /// Its own id, and its state's.
    pub(super) fn ids(&self) -> impl Iterator<Item = &'a str> {
        self.element.references("duality").chain([self.element.id()])
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &'a str> {
        self.element.named("name").map(|name| name.text.trim()).filter(|name| !name.is_empty())
    }

    pub(super) fn corners(&self) -> impl Iterator<Item = Point3> {
        self.faces.iter().flatten().flatten().copied()
    }

    /// The lowest and the highest of its corners.
    pub(super) fn heights(&self) -> [f64; 2] {
        let widen = |[low, high]: [f64; 2], corner: Point3| [low.min(corner.z), high.max(corner.z)];
        self.corners().fold([f64::INFINITY, f64::NEG_INFINITY], widen)
    }

    /// Whether each corner is at its lowest height, or well above that.
    pub(super) fn has_flat_floor(&self) -> bool {
        let lowest = self.heights()[0];
        self.corners().all(|corner| !(0.01..HALF_A_STOREY).contains(&(corner.z - lowest)))
    }

    /// The height of its floor near a point in metres, since a floor may slope.
    pub(super) fn floor_near(&self, point: Point2, projection: &Projection) -> f64 {
        let apart = |corner: &Point3| projection.project(corner.xy()).distance(point);
        let nearest = self.corners().map(|corner| apart(&corner)).fold(f64::INFINITY, f64::min);
        let near = self.corners().filter(|corner| apart(corner) <= nearest + 0.1);
        near.map(|corner| corner.z).fold(f64::INFINITY, f64::min)
    }

    /// The ground that it covers, in the file's coordinates, with the largest piece first.
    pub(super) fn footprint(&self, sketch: &Sketch) -> Vec<Rings> {
        let flat = |face: &Vec<Vec<Point3>>| {
            let ring = |ring: &Vec<Point3>| ring.iter().map(|corner| corner.xy()).collect();
            sketch.in_metres(&face.iter().map(ring).collect())
        };
        let pieces = footprint(&Vec::from_iter(self.faces.iter().map(flat)));
        pieces.iter().map(|piece| sketch.in_own_units(piece)).collect()
    }

    pub(super) fn is_solid(&self) -> bool {
        self.element.name == "NonNavigableSpace"
    }

    fn text_of(&self, child: &str) -> String {
        self.element.named(child).map(|part| part.text.trim().to_lowercase()).collect()
    }

    /// From the element of that name.
    pub(super) fn level(&self) -> Option<Storey> {
        storey_in(&self.text_of("level"))
    }

    pub(super) fn stated_storey(&self) -> Option<Storey> {
        let description = self.text_of("description");
        let described = || storey_in(description.split_once("storey")?.1.split(':').next()?);
        self.level().or_else(described)
    }

    /// A name may show that there are steps, which can do no harm. Only its function shows a lift or a
    /// ramp, since a room called "Elevator lobby" is neither.
    pub(super) fn shaft(&self) -> Option<Mode> {
        let description = self.text_of("description");
        let tag = description.split_once("indoor=").and_then(|(_, rest)| rest.split(':').next());
        let [function, usage] = ["function", "usage"].map(|child| self.text_of(child));
        let has_codes = self.element.name == "TransitionSpace";
        let mode_of = |word: &str| match word.trim_matches(['"', ' ']) {
            "elevator" | "elevator shaft" | "lift" => Some(Mode::Lift),
            "stair" | "stairs" | "stairway" | "steps" => Some(Mode::Stairs),
            "escalator" => Some(Mode::Escalator),
            "ramp" => Some(Mode::Ramp),
            "1110" if has_codes => Some(Mode::Lift),
            "1120" if has_codes => Some(Mode::Stairs),
            _ => None,
        };
        let stated = [&*function, &*usage, tag.unwrap_or_default()].into_iter().find_map(mode_of);

        let words =
            format!("{description} {}", Vec::from_iter(self.names()).join(" ").to_lowercase());
        let has_word = |start: &str| {
            words.split(|mark: char| !mark.is_alphabetic()).any(|word| word.starts_with(start))
        };
        let named = [("escalator", Mode::Escalator), ("stair", Mode::Stairs)];
        stated.or(named.into_iter().find(|word| has_word(word.0)).map(|word| word.1))
    }
}
