/// Nodes far beyond the front, in radix buckets: by the highest bit in which a distance differs
/// from the last one taken out. However tall the cliffs, an entry moves at most 64 times.
///
/// Distances are non-negative, and none that is put in is below one that was taken out.
#[derive(Clone, Debug)]
pub(super) struct Parked {
    buckets: [Vec<(u64, u32)>; 64],
    /// A bit for each bucket that holds something.
    occupied: u64,
    last: u64,
    least: u64,
}

const NOTHING: u64 = f64::INFINITY.to_bits();

impl Default for Parked {
    fn default() -> Self {
        Self { buckets: std::array::from_fn(|_| Vec::new()), occupied: 0, last: 0, least: NOTHING }
    }
}

impl Parked {
    /// The least distance, or infinity.
    pub(super) fn least(&self) -> f64 {
        f64::from_bits(self.least)
    }

    /// Each node with the distance that it was parked at, in no order.
    #[inline]
    pub(super) fn iter(&self) -> impl Iterator<Item = (u32, f64)> + '_ {
        self.buckets.iter().flatten().map(|&(key, node)| (node, f64::from_bits(key)))
    }

    pub(super) fn push(&mut self, distance: f64, node: u32) {
        self.least = self.least.min(distance.to_bits());
        self.file(distance.to_bits(), node);
    }

    fn file(&mut self, key: u64, node: u32) {
        debug_assert!(key >= self.last);
        let bucket = 64 - (key ^ self.last).leading_zeros();
        self.buckets[bucket as usize].push((key, node));
        self.occupied |= 1 << bucket;
    }

    /// Takes out the nearest node, if it is nearer than `limit`.
    #[inline]
    pub(super) fn pop_below(&mut self, limit: f64) -> Option<(f64, u32)> {
        if self.least() < limit { self.pop() } else { None }
    }

    fn pop(&mut self) -> Option<(f64, u32)> {
        let first = self.occupied.trailing_zeros() as usize;
        if first > 0 {
            self.last = self.least;
            self.occupied &= !(1 << first);
            let mut entries = std::mem::take(&mut self.buckets[first]);
            entries.drain(..).for_each(|(key, node)| self.file(key, node));
            self.buckets[first] = entries;
        }
        let (key, node) = self.buckets[0].pop()?;
        if self.buckets[0].is_empty() {
            self.occupied &= !1;
            let next = self.buckets.get(self.occupied.trailing_zeros() as usize);
            self.least = next.into_iter().flatten().map(|entry| entry.0).fold(NOTHING, u64::min);
        }
        Some((f64::from_bits(key), node))
    }

    /// Empties the buckets, after which any distance may be put in.
    pub(super) fn drain_into(&mut self, nodes: &mut Vec<u32>) {
        while self.occupied != 0 {
            let bucket = &mut self.buckets[self.occupied.trailing_zeros() as usize];
            nodes.extend(bucket.drain(..).map(|entry| entry.1));
            self.occupied &= self.occupied - 1;
        }
        self.last = 0;
        self.least = NOTHING;
    }
}
