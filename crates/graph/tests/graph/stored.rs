use graph::{GridLayout, HeightGrid, Space};
use proptest::proptest;
use rand::RngExt;
use testkit::spaces;

use crate::arcs;

proptest! {
    #![proptest_config(testkit::cases(150))]

    #[test]
    fn a_space_comes_back_the_same(seed: u64, is_directed: bool) {
        let random = &mut testkit::random(seed);
        let space =
            if is_directed { spaces::graph(random, 40, true).into() } else { spaces::undirected(random, 10) };
        let copy: Space = postcard::from_bytes(&postcard::to_stdvec(&space).unwrap()).unwrap();
        let copy = testkit::through_json(&copy);
        assert_eq!(arcs(&copy), arcs(&space));
        assert_eq!((copy.units(), copy.bounds()), (space.units(), space.bounds()));
        assert_eq!(copy.is_undirected(), space.is_undirected());
        for place in spaces::places(random, &space, 10) {
            assert_eq!(copy.position(place), space.position(place));
        }
    }

    #[test]
    fn damaged_bytes_are_refused_or_make_a_sound_space(seed: u64) {
        let random = &mut testkit::random(seed);
        let bytes = postcard::to_stdvec(&spaces::undirected(random, 4)).unwrap();
        for at in 0..bytes.len() {
            assert!(postcard::from_bytes::<Space>(&bytes[..at]).is_err());
            let mut damaged = bytes.clone();
            damaged[at] = [0, 1, 0x7f, 0xff, random.random()][random.random_range(0..5)];
            let Ok(space) = postcard::from_bytes::<Space>(&damaged) else { continue };
            for (from, to, length) in arcs(&space) {
                assert!(from != to && space.contains(to) && length >= 0.0 && length.is_finite());
                assert!(space.lower_bound(from.into(), to.into()).is_finite());
            }
            if let Ok(place) = space.snap_within([3.0, 4.0], f64::INFINITY) {
                assert!(space.position(place).unwrap().is_finite());
            }
        }
    }
}

#[test]
fn a_layout_cannot_claim_more_heights_than_are_stored() {
    let claimed = (0u8, GridLayout::new(700_000_000, 1, 1.0), 1f32.to_le_bytes().to_vec());
    assert!(postcard::from_bytes::<HeightGrid>(&postcard::to_stdvec(&claimed).unwrap()).is_err());
}
