//! HyperEdges, sections 4.3 to 4.5 of the paper: the groups that are worth going straight to.
//!
//! 1. From a viewpoint, meet the zones' rims nearest first, through an R-tree.
//! 2. Report a rim unless its nearest point is hidden.
//! 3. Each rim that is met hides the points that are cheaper to reach through its zone. Those lie beyond a
//!    hyperbola, and a box that is wholly beyond one is skipped.
//!
//! A hidden point has a cheaper way, so the straight gap to it is on no best path. A least gap always ends
//! at a disc or at a polygon's outward corner, so those are the only viewpoints.
//!
//! Only a group's nearest point can end a least gap. Its other stubs matter just for their shadows, which
//! may be left out, so in a large group only some of them are met.

use geom::{Disc, Hyperbolas, Point2, Rect, Shape};
use rstar::ParentNode;
use smallvec::SmallVec;

use super::buried::remove_buried;
use super::groups::{Groups, Rim, Stub};
use crate::plane::scan::{Visitor, scan};
use crate::zones::{Layout, Leaf};

/// A cone is widened by this angle, for rounding.
const SLACK: f64 = 1e-7;
/// After this many shadows from large groups, one stub stands for each box of such a group.
const CLOSE_SHADOWS: usize = 16;
/// The same holds after this many boxes around the viewpoint, which are all met before any stub.
const CLOSE_BOXES: usize = 24;
/// After this many shadows, only a group's nearest stub so far casts one.
const MOST_SHADOWS: usize = 128;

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

    /// The discs and outward corners that are not buried. A single group has no gaps, and so gets none.
    pub(super) fn all(layout: &Layout, groups: &Groups) -> Vec<Self> {
        let mut all = Vec::new();
        for &piece in groups.outer.iter().filter(|_| groups.len() > 1) {
            match layout.shape(piece) {
                Shape::Disc(disc) => {
                    all.push(Self { disc: *disc, edges: None, piece: Some(piece) })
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
        let crowd = groups.outer.iter().copied().filter(|&piece| groups.is_crowded(piece));
        remove_buried(layout, &Vec::from_iter(crowd), &mut all, |view| {
            let piece =
                view.piece.filter(|&piece| view.edges.is_some() && groups.is_crowded(piece));
            Some((view.disc, piece?))
        });
        all
    }

    /// Reports stubs of other groups: at least each group's nearest, if that is within `limit` and
    /// not hidden.
    pub(super) fn look(
        &self,
        (layout, groups): (&Layout, &Groups),
        limit: f64,
        shadows: &mut Hyperbolas,
        report: impl FnMut(Sighting),
    ) {
        shadows.reset(self.disc.centre);
        let group = self.piece.map(|piece| groups.of(piece));
        let reaches = SmallVec::new();
        let mut look = Look {
            view: self,
            group,
            layout,
            groups,
            shadows,
            reaches,
            cast: 0,
            around: 0,
            report,
        };
        scan(&groups.tree, self.disc.centre, limit, &mut look);
    }
}

struct Look<'a, R> {
    view: &'a Viewpoint,
    group: Option<u32>,
    layout: &'a Layout,
    groups: &'a Groups,
    shadows: &'a mut Hyperbolas,
    /// The large groups that were met, each with the least distance to it so far.
    reaches: SmallVec<[(u32, f64); 8]>,
    /// How many stubs of large groups have cast shadows.
    cast: usize,
    /// How many boxes have held the viewpoint.
    around: usize,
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
    fn visit_whole(&mut self, node: &ParentNode<Leaf>, rect: Rect) -> bool {
        let centre = self.view.disc.centre;
        self.around += usize::from(rect.contains(centre));
        if self.cast < CLOSE_SHADOWS && self.around < CLOSE_BOXES {
            return false;
        }
        let floor = rect.nearest(centre).distance(centre);
        let stub = self.groups.stub_for(node).filter(|stub| self.is_surpassed(stub, floor));
        let Some(stub) = stub else { return false };
        if self.cast < MOST_SHADOWS {
            let nearest = stub.nearest(self.layout, centre);
            if !self.shadows.hide_point(nearest) {
                self.cast_shadow(stub, nearest);
            }
        }
        true
    }

    #[inline]
    fn visit(&mut self, leaf: u32, _: Rect) {
        let stub = &self.groups.stubs[leaf as usize];
        let Disc { centre, radius } = self.view.disc;
        let nearest = stub.nearest(self.layout, centre);
        let reach = centre.distance(nearest);
        let is_surpassed = self.is_surpassed(stub, reach);
        if stub.is_one_of_many && !is_surpassed {
            match self.reaches.iter_mut().find(|known| known.0 == stub.group) {
                Some(known) => known.1 = known.1.min(reach),
                None => self.reaches.push((stub.group, reach)),
            }
        }
        let is_spare = stub.is_one_of_many && is_surpassed && self.cast >= MOST_SHADOWS;
        if is_spare || self.shadows.hide_point(nearest) {
            return;
        }
        if !is_surpassed && self.admits(Rect { min: nearest, max: nearest }) {
            (self.report)(Sighting { stub: leaf, gap: (reach - radius).max(0.0) });
        }
        self.cast_shadow(stub, nearest);
    }
}

impl<R> Look<'_, R> {
    /// Whether a stub's group is the viewpoint's own, or is known to come nearer than `reach`.
    #[inline]
    fn is_surpassed(&self, stub: &Stub, reach: f64) -> bool {
        // Ties are all reported, since a gap between two discs is kept from only one of them.
        let is_nearer = |&(group, least): &(u32, f64)| {
            group == stub.group && least + self.layout.tolerance < reach
        };
        self.group == Some(stub.group)
            || (stub.is_one_of_many && self.reaches.iter().any(is_nearer))
    }

    /// Hides what is cheaper to reach through a stub, whose nearest point is given.
    #[inline]
    fn cast_shadow(&mut self, stub: &Stub, nearest: Point2) {
        let Disc { centre, radius } = self.view.disc;
        self.cast += usize::from(stub.is_one_of_many);
        // How far from the centre the stub is, as far as cost goes.
        let reach = if self.group == Some(stub.group) { radius } else { centre.distance(nearest) };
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
