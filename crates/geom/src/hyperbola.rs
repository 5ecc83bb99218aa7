use crate::{Disc, Point2, Rect};

/// Branches of hyperbolas that share a focus. Each has a second focus and a *lead*, and beyond it lie
/// the points that are nearer to the second focus than to the shared one by more than the lead.
///
/// The tests are sound: rounding can make them say no, but never yes. Each says whether something is
/// wholly beyond one branch.
///
/// ```
/// use geom::{Disc, Hyperbolas, Point2};
///
/// let mut shadows = Hyperbolas::new(Point2::new(0.0, 0.0));
/// shadows.add(Point2::new(10.0, 0.0), 6.0);
/// assert!(shadows.hide_point(Point2::new(30.0, 20.0)));
/// assert!(!shadows.hide_disc(Disc::new([30.0, 20.0], 15.0)));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Hyperbolas {
    focus: Point2,
    /// With p and q from the shared focus, |p| − |p − q| > k squares to p·q − k|p| > (q² − k²)/2.
    /// These are q.x, q.y, k and the right side, four branches at a time for vector instructions.
    groups: Vec<[[f64; LANES]; 4]>,
    count: usize,
}

const LANES: usize = 4;
/// Far above the relative rounding of a test.
const MARGIN: f64 = 1e-13;

/// A point from the shared focus, and its distance.
type Probe = [f64; 3];

impl Hyperbolas {
    /// No branches yet.
    pub fn new(focus: Point2) -> Self {
        Self { focus, ..Self::default() }
    }

    /// Starts again at another focus, keeping the memory.
    pub fn reset(&mut self, focus: Point2) {
        self.groups.clear();
        self.focus = focus;
        self.count = 0;
    }

    /// Adds a branch. A negative lead counts as 0, so that what is beyond stays convex.
    pub fn add(&mut self, second_focus: Point2, lead: f64) {
        let [x, y, apart] = self.probe(second_focus);
        let lead = lead.max(0.0) + MARGIN * apart;
        if lead < apart {
            if self.count.is_multiple_of(LANES) {
                self.groups.push([[0.0; LANES]; 4]);
            }
            let least = ((apart - lead) * (apart + lead)) / 2.0 + MARGIN * apart * apart;
            for (row, value) in self.groups[self.count / LANES].iter_mut().zip([x, y, lead, least])
            {
                row[self.count % LANES] = value;
            }
            self.count += 1;
        }
    }

    /// Whether `point` is beyond a branch.
    #[inline]
    pub fn hide_point(&self, point: Point2) -> bool {
        let probe = self.probe(point);
        self.groups.iter().any(|group| is_any_positive(depths(group, probe)))
    }

    /// Whether all of `disc` is beyond a branch. It may say no to one that is barely beyond.
    pub fn hide_disc(&self, disc: Disc) -> bool {
        self.hide_rect(disc.bounds())
    }

    /// Whether all of `rect` is beyond a branch.
    #[inline]
    pub fn hide_rect(&self, Rect { min, max }: Rect) -> bool {
        let probe = |x, y| self.probe(Point2::new(x, y));
        let first = probe(min.x, min.y);
        let others = [probe(max.x, max.y), probe(min.x, max.y), probe(max.x, min.y)];
        self.groups.iter().any(|group| {
            let mut least = depths(group, first);
            is_any_positive(least) && {
                for corner in others {
                    let depth = depths(group, corner);
                    least = std::array::from_fn(|at| {
                        if depth[at] < least[at] { depth[at] } else { least[at] }
                    });
                }
                is_any_positive(least)
            }
        })
    }

    #[inline]
    fn probe(&self, point: Point2) -> Probe {
        let offset = point - self.focus;
        [offset.x, offset.y, offset.length()]
    }
}

#[inline]
fn depths([x, y, lead, least]: &[[f64; LANES]; 4], probe: Probe) -> [f64; LANES] {
    std::array::from_fn(|at| x[at] * probe[0] + y[at] * probe[1] - lead[at] * probe[2] - least[at])
}

#[inline]
fn is_any_positive(values: [f64; LANES]) -> bool {
    values.iter().fold(false, |any, &value| any | (value > 0.0))
}
