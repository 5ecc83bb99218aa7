use std::ops::Index;

use graph::Space;

/// Which way stored paths run, seen from the source or leader that they share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    /// From it.
    Outward,
    /// To it.
    Inward,
}

impl Way {
    /// The other one.
    #[inline]
    #[must_use]
    pub fn opposite(self) -> Self {
        match self {
            Self::Outward => Self::Inward,
            Self::Inward => Self::Outward,
        }
    }

    /// The space in which a search from the source finds the paths that run this way.
    pub fn searched(self, space: &Space) -> Space {
        match self {
            Self::Outward => space.clone(),
            Self::Inward => space.reversed(),
        }
    }
}

/// Something for each [`Way`]. On an undirected space there is only one, which serves for both.
#[derive(Clone, Debug)]
pub struct BothWays<T> {
    outward: T,
    inward: Option<T>,
}

impl<T> BothWays<T> {
    /// Calls `make` for each way that `space` needs, outward first.
    pub fn new(space: &Space, mut make: impl FnMut(Way) -> T) -> Self {
        let outward = make(Way::Outward);
        Self { outward, inward: (!space.is_undirected()).then(|| make(Way::Inward)) }
    }

    /// Whether one serves for both.
    #[inline]
    pub fn is_symmetric(&self) -> bool {
        self.inward.is_none()
    }

    /// The one or two that it holds, outward first.
    pub fn iter(&self) -> impl Iterator<Item = (Way, &T)> {
        let inward = self.inward.iter().map(|inward| (Way::Inward, inward));
        std::iter::once((Way::Outward, &self.outward)).chain(inward)
    }

    /// The one for a way, to change it.
    pub fn get_mut(&mut self, way: Way) -> &mut T {
        match (way, &mut self.inward) {
            (Way::Inward, Some(inward)) => inward,
            _ => &mut self.outward,
        }
    }

    /// The one or two that it holds, outward first.
    pub fn into_values(self) -> impl Iterator<Item = T> {
        std::iter::once(self.outward).chain(self.inward)
    }
}

impl<T> Index<Way> for BothWays<T> {
    type Output = T;

    #[inline]
    fn index(&self, way: Way) -> &T {
        match (way, &self.inward) {
            (Way::Inward, Some(inward)) => inward,
            _ => &self.outward,
        }
    }
}

/// The number of ways that an index of `space` stores: 1 or 2.
pub fn way_count(space: &Space) -> usize {
    if space.is_undirected() { 1 } else { 2 }
}
