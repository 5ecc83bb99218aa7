//! Seeded campuses.

use graph::Point2;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use vip_tree::{Door, Link, Mode, Room, Spot, Venue, VenueBuilder};

/// The most doors on one hallway.
const LONGEST_HALLWAY: usize = 400;
/// An office's width and depth, and half a hallway's width, in metres.
const OFFICE: [f64; 2] = [3.0, 5.0];
const HALF_HALLWAY: f64 = 2.0;
/// Buildings stand in rows of this many, on plots of this size.
const ROW: usize = 8;
const PLOT: [f64; 2] = [650.0, 40.0];

/// Buildings of 2 to 12 levels, with about this many doors in all. Each level is a hallway with offices
/// on both sides, some of which also open into each other; every fourth building's hallways have
/// pillars. Stairs at both ends and a lift join the levels, and outdoor walks join neighbours.
pub fn campus(doors: usize, seed: u64) -> Venue {
    let (mut random, mut builder) = (ChaCha8Rng::seed_from_u64(seed), Venue::builder());
    let (mut made, mut entrances) = (0, Vec::<[Point2; 2]>::new());
    while made < doors.max(1) {
        let (number, levels) = (entrances.len(), random.random_range(2..=12));
        let most =
            if number.is_multiple_of(6) { LONGEST_HALLWAY } else { random.random_range(20..180) };
        let offices = (most - 3).min((doors.saturating_sub(made) / levels as usize).max(8)) / 2;
        let origin = Point2::new((number % ROW) as f64 * PLOT[0], (number / ROW) as f64 * PLOT[1]);
        let building = Building { number, origin, offices };
        for level in 0..levels {
            builder = building.add_level(builder, level, &mut random, &mut made);
        }
        let ends = [origin, origin + Point2::new(building.length(), 0.0)];
        let west = (!number.is_multiple_of(ROW)).then(|| (number - 1, 1, 0));
        let south =
            number.checked_sub(ROW).into_iter().flat_map(|other| [(other, 0, 0), (other, 1, 1)]);
        for (other, its, own) in west.into_iter().chain(south) {
            let doors = [format!("b{other}/0/end{its}"), format!("b{number}/0/end{own}")];
            builder = builder.link(Link::new(
                doors.join(" to "),
                Mode::Outdoor,
                doors,
                entrances[other][its].distance(ends[own]),
            ));
        }
        entrances.push(ends);
    }
    builder.build().expect("a generated campus is sound")
}

struct Building {
    number: usize,
    origin: Point2,
    /// On each side of a hallway.
    offices: usize,
}

impl Building {
    fn length(&self) -> f64 {
        self.offices as f64 * OFFICE[0]
    }

    fn outline(&self, [left, right]: [f64; 2], [near, far]: [f64; 2]) -> [Point2; 4] {
        [[left, near], [right, near], [right, far], [left, far]]
            .map(|corner| self.origin + corner.into())
    }

    fn add_level(
        &self,
        mut builder: VenueBuilder,
        level: i32,
        random: &mut ChaCha8Rng,
        doors: &mut usize,
    ) -> VenueBuilder {
        let name = |level: i32, part: &str| format!("b{}/{level}/{part}", self.number);
        let mut door = |id: &str, at: [f64; 2], rooms: &[&str]| {
            *doors += 1;
            Door::new(
                name(level, id),
                level,
                self.origin + at.into(),
                rooms.iter().map(|room| name(level, room)),
            )
        };
        let pillars = [0.2, 0.4, 0.6, 0.8].into_iter().filter(|_| self.number % 4 == 1);
        let pillars = pillars
            .map(|share| self.outline([0.0, 0.8].map(|x| x + share * self.length()), [-0.6, 0.6]));
        let hallway = self.outline([0.0, self.length()], [-HALF_HALLWAY, HALF_HALLWAY]);
        builder = builder.room(Room::new(
            name(level, "hall"),
            level,
            [hallway].into_iter().chain(pillars),
        ));

        for (office, side) in
            (0..2 * self.offices).map(|office| (office, if office % 2 == 0 { 1.0 } else { -1.0 }))
        {
            let (id, left, wall) =
                (format!("o{office}"), (office / 2) as f64 * OFFICE[0], side * HALF_HALLWAY);
            let outline = self.outline([left, left + OFFICE[0]], [wall, wall + side * OFFICE[1]]);
            builder = builder.room(Room::new(name(level, &id), level, [outline]));
            builder = builder.door(door(
                &id,
                [left + random.random_range(0.5..2.5), wall],
                &["hall", &id],
            ));
            if office >= 2 && random.random_bool(0.04) {
                let rooms = [&*id, &format!("o{}", office - 2)];
                builder =
                    builder.door(door(&format!("side{office}"), [left, wall + side * 3.0], &rooms));
            }
        }
        let shafts = [
            ("end0", 0.0, Mode::Stairs, 8.0),
            ("end1", 1.0, Mode::Stairs, 8.0),
            ("lift", 0.5, Mode::Lift, 5.0),
        ];
        for (id, share, mode, length) in shafts {
            builder = builder.door(door(
                id,
                [share * self.length(), if mode == Mode::Lift { HALF_HALLWAY } else { 0.0 }],
                &["hall"],
            ));
            if level > 0 {
                builder = builder.link(Link::new(
                    name(level, id),
                    mode,
                    [name(level - 1, id), name(level, id)],
                    length,
                ));
            }
        }
        builder
    }
}

/// `count` spots, with every room equally likely.
pub fn spots(venue: &Venue, count: usize, seed: u64) -> Vec<Spot> {
    crate::products::shelves(venue, venue.rooms().len(), count, seed)
}
