use super::Polygon;
use crate::Point2;

/// A polygon made ready for shortest paths that stay inside it.
///
/// With c corners that point inward, it takes O(c³) time and O(c²) memory; a convex one takes none.
///
/// ```
/// use geom::{Interior, Point2, Polygon};
///
/// let corner = [[0.0, 0.0], [5.0, 0.0], [5.0, 4.0], [3.0, 4.0], [3.0, 9.0], [0.0, 9.0]];
/// let hall = Interior::new(Polygon::new([corner]).unwrap());
/// let door = hall.sight(Point2::new(5.0, 4.0));
/// assert_eq!(hall.distance(&door, Point2::new(0.0, 8.0)), 7.0);
/// ```
#[derive(Clone, Debug)]
pub struct Interior {
    polygon: Polygon,
    /// For each two corners: the distance, and the next corner from the first.
    between: Vec<(f64, u32)>,
}

/// One end of some paths, with its distance to each corner. See [`Interior::sight`].
#[derive(Clone, Debug)]
pub struct Sight {
    position: Point2,
    /// The nearest point of the polygon, from which it looks.
    eye: Point2,
    /// The distance to each corner, and the first corner on the way.
    corners: Box<[(f64, u32)]>,
}

impl Sight {
    /// Where it is.
    pub fn position(&self) -> Point2 {
        self.position
    }
}

impl Interior {
    /// Prepares `polygon`.
    pub fn new(polygon: Polygon) -> Self {
        let corners = &polygon.reflex;
        let count = polygon.reflex.len();
        let mut between: Vec<_> =
            (0..count * count).map(|cell| (f64::INFINITY, (cell % count) as u32)).collect();
        for (a, b) in (0..count).flat_map(|a| (0..=a).map(move |b| (a, b))) {
            if polygon.holds_segment(corners[a], corners[b]) {
                let length = corners[a].distance(corners[b]);
                between[a * count + b].0 = length;
                between[b * count + a].0 = length;
            }
        }
        for by in 0..count {
            let onward = between[by * count..][..count].to_vec();
            for row in between.chunks_mut(count) {
                let (leg, next) = row[by];
                row.iter_mut()
                    .zip(&onward)
                    .filter(|(best, rest)| leg + rest.0 < best.0)
                    .for_each(|(best, rest)| *best = (leg + rest.0, next));
            }
        }
        Self { polygon, between }
    }

    /// The polygon.
    #[inline]
    pub fn polygon(&self) -> &Polygon {
        &self.polygon
    }

    /// Prepares one end. It may lie just outside, as a door drawn in the thickness of a wall does:
    /// it then sees what the nearest point inside sees, and lengths still count from itself.
    #[inline]
    pub fn sight(&self, position: Point2) -> Sight {
        if self.polygon.is_convex() {
            return Sight { position, eye: position, corners: Box::default() };
        }
        let eye = self.polygon.nearest(position);
        let all = &self.polygon.reflex;
        let mut corners: Box<[_]> = vec![(f64::INFINITY, 0); all.len()].into();
        for (first, onward) in self.between.chunks(all.len()).enumerate() {
            if self.polygon.holds_segment(eye, all[first]) {
                let leg = position.distance(all[first]);
                corners
                    .iter_mut()
                    .zip(onward)
                    .filter(|(best, rest)| leg + rest.0 < best.0)
                    .for_each(|(best, rest)| *best = (leg + rest.0, first as u32));
            }
        }
        Sight { position, eye, corners }
    }

    /// The length of the shortest path to a point inside. Infinite if holes cut the two apart.
    #[inline]
    pub fn distance(&self, from: &Sight, to: Point2) -> f64 {
        self.approach(from, to, to).0
    }

    /// The same between two prepared ends.
    #[inline]
    pub fn distance_between(&self, from: &Sight, to: &Sight) -> f64 {
        self.approach(from, to.position, to.eye).0
    }

    /// The corners that the shortest path bends at, in order.
    pub fn bends(&self, from: &Sight, to: &Sight) -> Vec<Point2> {
        let Some(last) = self.approach(from, to.position, to.eye).1 else { return Vec::new() };
        let all = &self.polygon.reflex;
        let first = from.corners[last].1 as usize;
        let next = |&corner: &usize| {
            (corner != last).then(|| self.between[corner * all.len() + last].1 as usize)
        };
        std::iter::successors(Some(first), next).take(all.len()).map(|corner| all[corner]).collect()
    }

    /// The length of the shortest path, and its last corner.
    #[inline]
    fn approach(&self, from: &Sight, position: Point2, eye: Point2) -> (f64, Option<usize>) {
        if self.polygon.is_convex() || self.polygon.holds_segment(from.eye, eye) {
            return (from.position.distance(position), None);
        }
        // Trying the corners by length means that the first one in sight is the answer.
        let all = &self.polygon.reflex;
        let offers = all
            .iter()
            .zip(&from.corners)
            .map(|(corner, leg)| (leg.0 + corner.distance(position)).to_bits());
        let mut offers: Vec<(u64, usize)> = offers.zip(0..).collect();
        offers.sort_unstable();
        let best =
            offers.into_iter().find(|&(_, corner)| self.polygon.holds_segment(eye, all[corner]));
        best.map_or((f64::INFINITY, None), |(bits, corner)| (f64::from_bits(bits), Some(corner)))
    }
}
