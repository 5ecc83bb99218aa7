//! A tree of bounding boxes that is packed into one array, so that a stored map snaps at once.
//!
//! The items are ordered so that each eight in a row are close together, and so is each eight of
//! those. A *block* holds eight boxes side by side. The lowest level's are the items' own, and each
//! box of a higher level is round one block of the level below.

use geom::{Point2, Rect};

use crate::Array;
use crate::avoided::Overlap;

const FAN: usize = 8;
/// More levels than 2³² items need.
#[cfg(feature = "serde")]
const MOST_LEVELS: usize = 12;

/// The least `x`, least `y`, greatest `x` and greatest `y` of a box, measured from the origin.
type Sides = [f32; 4];
/// Each side of eight boxes.
type Block = [[f32; FAN]; 4];

const EMPTY: Sides = [f32::INFINITY, f32::INFINITY, f32::NEG_INFINITY, f32::NEG_INFINITY];

#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct BoxTree {
    origin: Point2,
    /// Where each level starts in `blocks`, from the lowest up. The last has one block.
    levels: Vec<usize>,
    blocks: Array<Block>,
}

/// A search for what is nearest to a point.
pub(super) trait Seeker {
    /// Items further than this many metres are of no use. It may only fall.
    fn reach(&self) -> f64;
    /// Looks at the item in this position.
    fn consider(&mut self, item: usize);
}

/// A point as the blocks are compared with it.
struct Probe {
    /// On each axis, the point lies between these.
    least: [f32; 2],
    greatest: [f32; 2],
    /// A little under the metres in a unit, to make up for rounding.
    scale: [f32; 2],
}

impl BoxTree {
    /// The tree, and the items in its order. `origin` should be near them.
    pub(super) fn new<T: Copy + Send>(
        origin: Point2,
        scale: [f64; 2],
        items: impl Iterator<Item = (Rect, T)>,
    ) -> (Self, Vec<T>) {
        let sides = |rect: Rect| {
            let [west, south] = [rect.min.x - origin.x, rect.min.y - origin.y].map(below);
            let [east, north] = [rect.max.x - origin.x, rect.max.y - origin.y].map(above);
            [west, south, east, north]
        };
        let mut items: Vec<(Sides, T)> = items.map(|(rect, item)| (sides(rect), item)).collect();
        gather(&mut items, scale.map(|metres| metres as f32));

        let mut level: Vec<Sides> = items.iter().map(|item| item.0).collect();
        let mut levels = Vec::new();
        let mut blocks = Vec::new();
        while !level.is_empty() && (levels.is_empty() || level.len() > 1) {
            levels.push(blocks.len());
            blocks.extend(level.chunks(FAN).map(side_by_side));
            level = level.chunks(FAN).map(|boxes| around(boxes.iter().copied())).collect();
        }
        let tree = Self { origin, levels, blocks: blocks.into() };
        (tree, items.into_iter().map(|item| item.1).collect())
    }

    /// Shows `seeker` every item whose box is within its reach, roughly the nearest first. `scale`
    /// has the metres in a unit of each axis.
    #[inline]
    pub(super) fn search(&self, point: Point2, scale: [f64; 2], seeker: &mut impl Seeker) {
        let offset = [point.x - self.origin.x, point.y - self.origin.y];
        let probe = Probe {
            least: offset.map(below),
            greatest: offset.map(above),
            scale: scale.map(|metres| (metres * (1.0 - 1e-5)) as f32),
        };
        if let Some(top) = self.levels.len().checked_sub(1) {
            self.descend(top, 0, &probe, seeker);
        }
    }

    fn descend(&self, level: usize, block: usize, probe: &Probe, seeker: &mut impl Seeker) {
        let Some(sides) = self.blocks.get(self.levels[level] + block) else { return };
        let mut keys = probe.keys(sides);
        loop {
            let key = keys.into_iter().min().unwrap_or(u32::MAX);
            let lane = key as usize % FAN;
            let square = f64::from(f32::from_bits(key - lane as u32));
            // An empty lane is infinitely far, and one that has been taken is not a number.
            if !(square.is_finite() && square <= seeker.reach().powi(2)) {
                return;
            }
            keys[lane] = u32::MAX;
            match level.checked_sub(1) {
                Some(lower) => self.descend(lower, FAN * block + lane, probe, seeker),
                None => seeker.consider(FAN * block + lane),
            }
        }
    }

    /// Visits every item whose box `classify` does not put outside. It is not asked about the boxes
    /// within one that is outside or inside.
    pub(super) fn overlapping(
        &self,
        classify: impl Fn(Rect) -> Overlap,
        mut visit: impl FnMut(usize, Overlap),
    ) {
        let top = self.levels.len().checked_sub(1);
        let mut waiting = Vec::from_iter(top.map(|level| (level, 0, Overlap::Unknown)));
        while let Some((level, block, around)) = waiting.pop() {
            let Some(sides) = self.blocks.get(self.levels[level] + block) else { continue };
            for lane in 0..FAN {
                let [west, south, east, north] = sides.each_ref().map(|side| f64::from(side[lane]));
                let min = self.origin + Point2::new(west, south);
                let max = self.origin + Point2::new(east, north);
                let is_filled = min.x <= max.x && min.y <= max.y;
                let overlap = match around {
                    _ if !is_filled => Overlap::Outside,
                    Overlap::Unknown => classify(Rect { min, max }),
                    known => known,
                };
                match level.checked_sub(1) {
                    _ if overlap == Overlap::Outside => {}
                    Some(lower) => waiting.push((lower, FAN * block + lane, overlap)),
                    None => visit(FAN * block + lane, overlap),
                }
            }
        }
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.blocks)
    }

    #[cfg(feature = "serde")]
    pub(super) fn is_sound(&self) -> bool {
        self.levels.len() <= MOST_LEVELS && self.levels.iter().all(|&at| at < self.blocks.len())
    }
}

impl Probe {
    /// For each box, the bits of a lower bound on its squared distance, with its lane in the lowest
    /// three. Such bits order as the numbers do, so one minimum finds both.
    #[inline(always)]
    fn keys(&self, sides: &Block) -> [u32; FAN] {
        let greater = |a: f32, b: f32| if a > b { a } else { b };
        std::array::from_fn(|lane| {
            let gap = |axis: usize| {
                let before = sides[axis][lane] - self.greatest[axis];
                let beyond = self.least[axis] - sides[axis + 2][lane];
                greater(greater(before, beyond), 0.0) * self.scale[axis]
            };
            let square = gap(0) * gap(0) + gap(1) * gap(1);
            square.to_bits() & !(FAN as u32 - 1) | lane as u32
        })
    }
}

#[inline]
fn below(value: f64) -> f32 {
    (value as f32).next_down()
}

#[inline]
fn above(value: f64) -> f32 {
    (value as f32).next_up()
}

fn around(boxes: impl Iterator<Item = Sides>) -> Sides {
    boxes.fold(EMPTY, |a, b| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])])
}

fn side_by_side(boxes: &[Sides]) -> Block {
    std::array::from_fn(|side| std::array::from_fn(|lane| boxes.get(lane).unwrap_or(&EMPTY)[side]))
}

/// Orders the items by halving them across their longer side, always between two whole subtrees.
fn gather<T: Send>(items: &mut [(Sides, T)], scale: [f32; 2]) {
    if items.len() <= FAN {
        return;
    }
    let subtree = FAN.pow((items.len() - 1).ilog(FAN));
    let middle = items.len().div_ceil(subtree) / 2 * subtree;
    let [west, south, east, north] = around(items.iter().map(|item| item.0));
    let axis = usize::from((north - south) * scale[1] > (east - west) * scale[0]);
    let centre = |item: &(Sides, T)| item.0[axis] + item.0[axis + 2];
    items.select_nth_unstable_by(middle, |a, b| centre(a).total_cmp(&centre(b)));
    let (left, right) = items.split_at_mut(middle);
    rayon::join(|| gather(left, scale), || gather(right, scale));
}
