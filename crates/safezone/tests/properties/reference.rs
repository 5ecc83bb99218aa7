//! Random zones, and slow answers that share no code with the crate.

use std::f64::consts::TAU;

use geo::{Distance, Euclidean, Intersects};
use graph::Point2;
use rand::RngExt;
use safezone::{Route, Zone};
use testkit::Random;

pub(crate) fn point(random: &mut Random, reach: f64) -> Point2 {
    Point2::new(random.random_range(-reach..reach), random.random_range(-reach..reach))
}

fn ring(
    random: &mut Random,
    centre: Point2,
    radii: std::ops::Range<f64>,
    corners: usize,
) -> Vec<Point2> {
    let start = random.random_range(0.0..TAU);
    let corner = |at: usize| {
        let angle = start + TAU * at as f64 / corners as f64;
        centre + Point2::new(angle.cos(), angle.sin()) * random.random_range(radii.clone())
    };
    (0..corners).map(corner).collect()
}

/// Zones within 100 of the origin: sparse or crowded, and on some seeds on a lattice, where they are
/// tangent, identical and flush.
pub(crate) fn zones(random: &mut Random, most: usize) -> Vec<Zone> {
    let (count, size) =
        (random.random_range(0..=most), [4.0, 12.0, 25.0, 50.0][random.random_range(0..4)]);
    let (is_on_lattice, sorts) = (random.random_bool(0.25), random.random_range(1..=6));
    let zone = |_| {
        let (centre, radius) = (point(random, 100.0), size * random.random_range(0.1..1.0));
        if is_on_lattice {
            let centre = Point2::new((centre.x / 20.0).round(), (centre.y / 20.0).round()) * 20.0;
            let radius = 10.0 * f64::from(random.random_range(0..3));
            let square = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]
                .map(|way| centre + Point2::from(way) * radius.max(10.0));
            return if random.random_bool(0.5) {
                Zone::disc(centre, radius)
            } else {
                Zone::polygon([square])
            };
        }
        let corners = random.random_range(3..12);
        match random.random_range(0..sorts) {
            0 => Zone::disc(centre, radius),
            1 => Zone::polygon([ring(random, centre, 0.95 * radius..radius, corners)]),
            2 => Zone::polygon([ring(random, centre, 0.2 * radius..1.5 * radius, corners + 2)]),
            3 => Zone::polygon([
                ring(random, centre, radius..1.5 * radius, 12),
                ring(random, centre, 0.5 * radius..0.9 * radius, corners),
            ]),
            4 => Zone::polygon([ring(random, centre, 0.6 * radius..1.2 * radius, 40)]),
            _ => Zone::multi_polygon(
                [centre, point(random, 100.0)]
                    .map(|at| [ring(random, at, 0.3 * radius..radius, corners)]),
            ),
        }
    };
    (0..count).map(zone).collect()
}

/// Two ends: anywhere, close together, or far outside.
pub(crate) fn ends(random: &mut Random) -> [Point2; 2] {
    let from = point(random, 110.0);
    match random.random_range(0..8) {
        0 | 1 => [from, from + point(random, 25.0)],
        2 => [point(random, 3000.0), point(random, 3000.0)],
        _ => [from, point(random, 110.0)],
    }
}

pub(crate) struct Part {
    /// A disc is a point with a radius.
    body: geo::Geometry,
    radius: f64,
    rings: Vec<Vec<Point2>>,
    alpha: f64,
    zone: usize,
}

fn geo_point(point: Point2) -> geo::Point {
    geo::Point::new(point.x, point.y)
}

fn edges(ring: &[Point2]) -> impl Iterator<Item = (Point2, Point2)> + '_ {
    ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))
}

impl Part {
    fn holds(&self, point: Point2) -> bool {
        if self.rings.len() == 1 && self.rings[0].len() == 1 {
            return self.rings[0][0].distance(point) <= self.radius;
        }
        self.body.intersects(&geo_point(point))
    }
}

pub(crate) struct Field(Vec<Part>);

impl Field {
    pub(crate) fn new(zones: &[Zone], default: f64) -> Self {
        let mut parts = Vec::new();
        for (zone, given) in zones.iter().enumerate() {
            let alpha = given.alpha().unwrap_or(default);
            if let Some(disc) = given.as_disc().filter(|disc| disc.radius > 0.0) {
                let body = geo_point(disc.centre).into();
                parts.push(Part {
                    body,
                    radius: disc.radius,
                    rings: vec![vec![disc.centre]],
                    alpha,
                    zone,
                });
            }
            for rings in given.parts() {
                let mut lines =
                    rings.iter().map(|ring| ring.iter().copied().map(geo_point).collect());
                let body = geo::Polygon::new(lines.next().unwrap(), lines.collect()).into();
                parts.push(Part { body, radius: 0.0, rings: rings.clone(), alpha, zone });
            }
        }
        Self(parts)
    }

    /// The mean along a line of a value that changes only at rims.
    fn along(&self, from: Point2, to: Point2, value: impl Fn(Point2) -> f64) -> f64 {
        let (way, mut cuts) = (to - from, vec![0.0, 1.0]);
        for part in &self.0 {
            if part.radius > 0.0 {
                let out = from - part.rings[0][0];
                let (a, b, c) = (way.dot(way), way.dot(out), out.dot(out) - part.radius.powi(2));
                // The nearest point is a cut too, so that a tangent's is not taken for a middle.
                cuts.extend(
                    [-1.0, 0.0, 1.0].map(|sign| (-b + sign * (b * b - a * c).max(0.0).sqrt()) / a),
                );
                continue;
            }
            for (a, b) in part.rings.iter().flat_map(|ring| edges(ring)) {
                if (-1e-9..1.0 + 1e-9).contains(&((a - from).cross(way) / way.cross(b - a))) {
                    cuts.push((a - from).cross(b - a) / way.cross(b - a));
                }
            }
        }
        cuts.retain(|cut| (0.0..=1.0).contains(cut));
        cuts.sort_by(f64::total_cmp);
        let share = |cuts: &[f64]| {
            let middle = from + way * ((cuts[0] + cuts[1]) / 2.0);
            (cuts[1] - cuts[0]) * value(middle)
        };
        cuts.windows(2).map(share).sum()
    }

    pub(crate) fn rate(&self, from: Point2, to: Point2) -> f64 {
        self.along(from, to, |at| {
            self.0.iter().filter(|part| part.holds(at)).map(|part| part.alpha).fold(1.0, f64::min)
        })
    }

    pub(crate) fn cost(&self, from: Point2, to: Point2) -> f64 {
        self.rate(from, to) * from.distance(to)
    }

    /// Checks that a route in the plane joins its ends, and that each leg is where it says and costs
    /// what it says.
    pub(crate) fn check(&self, route: &Route, ends: [Point2; 2]) {
        self.check_within(route, ends, 1e-5 + 1e-9 * route.length());
    }

    pub(crate) fn check_within(&self, route: &Route, [from, to]: [Point2; 2], slack: f64) {
        let line = route.points();
        assert_eq!([line[0], line[line.len() - 1]], [from, to]);
        let (mut reached, mut total) = (0, 0.0);
        for leg in route.legs() {
            assert_eq!(std::mem::replace(&mut reached, *leg.points.end()), *leg.points.start());
            let sum = |of: &dyn Fn(Point2, Point2) -> f64| {
                line[leg.points.clone()].windows(2).map(|it| of(it[0], it[1])).sum::<f64>()
            };
            assert!((sum(&|a, b| a.distance(b)) - leg.length).abs() < slack, "{leg:?}");
            let cost = sum(&|a, b| self.cost(a, b));
            assert!(
                (cost - leg.cost).abs() < slack,
                "{leg:?} costs {cost}: {:?}",
                &line[leg.points.clone()]
            );
            if let Some(zone) = leg.zone {
                let is_in = |at: Point2| {
                    let is_near = |part: &Part| {
                        Euclidean.distance(&part.body, &geo::Geometry::from(geo_point(at)))
                            < part.radius + 1e-6
                    };
                    f64::from(self.0.iter().filter(|part| part.zone == zone.index()).any(is_near))
                };
                assert!(
                    leg.length - sum(&|a, b| self.along(a, b, is_in) * a.distance(b)) < slack,
                    "{leg:?} leaves its zone"
                );
            }
            total += leg.cost;
        }
        assert_eq!(reached + 1, line.len());
        assert!((total - route.cost()).abs() < slack);
    }

    /// The least distance outside, on the complete graph of gaps.
    pub(crate) fn safest(&self) -> impl Fn([Point2; 2]) -> f64 + '_ {
        let gap = |body: &geo::Geometry, radius: f64, other: &Part| {
            (Euclidean.distance(body, &other.body) - radius - other.radius).max(0.0)
        };
        let gaps: Vec<Vec<f64>> = self
            .0
            .iter()
            .map(|a| self.0.iter().map(|b| gap(&a.body, a.radius, b)).collect())
            .collect();
        move |ends| {
            let [first, last] = ends.map(|end| {
                Vec::from_iter(self.0.iter().map(|part| gap(&geo_point(end).into(), 0.0, part)))
            });
            let costs = dijkstra(first, |a, b| gaps[a][b]);
            costs.iter().zip(last).map(|(a, b)| a + b).fold(ends[0].distance(ends[1]), f64::min)
        }
    }

    /// The least cost of a line that bends only at about `count` points of each rim.
    pub(crate) fn sampled(&self, count: usize) -> impl Fn([Point2; 2]) -> f64 + '_ {
        let mut points = Vec::new();
        for part in &self.0 {
            for ring in &part.rings {
                let turn = |at: usize| TAU * at as f64 / count as f64;
                let circle = (0..count)
                    .map(|at| ring[0] + Point2::new(turn(at).cos(), turn(at).sin()) * part.radius);
                points.extend(circle.filter(|_| part.radius > 0.0));
                let perimeter: f64 = edges(ring).map(|(a, b)| a.distance(b)).sum();
                for (a, b) in edges(ring).filter(|_| part.radius == 0.0) {
                    let steps = (count as f64 * a.distance(b) / perimeter).ceil();
                    // Just inside, so that a line along an edge has the zone's price.
                    let aside = Point2::new(a.y - b.y, b.x - a.x) * 1e-9;
                    let near =
                        |at: Point2| if part.holds(at + aside) { at + aside } else { at - aside };
                    points.extend(
                        (0..steps as usize)
                            .map(|at| near(a + (b - a) * (at as f64 / steps + 1e-7))),
                    );
                }
            }
        }
        self.by_way_of(points)
    }

    /// Each rim as a closed line, with a circle in many steps, and the part that it bounds.
    fn rims(&self) -> impl Iterator<Item = (&Part, Vec<Point2>)> {
        self.0.iter().flat_map(|part| {
            part.rings.iter().map(move |ring| {
                let on_circle = |step: u32| {
                    let angle = TAU * f64::from(step) / 720.0;
                    ring[0] + Point2::new(angle.cos(), angle.sin()) * part.radius
                };
                (
                    part,
                    if part.radius > 0.0 {
                        (0..720).map(on_circle).collect()
                    } else {
                        ring.clone()
                    },
                )
            })
        })
    }

    /// The polygons' corners, a point of each circle, and where two rims cross.
    pub(crate) fn corners_and_crossings(&self) -> Vec<Point2> {
        let rims: Vec<_> = self.rims().collect();
        let mut points = Vec::new();
        for (at, (part, rim)) in rims.iter().enumerate() {
            points.extend(rim.iter().take(if part.radius > 0.0 { 1 } else { usize::MAX }));
            for (c, d) in rims[..at].iter().flat_map(|other| edges(&other.1)) {
                let crossings = edges(rim).filter_map(|(a, b)| {
                    let shares =
                        [d - c, b - a].map(|way| (c - a).cross(way) / (b - a).cross(d - c));
                    shares
                        .iter()
                        .all(|it| (0.0..=1.0).contains(it))
                        .then(|| a + (b - a) * shares[0])
                });
                points.extend(crossings);
            }
        }
        points
    }

    /// Corners, crossings, and about `count` more points on the rims, which are evenly spaced within
    /// `scale` of `focus`, and beyond that in proportion to their distance.
    pub(crate) fn graded_samples(&self, focus: Point2, scale: f64, count: usize) -> Vec<Point2> {
        let mut fine = Vec::new();
        for (a, b) in self.rims().flat_map(|rim| edges(&rim.1).collect::<Vec<_>>()) {
            let steps = (a.distance(b) * 50.0 / scale).ceil();
            for step in 0..steps as usize {
                let at = a + (b - a) * ((step as f64 + 0.5) / steps);
                fine.push((at, a.distance(b) / steps / at.distance(focus).max(scale)));
            }
        }
        let spacing = fine.iter().map(|it| it.1).sum::<f64>() / count as f64;
        let mut points = self.corners_and_crossings();
        let mut passed = 0.0;
        for (at, weight) in fine {
            passed += weight;
            points.extend((passed >= spacing).then_some(at));
            passed %= spacing;
        }
        // Each moves a hair into the cheapest ground beside it, so that a line along a rim has that price.
        let into_a_zone = |at: Point2| {
            let ways = (0..16).map(|step| TAU * (f64::from(step) + 0.37) / 16.0);
            let around = ways.map(|angle| Point2::new(angle.cos(), angle.sin()) * 1e-7);
            let rates: Vec<_> = around.map(|way| (way, self.rate(at + way, at + way))).collect();
            let least = rates.iter().map(|it| it.1).fold(1.0, f64::min);
            let inward = rates.iter().filter(|it| it.1 == least).map(|it| it.0);
            inward.fold(at, |moved, way| moved + way)
        };
        points.into_iter().map(into_a_zone).collect()
    }

    /// The least cost of a line that bends only at some of `points`.
    pub(crate) fn by_way_of(&self, points: Vec<Point2>) -> impl Fn([Point2; 2]) -> f64 + '_ {
        let costs: Vec<Vec<f64>> = (0..points.len())
            .map(|a| (0..a).map(|b| self.cost(points[a], points[b])).collect())
            .collect();
        move |[from, to]| {
            let reached =
                dijkstra(points.iter().map(|&at| self.cost(from, at)).collect(), |a, b| {
                    costs[a.max(b)][a.min(b)]
                });
            reached
                .iter()
                .zip(&points)
                .map(|(cost, &at)| cost + self.cost(at, to))
                .fold(self.cost(from, to), f64::min)
        }
    }
}

/// The least cost of each node of a complete graph, given its cost as a first stop.
pub(crate) fn dijkstra(mut costs: Vec<f64>, edge: impl Fn(usize, usize) -> f64) -> Vec<f64> {
    let mut open: Vec<usize> = (0..costs.len()).collect();
    while let Some(at) = (0..open.len()).min_by(|&a, &b| costs[open[a]].total_cmp(&costs[open[b]]))
    {
        let node = open.swap_remove(at);
        open.iter()
            .for_each(|&other| costs[other] = costs[other].min(costs[node] + edge(node, other)));
    }
    costs
}
