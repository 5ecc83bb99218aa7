//! Sorts a shape's rings into polygons. The format says only that holes wind the other way.

use graph::{Point2, Rect};

use crate::geometry::Line;

/// The most boxes and corners that are looked at to place the holes of one shape.
const MOST_STEPS: usize = 200_000_000;

struct Ring {
    corners: Line,
    bounds: Rect,
    /// Twice its area, and negative if it runs clockwise.
    area: f64,
}

/// Each polygon as its rings, the outer one first.
pub(super) fn polygons(rings: Vec<Line>) -> Result<Vec<Vec<Line>>, String> {
    let rings: Vec<Ring> = rings.into_iter().filter_map(Ring::new).collect();
    // Outer rings should run clockwise, but not every writer knows. The largest is surely one.
    let largest = rings.iter().max_by(|a, b| a.area.abs().total_cmp(&b.area.abs()));
    let is_clockwise = largest.is_some_and(|ring| ring.area < 0.0);
    let (outers, holes): (Vec<_>, Vec<_>) =
        rings.into_iter().partition(|ring| (ring.area < 0.0) == is_clockwise);

    let mut steps = outers.len().saturating_mul(holes.len());
    let mut owners = Vec::new();
    for hole in &holes {
        if steps > MOST_STEPS {
            return Err("the shape has too many rings to tell which holes are whose; \
                        `ogr2ogr -explodecollections` splits it"
                .into());
        }
        owners.push(owner(hole, &outers, &mut steps));
    }
    let mut polygons: Vec<_> = outers.into_iter().map(|outer| vec![outer.corners]).collect();
    for (hole, owner) in holes.into_iter().zip(owners) {
        match owner {
            Some(owner) => polygons[owner].push(hole.corners),
            None => polygons.push(vec![hole.corners]),
        }
    }
    Ok(polygons)
}

/// The smallest of `outers` that `hole` is in.
fn owner(hole: &Ring, outers: &[Ring], steps: &mut usize) -> Option<usize> {
    let Rect { min, max } = hole.bounds;
    let may_hold = |&at: &usize| outers[at].bounds.contains(min) && outers[at].bounds.contains(max);
    let mut around: Vec<usize> = (0..outers.len()).filter(may_hold).collect();
    if let [only] = around[..] {
        return Some(only);
    }
    around.sort_by(|&a, &b| outers[a].area.abs().total_cmp(&outers[b].area.abs()));
    // A hole may touch its outer ring at a corner, but not along a side.
    let probe = (hole.corners[0] + *hole.corners.iter().find(|&&it| it != hole.corners[0])?) * 0.5;
    around.into_iter().find(|&at| {
        *steps += outers[at].corners.len();
        outers[at].surrounds(probe)
    })
}

impl Ring {
    fn new(corners: Line) -> Option<Self> {
        let bounds = Rect::around(corners.iter().copied())?;
        let origin = corners[0];
        let area = corners.windows(2).map(|side| (side[0] - origin).cross(side[1] - origin)).sum();
        Some(Self { corners, bounds, area })
    }

    fn surrounds(&self, point: Point2) -> bool {
        let sides = self.corners.iter().zip(self.corners.iter().cycle().skip(1));
        let crossings = sides.filter(|&(&from, &to)| {
            let is_left = (to - from).cross(point - from) > 0.0;
            (from.y > point.y) != (to.y > point.y) && is_left == (to.y > from.y)
        });
        crossings.count() % 2 == 1
    }
}
