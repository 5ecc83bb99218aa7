//! A damaged file is read or refused by name, and never causes a panic.

use oracles_io::roads::Options;
use rand::RngExt;

use super::read_with;

const TABLES: [&str; 4] = [
    "u,v,oneway,length,geometry\n1,2,no,5,\"LINESTRING (0 0, 1 1, 2 0)\"\n\
     2,1,no,6,\"LINESTRING (2 0, 1 1, 0 0)\"\n2,2,F,0,\"MULTILINESTRING ((2 0, 3 3), (3 3, 2 0))\"\n",
    "source,target,reverse_cost,x1,y1,x2,y2,geom\n1,2,-1,0,0,1,1,\n2,3,4,1,1,2,2,LINESTRING EMPTY\n",
    "WKT\n\"SRID=4326;LINESTRING (0 0, 1 1, 0 0)\"\n\"LINESTRING (1 1, 1 1)\"\n",
    r#"{"features": [{"properties": {"u": 1, "v": 2, "w": 3},
        "geometry": {"type": "LineString", "coordinates": [[0, 0], [1, 1], [2, 0]]}}]}"#,
];
const MAPS: [&str; 2] = [
    "n1 v1 x0 y0\nn2 v1 Tbarrier=gate,maxheight=6'2\" x1 y0\nn3 x1 y1\nn4 x2 y2\n\
     w1 Thighway=road,maxspeed=DE:zone30 Nn1,n2,n3,n1\nw2 Troute=ferry,duration=PT1H Nn3,n4\n\
     w3 Thighway=road,oneway=-1 Nn4,n2,n1\nr1 Ttype=restriction,restriction=no_u_turn \
     Mw1@from,w2@via,w3@to\nr2 Ttype=restriction,restriction=only_left_turn,a=b Mw1@from,n2@via,w3@to",
    r#"{"elements": [{"type": "way", "id": 1, "nodes": [1, 2], "tags": {"highway": "road", "a": "b"},
        "geometry": [{"lon": 0, "lat": 0}, {"lon": 1, "lat": 0}]}]}"#,
];

#[test]
fn changed_bytes_cause_no_panic() {
    const BYTES: &[u8] = b"0123412341234-.,e \n\"()[]{}%nw\xc3";
    let mut random = testkit::random(1);
    let with_pois = Options::default().poi_tags(["a=*".parse().unwrap()]);
    for (samples, options) in [(&TABLES[..], Options::default()), (&MAPS[..], with_pois)] {
        for sample in samples {
            read_with(&[("damaged", sample.as_bytes())], &options).unwrap();
            for _ in 0..500 {
                let mut changed = sample.as_bytes().to_vec();
                for _ in 0..random.random_range(1..4) {
                    let start = random.random_range(0..changed.len());
                    let end = start + random.random_range(0..2);
                    changed.splice(start..end, [BYTES[random.random_range(0..BYTES.len())]]);
                }
                match read_with(&[("damaged", &changed)], &options) {
                    Ok(roads) => assert_runs_are_arcs(&roads.details),
                    Err(error) => assert!(error.contains("damaged"), "{error}"),
                }
            }
        }
    }
}

fn assert_runs_are_arcs(details: &oracles_io::roads::RoadDetails) {
    let steps = details.restrictions.iter().flat_map(|restriction| restriction.nodes().windows(2));
    for step in steps {
        assert!(details.network.graph().arc_length(step[0], step[1]).is_some());
    }
}
