//! The names of the parts of a junction graph.

crate::typed_id! {
    /// A vertex of a [`JunctionGraph`](super::junctions::JunctionGraph).
    StateId
}

crate::typed_id! {
    /// The road between two junctions.
    ChainId
}

/// A chain, taken one way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Link(u32);

impl Link {
    #[inline(always)]
    pub(super) fn forward(chain: ChainId) -> Self {
        Self(chain.get() << 1)
    }

    /// The link with this [`number`](Self::number).
    #[inline(always)]
    pub fn new(number: u32) -> Self {
        Self(number)
    }

    /// Twice its chain's number, and one more if it runs backward.
    #[inline(always)]
    pub fn number(self) -> u32 {
        self.0
    }

    /// Its chain.
    #[inline(always)]
    pub fn chain(self) -> ChainId {
        ChainId::new(self.0 >> 1)
    }

    #[inline(always)]
    pub(super) fn is_backward(self) -> bool {
        self.0 & 1 == 1
    }

    /// The same chain the other way, which a one-way chain does not allow.
    #[inline(always)]
    #[must_use]
    pub fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }
}
