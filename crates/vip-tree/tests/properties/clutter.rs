//! Halls whose obstacles touch each other and the walls, against a search of their squares.

use graph::{Point2, Units};
use petgraph::graph::{NodeIndex, UnGraph};
use proptest::prelude::*;
use rand::RngExt;
use rand::seq::IndexedRandom;
use testkit::{Random, assert_within, stored_and_loaded};
use vip_tree::{Door, Flaw, Obstacle, Room, Venue, VenueBuilder, VenueError, VipTree};

/// A square hall of metre squares, some of which are solid.
struct Hall {
    side: i32,
    /// West, south, east and north.
    blocks: Vec<[i32; 4]>,
}

fn corners([west, south, east, north]: [i32; 4]) -> [Point2; 4] {
    [[west, south], [east, south], [east, north], [west, north]].map(|at| at.map(f64::from).into())
}

impl Hall {
    fn new(random: &mut Random) -> Self {
        let side = *[6, 12, 24].choose(random).unwrap();
        let count = random.random_range(1..=side * side / 12);
        let block = |_| {
            let [west, south] = [(); 2].map(|()| random.random_range(0..side));
            let [east, north] =
                [west, south].map(|low| (low + random.random_range(1..=3)).min(side));
            [west, south, east, north]
        };
        Self { side, blocks: (0..count).map(block).collect() }
    }

    fn is_free(&self, point: Point2) -> bool {
        let holds = |[west, south, east, north]: [i32; 4]| {
            (west..east).contains(&(point.x.floor() as i32))
                && (south..north).contains(&(point.y.floor() as i32))
        };
        holds([0, 0, self.side, self.side]) && !self.blocks.iter().copied().any(holds)
    }

    /// Which of the four quarters round a point are free, anticlockwise.
    fn around(&self, point: Point2) -> [bool; 4] {
        corners([-1, -1, 1, 1]).map(|way| self.is_free(point + way * 1e-7))
    }

    /// Whether a line has floor beside it throughout, and slips between no two corners.
    fn is_clear(&self, from: Point2, to: Point2) -> bool {
        let lines = (0..=self.side).map(f64::from);
        let shares =
            lines.flat_map(|it| [(it - from.x) / (to.x - from.x), (it - from.y) / (to.y - from.y)]);
        let mut shares =
            Vec::from_iter(shares.filter(|share| (0.0..1.0).contains(share)).chain([0.0, 1.0]));
        shares.sort_by(f64::total_cmp);
        let around = |share: f64| self.around(from + (to - from) * share);
        let is_pinched = |[a, b, c, d]: [bool; 4]| a == c && b == d && a != b;
        shares.windows(2).all(|ends| {
            around(ends[0].midpoint(ends[1])).contains(&true) && !is_pinched(around(ends[1]))
        })
    }

    fn distances(&self, ends: &[Point2]) -> Vec<Vec<Option<f64>>> {
        let juts =
            |corner: &Point2| self.around(*corner).iter().filter(|&&is_free| is_free).count() == 3;
        let bends = self.blocks.iter().copied().flat_map(corners).filter(juts);
        let points = Vec::from_iter(ends.iter().copied().chain(bends));
        let mut graph = UnGraph::<(), f64>::default();
        let nodes = Vec::from_iter(points.iter().map(|_| graph.add_node(())));
        for (a, b) in (0..points.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            if self.is_clear(points[a], points[b]) {
                graph.add_edge(nodes[a], nodes[b], points[a].distance(points[b]));
            }
        }
        let row = |from: usize| {
            let reached =
                petgraph::algo::dijkstra(&graph, nodes[from], None, |line| *line.weight());
            (0..ends.len()).map(|to| reached.get(&NodeIndex::new(to)).copied()).collect()
        };
        (0..ends.len()).map(row).collect()
    }

    /// Each block is a hole, an obstacle or a room, by chance.
    fn venue(&self, random: &mut Random, place: impl Fn(Point2) -> Point2) -> VenueBuilder {
        let mut rings = vec![corners([0, 0, self.side, self.side]).map(&place)];
        let mut builder = Venue::builder();
        for (number, &block) in self.blocks.iter().enumerate() {
            let ring = corners(block).map(&place);
            match random.random_range(0..3) {
                0 => rings.push(ring),
                1 => builder = builder.obstacle(Obstacle::new(number.to_string(), 0, [ring])),
                _ => builder = builder.room(Room::new(number.to_string(), 0, [ring])),
            }
        }
        builder.room(Room::new("hall", 0, rings))
    }
}

proptest! {
    #![proptest_config(testkit::cases(150))]

    #[test]
    fn no_path_crosses_an_obstacle_or_a_gap_of_no_width(seed: u64, is_turned: bool, is_far: bool, is_rounded: bool) {
        let random = &mut testkit::random(seed);
        let hall = Hall::new(random);
        let (sin, cos) = if is_turned { random.random_range(0.0..6.0_f64).sin_cos() } else { (0.0, 1.0) };
        let origin = if is_far { Point2::new(5e5, 5e6) } else { Point2::default() };
        let place = |at: Point2| origin + Point2::new(cos * at.x - sin * at.y, sin * at.x + cos * at.y);
        let back = |at: Point2| {
            let at = at - origin;
            Point2::new(cos * at.x + sin * at.y, cos * at.y - sin * at.x)
        };
        // Half are in the middles of squares, from where many corners are in line.
        let mut end = |number: usize| {
            let square = [(); 2].map(|()| f64::from(random.random_range(0..hall.side)));
            Point2::from(square.map(|low| low + if number < 6 { 0.5 } else { random.random_range(0.05..0.95) }))
        };
        let ends = Vec::from_iter((0..12).map(&mut end).filter(|&end| hall.is_free(end)));
        // As OpenStreetMap does, which opens gaps and overlaps where corners meet walls.
        let to_centimetres = |at: Point2| Point2::from([at.x, at.y].map(|it| (100.0 * it).round() / 100.0));
        let tolerance = if is_rounded { 0.1 } else { 1e-5 };
        let mut builder = hall.venue(random, |at| if is_rounded { to_centimetres(place(at)) } else { place(at) });
        let Some(&door) = ends.first() else { return Ok(()) };
        builder = builder.door(Door::new("door", 0, place(door), ["hall"]));
        let tree = stored_and_loaded(&VipTree::builder(builder.build().unwrap()).build().unwrap());

        let spots = Vec::from_iter(ends.iter().map(|&end| tree.locate(place(end), 0).unwrap()));
        let shape = tree.venue().shape(spots[0].room()).unwrap();
        for (&from, exact) in spots.iter().zip(hall.distances(&ends)) {
            let sight = shape.sight(from.in_metres());
            for (&to, exact) in spots.iter().zip(exact) {
                let others = [shape.distance(&sight, to.in_metres()), shape.distance_between(&sight, &shape.sight(to.in_metres()))];
                for found in others.map(|it| it.is_finite().then_some(it)).into_iter().chain([tree.distance(from, to)]) {
                    prop_assert_eq!(found.is_some(), exact.is_some());
                    prop_assert!(found.zip(exact).is_none_or(|(a, b)| (a - b).abs() < tolerance), "{found:?} for {exact:?}");
                }
                let Some(route) = tree.path(from, to).filter(|_| !is_rounded) else { continue };
                let snapped = |at: Point2| [at.x, at.y].map(|it| if (it - it.round()).abs() < 1e-4 { it.round() } else { it });
                let line = Vec::from_iter(route.points().iter().map(|it| Point2::from(snapped(back(it.position)))));
                prop_assert!(line.windows(2).all(|step| hall.is_clear(step[0], step[1])), "{line:?}");
            }
        }
    }
}

fn hall(holes: &[[i32; 4]]) -> VenueBuilder {
    let rings = [[0, 0, 20, 20]].iter().chain(holes).copied().map(corners);
    Venue::builder().room(Room::new("hall", 0, rings))
}

fn distance(builder: VenueBuilder, from: [f64; 2], to: [f64; 2]) -> Option<f64> {
    let tree = VipTree::builder(builder.build().unwrap()).build().unwrap();
    tree.distance(tree.locate(from, 0).unwrap(), tree.locate(to, 0).unwrap())
}

#[test]
fn a_wall_without_thickness_is_not_passed_at_its_foot_or_its_bend() {
    let line = [[0.0, 10.0], [8.0, 10.0], [8.0, 16.0]];
    let spike = [
        [0.0, 0.0],
        [20.0, 0.0],
        [20.0, 20.0],
        [0.0, 20.0],
        line[0],
        line[1],
        line[2],
        line[1],
        line[0],
    ];
    for builder in [
        hall(&[]).obstacle(Obstacle::wall("wall", 0, [line])),
        Venue::builder().room(Room::new("hall", 0, [spike])),
    ] {
        let found = distance(builder, [0.0, 4.0], [4.0, 13.0]).unwrap();
        assert!((found - (10.0 + 6.0 + 5.0)).abs() < 1e-5, "{found}");
    }
}

#[test]
fn a_gap_that_rounding_left_is_closed_and_a_real_one_is_not() {
    for (gap, is_open) in [(1e-9, false), (0.012, false), (0.1, true)] {
        let shelf = [[gap, 8.0], [20.0, 8.0], [20.0, 10.0], [gap, 10.0]];
        let pillar = [[gap, 9.0], [10.0, 5.0], [20.0, 9.0], [10.0, 13.0]];
        for ring in [shelf, pillar] {
            let builder = hall(&[]).obstacle(Obstacle::new("it", 0, [ring]));
            assert_eq!(distance(builder, [1.0, 1.0], [1.0, 19.0]).is_some(), is_open, "{gap}");
        }
    }
}

#[test]
fn rooms_that_overlap_are_cut_out_unless_they_cross() {
    let room = |id: &str, block| Room::new(id, 0, [corners(block)]);
    let poking = hall(&[]).room(room("shop", [16, 8, 30, 12]));
    assert_within(distance(poking, [19.0, 4.0], [19.0, 16.0]), Some(5.0 + 4.0 + 5.0), 0.0);

    let crossing =
        Venue::builder().room(room("long", [0, 9, 30, 11])).room(room("short", [9, 0, 11, 20]));
    assert!(matches!(
        Vec::from_iter(crossing.clone().build().unwrap().flaws())[..],
        [(_, Flaw::Overlaps(_))]
    ));
    assert_eq!(distance(crossing, [1.0, 10.0], [29.0, 10.0]), Some(28.0));
}

#[test]
fn a_door_that_is_under_another_room_opens_into_that_one() {
    let nested = hall(&[])
        .room(Room::new("shop", 0, [corners([5, 5, 15, 15])]))
        .room(Room::new("safe", 0, [corners([9, 9, 11, 11])]))
        .door(Door::new("front", 0, [15.0, 10.0], ["hall", "shop"]))
        .door(Door::new("hatch", 0, [11.0, 10.0], ["hall", "safe"]));
    assert_eq!(distance(nested.clone(), [13.0, 10.0], [10.0, 10.0]), Some(3.0));
    assert_within(distance(nested, [10.0, 2.0], [10.0, 10.0]), Some(5f64.hypot(3.0) + 10.0), 0.0);
}

#[test]
fn a_faulty_room_is_named_and_no_other() {
    let eight = [[30.0, 0.0], [40.0, 10.0], [40.0, 0.0], [30.0, 6.0]];
    let venue = hall(&[[0, 8, 20, 10]]).room(Room::new("eight", 0, [eight])).build().unwrap();
    let flaws = venue.flaws().map(|(room, flaw)| (room.get(), flaw));
    assert_eq!(Vec::from_iter(flaws), [(0, Flaw::InPieces(2)), (1, Flaw::CrossesItself)]);

    for stray in 0..3 {
        let room = |number: usize| {
            let west = if number == stray { -30.0 } else { 1e-3 * number as f64 };
            Room::new(
                number.to_string(),
                0,
                [corners([0, 0, 1, 1]).map(|it| it * 1e-4 + [west, 40.0].into())],
            )
        };
        let fault = (0..3)
            .map(room)
            .fold(Venue::builder().units(Units::LON_LAT), VenueBuilder::room)
            .build();
        assert_eq!(fault.unwrap_err(), VenueError::TooWide { room: stray.to_string() });
    }
}

#[test]
fn sightlines_are_found_once_with_progress_and_within_the_limit() {
    let pillars = Vec::from_iter(
        (0..36)
            .map(|it| [it % 6, it / 6].map(|step| 3 * step + 1))
            .map(|[x, y]| [x, y, x + 1, y + 1]),
    );
    let venue = || hall(&pillars).build().unwrap();
    let stages_of = |venue: Venue| {
        let stages = std::sync::Mutex::new(std::collections::BTreeSet::new());
        let note = |progress: graph::Progress| {
            stages.lock().unwrap().insert(progress.stage);
            std::ops::ControlFlow::Continue(())
        };
        let tree = VipTree::builder(venue).progress(note).build().unwrap();
        (tree, stages.into_inner().unwrap().len())
    };
    let (tree, stages) = stages_of(venue());
    assert_eq!([stages, stages_of(stored_and_loaded(tree.venue())).1], [2, 1]);
    let fault = VipTree::builder(venue()).max_memory(1000).build().unwrap_err();
    assert_eq!(fault, VenueError::TooManyCorners { room: "hall".into(), corners: 144 });
}
