use graph::Array;

/// A list of [steps](graph::Space::step_bits), packed at a few bits each: 3 on a grid.
///
/// It keeps neither its width nor its length, since its owner knows both. A width is from 1 to 32.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct PackedSteps {
    /// Each holds as many whole steps as fit, the first in its lowest bits.
    words: Array<u64>,
}

impl PackedSteps {
    /// Packs `steps`, each of which fits in `bits`.
    ///
    /// # Panics
    /// If `bits` is out of range.
    pub fn new(steps: &[u32], bits: u32) -> Self {
        let pack =
            |word: &[u32]| word.iter().rfold(0, |rest, &step| rest << bits | u64::from(step));
        Self { words: steps.chunks((64 / bits) as usize).map(pack).collect() }
    }

    /// The step at `position`, given the same `bits`. Past the end it is 0 or `None`.
    ///
    /// # Panics
    /// If `bits` is out of range.
    #[inline]
    pub fn get(&self, position: u32, bits: u32) -> Option<u32> {
        let per_word = 64 / bits;
        let word = self.words.get((position / per_word) as usize)?;
        let shift = position % per_word * bits;
        Some((word >> shift & ((1 << bits) - 1)) as u32)
    }

    /// A copy of the first `count` steps.
    pub(crate) fn first(&self, count: u32, bits: u32) -> Self {
        Self { words: self.words[..count.div_ceil(64 / bits) as usize].to_vec().into() }
    }

    /// The memory that it holds.
    pub fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.words)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_of_every_width_come_back() {
        for bits in 1..=32 {
            let steps: Vec<u32> =
                (0..99_u32).map(|n| n.wrapping_mul(0x9e37_79b9) >> (32 - bits)).collect();
            let packed = PackedSteps::new(&steps, bits);
            assert!((0..).zip(&steps).all(|(at, &step)| packed.get(at, bits) == Some(step)));
            assert_eq!(packed.get(200, bits), None);
        }
    }
}
