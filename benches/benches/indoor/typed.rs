//! Loose search beside a scan, and trips over keywords.

use std::collections::BTreeSet;

use benches::data::Products;
use benches::{Report, best_of, bytes, cost, duration, times};
use kp_tree::{KpTree, Terms};
use vip_tree::{Order, VipTree};
use xtask::{campus, products};

const K: usize = 5;

pub(crate) fn measure(report: &mut Report, tree: VipTree, goods: &Products, stores: usize) {
    let Products { names, common_words } = goods;
    let shelves = products::shelves(tree.venue(), stores, names.len(), 1);
    let starts = campus::spots(tree.venue(), 2000, 2);
    let index = KpTree::builder(tree).build(shelves.iter().copied().zip(names)).unwrap();
    let before = index.size_in_bytes();
    let prepared = cost(|| index.prepare_loose()).1.cpu;
    report.row(
        "Before the first loose query",
        duration(prepared),
        bytes(index.size_in_bytes() - before),
        "",
    );

    let words = products::wishes(names, 1, 2000, 3);
    let cut = |word: &str, letters: usize| String::from_iter(word.chars().take(letters));
    for letters in [3, 5, 99] {
        let prefixes =
            words.iter().map(|word| cut(word, letters)).filter(|it| it.chars().count() >= 3);
        let queries = Vec::from_iter(starts.iter().copied().zip(prefixes));
        let what = if letters == 99 {
            "A whole word".into()
        } else {
            format!("{letters} letters of a word")
        };
        let ours =
            report.time(&what, &queries, |(from, it)| index.nearest(*from, Terms::loose(it), K));
        report.row(&what, duration(ours), "", "20 µs");
    }
    // Rare starts count here as much as common ones.
    let all =
        names.iter().flat_map(|name| Vec::from_iter(Terms::from(name).iter().map(|it| cut(it, 3))));
    let all = BTreeSet::from_iter(all.filter(|prefix| prefix.chars().count() == 3));
    let mean_of = |prefix: &String| {
        let ask = || {
            starts[..40]
                .iter()
                .map(|&from| index.nearest(from, Terms::loose(prefix), K).len())
                .sum::<usize>()
        };
        best_of(2, ask).1.cpu / 40.0
    };
    let slowest = all.iter().map(mean_of).fold(0.0, f64::max);
    report.row(
        "The slowest start of 3 letters",
        duration(slowest),
        format!("of {}", all.len()),
        "20 µs",
    );

    let split = Vec::from_iter(names.iter().map(Terms::from));
    let queries =
        Vec::from_iter(starts.iter().copied().zip(words.iter().map(|it| cut(it, 3))).take(20));
    let ours =
        report.time("loose", &queries, |(from, it)| index.nearest(*from, Terms::loose(it), K));
    let scan = report.time("scan", &queries, |(from, prefix)| {
        let matches = split
            .iter()
            .zip(&shelves)
            .filter(|it| it.0.iter().any(|word| word.starts_with(prefix)));
        let mut found =
            Vec::from_iter(matches.filter_map(|it| index.tree().distance(*from, *it.1)));
        found.sort_unstable_by(f64::total_cmp);
        found.truncate(K);
        found
    });
    report.row("A scan of the split names", duration(scan), times(scan / ours) + " ours", "");

    let lists = [
        ("one word each", products::wishes(names, 1, 6 * 40, 4)),
        ("two words each", products::wishes(names, 2, 6 * 40, 5)),
        (
            "six of the commonest words",
            Vec::from_iter(common_words.iter().cycle().take(6 * 40).cloned()),
        ),
    ];
    for (what, items) in lists {
        let plan = |(items, ends): (&[String], &[_])| {
            best_of(2, || index.trip(ends[0], ends[1], items, Order::Any).unwrap().unwrap()).1.cpu
        };
        let seconds = Vec::from_iter(items.chunks(6).zip(starts.chunks(2)).map(plan));
        let slowest = duration(seconds.iter().copied().fold(0.0, f64::max)) + " at worst";
        let mean = seconds.iter().sum::<f64>() / seconds.len() as f64;
        report.row(&format!("A trip over 6 items, {what}"), duration(mean), slowest, "50 ms");
    }
}
