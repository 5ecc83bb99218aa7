//! Marching triangles, on a mesh or a cloud seen from above.

use graph::{NodeId, Place, Point2, Rect, Space, TriangleMesh};
use ssad::Reach;

use super::rings::{Corner, Outline};

/// Rings are moved outward by this share of the surface's extent. The union rounds positions to a
/// few hundredths of that, and would otherwise leave out half of the vertices on the rim.
const OUTSET: f64 = 1e-7;
/// A point that no triangle has gets a square, which is this share of a typical edge across.
const SPECK: f64 = 0.02;

/// A surface as triangles in plan. Those that face down are turned over, so they may overlap.
pub(super) struct Triangles<'a> {
    reach: &'a Reach,
    corners: Vec<Corner>,
    /// Anticlockwise.
    faces: Vec<[u32; 3]>,
    /// The edges that have more faces on their left than on their right, once for each.
    rim: Vec<[u32; 2]>,
    /// The points that are in no face: on a wall, above another, or far from the rest.
    strays: Vec<u32>,
    /// The longer side of the surface, in its own coordinates.
    extent: f64,
}

impl<'a> Triangles<'a> {
    pub(super) fn new(reach: &'a Reach) -> Self {
        let ground = reach.space().ground();
        let corner = |node: NodeId| {
            let cost = reach.settled(node).unwrap_or(f64::INFINITY);
            Some(Corner { id: node.get(), position: position(ground, node.into())?, cost })
        };
        let corners: Vec<Corner> = ground.nodes().filter_map(corner).collect();
        let anticlockwise = |face: [u32; 3]| {
            let [a, b, c] = face.map(|corner| corners[corner as usize].position);
            let area = (b - a).cross(c - a);
            (area != 0.0).then_some(if area > 0.0 { face } else { [face[0], face[2], face[1]] })
        };
        let faces: Vec<[u32; 3]> = faces_of(ground).into_iter().filter_map(anticlockwise).collect();

        let mut is_used = vec![false; corners.len()];
        faces.as_flattened().iter().for_each(|&corner| is_used[corner as usize] = true);
        let strays = (0..corners.len() as u32).filter(|&at| !is_used[at as usize]).collect();
        let bounds = Rect::around(corners.iter().map(|corner| corner.position));
        let extent = bounds.map_or(0.0, |bounds| bounds.width().max(bounds.height()));
        Self { reach, rim: rim_of(&faces), corners, faces, strays, extent }
    }

    pub(super) fn rings_within(&self, cost: f64) -> Vec<Vec<Point2>> {
        let corner = |id: u32| self.corners[id as usize];
        let mut outline = Outline::new(cost);
        self.faces.iter().for_each(|face| outline.add_face(&face.map(corner)));
        self.rim.iter().for_each(|&[from, to]| outline.add_rim(corner(from), corner(to)));
        let strays = self.strays.iter().map(|&id| corner(id));
        let strays = strays.filter(|stray| outline.holds(stray.cost));
        let specks: Vec<_> = strays.map(|stray| self.speck(stray.position)).collect();

        let mut rings = outline.into_rings();
        rings.extend(self.reach.sources().iter().filter_map(|&source| self.around(source, cost)));
        let moved_out = rings.into_iter().map(|ring| outset(ring, OUTSET * self.extent));
        moved_out.chain(specks).collect()
    }

    fn speck(&self, centre: Point2) -> Vec<Point2> {
        let edge = self.extent / (self.corners.len() as f64).sqrt();
        let half = (SPECK / 2.0 * edge).max(1e-7);
        let signs = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
        signs.map(|sign| centre + Point2::from(sign) * half).into()
    }

    /// The part of a source's face that is within `cost` of it, which the corners alone would miss.
    fn around(&self, source: Place, cost: f64) -> Option<Vec<Point2>> {
        let ground = self.reach.space().ground();
        let centre = position(ground, source)?;
        let toward = |&(node, leg): &(NodeId, f64)| {
            centre + (self.corners[node.index()].position - centre) * (cost / leg).min(1.0)
        };
        let mut ring: Vec<Point2> = self.reach.space().anchors(source).iter().map(toward).collect();
        let &[a, b, c] = &*ring else { return None };
        if (b - a).cross(c - a) < 0.0 {
            ring.reverse();
        }
        (cost > 0.0).then_some(ring)
    }
}

/// On a surface that straddles the antimeridian, longitudes go on past 180°.
fn position(ground: &Space, place: Place) -> Option<Point2> {
    let mut point = ground.position(place)?.xy();
    if ground.units()?.is_lon_lat() && ground.bounds()?.width() > 180.0 && point.x < 0.0 {
        point.x += 360.0;
    }
    Some(point)
}

/// A cloud's are its Delaunay triangles, but for those across gaps that none of its edges could span.
fn faces_of(ground: &Space) -> Vec<[u32; 3]> {
    match ground {
        Space::Mesh(mesh) => mesh.faces().into(),
        Space::Cloud(cloud) => {
            // Points on one line have no triangles.
            let Ok(mesh) = TriangleMesh::from_cloud(cloud) else { return Vec::new() };
            let longest = cloud.graph().arcs().map(|(_, _, length)| length).fold(0.0, f64::max);
            let is_spanned = |face: &[u32; 3]| {
                let [a, b, c] = face.map(|corner| mesh.metric_vertices()[corner as usize].xy());
                a.distance(b).max(b.distance(c)).max(c.distance(a)) <= 2.0 * longest
            };
            mesh.faces().iter().copied().filter(is_spanned).collect()
        }
        _ => Vec::new(),
    }
}

fn rim_of(faces: &[[u32; 3]]) -> Vec<[u32; 2]> {
    let edge = |&[from, to]: &[u32; 2]| (from.min(to), from.max(to));
    let mut sides: Vec<[u32; 2]> =
        faces.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).collect();
    sides.sort_unstable_by_key(edge);
    let mut rim = Vec::new();
    for sides in sides.chunk_by(|a, b| edge(a) == edge(b)) {
        let (low, high) = edge(&sides[0]);
        let upward = sides.iter().filter(|side| side[0] == low).count();
        let downward = sides.len() - upward;
        let side = if upward > downward { [low, high] } else { [high, low] };
        rim.extend(std::iter::repeat_n(side, upward.abs_diff(downward)));
    }
    rim
}

/// Moves each corner of a ring to its right, along the bisector.
fn outset(mut ring: Vec<Point2>, distance: f64) -> Vec<Point2> {
    ring.dedup();
    let direction = |step: Point2| step * step.length().max(f64::MIN_POSITIVE).recip();
    let moved = |at: usize| {
        let here = ring[at];
        let arriving = direction(here - ring[(at + ring.len() - 1) % ring.len()]);
        let leaving = direction(ring[(at + 1) % ring.len()] - here);
        let onward = direction(arriving + leaving);
        here + Point2::new(onward.y, -onward.x) * distance
    };
    (0..ring.len()).map(moved).collect()
}
