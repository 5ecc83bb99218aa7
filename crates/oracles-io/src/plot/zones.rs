//! Zones on a map.

use graph::{Point2, Rect, Units};
use safezone::{Zone, Zones};

use super::{Frame, Map, centre, escape};

/// With more zones than this, their names would make the file too large.
const MOST_NAMED: usize = 5000;

/// How far a disc reaches along each axis of its own coordinates.
fn reach(units: Units, at: Point2, radius: f64) -> Point2 {
    let span = |step: Point2| radius * step.length() / units.ground_length(at - step, at).max(1e-9);
    match units.plan_unit() {
        Some(_) => Point2::new(radius, radius),
        None => Point2::new(span([1e-3, 0.0].into()), span([0.0, 1e-3].into())),
    }
}

impl Map {
    /// An empty map that has room for `zones` and for `points`.
    pub fn around_zones(zones: &Zones, points: impl IntoIterator<Item = Point2>) -> Self {
        let discs = zones.as_slice().iter().filter_map(Zone::as_disc);
        let discs = discs.flat_map(|disc| {
            [-1.0, 1.0]
                .map(|side| disc.centre + reach(zones.units(), disc.centre, disc.radius) * side)
        });
        let corners = zones.as_slice().iter().flat_map(Zone::parts).flatten().flatten().copied();
        let points: Vec<Point2> = discs.chain(corners).chain(points).collect();
        let nowhere = Rect { min: Point2::default(), max: Point2::default() };
        let bounds = Rect::around(points.iter().copied()).unwrap_or(nowhere);
        Self::framed(Frame::around(bounds, points.into_iter(), zones.units()))
    }

    /// Tints the zones, under the paths. Their `names` show under the pointer.
    pub fn add_zones(&mut self, zones: &Zones, names: &[String]) {
        self.add_zones_at(zones, names, 0.0);
    }

    /// As [`add_zones`](Self::add_zones), where those without an α of their own have `alpha`. A zone is
    /// green, or orange if its α is above 1, or red if it is closed.
    pub fn add_zones_at(&mut self, zones: &Zones, names: &[String], alpha: f64) {
        let frame = self.frame;
        self.ground += "<g fill=\"#43a047\" fill-opacity=\"0.4\" fill-rule=\"evenodd\" stroke=\"#2e7d32\" stroke-width=\"0.6\">\n";
        for (at, zone) in zones.as_slice().iter().enumerate() {
            let name = names.get(at).filter(|_| names.len() <= MOST_NAMED);
            let title =
                name.map_or(String::new(), |name| format!("<title>{}</title>", escape(name)));
            let tint = match zone.alpha().unwrap_or(alpha) {
                Zone::CLOSED => " fill=\"#e53935\" stroke=\"#b71c1c\"",
                ..=1.0 => "",
                _ => " fill=\"#fb8c00\" stroke=\"#e65100\"",
            };
            if let Some(disc) = zone.as_disc() {
                let (middle, north) =
                    (frame.pixel(disc.centre), reach(zones.units(), disc.centre, disc.radius).y);
                let radius = middle.distance(frame.pixel(disc.centre + Point2::new(0.0, north)));
                self.ground += &format!(
                    "<circle {} r=\"{radius:.2}\"{tint}>{title}</circle>\n",
                    centre(middle)
                );
            }
            for rings in zone.parts() {
                let ring = |ring: &Vec<Point2>| {
                    let mut pixels: Vec<_> =
                        ring.iter().map(|&corner| frame.pixel(corner)).collect();
                    pixels.dedup_by(|next, kept| next.distance(*kept) < 0.3);
                    let pixels: Vec<_> =
                        pixels.iter().map(|at| format!("{:.1},{:.1}", at.x, at.y)).collect();
                    format!("M{}z", pixels.join(" "))
                };
                let outline: String =
                    rings.iter().filter(|ring| !ring.is_empty()).map(ring).collect();
                self.ground += &format!("<path d=\"{outline}\"{tint}>{title}</path>\n");
            }
        }
        self.ground += "</g>\n";
    }
}
