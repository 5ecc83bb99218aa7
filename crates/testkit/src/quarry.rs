//! A mesh that changes a little at a time.

use graph::{HeightGrid, Point2, Point3, PointCloud, Space, TriangleMesh, Units};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::Random;

const SPACING: f64 = 10.0;

/// Ground that is dug, heaped, levelled, closed and opened again in small patches.
#[derive(Clone, Debug)]
pub struct Quarry {
    width: f64,
    first: Vec<Point3>,
    vertices: Vec<Point3>,
    faces: Vec<[u32; 3]>,
    is_open: Vec<bool>,
    /// Where the last change was.
    centre: Point2,
}

impl Quarry {
    /// A grid or a scattered cloud of `side` squared points: flat, terraced, rolling or rough.
    pub fn new(random: &mut Random, side: usize) -> Self {
        let swell = *[0.0, 8.0, 40.0].choose(random).unwrap();
        let noise = *[0.0, 0.0, 1.0, 15.0].choose(random).unwrap();
        let is_terraced = random.random_bool(0.3);
        let height = |random: &mut Random, x: f64, y: f64| {
            let smooth = swell * (x * 0.4).sin() * (y * 0.3).cos() + noise * random.random::<f64>();
            if is_terraced { (smooth / 5.0).round() * 5.0 } else { smooth }
        };
        let cells = 0..side * side;
        let space: Space = if random.random_bool(0.6) {
            let heights = cells.map(|at| height(random, (at % side) as f64, (at / side) as f64));
            HeightGrid::new(side, side, SPACING, heights).unwrap().into()
        } else {
            let point = |_| {
                let [x, y] = [(); 2].map(|()| random.random_range(0.0..side as f64));
                Point3::new(SPACING * x, SPACING * y, height(random, x, y))
            };
            PointCloud::delaunay(Vec::from_iter(cells.map(point)), Units::METRES).unwrap().into()
        };
        let mesh = space.to_mesh().unwrap();
        Self {
            width: SPACING * side as f64,
            first: mesh.vertices().into(),
            vertices: mesh.vertices().into(),
            faces: mesh.faces().into(),
            is_open: vec![true; mesh.faces().len()],
            centre: mesh.vertices()[0].xy(),
        }
    }

    /// The same ground with one face in fifty on corners of its own, as in an unwelded file.
    #[must_use]
    pub fn unwelded(mut self) -> Self {
        for corner in self.faces.iter_mut().step_by(50).flatten() {
            self.first.push(self.first[*corner as usize]);
            *corner = self.first.len() as u32 - 1;
        }
        self.vertices.clone_from(&self.first);
        self
    }

    /// The open faces.
    pub fn mesh(&self) -> TriangleMesh {
        let open = self.faces.iter().zip(&self.is_open).filter(|(_, is_open)| **is_open);
        let faces: Vec<_> = open.map(|(&face, _)| face).collect();
        TriangleMesh::new(self.vertices.clone(), faces, Units::METRES).unwrap()
    }

    /// Moves to the next patch, which may be the last again or just beside it, and gives its radius.
    fn next_patch(&mut self, random: &mut Random) -> f64 {
        self.centre = match random.random_range(0..4) {
            0 => self.centre,
            1 => Point2::new((self.centre.x + 4.0 * SPACING) % self.width, self.centre.y),
            _ => self.first.choose(random).unwrap().xy(),
        };
        SPACING * random.random_range(0.8..3.5)
    }

    /// Changes the heights in one patch.
    pub fn dig(&mut self, random: &mut Random) {
        let radius = self.next_patch(random);
        let kind = random.random_range(0..5);
        let rise =
            random.random_range(-80.0..80.0) * *[1e-6, 0.05, 1.0, 1.0].choose(random).unwrap();
        let roughness = random.random_range(1.0..100.0);
        for (vertex, first) in self.vertices.iter_mut().zip(&self.first) {
            let share = 1.0 - vertex.xy().distance(self.centre) / radius;
            vertex.z = match kind {
                _ if share <= 0.0 => vertex.z,
                0 => 0.0,
                1 => first.z,
                // By position, so that vertices which coincide stay together.
                2 => vertex.z + rise * (roughness * (vertex.x + 1.7 * vertex.y)).sin(),
                _ => vertex.z + rise * share,
            };
        }
    }

    /// Digs, or closes all or some of the faces in one patch, or opens them again.
    pub fn change(&mut self, random: &mut Random) {
        let Some(&open_share) = [0.0, 0.5, 1.0, 1.0].get(random.random_range(0..8)) else {
            return self.dig(random);
        };
        let radius = self.next_patch(random);
        // The first face stays, so that there is always one.
        for (face, is_open) in self.faces.iter().zip(&mut self.is_open).skip(1) {
            if self.first[face[0] as usize].xy().distance(self.centre) < radius {
                *is_open = random.random_bool(open_share);
            }
        }
    }
}
