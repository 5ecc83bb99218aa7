use geom::{Point2, Point3};

use crate::{NodeId, Place, PoiId, Polyline, Space};

/// A route from one place to another.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Path {
    length: f64,
    places: Vec<Place>,
    points: Vec<Point3>,
}

impl Path {
    /// The route through `places`, which the caller has measured. Repeats in a row are dropped.
    ///
    /// This is for oracles: it does not check that the places are in `space`, or joined.
    pub fn new(space: &Space, mut places: Vec<Place>, length: f64) -> Self {
        places.dedup_by(|a, b| match (a, b) {
            (Place::Node(a), Place::Node(b)) => a.get() == b.get(),
            (a, b) => a == b,
        });
        let mut points =
            Vec::with_capacity(if space.bounds().is_some() { places.len() } else { 0 });
        let ground = space.ground();
        for place in &mut places {
            if let Place::Node(node) = place {
                *node = ground.node_id(node.get());
            }
        }
        match ground {
            // Paths on grids are long, and this spares each node the choice among spaces.
            Space::Grid(grid) => {
                points.extend(places.iter().filter_map(|place| grid.position(place.node()?)));
            }
            _ => points.extend(places.iter().filter_map(|&place| space.position(place))),
        }
        Self { length, places, points }
    }

    pub(crate) fn from_parts(places: Vec<Place>, points: Vec<Point3>, length: f64) -> Self {
        Self { length, places, points }
    }

    /// The length in metres, or on roads in the unit of their arcs.
    pub fn length(&self) -> f64 {
        self.length
    }

    /// Every place on the route, both ends included. A route to its own start has one.
    pub fn places(&self) -> &[Place] {
        &self.places
    }

    /// The nodes among [`places`](Self::places).
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> + '_ {
        self.places.iter().filter_map(|place| place.node())
    }

    /// The position of each place, in the data's own coordinates. Empty on a bare
    /// [`Graph`](crate::Graph), which has none.
    pub fn points(&self) -> &[Point3] {
        &self.points
    }

    /// The same route from its other end, which is as long unless the space is directed.
    #[must_use]
    pub fn reversed(mut self) -> Self {
        self.places.reverse();
        self.points.reverse();
        self
    }
}

impl Polyline for Path {
    fn distance(&self) -> f64 {
        self.length
    }

    fn plan(&self) -> impl Iterator<Item = Point2> {
        self.points.iter().map(|point| point.xy())
    }
}

#[cfg(feature = "geo-types")]
impl From<&Path> for geo_types::LineString {
    fn from(path: &Path) -> Self {
        path.to_line_string()
    }
}

/// One answer to a nearest or range query.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Neighbour {
    /// Which POI.
    pub id: PoiId,
    /// How far it is, in metres.
    pub distance: f64,
}

impl Neighbour {
    /// The POI `id` at `distance`.
    pub fn new(id: PoiId, distance: f64) -> Self {
        Self { id, distance }
    }

    /// Keeps the `k` nearest of `found`, in [order](Self::by_distance).
    pub fn keep_nearest(found: &mut Vec<Self>, k: usize) {
        if k < found.len() {
            found.select_nth_unstable_by(k, Self::by_distance);
            found.truncate(k);
        }
        found.sort_unstable_by(Self::by_distance);
    }

    /// The order of every list of answers: nearest first, and ties by id.
    pub fn by_distance(&self, other: &Self) -> std::cmp::Ordering {
        self.distance.total_cmp(&other.distance).then(self.id.cmp(&other.id))
    }
}
