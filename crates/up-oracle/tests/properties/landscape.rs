//! Terrain that changes at random.

use graph::{HeightGrid, Place, PoiId, TriangleMesh};
use rand::RngExt;
use ssad::{GeodesicSurface, GeodesicTargets, Geodesics};
use testkit::Random;

pub(crate) struct Landscape {
    side: usize,
    heights: Vec<Option<f64>>,
    first: Vec<Option<f64>>,
    /// Where the last change was.
    centre: [f64; 2],
}

impl Landscape {
    /// Flat, rolling or rough, in cells of 10 m.
    pub(crate) fn new(random: &mut Random, side: usize) -> Self {
        let (swell, noise) = (
            [0.0, 8.0, 40.0][random.random_range(0..3)],
            [0.0, 1.0, 15.0][random.random_range(0..3)],
        );
        let height = |cell: usize| {
            let [x, y] = [cell % side, cell / side].map(|at| at as f64);
            Some(swell * (x * 0.4).sin() * (y * 0.3).cos() + noise * random.random::<f64>())
        };
        let heights: Vec<_> = (0..side * side).map(height).collect();
        Self { side, first: heights.clone(), heights, centre: [0.0; 2] }
    }

    pub(crate) fn mesh(&self) -> TriangleMesh {
        let grid = HeightGrid::new(self.side, self.side, 10.0, self.heights.iter().copied());
        TriangleMesh::from_grid(&grid.unwrap()).unwrap()
    }

    /// Raises or removes hills, digs or fills holes, in one patch or several, perhaps just behind
    /// the last; or changes nothing, or everything.
    pub(crate) fn change(&mut self, random: &mut Random) {
        let side = self.side as f64;
        for _ in 0..[0, 1, 1, 1, 1, 4][random.random_range(0..6)] {
            self.centre = match random.random_range(0..3) {
                0 => self.centre,
                1 => [(self.centre[0] + 4.0) % side, self.centre[1]],
                _ => [(); 2].map(|()| random.random_range(0.0..side)),
            };
            let radius =
                if random.random_bool(0.1) { 2.0 * side } else { random.random_range(0.8..4.0) };
            let (kind, rise) = (random.random_range(0..7), random.random_range(-80.0..80.0));
            for (cell, height) in self.heights.iter_mut().enumerate() {
                let [x, y] = [cell % self.side, cell / self.side].map(|at| at as f64);
                let share = 1.0 - (x - self.centre[0]).hypot(y - self.centre[1]) / radius;
                *height = match kind {
                    _ if share <= 0.0 => *height,
                    0 => Some(0.0),
                    1 => self.first[cell],
                    // A corner stays, so that there is always a face.
                    2 if x + y > 2.0 => None,
                    3 => height.map(|height| height + rise * random.random::<f64>()),
                    _ => height.map(|height| height + rise * share),
                };
            }
        }
    }
}

/// The exact distance between each two places.
pub(crate) fn exact(mesh: &TriangleMesh, places: &[Option<Place>]) -> Vec<Vec<Option<f64>>> {
    let surface = GeodesicSurface::new(mesh);
    let all: Vec<_> =
        places.iter().map(|place| place.unwrap_or(graph::NodeId::new(0).into())).collect();
    let (targets, mut search) =
        (GeodesicTargets::new(&surface, &all).unwrap(), Geodesics::new(&surface));
    let row = |&from: &Option<Place>| {
        let mut sweep = search.sweep_from_all(from, Some(&targets));
        sweep.finish();
        (0..).zip(places).map(|(id, to)| to.and(sweep.target_distance(PoiId::new(id)))).collect()
    };
    places.iter().map(row).collect()
}
