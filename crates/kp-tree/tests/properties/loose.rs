//! Loose queries, each access, and trips over keywords, against a scan of every object.

use graph::PoiId;
use kp_tree::{Concordance, KpTree, Terms};
use proptest::prelude::*;
use rand::RngExt;
use rand::seq::IndexedRandom;
use testkit::{Random, assert_ranking, assert_within, maze, stored_and_loaded};
use vip_tree::{Order, Spot, VipTree};

/// Few letters, so that words often start alike.
fn text(random: &mut Random, longest: usize) -> String {
    let marks = ['a', 'a', 'b', 'B', 'c', 'é', 'e', '1', '2', '茶', '店', '-', ' ', ' '];
    (0..random.random_range(1..=longest)).map(|_| *marks.choose(random).unwrap()).collect()
}

/// Each run of words that hyphens join, as its words.
fn runs(text: &str) -> Vec<Vec<String>> {
    let text = text.to_lowercase().replace('é', "e");
    let words =
        |run: &str| Vec::from_iter(run.split('-').filter(|it| !it.is_empty()).map(String::from));
    text.split(' ').map(words).filter(|run| !run.is_empty()).collect()
}

/// The rest of each run and of each word, from every place where a match may start.
fn tails(text: &str) -> Vec<String> {
    let mut tails = Vec::new();
    for run in runs(text) {
        for (number, word) in run.iter().enumerate() {
            for (at, letter) in word.char_indices() {
                if at == 0
                    || !letter.is_ascii_alphabetic()
                    || !word[..at].chars().last().unwrap().is_ascii()
                {
                    tails.push(word[at..].to_owned());
                    tails.push(word[at..].to_owned() + &run[number + 1..].concat());
                }
            }
        }
    }
    tails
}

fn matches(query: &str, tails: &[String]) -> bool {
    let starts = |word: &str| tails.iter().any(|tail| tail.starts_with(word));
    let has_run = |run: &Vec<String>| {
        let (last, whole) = run.split_last().unwrap();
        starts(&run.concat()) || (whole.iter().all(|word| tails.contains(word)) && starts(last))
    };
    let runs = runs(query);
    runs.iter().all(has_run) && (!runs.is_empty() || query.trim().is_empty())
}

fn shelves(random: &mut Random, tree: &VipTree) -> Vec<(Spot, String)> {
    let count = *[20, 600].choose(random).unwrap();
    let mut spots: Vec<Spot> = (0..count).map(|_| maze::spot(random, tree.venue())).collect();
    // One store, so that a room's own tree has several levels.
    let store = tree.venue().rooms().choose(random).unwrap();
    let shelf = |_| {
        let offset = [(); 2].map(|()| random.random_range(0.0..maze::SIDE));
        tree.locate(store.rings[0][0] + offset.into(), store.level).ok()
    };
    spots.extend((0..count).filter_map(shelf));
    spots.into_iter().map(|spot| (spot, text(random, 14))).collect()
}

proptest! {
    #![proptest_config(testkit::cases(40))]

    #[test]
    fn loose_search_equals_a_scan_for_each_access(seed: u64) {
        let random = &mut testkit::random(seed);
        let plain = maze::venue(random);
        let tree = VipTree::builder(maze::with_hindrances(random, &plain)).build().unwrap();
        let mut objects = shelves(random, &tree);
        let mut index = KpTree::builder(tree).build(objects.iter().map(|(spot, text)| (*spot, text))).unwrap();
        for _ in 0..2 {
            let tails = Vec::from_iter(objects.iter().map(|object| tails(&object.1)));
            let concordance = Concordance::new(objects.iter().map(|object| Terms::from(&object.1)));
            for _ in 0..25 {
                let query = text(random, 5);
                let matching = Vec::from_iter((0..objects.len() as u32).filter(|&at| matches(&query, &tails[at as usize])));
                let terms = Terms::loose(&query);
                prop_assert_eq!(&*concordance.matches(&terms), &matching, "{:?}", query);
                prop_assert!(index.matching(terms.clone()).into_iter().map(PoiId::get).eq(matching.iter().copied()));

                let view = index.with_access(*maze::accesses().choose(random).unwrap());
                let from = objects.choose(random).unwrap().0;
                let mut exact = vec![None; objects.len()];
                matching.iter().for_each(|&at| exact[at as usize] = view.tree().distance(from, objects[at as usize].0));
                for k in [1, 5, 40] {
                    assert_ranking(&view.nearest(from, terms.clone(), k), &exact, (k, f64::INFINITY), 0.0);
                }
            }
            index = stored_and_loaded(&index);
            index.prepare_loose();
            objects.push((objects[0].0, text(random, 14)));
            index.add_poi(objects[0].0, &objects[objects.len() - 1].1).unwrap();
        }
    }

    #[test]
    fn exact_search_and_trips_keep_to_each_access(seed: u64, access in 0..4_usize) {
        let random = &mut testkit::random(seed);
        let plain = maze::venue(random);
        let tree = VipTree::builder(maze::with_hindrances(random, &plain)).build().unwrap();
        let objects = shelves(random, &tree);
        let index = KpTree::builder(tree).build(objects.iter().map(|(spot, text)| (*spot, text))).unwrap();
        let view = index.with_access(maze::accesses()[access]);
        let tree = view.tree();
        let from = maze::spot(random, tree.venue());
        let having = |word: &str| Vec::from_iter(objects.iter().map(|it| Terms::from(&it.1).iter().any(|own| own == word).then_some(it.0)));
        for word in ["a", "ab"] {
            let exact = Vec::from_iter(having(word).into_iter().map(|spot| tree.distance(from, spot?)));
            assert_ranking(&view.nearest(from, word, 5), &exact, (5, f64::INFINITY), 0.0);
        }
        let may_stop = |spot: &Spot| tree.access().uses_restricted() || !tree.venue().rooms()[spot.room().index()].is_restricted;
        let [firsts, seconds] = ["c", "ab"].map(|word| Vec::from_iter(having(word).into_iter().flatten().filter(may_stop)));
        let round = |(&a, &b): (&Spot, &Spot)| Some(tree.distance(from, a)? + tree.distance(a, b)? + tree.distance(b, from)?);
        let pairs = firsts.iter().flat_map(|first| seconds.iter().map(move |second| (first, second)));
        let trip = view.trip(from, from, ["c", "ab"], Order::Fixed).unwrap();
        assert_within(trip.map(|trip| trip.length), pairs.filter_map(round).reduce(f64::min), 0.0);
    }
}

#[test]
fn words_are_found_as_people_type_them() {
    let names = [
        ("Café Crème", &["cafe", "CREME caf", "café,cr"][..]),
        ("星巴克咖啡", &["咖啡", "星巴克", "克"]),
        ("スターバックスコーヒー 東京駅店", &["コーヒー", "こーひー", "ｺｰﾋｰ", "東京"]),
        ("ร้านกาแฟ", &["กาแฟ"]),
        ("McDonald’s", &["mcdonalds", "mcdonald's", "mcd"]),
        ("H&M", &["hm", "h&m"]),
        ("Hair Museum", &["hair mus"]),
        ("N1190", &["1190", "n11", "190", "n-1190"]),
        ("İstanbul Kebap", &["istanbul", "ıstanbul"]),
        ("Straße Łódź Ærø", &["strasse", "lodz", "aero"]),
        ("WiFi", &["wi-fi"]),
        ("Gluten Free", &["gluten-fr"]),
    ];
    let index = Concordance::new(names.map(|name| Terms::from(name.0).with_tag("shop")));
    for (number, (_, queries)) in (0..).zip(names) {
        for query in queries {
            assert_eq!(*index.matches(&Terms::loose(query)), [number], "{query}");
            assert_eq!(*index.matches(&Terms::loose(query).with_tag("shop")), [number], "{query}");
        }
    }
    for query in ["???", "☕", "afe", "shop", "cafe kebap", "ゴーヒー"] {
        assert!(index.matches(&Terms::loose(query)).is_empty(), "{query}");
    }
    assert_eq!(index.matches(&Terms::loose(" ")).len(), names.len());
}
