//! The groups that a best line may go straight to from each: after section 5.2 of the paper.
//!
//! Let a *core* be a disc inside a zone, with centre c. Crossing it saves s = 2r(1−α), so no best line
//! goes straight from p to q if the detour e = |pc| + |cq| − |pq| is under s. For one p, those q are
//! beyond a hyperbola. When p moves by a metre, √e changes by at most 1/√(2|pc|). So for every p within R
//! of a point that is D from c, it is enough that √e there is under √s − √2(√D − √(D−R)).

use geom::{Disc, Hyperbolas, Point2, Rect, Shape};

use crate::NONE;
use crate::plane::scan::{Visitor, scan};
use crate::zones::{Boxes, Pricing};

/// Where zones hide little, a list of this many is given up. It is then just [`NONE`], for all groups.
pub(super) const MOST_LINKS: usize = 192;

/// The disc inside a group whose crossing saves most.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::plane::preferred) struct Core {
    centre: Point2,
    saving: f64,
}

impl Core {
    pub(in crate::plane::preferred) fn of(pricing: Pricing, pieces: &[u32]) -> Self {
        let core = |&piece: &u32| {
            let Disc { centre, radius } = disc_inside(pricing.layout.shape(piece));
            Self { centre, saving: 2.0 * radius * (1.0 - pricing.alpha_of(piece)) }
        };
        pieces.iter().map(core).max_by(|a, b| a.saving.total_cmp(&b.saving)).unwrap_or_default()
    }
}

/// A large disc in a shape, though not the largest.
fn disc_inside(shape: &Shape) -> Disc {
    if let Shape::Disc(disc) = shape {
        return *disc;
    }
    let Rect { min, max } = shape.bounds();
    let level = (min.y + max.y) / 2.0;
    let mut widest = [0.5; 2];
    shape.stretches(Point2::new(min.x, level), Point2::new(max.x, level), |[start, end]| {
        if end - start > widest[1] - widest[0] {
            widest = [start, end];
        }
    });
    let centre = Point2::new(min.x + (max.x - min.x) * (widest[0] + widest[1]) / 2.0, level);
    let is_inside = shape.contains(centre);
    Disc::new(centre, if is_inside { shape.nearest_on_rim(centre).distance(centre) } else { 0.0 })
}

pub(in crate::plane::preferred) struct Linker<'a> {
    pub cores: &'a [Core],
    /// The group that looks, or [`NONE`], and the disc around it.
    pub own: u32,
    pub hull: Disc,
    pub shadows: &'a mut Hyperbolas,
    pub links: &'a mut Vec<u32>,
    pub room: usize,
}

impl Linker<'_> {
    /// Adds the links to the list.
    pub(in crate::plane::preferred) fn run(mut self, tree: &Boxes) {
        let centre = self.hull.centre;
        self.shadows.reset(centre);
        let start = self.links.len();
        scan(tree, centre, f64::INFINITY, &mut self);
        if self.room == 0 {
            self.links.truncate(start);
            self.links.push(NONE);
        }
    }
}

impl Visitor for Linker<'_> {
    fn is_hidden(&self, rect: Rect) -> bool {
        self.room == 0 || self.shadows.hide_rect(rect)
    }

    fn visit(&mut self, group: u32, rect: Rect) {
        if group == self.own || self.is_hidden(rect) {
            return;
        }
        self.links.push(group);
        self.room -= 1;
        let Core { centre, saving } = self.cores[group as usize];
        let apart = self.hull.centre.distance(centre);
        let nearest = apart - self.hull.radius;
        if nearest > 0.0 {
            let drift = 2.0_f64.sqrt() * self.hull.radius / (apart.sqrt() + nearest.sqrt());
            let root_of_detour = (saving.sqrt() - drift).max(0.0);
            self.shadows.add(centre, apart - root_of_detour * root_of_detour);
        }
    }
}
