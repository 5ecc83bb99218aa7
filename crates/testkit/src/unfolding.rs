//! Geodesics by brute force: unfold every strip of faces that a straight line can follow, and then
//! find the shortest chain of such lines.

use std::collections::{HashMap, HashSet};

use graph::{NodeId, Path, Place, Point2, Space, TriangleMesh};
use petgraph::unionfind::UnionFind;

/// The exact distance between each two of `places`, on a small mesh in metres whose faces all have
/// area and whose vertices all differ.
pub fn unfolded_distances(mesh: &TriangleMesh, places: &[Place]) -> Vec<Vec<Option<f64>>> {
    let vertices = (0..mesh.vertices().len() as u32).map(|vertex| NodeId::new(vertex).into());
    let sites: Vec<Place> = places.iter().copied().chain(vertices).collect();
    let mut unfolder = Unfolder { mesh, sites: sites.iter().map(|&s| support(mesh, s)).collect() };
    let mut table: Vec<Vec<f64>> = (0..sites.len()).map(|site| unfolder.look_from(site)).collect();
    for by in 0..sites.len() {
        let onward = table[by].clone();
        for row in &mut table {
            let leg = row[by];
            row.iter_mut().zip(&onward).for_each(|(best, rest)| *best = best.min(leg + rest));
        }
    }
    let row =
        |row: &Vec<f64>| row[..places.len()].iter().map(|&d| d.is_finite().then_some(d)).collect();
    table[..places.len()].iter().map(row).collect()
}

/// The vertices that a place is a mean of, with their weights.
fn support(mesh: &TriangleMesh, place: Place) -> Vec<(u32, f64)> {
    let Place::Face(point) = place else { return vec![(place.node().unwrap().get(), 1.0)] };
    let corners = mesh.faces()[point.face().index()].into_iter().zip(point.weights());
    corners.filter(|corner| corner.1 > 0.0).collect()
}

/// A face's corners, and where each lies in a plane whose origin is the viewer.
type Flat = [(u32, Point2); 3];

struct Unfolder<'a> {
    mesh: &'a TriangleMesh,
    sites: Vec<Vec<(u32, f64)>>,
}

impl Unfolder<'_> {
    fn locate(&self, site: usize, flat: Flat) -> Option<Point2> {
        self.sites[site].iter().try_fold(Point2::default(), |sum, &(vertex, weight)| {
            Some(sum + flat.iter().find(|corner| corner.0 == vertex)?.1 * weight)
        })
    }

    /// `apex`, to the right of the line between two corners.
    fn unfold(&self, [a, b]: [(u32, Point2); 2], apex: u32) -> (u32, Point2) {
        let [start, end, third] = [a.0, b.0, apex].map(|v| self.mesh.vertices()[v as usize]);
        let (edge, out, along) = (end - start, third - start, b.1 - a.1);
        let [x, y] = [edge.dot(out), edge.cross(out).length()].map(|part| part / edge.dot(edge));
        (apex, a.1 + along * x + Point2::new(along.y, -along.x) * y)
    }

    fn look_from(&mut self, site: usize) -> Vec<f64> {
        let apart = |other| if other == &self.sites[site] { 0.0 } else { f64::INFINITY };
        let mut seen: Vec<f64> = self.sites.iter().map(apart).collect();
        for (face, &[a, b, c]) in self.mesh.faces().iter().enumerate() {
            let length =
                self.mesh.vertices()[a as usize].distance(self.mesh.vertices()[b as usize]);
            let base = [(b, Point2::new(length, 0.0)), (a, Point2::default())];
            let flat = [base[1], base[0], self.unfold(base, c)];
            let Some(viewer) = self.locate(site, flat) else { continue };
            let flat = flat.map(|(vertex, point)| (vertex, point - viewer));
            self.note(flat, None, &mut seen);
            for edge in [0, 1, 2].map(|at| [flat[at], flat[(at + 1) % 3]]) {
                self.pass(edge, edge.map(|end| end.1), &mut vec![face], &mut seen);
            }
        }
        seen
    }

    fn note(&self, flat: Flat, beam: Option<[Point2; 2]>, seen: &mut [f64]) {
        for (site, best) in seen.iter_mut().enumerate() {
            let is_lit = |&point: &Point2| {
                beam.is_none_or(|[right, left]| sine(right, point).min(sine(point, left)) > -1e-9)
            };
            if let Some(point) = self.locate(site, flat).filter(is_lit) {
                *best = best.min(point.length());
            }
        }
    }

    /// Follows a beam, from its right edge to its left, over `edge` into every face not yet used.
    fn pass(
        &self,
        edge: [(u32, Point2); 2],
        beam: [Point2; 2],
        used: &mut Vec<usize>,
        seen: &mut [f64],
    ) {
        let right = if sine(beam[0], edge[0].1) > 0.0 { edge[0].1 } else { beam[0] };
        let left = if sine(edge[1].1, beam[1]) > 0.0 { edge[1].1 } else { beam[1] };
        if sine(right, left) < 1e-11 || sine(edge[0].1, edge[1].1) < 1e-11 {
            return;
        }
        for (face, corners) in self.mesh.faces().iter().enumerate() {
            if edge.iter().all(|end| corners.contains(&end.0)) && !used.contains(&face) {
                let apex = corners.iter().find(|&&v| v != edge[0].0 && v != edge[1].0).unwrap();
                let apex = self.unfold(edge, *apex);
                self.note([edge[0], apex, edge[1]], Some([right, left]), seen);
                used.push(face);
                self.pass([edge[0], apex], [right, left], used, seen);
                self.pass([apex, edge[1]], [right, left], used, seen);
                used.pop();
            }
        }
    }
}

fn sine(from: Point2, to: Point2) -> f64 {
    from.cross(to) / (from.length() * to.length()).max(f64::MIN_POSITIVE)
}

/// Checks paths across the faces of one mesh, which must be in metres.
pub struct PathChecker {
    mesh: TriangleMesh,
    /// One number for all the vertices that are at one position, or a hair's breadth from it.
    sites: Vec<u32>,
    faces_at: HashMap<u32, HashSet<usize>>,
}

impl PathChecker {
    /// Indexes the faces of `mesh`.
    pub fn new(mesh: &TriangleMesh) -> Self {
        let points = mesh.vertices();
        let (mut sites, mut first) = (UnionFind::new(points.len()), HashMap::new());
        for (vertex, &point) in (0..).zip(points) {
            let position = <[f64; 3]>::from(point).map(f64::to_bits);
            sites.union(vertex, *first.entry(position).or_insert(vertex));
        }
        for (a, b) in mesh.faces().iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]) {
            if points[a as usize].distance(points[b as usize]) < 1e-5 {
                sites.union(a, b);
            }
        }
        let (sites, mut faces_at) = (sites.into_labeling(), HashMap::<_, HashSet<_>>::new());
        for (corner, &vertex) in mesh.faces().as_flattened().iter().enumerate() {
            faces_at.entry(sites[vertex as usize]).or_default().insert(corner / 3);
        }
        Self { mesh: mesh.clone(), sites, faces_at }
    }

    /// Checks that `path` joins the two places, each step inside one face, and is `length` long.
    #[track_caller]
    pub fn check(&self, path: Option<Path>, ends: [Place; 2], length: Option<f64>) {
        crate::assert_within(path.as_ref().map(Path::length), length, 0.0);
        let Some(path) = path else { return };
        let (places, space) = (path.places(), Space::from(&self.mesh));
        assert_eq!([places[0], places[places.len() - 1]], ends);
        for step in places.windows(2) {
            let corners = step.iter().flat_map(|&place| support(&self.mesh, place));
            let corners = corners.map(|(vertex, _)| self.sites[vertex as usize]);
            let corners: Vec<_> = corners.collect();
            let holds = |face| corners.iter().all(|corner| self.faces_at[corner].contains(face));
            let stays = corners.iter().all(|&corner| corner == corners[0]);
            assert!(
                stays || self.faces_at[&corners[0]].iter().any(holds),
                "{step:?} is off the mesh"
            );
        }
        let points: Vec<_> = places.iter().map(|&place| space.position(place).unwrap()).collect();
        let sum: f64 = points.windows(2).map(|step| step[0].distance(step[1])).sum();
        let stated = path.length();
        assert!((sum - stated).abs() <= 5e-7 * stated + 1e-9, "{sum} long, not {stated}");
    }
}
