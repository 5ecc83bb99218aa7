//! The tree against Dijkstra's algorithm, and trips against every permutation.

mod access;
mod clutter;
mod refusals;
mod spots;
mod stored;
mod trips;

use graph::{CategoryId, PoiId};
use proptest::prelude::*;
use rand::RngExt;
use rand::seq::IndexedRandom;
use testkit::{Random, assert_ranking, assert_within, maze, stored_and_loaded};
use vip_tree::{Objects, Route, Spot, Venue, VipTree};

/// The least and most that a route can measure, since two doors may be joined in several ways. Each
/// step must be inside a room or along a link.
fn measure(venue: &Venue, route: &Route) -> [f64; 2] {
    let steps = route.points().windows(2).map(|step| {
        let [a, b] = [step[0], step[1]];
        let is_walked = venue.rooms().iter().any(|room| {
            [a.level, b.level] == [room.level; 2] && maze::stays_in(room, a.position, b.position)
        });
        let names = [a, b].map(|end| end.door.map(|door| &venue.door(door).unwrap().id));
        let joins = |link: &&vip_tree::Link| {
            names == [0, 1].map(|end| Some(&link.doors[end]))
                || (!link.is_one_way && names == [1, 0].map(|end| Some(&link.doors[end])))
        };
        let ways = venue.links().iter().filter(joins).map(|link| link.length);
        ways.chain(is_walked.then(|| a.position.distance(b.position)))
            .map(|length| [length; 2])
            .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
            .unwrap_or_else(|| panic!("{step:?} crosses a wall"))
    });
    steps.fold([0.0; 2], |sum, step| [sum[0] + step[0], sum[1] + step[1]])
}

fn change_a_door(random: &mut Random, tree: &mut VipTree, number: usize) {
    let doors: Vec<_> = tree.venue().doors().map(|(id, door)| (id, door.is_closed)).collect();
    match (random.random_range(0..4), doors.choose(random)) {
        (0, Some(&(door, _))) => tree.remove_door(door).unwrap(),
        (1, Some(&(door, _))) => tree.close_door(door).unwrap(),
        (2, _) => {
            doors.iter().filter(|door| door.1).for_each(|door| tree.open_door(door.0).unwrap())
        }
        _ => _ = tree.add_door(maze::new_door(random, tree.venue(), number)).unwrap(),
    }
}

/// The shortest way from `here` through one of each group to spot 1, over every order and choice.
fn best_trip(
    exact: &[Vec<Option<f64>>],
    here: usize,
    groups: &[Vec<usize>],
    is_fixed: bool,
) -> Option<f64> {
    if groups.is_empty() {
        return exact[here][1];
    }
    let firsts = (0..if is_fixed { 1 } else { groups.len() })
        .flat_map(|group| groups[group].iter().map(move |&stop| (group, stop)));
    let lengths = firsts.filter_map(|(group, stop)| {
        Some(
            exact[here][stop]?
                + best_trip(
                    exact,
                    stop,
                    &[&groups[..group], &groups[group + 1..]].concat(),
                    is_fixed,
                )?,
        )
    });
    lengths.reduce(f64::min)
}

fn check_trips(tree: &VipTree, objects: &Objects, spots: &[Spot], exact: &[Vec<Option<f64>>]) {
    for (numbers, is_fixed) in
        [(&[][..], false), (&[2], false), (&[0, 1, 2, 3], false), (&[3, 0, 3, 1], true)]
    {
        let members = |&number: &usize| (1..spots.len()).filter(|at| at % 4 == number).collect();
        let groups: Vec<Vec<usize>> = numbers.iter().map(members).collect();
        let categories: Vec<_> =
            numbers.iter().map(|&number| CategoryId::new(number as u32)).collect();
        let plan = if is_fixed { VipTree::trip_in_order } else { VipTree::trip };
        for start in [0, 1] {
            let trip = plan(tree, spots[start], spots[1], objects, &categories).unwrap();
            assert_within(
                trip.as_ref().map(|trip| trip.length),
                best_trip(exact, start, &groups, is_fixed),
                0.0,
            );
            if let Some(trip) = trip {
                let visited: Vec<_> = trip.stops.iter().map(|stop| vec![stop.index()]).collect();
                assert_within(best_trip(exact, start, &visited, true), Some(trip.length), 0.0);
                let mut seen: Vec<_> = trip.stops.iter().map(|stop| stop.index() % 4).collect();
                seen.sort_by_key(|&number| if is_fixed { 0 } else { number });
                assert_eq!(seen, numbers);
            }
        }
    }
}

proptest! {
    #![proptest_config(testkit::cases(200))]

    #[test]
    fn every_answer_is_exact_through_door_changes(seed: u64, is_step_free: bool, is_vivid: bool) {
        let random = &mut testkit::random(seed);
        let mut tree = VipTree::builder(maze::venue(random)).step_free(is_step_free).vivid(is_vivid).build().unwrap();
        let spots: Vec<Spot> = (0..14).map(|_| maze::spot(random, tree.venue())).collect();
        let mut objects = Objects::new(&tree);
        for (number, &spot) in (0..).zip(&spots) {
            objects.add_poi(spot, Some(CategoryId::new(number % 4))).unwrap();
        }
        prop_assert!(objects.remove_poi(PoiId::new(0)).is_ok() && objects.remove_poi(PoiId::new(0)).is_err());

        for round in 0..3 {
            let exact = maze::distances(tree.venue(), &spots, tree.access());
            for (&from, exact) in spots.iter().zip(&exact) {
                spots.iter().zip(exact).for_each(|(&to, &exact)| assert_within(tree.distance(from, to), exact, 0.0));
                let route = tree.path(from, spots[round]);
                assert_within(route.as_ref().map(Route::length), exact[round], 0.0);
                if let Some(route) = route {
                    let [least, most] = measure(tree.venue(), &route);
                    prop_assert!((least - 1e-6..most + 1e-6).contains(&route.length()), "{route:?}");
                }

                let of = |keeps: fn(usize) -> bool| Vec::from_iter((0..exact.len()).map(|at| exact[at].filter(|_| at > 0 && keeps(at))));
                assert_ranking(&tree.nearest(from, &objects, 5), &of(|_| true), (5, f64::INFINITY), 0.0);
                assert_ranking(&tree.within(from, &objects, 45.0), &of(|_| true), (99, 45.0), 0.0);
                let of_one: Vec<_> = tree.nearby(from, &objects, Some(CategoryId::new(0))).collect();
                assert_ranking(&of_one, &of(|at| at % 4 == 0), (99, f64::INFINITY), 0.0);
            }
            check_trips(&tree, &objects, &spots, &exact);
            (0..6).for_each(|change| change_a_door(random, &mut tree, 6 * round + change));
            if random.random_bool(0.2) {
                tree = stored_and_loaded(&tree);
            }
        }
    }
}
