//! HyperEdges, sections 4.3 to 4.5 of the paper: the groups that are worth going straight to.
//!
//! 1. From a viewpoint, meet the zones' rims nearest first, through an R-tree.
//! 2. Report a rim unless its nearest point is hidden.
//! 3. Each rim that is met hides the points that are cheaper to reach through its zone. Those lie beyond a
//!    hyperbola, and a box that is wholly beyond one is skipped.
//!
//! A hidden point has a cheaper way, so the straight gap to it is on no best path. A least gap always ends
//! at a disc or at a polygon's outward corner, so those are the only viewpoints.

use geom::{Disc, Hyperbolas, Point2, Rect, Shape};

use super::groups::{Groups, Rim, Stub};
use crate::plane::scan::{Visitor, scan};
use crate::zones::Layout;

/// A cone is widened by this angle, for rounding.
const SLACK: f64 = 1e-7;

#[derive(Clone, Copy, Debug)]
pub(super) struct Viewpoint {
    /// A corner, or the end of a query, has no radius.
    pub disc: Disc,
    /// A corner's two edges, as unit vectors from it. A gap that ends there leans toward neither.
    pub edges: Option<[Point2; 2]>,
    pub piece: Option<u32>,
}

/// A stub that can be seen from a viewpoint.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sighting {
    pub stub: u32,
    pub gap: f64,
}

impl Viewpoint {
    pub(super) fn at(point: Point2) -> Self {
        Self { disc: Disc::new(point, 0.0), edges: None, piece: None }
    }

    pub(super) fn all(layout: &Layout) -> Vec<Self> {
        let mut all = Vec::new();
        for piece in layout.tree.iter().map(|leaf| leaf.data) {
            match layout.shape(piece) {
                Shape::Disc(disc) => {
                    let covers = |other: u32| match layout.shape(other) {
                        Shape::Disc(outer) if outer == disc => other < piece,
                        Shape::Disc(outer) => {
                            outer.centre.distance(disc.centre) + disc.radius < outer.radius
                        }
                        Shape::Polygon(_) => false,
                    };
                    if !layout.pieces_in(Rect { min: disc.centre, max: disc.centre }).any(covers) {
                        all.push(Self { disc: *disc, edges: None, piece: Some(piece) });
                    }
                }
                Shape::Polygon(polygon) => {
                    for ring in polygon.rings() {
                        for (&[before, corner], &[_, after]) in
                            ring.iter().zip(ring.iter().cycle().skip(1))
                        {
                            let [back, on] = [before, after]
                                .map(|end| (end - corner) * end.distance(corner).recip());
                            if on.cross(back) > -SLACK {
                                all.push(Self {
                                    edges: Some([back, on]),
                                    piece: Some(piece),
                                    ..Self::at(corner)
                                });
                            }
                        }
                    }
                }
            }
        }
        all
    }

    /// Reports the stubs of other groups whose nearest point is within `limit` and not hidden.
    pub(super) fn look(
        &self,
        (layout, groups): (&Layout, &Groups),
        limit: f64,
        shadows: &mut Hyperbolas,
        report: impl FnMut(Sighting),
    ) {
        shadows.reset(self.disc.centre);
        let group = self.piece.map(|piece| groups.of(piece));
        let mut look = Look { view: self, group, layout, stubs: &groups.stubs, shadows, report };
        scan(&groups.tree, self.disc.centre, limit, &mut look);
    }
}

struct Look<'a, R> {
    view: &'a Viewpoint,
    group: Option<u32>,
    layout: &'a Layout,
    stubs: &'a [Stub],
    shadows: &'a mut Hyperbolas,
    report: R,
}

impl<R: FnMut(Sighting)> Visitor for Look<'_, R> {
    #[inline]
    fn admits(&self, rect: Rect) -> bool {
        let Some([back, on]) = self.view.edges else { return true };
        let offset = rect.centre() - self.view.disc.centre;
        let half = (rect.max - rect.min) * 0.5;
        let slack =
            SLACK * (offset.x.abs() + offset.y.abs() + half.x + half.y) + self.layout.tolerance;
        // The third side shuts the polygon's own side of a nearly straight corner.
        let inward = Point2::new(back.y - on.y, on.x - back.x);
        [back, on, inward].iter().fold(true, |all, side| {
            all & (side.dot(offset) - side.x.abs() * half.x - side.y.abs() * half.y <= slack)
        })
    }

    #[inline]
    fn is_hidden(&self, rect: Rect) -> bool {
        self.shadows.hide_rect(rect)
    }

    #[inline]
    fn visit(&mut self, leaf: u32, _: Rect) {
        let stub = &self.stubs[leaf as usize];
        let Disc { centre, radius } = self.view.disc;
        let nearest = stub.nearest(self.layout, centre);
        if self.shadows.hide_point(nearest) {
            return;
        }
        let is_own = self.group == Some(stub.group);
        // How far from the centre the stub is, as far as cost goes.
        let reach = if is_own { radius } else { centre.distance(nearest) };
        if !is_own && self.admits(Rect { min: nearest, max: nearest }) {
            (self.report)(Sighting { stub: leaf, gap: (reach - radius).max(0.0) });
        }
        let reach = reach + self.layout.tolerance;
        if let Rim::Circle(disc) = stub.rim {
            return self.shadows.add(disc.centre, reach - disc.radius);
        }
        // Any corner would be sound. The farthest hides most, and the two sides hide what it does not.
        let corners = stub.edges(self.layout).iter().map(|edge| edge[1]);
        let mut picks = [(0.0, nearest); 3];
        for corner in corners {
            let way = corner - centre;
            let aside = (nearest - centre).cross(corner - centre);
            for (pick, score) in picks.iter_mut().zip([way.dot(way), aside, -aside]) {
                if score > pick.0 {
                    *pick = (score, corner);
                }
            }
        }
        let [far, left, right] = picks.map(|pick| pick.1);
        self.shadows.add(far, reach);
        for side in [left, right] {
            // The shadow of a distant stub is far wider than the stub.
            if side != far && 8.0 * side.distance(far) > reach {
                self.shadows.add(side, reach);
            }
        }
    }
}
