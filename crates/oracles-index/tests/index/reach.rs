//! `Index::reach`, on every kind that has a surface.

use std::io::Cursor;

use oracles_index::graph::Point2;
use oracles_index::{Error, Index, Kind, OpenOptions, Spread};

use crate::{fixture, hills};

/// One is a POI, and the other is inside a face and no POI.
const PLACES: [&str; 2] = ["summit", "70,55"];

#[test]
fn every_stored_kind_with_a_surface_gives_the_exact_distances_on_its_grid() {
    let on_edges = ["search", "rc", "rc-a2p-smcon", "rc-a2p-smque", "rc-a2a", "ti", "ti-a2a"];
    for (exact, surface, kinds) in [
        (Kind::Search, "hills.tif", &on_edges[..]),
        (Kind::Geodesic, "hills.tif", &["geodesic", "up-a2a"]),
        // This one was updated before it was stored.
        (Kind::Geodesic, "hills_later.asc", &["up"]),
    ] {
        let builder = Index::builder(exact, fixture("inputs").join(surface));
        let exact = builder.pois(fixture("inputs/huts.csv")).build().unwrap().0;
        for kind in kinds {
            let index = Index::open(fixture(&format!("v1/{kind}.oracle"))).unwrap();
            let map = index.reach(PLACES, Spread::outward()).unwrap();
            let raster = map.raster().unwrap();
            let layout = raster.layout();
            assert_eq!((layout.columns(), layout.rows(), layout.spacing().x), (12, 10, 30.0));
            map.write_costs(Cursor::new(Vec::new()), &raster).unwrap();

            let mut compared = 0;
            for cell in 0..120 {
                let centre: Point2 = layout.centre(cell % 12, cell / 12);
                let node = raster.node(cell % 12, cell / 12);
                let Some(cost) = node.and_then(|node| map.reach().distance(node)) else { continue };
                let distances = PLACES.map(|from| exact.distance(from, centre).unwrap().unwrap());
                let (nearest, same) = map.nearest(centre).unwrap().unwrap();
                assert!(
                    (cost - distances[0].min(distances[1])).abs() < 1e-6,
                    "{kind}, cell {cell}"
                );
                assert!((cost - distances[nearest]).abs() < 1e-6 && same == cost);
                compared += 1;
            }
            assert!(compared > 100, "{kind}");
        }
    }
}

#[test]
fn kinds_without_a_surface_refuse() {
    for kind in ["up-compact", "in-path", "indoor", "zones"] {
        let index = Index::open(fixture(&format!("v1/{kind}.oracle"))).unwrap();
        assert!(matches!(index.prepare_reach(), Err(Error::Unsupported(_))), "{kind}");
        assert!(matches!(index.reach(["base"], Spread::inward()), Err(Error::Unsupported(_))));
    }
}

#[test]
fn bad_requests_name_what_is_wrong() {
    let index = hills(Kind::Rc);
    let refusal = |places: [&str; 2], spread| index.reach(places, spread).unwrap_err().to_string();
    assert!(refusal(["base", "lake"], Spread::outward()).starts_with("place 1: no POI"));
    assert!(refusal(PLACES, Spread::outward().within(f64::NAN)).starts_with("`within()`"));

    let map = index.reach(PLACES, Spread::outward().within(100.0)).unwrap();
    assert!(map.isochrones(&[50.0, 150.0]).unwrap_err().to_string().contains("stopped at 100"));
    assert!(map.isochrones(&[f64::NAN]).is_err() && map.isochrones(&[0.0]).is_err());

    // A place that only a reach takes is still no POI.
    let place = index.locate_for_reach(PLACES[1]).unwrap();
    assert!(index.distance(place, "base").unwrap_err().is_bad_place());
}

#[test]
fn a_search_that_would_not_fit_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let [input, pois, stored] =
        ["flat.asc", "pois.csv", "index"].map(|name| folder.path().join(name));
    let header = "ncols 300\nnrows 300\nxllcenter 0\nyllcenter 0\ncellsize 10\n";
    std::fs::write(&input, header.to_owned() + &"1\n".repeat(90_000)).unwrap();
    std::fs::write(&pois, "id,x,y\nhut,0,0\n").unwrap();
    Index::builder(Kind::Rc, input).pois(pois).build().unwrap().0.save(&stored).unwrap();

    let open = |bytes: u64| OpenOptions::new().max_memory(bytes).open(&stored).unwrap();
    let refusal = open(2 << 20).reach(["hut"], Spread::outward()).unwrap_err();
    assert!(matches!(refusal, Error::Memory { .. }), "{refusal}");
    assert!(open(4 << 20).reach(["hut"], Spread::outward()).is_ok());
}
