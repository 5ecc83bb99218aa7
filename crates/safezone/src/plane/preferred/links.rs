//! The patches that are worth going straight to, by hyperbolas that allow for α: after section 5.2 of the
//! paper. The hyperbolas rest on a small-angle estimate, so unlike those of safe zones they prove nothing.

use geom::{Disc, Hyperbolas, Rect};

use super::samples::Patch;
use crate::plane::scan::{Visitor, scan};
use crate::zones::{Boxes, Pricing};

/// Going by a distant patch that is within this angle of the way adds at most 0.1%, so it hides that
/// much however little it saves. This bounds the links as α nears 1.
const LEAST_ANGLE: f64 = 0.045;
/// A patch is distant from this many radii of the one that looks.
const DISTANT: f64 = 15.0;

pub(super) struct Linker<'a> {
    pub pricing: Pricing<'a>,
    pub patches: &'a [Patch],
    /// The patch that looks, if it is one, and the disc around it.
    pub own: u32,
    pub hull: Disc,
    pub shadows: &'a mut Hyperbolas,
    pub links: &'a mut Vec<u32>,
}

impl Linker<'_> {
    pub(super) fn run(mut self, tree: &Boxes) {
        let centre = self.hull.centre;
        self.shadows.reset(centre);
        scan(tree, centre, f64::INFINITY, &mut self);
    }
}

impl Visitor for Linker<'_> {
    fn is_hidden(&self, rect: Rect) -> bool {
        self.shadows.hide_rect(rect)
    }

    fn visit(&mut self, leaf: u32, rect: Rect) {
        if leaf == self.own || self.is_hidden(rect) {
            return;
        }
        self.links.push(leaf);
        let hull = self.hull;
        let Patch { core, piece, .. } = self.patches[leaf as usize];
        let apart = hull.centre.distance(core.centre);
        if apart > hull.radius + core.radius {
            // Bending by an angle θ at the core's centre adds apart·θ²/2, and up to radius·θ more from
            // the far side of our own patch. The shadow is the angle at which that equals the saving.
            let saving = 2.0 * core.radius * (1.0 - self.pricing.alpha_of(piece));
            let mut angle =
                ((hull.radius.powi(2) + 2.0 * apart * saving).sqrt() - hull.radius) / apart;
            if apart > DISTANT * hull.radius {
                angle = angle.max(LEAST_ANGLE);
            }
            self.shadows.add(core.centre, apart * (1.0 - angle * angle / 2.0));
        }
    }
}
