//! The KP-tree, beside posting lists.

use std::collections::{BinaryHeap, HashMap};

use benches::{Report, best_of, bytes, duration, number, on_threads, times};
use kp_tree::{KpTree, Terms};
use vip_tree::search::Origin;
use vip_tree::{Access, Spot, VipTree};
use xtask::{campus, products};

const K: usize = 5;

pub(crate) fn measure(report: &mut Report, tree: &VipTree, names: &[String], stores: usize) {
    let objects: Vec<(Spot, &String)> =
        products::shelves(tree.venue(), stores, names.len(), 1).into_iter().zip(names).collect();
    let shared = std::sync::Arc::new(tree.clone());
    let (index, built) = on_threads(1, || {
        best_of(2, || KpTree::builder(shared.clone()).build(objects.iter().copied()).unwrap())
    });
    report.row("Build, one thread", duration(built.cpu), "", "2 s");
    report.row(
        "Size",
        bytes(index.size_in_bytes()),
        format!("peak {}", bytes(built.peak_bytes)),
        "30 MB",
    );
    let mut changed = index.clone();
    let moved = best_of(3, || changed.move_poi(graph::PoiId::new(0), objects[0].0).unwrap()).1.cpu;
    report.row("Moving an object", duration(moved), "", "");

    // Every other query starts at a shelf, and the rest anywhere.
    let (baseline, anywhere) =
        (PostingLists::new(tree, &objects), campus::spots(tree.venue(), 400, 2));
    let start = |at: usize| if at.is_multiple_of(2) { objects[at * 97].0 } else { anywhere[at] };
    let mut common: Vec<_> = baseline.lists.iter().collect();
    common.sort_by_key(|(word, list)| (std::cmp::Reverse(list.len()), *word));
    let commonest = (
        "One of the ten commonest words".into(),
        "10×",
        Vec::from_iter((0..400).map(|at| common[at / 2 % 10].0.clone())),
    );
    let drawn = (1..=7).map(|count| {
        (
            format!("{count} of one object's words"),
            if count == 3 { "50 µs, 1×" } else { "1×" },
            products::wishes(names, count, 400, 3),
        )
    });
    for (what, target, wishes) in drawn.chain([commonest]) {
        let queries: Vec<_> =
            wishes.iter().enumerate().map(|(at, words)| (start(at), words)).collect();
        for &(from, words) in &queries {
            let (ours, plain) = (index.nearest(from, words, K), baseline.nearest(from, words));
            let agrees = ours.len() == plain.len()
                && ours
                    .iter()
                    .zip(plain)
                    .all(|(a, b)| (a.distance - f64::from_bits(b.0)).abs() < 1e-9);
            assert!(agrees, "the baseline disagrees on {words:?}");
        }
        let ours = report.time(&what, &queries, |&(from, words)| index.nearest(from, words, K));
        let plain = report.time(&format!("{what}, by lists"), &queries, |&(from, words)| {
            baseline.nearest(from, words)
        });
        let step_free = index.with_access(Access::default().step_free(true));
        let without_steps =
            report.time(&format!("{what}, step-free"), &queries, |&(from, words)| {
                step_free.nearest(from, words, K)
            });
        let matches =
            wishes.iter().map(|words| baseline.matches(words).len()).sum::<usize>() as f64 / 400.0;
        report.row(
            &what,
            duration(ours),
            format!(
                "{} step-free; lists take {}, for {} matches",
                duration(without_steps),
                times(plain / ours),
                number(matches)
            ),
            target,
        );
    }
}

/// Intersects the words' lists from the shortest, by galloping, and measures each match. Objects are
/// sorted by room, so the way to a room is measured once, and each match costs a square root a door.
struct PostingLists<'a> {
    tree: &'a VipTree,
    spots: Vec<Spot>,
    lists: HashMap<String, Vec<u32>, rustc_hash::FxBuildHasher>,
}

impl<'a> PostingLists<'a> {
    fn new(tree: &'a VipTree, objects: &[(Spot, &String)]) -> Self {
        let (mut objects, mut lists) = (objects.to_vec(), HashMap::<_, Vec<_>, _>::default());
        objects.sort_by_key(|object| object.0.room());
        for (at, object) in (0..).zip(&objects) {
            Terms::from(object.1)
                .iter()
                .for_each(|word| lists.entry(word.to_owned()).or_default().push(at));
        }
        lists.values_mut().for_each(Vec::dedup);
        Self { tree, spots: objects.iter().map(|object| object.0).collect(), lists }
    }

    fn matches(&self, words: &str) -> Vec<u32> {
        let mut lists: Vec<&[u32]> =
            Terms::from(words).iter().map(|word| &self.lists[word][..]).collect();
        lists.sort_unstable_by_key(|list| list.len());
        let mut found = lists[0].to_vec();
        for mut list in lists[1..].iter().copied() {
            found.retain(|&wanted| {
                let mut step = 1;
                while list.get(step).is_some_and(|&at| at < wanted) {
                    step *= 2;
                }
                list = &list[step / 2..];
                list = &list
                    [list[..list.len().min(step / 2 + 1)].partition_point(|&at| at < wanted)..];
                list.first() == Some(&wanted)
            });
        }
        found
    }

    fn nearest(&self, from: Spot, words: &str) -> Vec<(u64, u32)> {
        let (found, room_of) = (self.matches(words), |&at: &u32| self.spots[at as usize].room());
        let by_room: Vec<_> = found.chunk_by(|a, b| room_of(a) == room_of(b)).collect();
        let rooms: Vec<_> = by_room.iter().map(|here| room_of(&here[0])).collect();
        let (mut origin, mut best) =
            (Origin::new(self.tree, from).unwrap(), BinaryHeap::with_capacity(K + 1));
        for (&room, here) in rooms.iter().zip(by_room) {
            let (visit, shape) = (
                origin.visit(room, |room| rooms.binary_search(&room).is_ok()),
                self.tree.venue().shape(room).unwrap(),
            );
            let sight = (room == from.room()).then(|| shape.sight(from.in_metres()));
            for &at in here {
                let point = self.spots[at as usize].in_metres();
                let distance = sight
                    .iter()
                    .map(|sight| shape.distance(sight, point))
                    .fold(visit.distance_to(point), f64::min);
                if distance.is_finite()
                    && (best.len() < K || best.peek() > Some(&(distance.to_bits(), at)))
                {
                    best.push((distance.to_bits(), at));
                    (best.len() > K).then(|| best.pop());
                }
            }
        }
        best.into_sorted_vec()
    }
}
