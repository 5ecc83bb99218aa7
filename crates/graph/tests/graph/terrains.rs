//! Terrain that is surveyed again, under limits.

use graph::{
    Barrier, FaceId, Fit, GridLayout, GroundLimits, HeightGrid, Sampling, Space, Terrain,
    TerrainError, TriangleMesh, Units,
};

fn grid(side: usize, height: impl Fn(usize, usize) -> Option<f64>) -> HeightGrid {
    let heights = (0..side * side).map(|cell| height(cell % side, cell / side));
    HeightGrid::new(side, side, 10.0, heights).unwrap()
}

/// One height around a position.
fn spot([x, y]: [f64; 2], height: f64) -> HeightGrid {
    let layout = GridLayout::new(2, 2, 2.0).with_north_west([x - 1.0, y + 1.0]);
    HeightGrid::with_layout(layout, [height; 4]).unwrap()
}

fn after(terrain: &Terrain, survey: &HeightGrid) -> Terrain {
    terrain.resurvey(survey, &Sampling::new()).unwrap().0
}

#[test]
fn faces_open_again_in_their_old_order() {
    let plain = TriangleMesh::from_grid(&grid(7, |_, _| Some(0.0))).unwrap();
    let shuffled: Vec<_> = (0..72).map(|face| plain.faces()[face * 29 % 72]).collect();
    let mesh = TriangleMesh::new(plain.vertices(), &*shuffled, Units::METRES).unwrap();
    let level = Terrain::new(&mesh).unwrap().within(GroundLimits::new().max_slope(30.0)).unwrap();
    let pitted = after(&after(&level, &spot([20.0, 20.0], -9.0)), &spot([50.0, 40.0], -9.0));
    assert_eq!(pitted.closures().len(), 12);

    let [open, whole] = [pitted.mesh().clone(), pitted.whole().unwrap()].map(Space::from);
    for face in (0..60).map(FaceId::new) {
        let place = pitted.mesh().place(face, [0.2, 0.3, 0.5]).unwrap();
        assert_eq!(whole.position(pitted.closures().place_on_whole(place)), open.position(place));
    }
    let filled = after(&after(&pitted, &spot([20.0, 20.0], 0.0)), &spot([50.0, 40.0], 0.0));
    assert_eq!(filled.mesh().faces(), shuffled);
    assert_eq!(pitted.within(GroundLimits::new()).unwrap().mesh().faces(), shuffled);
}

#[test]
fn a_patch_fills_a_hole_and_joins_a_lone_cell_to_the_rest() {
    let is_moat = |x: usize, y: usize| x.abs_diff(3).max(y.abs_diff(3)) == 1;
    let moated = Terrain::new(grid(7, |x, y| (!is_moat(x, y)).then_some(x as f64))).unwrap();
    let moat = grid(7, |x, y| is_moat(x, y).then_some(x as f64));
    let (filled, surveyed) = moated.resurvey(&moat, &Sampling::new().patch(true)).unwrap();
    assert_eq!((surveyed.fit, surveyed.covered, surveyed.moved), (Fit::Sampled, 8, 8));
    let whole = TriangleMesh::from_grid(&grid(7, |x, _| Some(x as f64))).unwrap();
    assert_eq!(
        (filled.mesh().vertices(), filled.mesh().faces()),
        (whole.vertices(), whole.faces())
    );
}

#[test]
fn ground_as_steep_as_the_limit_is_open() {
    let ramp = Terrain::new(grid(4, |x, _| Some(10.0 * x as f64))).unwrap();
    let within = |degrees: f64| ramp.within(GroundLimits::new().max_slope(degrees));
    assert!(within(45.0).unwrap().closures().is_empty());
    assert_eq!(within(44.99).err(), Some(TerrainError::NothingOpen));
    assert!(matches!(within(f64::NAN), Err(TerrainError::Limits(_))));
}

#[test]
fn a_barrier_closes_every_face_that_it_touches() {
    let plain = Terrain::new(grid(7, |_, _| Some(0.0))).unwrap();
    let closed = |line: [[f64; 2]; 2]| {
        plain.within(GroundLimits::new().avoid([Barrier::line(line)])).unwrap().closures().len()
    };
    assert_eq!(closed([[21.0, 22.0], [22.0, 21.0]]), 1);
    assert_eq!(closed([[30.0, 30.0], [31.0, 31.0]]), 6);
    assert_eq!(closed([[25.0, -9.0], [25.0, 99.0]]), 12);
}

#[test]
fn closures_of_another_mesh_are_refused() {
    let pit = grid(7, |x, y| Some(if (x, y) == (5, 5) { -30.0 } else { 0.0 }));
    let terrain = Terrain::new(&pit).unwrap().within(GroundLimits::new().max_slope(30.0)).unwrap();
    let small = TriangleMesh::from_grid(&grid(3, |_, _| Some(0.0))).unwrap();
    assert!(Terrain::try_from((small, terrain.closures().clone())).is_err());
}
