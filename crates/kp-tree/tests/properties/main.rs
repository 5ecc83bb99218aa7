//! Keyword queries against a scan of every object.

mod loose;

use graph::PoiId;
use kp_tree::{KeywordError, KpTree, Terms};
use proptest::prelude::*;
use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};
use testkit::{Random, assert_ranking, assert_trait_agrees, maze, stored_and_loaded, through_json};
use vip_tree::{Room, Spot, Venue, VipTree};

const WORDS: usize = 40;

/// Some of the words as bits, the low ones more often; now and then all of them, or none.
fn words(random: &mut Random, most: usize) -> u64 {
    match random.random_range(0..30) {
        0 => (1 << WORDS) - 1,
        1 => 0,
        _ => (0..random.random_range(1..=most))
            .fold(0, |bits, _| bits | 1 << (WORDS as f64 * random.random::<f64>().powi(4)) as u32),
    }
}

fn text(bits: u64) -> String {
    (0..64).filter(|word| bits >> word & 1 == 1).map(|word| format!("W{word}, ")).collect()
}

fn check(random: &mut Random, index: &KpTree, objects: &[Option<(Spot, u64)>]) {
    for _ in 0..12 {
        let beside = objects.choose(random).copied().flatten().filter(|_| random.random_bool(0.3));
        let from =
            beside.map_or_else(|| maze::spot(random, index.tree().venue()), |object| object.0);
        let wanted = words(random, 3);
        let distance = |&(spot, own): &(Spot, u64)| {
            (own & wanted == wanted).then(|| index.tree().distance(from, spot))?
        };
        let exact: Vec<_> =
            objects.iter().map(|object| object.as_ref().and_then(distance)).collect();
        for k in [0, 1, 5, 32, 33, 10_000] {
            assert_ranking(&index.nearest(from, text(wanted), k), &exact, (k, f64::INFINITY), 0.0);
            for radius in [-1.0, 27.0, f64::INFINITY, f64::NAN] {
                let iterated =
                    Vec::from_iter(index.nearby(from, text(wanted)).within(radius).take(k));
                assert_eq!(index.nearest_within(from, text(wanted), k, radius), iterated);
            }
        }
        assert_ranking(&index.within(from, text(wanted), 27.0), &exact, (10_000, 27.0), 0.0);
        assert_eq!(index.nearest(from, text(wanted | 1 << WORDS), 5), []);
    }
}

proptest! {
    #![proptest_config(testkit::cases(60))]

    #[test]
    fn every_answer_is_exact_through_changes(seed: u64, is_vivid: bool) {
        let random = &mut testkit::random(seed);
        let tree = VipTree::builder(maze::venue(random)).vivid(is_vivid).build().unwrap();
        let mut spots: Vec<Spot> = (0..*[0, 10, 300].choose(random).unwrap()).map(|_| maze::spot(random, tree.venue())).collect();
        // One store, so that a room's own tree has several levels.
        let store = tree.venue().rooms().choose(random).unwrap();
        let shelf = |_| tree.locate(store.rings[0][0] + [(); 2].map(|()| random.random_range(0.0..maze::SIDE)).into(), store.level).ok();
        spots.extend((0..1500).filter_map(shelf));
        let mut objects: Vec<_> = spots.into_iter().map(|spot| Some((spot, words(random, 5)))).collect();
        let mut index = KpTree::builder(tree).build(objects.iter().flatten().map(|&(spot, bits)| (spot, text(bits)))).unwrap();
        check(random, &index, &objects);

        for change in 0..9 {
            let (spot, at) = (maze::spot(random, index.tree().venue()), random.random_range(0..objects.len()));
            let id = PoiId::new(at as u32);
            let outcome = objects[at].map(|_| ()).ok_or(KeywordError::UnknownPoi(id));
            match change % 3 {
                0 => {
                    let bits = words(random, 5);
                    prop_assert_eq!(index.add_poi(spot, text(bits)), Ok(PoiId::new(objects.len() as u32)));
                    objects.push(Some((spot, bits)));
                }
                1 => {
                    prop_assert_eq!(index.move_poi(id, spot), outcome);
                    objects[at] = objects[at].map(|object| (spot, object.1));
                }
                _ => {
                    prop_assert_eq!(index.remove_poi(id), outcome);
                    objects[at] = None;
                }
            }
            if let Some(door) = index.tree().venue().doors().map(|door| door.0).choose(random) {
                index.close_door(door).unwrap();
            }
            index.add_door(maze::new_door(random, index.tree().venue(), change)).unwrap();
        }
        check(random, &index, &objects);
        check(random, &stored_and_loaded(&index), &objects);
    }
}

#[test]
fn spellings_of_one_word_agree() {
    for [a, b] in [
        ["CAFÉ", "cafe\u{301}"],
        ["Straße", "STRASSE"],
        ["ẞ", "ss"],
        ["ΟΔΟΣ", "οδος"],
        ["ＭＩＬＫ ﬁg", "milk—fig!"],
        ["Кабинет №104", "кабинет no104"],
    ] {
        assert_eq!(Terms::from(a), Terms::from(b));
    }
    assert_ne!(Terms::from("año"), Terms::from("ano"));
    assert!(Terms::from("हिन्दी किताब").iter().eq(["हिन्दी", "किताब"]));
    assert!(Terms::exact(["C++", "New York"]).iter().eq(["C++", "New York"]));
}

#[test]
fn a_foreign_spot_is_named_and_changes_nothing() {
    let room = |id: &str, x: f64| Room::new(id, 0, [[[x, 0.0], [x + 5.0, 0.0], [x, 5.0]]]);
    let small = Venue::builder().room(room("a", 0.0));
    let [own, foreign] = [1.0, 11.0]
        .map(|x| small.clone().room(room("b", 10.0)).build().unwrap().locate([x, 1.0], 0).unwrap());
    let mut index = KpTree::builder(VipTree::builder(small.build().unwrap()).build().unwrap())
        .build([(own, "tea")])
        .unwrap();
    assert_eq!(
        index.add_pois([(own, "tea"), (foreign, "tea")]),
        Err(KeywordError::ForeignSpot(PoiId::new(2)))
    );
    assert_eq!(
        index.move_poi(PoiId::new(0), foreign),
        Err(KeywordError::ForeignSpot(PoiId::new(0)))
    );
    assert_eq!(
        (index.nearest(own, "tea", 9).len(), index.nearest(foreign, "tea", 9).len()),
        (1, 0)
    );
    assert_eq!(index.add_poi(own, ""), Ok(PoiId::new(1)));
}

#[test]
fn a_spot_of_a_venue_with_as_many_rooms_is_refused() {
    let shop = |side: f64| {
        let room = Room::new("shop", 0, [[[0.0, 0.0], [side, 0.0], [0.0, side]]]);
        VipTree::builder(Venue::builder().room(room).build().unwrap()).build().unwrap()
    };
    let own = shop(5.0).locate([1.0, 1.0], 0).unwrap();
    let located = shop(50.0).locate([30.0, 1.0], 0).unwrap();
    let mut index = KpTree::builder(shop(5.0)).build([(own, "tea")]).unwrap();
    for foreign in [located, stored_and_loaded(&located)] {
        assert_eq!(index.nearest(foreign, "tea", 1), []);
        assert_eq!(index.nearby(foreign, "").next(), None);
        assert_eq!(index.add_poi(foreign, "tea"), Err(KeywordError::ForeignSpot(PoiId::new(1))));
        let built = KpTree::builder(shop(5.0)).build([(foreign, "tea")]);
        assert_eq!(built.unwrap_err(), KeywordError::ForeignSpot(PoiId::new(0)));
    }
    assert_eq!(index.nearest(stored_and_loaded(&own), "tea", 9).len(), 1);
}

#[test]
fn it_serves_the_trait_and_survives_json() {
    for seed in 0..10 {
        let random = &mut testkit::random(seed);
        let tree = VipTree::builder(maze::venue(random)).build().unwrap();
        let spots: Vec<Spot> = (0..10).map(|_| maze::spot(random, tree.venue())).collect();
        let objects = spots.iter().map(|&spot| (spot, "tea"));
        let built = KpTree::builder(tree.clone()).build(objects).unwrap();

        let index = through_json(&built);
        assert_trait_agrees(&index, &spots, &spots, |from, to| tree.distance(from, to));
        let found = index.nearest(spots[0], "tea", 5);
        assert!(!found.is_empty() && found == built.nearest(spots[0], "tea", 5));
    }
}
