//! One node's cells of a [`LeaderTable`](super::LeaderTable), and the bounds that two such rows give.
//! Each bound is one pass of vector instructions, and every rounding is to the safe side.

/// Takes back a distance's rounding up, and that of the subtraction that follows.
const ROUNDED_DOWN: f32 = 1.0 - 4.0 * f32::EPSILON;

/// By layer.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    /// Rounded up. Infinite where no leader is in reach.
    pub(super) distances: &'a [f32],
    /// Positions in each layer's list of leaders.
    pub(super) owners: &'a [u16],
}

impl Row<'_> {
    #[inline]
    pub(super) fn layers(self, layers: std::ops::Range<usize>) -> Self {
        Self { distances: &self.distances[layers.clone()], owners: &self.owners[layers] }
    }

    /// The most by which two rows' distances differ in any layer.
    #[inline]
    pub(super) fn widest_gap(self, other: Self) -> f64 {
        let gap = |(&a, &b): (&f32, &f32)| {
            if a > b { a * ROUNDED_DOWN - b } else { b * ROUNDED_DOWN - a }
        };
        greatest(self.distances.iter().zip(other.distances).map(gap))
    }

    /// The most by which this row's distance is above the other's in any layer, or zero.
    #[inline]
    pub(super) fn excess_over(self, other: Self) -> f64 {
        greatest(self.distances.iter().zip(other.distances).map(|(&a, &b)| a * ROUNDED_DOWN - b))
    }

    /// The bits of each layer's length through a shared leader, or of infinity.
    #[inline]
    fn lengths_through_leaders(self, other: Self) -> impl Iterator<Item = i32> {
        let legs = self.distances.iter().zip(other.distances);
        let owners = self.owners.iter().zip(other.owners);
        legs.zip(owners).map(|((first, last), (ours, theirs))| {
            let length = if ours == theirs { first + last } else { f32::INFINITY };
            length.to_bits() as i32
        })
    }

    /// The length of the best path through a leader that two rows share, or infinity.
    #[inline]
    pub(super) fn through_shared_leader(self, other: Self) -> f64 {
        let best =
            self.lengths_through_leaders(other).fold(f32::INFINITY.to_bits() as i32, i32::min);
        // The sum may have been rounded down.
        f64::from(f32::from_bits(best as u32).next_up())
    }

    /// The layer of that path, if there is one.
    pub(super) fn shared_layer(self, other: Self) -> Option<usize> {
        let lengths = self.lengths_through_leaders(other).enumerate();
        let (layer, bits) = lengths.min_by_key(|&(_, bits)| bits)?;
        f32::from_bits(bits as u32).is_finite().then_some(layer)
    }
}

/// Zero if none is positive.
#[inline]
fn greatest(gaps: impl Iterator<Item = f32>) -> f64 {
    // Two rows that reach no leader give NaN, which fails this test and so bounds nothing.
    let bits = gaps.map(|gap| if gap > f32::MIN_POSITIVE { gap.to_bits() as i32 } else { 0 });
    // Positive floats order as their bits do, and a maximum of integers vectorises.
    f64::from(f32::from_bits(bits.fold(0, i32::max) as u32))
}
