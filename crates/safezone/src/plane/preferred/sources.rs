//! The samples that a search goes on from, laid out so that the best for a point is quick to find.

use geom::{Disc, Point2};
use smallvec::SmallVec;

const LANES: usize = 4;
/// The low bits of an offer hold its source's position, so that the least offer names its source.
const POSITION: u32 = 127;

/// A sample, its point and its cost.
pub(super) type Source = (u32, Point2, f64);

pub(super) struct Sources<'a> {
    pub all: &'a [Source],
    /// A disc around them.
    pub hull: Disc,
    /// x and y from the hull's centre, and the cost above the least, all times `scale`. Single
    /// precision only chooses a source; its offer is then worked out in full.
    runs: SmallVec<[[[f32; LANES]; 3]; 16]>,
    scale: f64,
}

impl<'a> Sources<'a> {
    pub(super) fn new(all: &'a [Source], hull: Disc) -> Self {
        let scale = if hull.radius > 0.0 { hull.radius.recip() } else { 1.0 };
        let least = all.iter().map(|source| source.2).fold(f64::INFINITY, lesser);
        let mut runs = smallvec::smallvec![[[0.0; LANES], [0.0; LANES], [1e30; LANES]]; all.len().div_ceil(LANES)];
        for (at, &(_, point, cost)) in all.iter().enumerate() {
            let (run, offset): (&mut [[f32; LANES]; 3], _) =
                (&mut runs[at / LANES], point - hull.centre);
            for (row, value) in run.iter_mut().zip([offset.x, offset.y, cost - least]) {
                row[at % LANES] = (value * scale) as f32;
            }
        }
        Self { all, hull, runs, scale }
    }

    /// The source from which it is cheapest to go straight to `point`. There must be one.
    #[inline]
    pub(super) fn best_for(&self, point: Point2, alpha: f64) -> Source {
        let offset = (point - self.hull.centre) * self.scale;
        let x = offset.x as f32;
        let y = offset.y as f32;
        let alpha = alpha as f32;
        let mut least = [f32::MAX; LANES];
        let mut positions = [0, 1, 2, 3];
        for [xs, ys, costs] in &self.runs[..] {
            for lane in 0..LANES {
                let dx = xs[lane] - x;
                let dy = ys[lane] - y;
                // With 1 added, no offer is a subnormal number, which would be slow.
                let offer = 1.0 + costs[lane] + alpha * (dx * dx + dy * dy).sqrt();
                let named = f32::from_bits(offer.to_bits() & !POSITION | positions[lane]);
                least[lane] = lesser(least[lane], named);
                positions[lane] += LANES as u32;
            }
        }
        let position = least.into_iter().fold(f32::MAX, lesser).to_bits() & POSITION;
        *self.all.get(position as usize).unwrap_or(&self.all[0])
    }
}

/// One instruction, which `min` is not.
#[inline]
pub(super) fn lesser<T: PartialOrd>(a: T, b: T) -> T {
    if a < b { a } else { b }
}
