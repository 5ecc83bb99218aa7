/// A list of steps (see `Space::step_to`), packed at `bits` each: 3 on a grid.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct PackedSteps {
    #[cfg_attr(feature = "serde", serde(with = "graph::bulk"))]
    words: Vec<u64>,
}

impl PackedSteps {
    pub(crate) fn new(steps: &[u32], bits: u32) -> Self {
        let pack =
            |word: &[u32]| word.iter().rfold(0, |rest, &step| rest << bits | u64::from(step));
        Self { words: steps.chunks((64 / bits) as usize).map(pack).collect() }
    }

    #[inline]
    pub(crate) fn get(&self, position: u32, bits: u32) -> Option<u32> {
        let per_word = 64 / bits;
        let word = self.words.get((position / per_word) as usize)?;
        Some((word >> (position % per_word * bits) & ((1 << bits) - 1)) as u32)
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.words)
    }
}
