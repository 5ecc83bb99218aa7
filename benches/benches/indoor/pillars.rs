//! One large hall with a grid of pillars, and a door in two of its corners.

use benches::reference::door_graph::{DoorGraph, Targets};
use benches::{Report, best_of, bytes, cost, duration, on_threads, times};
use vip_tree::{Door, Room, Venue, VipTree};
use xtask::campus;

/// Pillars are 0.6 m thick and 8 m apart.
fn hall(across: u32) -> Venue {
    let square =
        |[x, y]: [f64; 2], side: f64| [[x, y], [x + side, y], [x + side, y + side], [x, y + side]];
    let side = 8.0 * f64::from(across) + 4.0;
    let corners = (0..across * across)
        .map(|at| [at % across, at / across].map(|it| 8.0 * f64::from(it) + 4.0));
    let rings =
        [square([0.0; 2], side)].into_iter().chain(corners.map(|corner| square(corner, 0.6)));
    let parts = Venue::builder()
        .room(Room::new("hall", 0, rings))
        .door(Door::new("west", 0, [0.0, 1.0], ["hall"]))
        .door(Door::new("east", 0, [side, side - 1.0], ["hall"]));
    parts.build().unwrap()
}

pub(crate) fn measure(report: &mut Report) {
    for (across, target) in [(20, "1 s"), (50, "30 s")] {
        let pillars = across * across;
        let (tree, built) =
            on_threads(1, || cost(|| VipTree::builder(hall(across)).build().unwrap()));
        report.row(
            &format!("Build with {pillars}, one thread"),
            duration(built.cpu),
            bytes(built.peak_bytes) + " at the peak",
            target,
        );

        let stored = postcard::to_stdvec(&tree).unwrap();
        let spots = campus::spots(tree.venue(), 200, 2);
        let open =
            || postcard::from_bytes::<VipTree>(&stored).unwrap().distance(spots[0], spots[1]);
        let opened = on_threads(1, || best_of(3, open)).1;
        report.row(
            "Opening, and a first distance",
            duration(opened.cpu),
            bytes(stored.len()) + " stored",
            "",
        );
        let pairs = Vec::from_iter(spots.chunks(2));
        let distance = report.time(&format!("distance among {pillars}"), &pairs, |ends| {
            tree.distance(ends[0], ends[1])
        });
        report.row("A distance", duration(distance), "", "");

        // Trying every pair of corners against every pillar is too slow for more.
        if pillars <= 400 {
            let (graph, joined) = cost(|| DoorGraph::new(tree.venue()));
            let searched = report.time("searched", &pairs[..20], |ends| {
                graph.distances(ends[0], &Targets::new([ends[1]]))
            });
            let beside = |theirs: f64, ours: f64| times(theirs / ours) + " ours";
            report.row(
                "A graph of all corners: build",
                duration(joined.cpu),
                beside(joined.cpu, built.cpu),
                "",
            );
            report.row("Its distance", duration(searched), beside(searched, distance), "");
        }
    }
}
