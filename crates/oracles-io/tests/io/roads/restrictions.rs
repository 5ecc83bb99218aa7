//! Turn restrictions, on this map. Ways are `w`, and `w5` and `w6` run through their middle nodes.
//!
//! ```text
//!          4          8
//!          w3         w6
//! 1 --w1-- 2 -w2- 6 -w7- 3 --w8-- 7        w5 is 10, 1, 11 from south to north
//!          w4         w6
//!          5          9
//! ```

use oracles_io::roads::{Options, Profile, RoadFile};

use super::{assert_warns, number, read_as};

const NODES: &str = "n1 x0 y0\nn2 x0.001 y0\nn6 x0.002 y0\nn3 x0.003 y0\nn7 x0.004 y0\n\
                     n4 x0.001 y0.001\nn5 x0.001 y-0.001\nn8 x0.003 y0.001\nn9 x0.003 y-0.001\n\
                     n10 x0 y-0.001\nn11 x0 y0.001\n";
const WAYS: [&str; 8] =
    ["n1,n2", "n6,n2", "n2,n4", "n5,n2", "n10,n1,n11", "n8,n3,n9", "n6,n3", "n3,n7"];

/// `extra` gives one way another tag.
fn map(relations: &str, extra: (usize, &str), profile: Profile) -> RoadFile {
    let way = |(id, nodes): (usize, &str)| {
        let tag = if id == extra.0 { extra.1 } else { "" };
        format!("w{id} Thighway=residential,{tag} N{nodes}\n")
    };
    let ways: String = (1..).zip(WAYS).map(way).collect();
    read_as(&format!("{NODES}{ways}{relations}\n"), Options::default().profile(profile)).unwrap()
}

fn relation(value: &str, members: &str) -> String {
    format!("r1 Ttype=restriction,restriction={value} M{members}")
}

/// Such as `no 1 2 4`. Checks that each step is an arc.
fn runs(roads: &RoadFile) -> Vec<String> {
    let spell = |restriction: &oracles_io::graph::TurnRestriction| {
        let graph = roads.details.network.graph();
        let nodes = restriction.nodes();
        assert!(nodes.windows(2).all(|step| graph.arc_length(step[0], step[1]).is_some()));
        let numbers: String = nodes.iter().map(|&at| format!(" {}", number(roads, at))).collect();
        format!("{}{numbers}", if restriction.is_only_way() { "only" } else { "no" })
    };
    roads.details.restrictions.iter().map(spell).collect()
}

const PLAIN: (usize, &str) = (0, "");

#[test]
fn members_become_runs_of_nodes() {
    for (value, members, extra, expected) in [
        ("no_left_turn", "w1@from,n2@via,w3@to", PLAIN, &["no 1 2 4"][..]),
        ("only_straight_on", "w2@to,w1@from,n2@via", PLAIN, &["only 1 2 6"]),
        ("no_u_turn", "w1@from,n2@via,w1@to", PLAIN, &["no 1 2 1"]),
        ("no_entry", "w1@from,w4@from,n2@via,w3@to", PLAIN, &["no 1 2 4", "no 5 2 4"]),
        ("no_exit", "w1@from,n2@via,w3@to,w4@to", PLAIN, &["no 1 2 4", "no 1 2 5"]),
        ("no_straight_on", "w1@from,w7@via,w2@via,w8@to", PLAIN, &["no 1 2 6 3 7"]),
        ("only_right_turn", "w8@from,w2@via,w7@via,w3@to", PLAIN, &["only 7 3 6 2 4"]),
        // Ways that are not split.
        ("no_left_turn", "w7@from,n3@via,w6@to", PLAIN, &["no 6 3 8"]),
        ("no_right_turn", "w5@from,n1@via,w1@to", PLAIN, &["no 10 1 2"]),
        ("no_entry", "w7@from,n3@via,w6@to", (6, "oneway=yes"), &["no 6 3 9"]),
        // Turns that nobody could make.
        ("no_left_turn", "w1@from,n2@via,w3@to", (3, "oneway=-1"), &[]),
        ("no_left_turn", "w1@from,n2@via,w3@to", (3, "access=no"), &[]),
        ("only_left_turn", "w1@from,n2@via,w3@to", (1, "access=no"), &[]),
        ("no_straight_on", "w1@from,w7@via,w2@via,w8@to", (2, "oneway=yes"), &[]),
        ("no_u_turn", "w6@from,n3@via,w6@to", (6, "oneway=yes"), &[]),
        ("no_right_turn_on_red", "w1@from,n2@via,w4@to", PLAIN, &[]),
    ] {
        let roads = map(&relation(value, members), extra, Profile::Car);
        assert_eq!(runs(&roads), expected, "{value} {members}");
        assert_warns(&roads, &[]);
    }
}

#[test]
fn a_restriction_binds_the_vehicles_that_it_names() {
    // Whether it binds a car, a bicycle and a walker.
    for (tags, expected) in [
        ("type=restriction,restriction=no_left_turn", [1, 1, 0]),
        ("type=restriction,restriction=no_left_turn,except=bicycle", [1, 0, 0]),
        ("type=restriction,restriction=no_left_turn,except=psv;%20%motorcar", [0, 1, 0]),
        ("type=restriction,restriction=no_left_turn,except=taxi", [1, 1, 0]),
        ("type=restriction,restriction:motorcar=no_left_turn", [1, 0, 0]),
        ("type=restriction,restriction:vehicle=no_left_turn,except=bicycle", [1, 0, 0]),
        ("type=restriction,restriction:bicycle=no_left_turn", [0, 1, 0]),
        ("type=restriction,restriction:bicycle=give_way", [0, 0, 0]),
        ("type=restriction,restriction:foot=no_left_turn", [0, 0, 1]),
        ("type=restriction,restriction:hgv=no_left_turn", [0, 0, 0]),
        ("type=restriction,restriction:hgv:conditional=no_left_turn", [0, 0, 0]),
        ("type=restriction:hgv,restriction=no_left_turn", [0, 0, 0]),
        ("type=restriction:motorcar,restriction=no_left_turn", [1, 0, 0]),
        ("type=route,restriction=no_left_turn", [0, 0, 0]),
    ] {
        let counts = [Profile::Car, Profile::Bike, Profile::Foot].map(|profile| {
            let roads = map(&format!("r1 T{tags} Mw1@from,n2@via,w3@to"), PLAIN, profile);
            assert_warns(&roads, &[]);
            runs(&roads).len()
        });
        assert_eq!(counts, expected, "{tags}");
    }
}

#[test]
fn a_broken_relation_is_skipped_with_its_reason() {
    let conditional = "r1 Ttype=restriction,restriction:conditional=no_left_turn%20%%40%%20%Mo \
                       Mw1@from,n2@via,w3@to";
    for (relation, reason) in [
        (relation("no_left_turn", ""), "it has no `from` way"),
        (relation("no_left_turn", "w1@from,w3@to"), "it has no `via`"),
        (relation("no_left_turn", "w1@from,w4@from,n2@via,w3@to"), "it has several `from` ways"),
        (relation("no_left_turn", "w1@from,n2@via,w2@via,w3@to"), "its `via` is neither"),
        (relation("no_left_turn", "w1@from,n2@via,w99@to"), "the file has no road with id 99"),
        (relation("no_left_turn", "w1@from,n99@via,w3@to"), "its members do not join"),
        (relation("no_left_turn", "w1@from,w7@via,w8@to"), "its members do not join"),
        (relation("no_entry", "w7@from,n3@via,w6@to"), "its ways are not split"),
        (relation("only_right_turn", "w1@from,n2@via,w4@to"), "its only way on is closed"),
        (relation("no_dancing", "w1@from,n2@via,w3@to"), "the value \"no_dancing\" is unknown"),
        (conditional.into(), "it is conditional"),
    ] {
        let roads = map(&relation, (4, "oneway=yes"), Profile::Car);
        assert_eq!((runs(&roads).len(), roads.details.skipped_restrictions), (0, 1), "{relation}");
        assert_warns(&roads, &[&format!("1 turn restriction is skipped: relation 1 ({reason}")]);
    }
}

#[test]
fn many_broken_relations_make_one_warning() {
    let broken: String = (2..9).map(|id| format!("\nr{id} Ttype=restriction M")).collect();
    let sound = relation("no_left_turn", "w1@from,n2@via,w3@to");
    let roads = map(&(sound + &broken), PLAIN, Profile::Car);
    assert_eq!((runs(&roads).len(), roads.details.skipped_restrictions), (1, 7));
    assert_warns(&roads, &["7 turn restrictions are skipped: relation 2 ("]);
}
