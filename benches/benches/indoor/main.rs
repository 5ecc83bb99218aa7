//! The VIP-tree, beside Dijkstra's algorithm on the door graph, and the KP-tree.

mod keywords;
mod pillars;
mod typed;

use benches::data::{BUILDING, PRODUCTS};
use benches::reference::door_graph::{DoorGraph, Targets};
use benches::reference::errands::Errands;
use benches::{Report, best_of, bytes, cost, duration, faster, on_threads, times};
use graph::{CategoryId, Point2};
use petgraph::graph::{DiGraph, NodeIndex};
use vip_tree::{Access, DoorId, Objects, Spot, Venue, VenueBuilder, VipTree};
use xtask::campus;

fn main() {
    Report::run(|report| {
        report.section(&format!("Indoors, {BUILDING}"), |report| {
            let (tree, ours) = measure(report, BUILDING.load(), ["50 ms", "", "1 µs"]);
            let peer = dijkstra(report, &tree);
            report.row(
                "petgraph's `dijkstra`, to the target",
                duration(peer),
                times(peer / ours) + " ours",
                "250×",
            );
        });
        report.section("Indoors, a generated campus of 83,000 doors", |report| {
            measure(report, campus::campus(83_000, 1), ["5 s", "150 MB", "2 µs"]);
        });
        report.section("A hall with pillars, generated", pillars::measure);
        let tree = || VipTree::builder(BUILDING.load()).build().unwrap();
        for (rooms, stores) in [("11 stores", 11), ("every room", usize::MAX)] {
            let setting = format!("{PRODUCTS} in {rooms} of {BUILDING}");
            report.section(&format!("Keywords, {setting}"), |report| {
                keywords::measure(report, &tree(), &PRODUCTS.load().names, stores)
            });
            report.section(&format!("As people type, {setting}"), |report| {
                typed::measure(report, tree(), &PRODUCTS.load(), stores)
            });
        }
        let title = format!("Keywords, 140,000 generated names in 11 stores of {BUILDING}");
        report.section(&title, |report| {
            keywords::measure(report, &tree(), &xtask::products::names(140_000, 60_000, 1), 11)
        });
    });
}

/// The targets are for the build, its peak, and a distance, whose seconds it returns.
fn measure(report: &mut Report, venue: Venue, targets: [&str; 3]) -> (VipTree, f64) {
    let (parts, spots) = (VenueBuilder::from(venue.clone()), campus::spots(&venue, 40_000, 2));
    let build = || VipTree::builder(parts.clone().build().unwrap()).build().unwrap();
    let (tree, built) = on_threads(1, || best_of(2, build));
    report.row("Build, with checking the venue", duration(built.cpu), "", targets[0]);
    report.row(
        "Peak heap, venue included",
        bytes(built.peak_bytes),
        bytes(tree.size_in_bytes()) + " of tree",
        targets[1],
    );

    let place = |spot: &Spot| (spot.position(), venue.rooms()[spot.room().index()].level);
    let pairs: Vec<[(Point2, i32); 2]> =
        spots.chunks(2).map(|ends| [place(&ends[0]), place(&ends[1])]).collect();
    let ask = |tree: &VipTree, [a, b]: [(Point2, i32); 2]| {
        tree.distance(tree.locate(a.0, a.1).ok()?, tree.locate(b.0, b.1).ok()?)
    };
    let distance = report.time("distance", &pairs, |&pair| ask(&tree, pair));
    let doors = DoorGraph::new(&venue);
    let searched = report.time("searched", spots[..40].as_chunks().0, |&[from, to]| {
        doors.distances(from, &Targets::new([to]))
    });
    let beside = faster(distance, "the door graph", searched);
    report.row("A distance, with locating both ends", duration(distance), beside, targets[2]);
    let (step_free, prepared) = cost(|| tree.with_access(Access::default().step_free(true)));
    let without_steps = report.time("step-free", &pairs, |&pair| ask(step_free, pair));
    let first = format!("{} before the first", duration(prepared.cpu));
    report.row("The same, step-free", duration(without_steps), first, targets[2]);
    let plain = VipTree::builder(venue.clone()).vivid(false).build().unwrap();
    let climbing = report.time("IP-tree", &pairs, |&pair| ask(&plain, pair));
    report.row(
        "The same on the IP-tree",
        duration(climbing),
        bytes(plain.size_in_bytes()) + " of tree",
        "",
    );
    let ends: Vec<&[Spot]> = spots.chunks(2).collect();
    let path = report.time("path", &ends[..1000], |ends| tree.path(ends[0], ends[1]));
    report.row("A path", duration(path), faster(path, "the door graph's distance", searched), "");

    let categories: Vec<_> = (0..12).map(CategoryId::new).collect();
    let objects = |count: usize, kinds: usize| {
        let (mut objects, spots) = (Objects::new(&tree), campus::spots(&venue, count, 3));
        spots
            .iter()
            .zip(categories[..kinds].iter().cycle())
            .for_each(|(&spot, &kind)| _ = objects.add_poi(spot, Some(kind)));
        objects
    };
    for count in [50, 500, 10_000] {
        let objects = objects(count, 1);
        let nearest = report.time(&format!("nearest of {count}"), &spots[..2000], |&from| {
            tree.nearest(from, &objects, 5)
        });
        let without_steps =
            report.time(&format!("step-free, of {count}"), &spots[..2000], |&from| {
                step_free.nearest(from, &objects, 5)
            });
        let targets = Targets::new(campus::spots(&venue, count, 3));
        let searched = report.time(&format!("searched, of {count}"), &spots[..100], |&from| {
            doors.nearest(from, &targets, 5)
        });
        let beside = faster(nearest, "the door graph", searched);
        let beside = format!("{beside}; {} step-free", duration(without_steps));
        report.row(&format!("Five nearest of {count}"), duration(nearest), beside, "20 µs");
    }
    for (kinds, trips, target) in [(6, 20, "20 ms"), (12, 4, "")] {
        let objects = objects(60 * kinds, kinds);
        let plan =
            |ends: &&[Spot]| tree.trip(ends[0], ends[1], &objects, &categories[..kinds]).unwrap();
        let trip =
            best_of(2, || ends[..trips].iter().filter_map(plan).count()).1.cpu / trips as f64;
        let beside =
            faster(trip, "a table of all objects", tabled_trip(&venue, kinds, &ends[..trips]));
        report.row(
            &format!("A trip over {kinds} categories of 60"),
            duration(trip),
            beside,
            target,
        );
    }

    // Changes are timed with no other access to keep up.
    let mut tree = VipTree::builder(&venue).build().unwrap();
    // The doors of stairs, lifts and entrances are the ones whose change spreads furthest.
    let linked = venue
        .links()
        .iter()
        .step_by(venue.links().len() / 100 + 1)
        .filter_map(|link| venue.door_named(&link.doors[0]));
    let doors: Vec<DoorId> = linked.chain(venue.doors().step_by(997).map(|door| door.0)).collect();
    let mut toggle = |door| {
        cost(|| tree.close_door(door).and_then(|()| tree.open_door(door)).unwrap()).1.cpu / 2.0
    };
    let seconds: Vec<f64> = doors.into_iter().map(|door| toggle(door).min(toggle(door))).collect();
    let mean = duration(seconds.iter().sum::<f64>() / seconds.len() as f64) + " on average";
    report.row(
        "A door update, at worst",
        duration(seconds.into_iter().fold(0.0, f64::max)),
        mean,
        "20 ms",
    );
    (tree, distance)
}

/// The seconds of a trip by Held and Karp's method, without making its table.
fn tabled_trip(venue: &Venue, kinds: usize, ends: &[&[Spot]]) -> f64 {
    let spots = campus::spots(venue, 60 * kinds, 3);
    let of_kind = |kind: usize| Vec::from_iter(spots.iter().copied().skip(kind).step_by(kinds));
    let by_kind = Vec::from_iter((0..kinds).map(of_kind));
    let errands =
        Errands::new(DoorGraph::new(venue), &Vec::from_iter(by_kind.iter().map(Vec::as_slice)));
    let plan_all = || ends.iter().map(|ends| errands.shortest(ends[0], ends[1])).sum::<f64>();
    cost(plan_all).1.cpu / ends.len() as f64
}

/// The seconds from one door to another, stopping there. It goes straight through pillars, which
/// only favours it. The venue's doors and links must be two-way.
fn dijkstra(report: &mut Report, tree: &VipTree) -> f64 {
    let (venue, mut graph) = (tree.venue(), DiGraph::<(), f64, u32>::new());
    let mut by_room = vec![Vec::new(); venue.rooms().len()];
    for (id, door) in venue.doors() {
        door.rooms.iter().for_each(|room| {
            by_room[venue.room_named(room).unwrap().index()].push((id.get(), door.position))
        });
    }
    for doors in &by_room {
        let pairs =
            doors.iter().flat_map(|a| doors.iter().map(move |b| (a.0, b.0, a.1.distance(b.1))));
        graph.extend_with_edges(pairs.filter(|arc| arc.0 != arc.1));
    }
    for link in venue.links() {
        let [a, b] = [0, 1].map(|end| venue.door_named(&link.doors[end]).unwrap().get());
        graph.extend_with_edges([(a, b, link.length), (b, a, link.length)]);
    }
    let door = |spot: &Spot| NodeIndex::new(by_room[spot.room().index()][0].0 as usize);
    let pairs: Vec<_> = campus::spots(venue, 200, 2)
        .chunks(2)
        .map(|ends| (door(&ends[0]), door(&ends[1])))
        .collect();
    report.time("dijkstra", &pairs, |&(from, to)| {
        petgraph::algo::dijkstra(&graph, from, Some(to), |arc| *arc.weight()).len()
    })
}
