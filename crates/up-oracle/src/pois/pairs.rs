//! The POI table: a path and a lower bound for every pair.

use std::sync::Arc;

use graph::Path;
use ssad::GeodesicSurface;

use crate::corridor::Corridor;

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Pair {
    /// No path is shorter. Infinite if there is none.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "crate::stored::length_or_infinity"))]
    pub lower: f64,
    /// Of `way`, or infinity.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "crate::stored::length_or_infinity"))]
    pub length: f64,
    pub way: Way,
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) enum Way {
    None,
    /// From the lower id to the higher.
    Direct(Arc<Corridor>),
    /// The paths of two shorter pairs, which meet at this POI.
    Via(u32),
}

impl Pair {
    pub(super) const UNREACHABLE: Self =
        Self { lower: f64::INFINITY, length: f64::INFINITY, way: Way::None };

    /// From a shortest path, which starts at the lower id.
    pub(super) fn exact(path: Option<Path>, surface: &GeodesicSurface) -> Self {
        path.map_or(Self::UNREACHABLE, |path| Self {
            lower: path.length(),
            length: path.length(),
            way: Way::Direct(Arc::new(Corridor::of(&path, surface))),
        })
    }

    pub(super) fn forget_way(&mut self) {
        self.length = f64::INFINITY;
        self.way = Way::None;
    }
}

/// A triangle of pairs, by higher id and then lower, so that a new POI's come last.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Pairs(Vec<Pair>);

fn start_of(higher: usize) -> usize {
    higher * higher.saturating_sub(1) / 2
}

impl Pairs {
    pub(super) fn grow_to(&mut self, pois: usize) {
        self.0.resize(start_of(pois), Pair::UNREACHABLE);
    }

    /// Every pair of this many POIs, the lower id first.
    pub(super) fn among(pois: usize) -> impl Iterator<Item = [usize; 2]> {
        (0..pois).flat_map(|higher| (0..higher).map(move |lower| [lower, higher]))
    }

    /// Over the pairs that have a path. Zero if none has.
    pub(super) fn mean_length(&self) -> f64 {
        let lengths = self.0.iter().map(|pair| pair.length).filter(|length| length.is_finite());
        let joined = lengths.clone().count().max(1);
        lengths.fold(0.0, |sum, length| sum + length) / joined as f64
    }

    /// For each POI from the second on, its pairs with those before it.
    pub(super) fn rows_mut(&mut self) -> Vec<&mut [Pair]> {
        let mut rest = &mut self.0[..];
        (1..).map_while(|length| rest.split_off_mut(..length)).collect()
    }

    #[cfg(feature = "serde")]
    pub(super) fn is_sound(&self, pois: usize) -> bool {
        let is_sound = |pair: &Pair| {
            pair.lower >= 0.0
                && pair.length >= 0.0
                && !matches!(pair.way, Way::Via(by) if by as usize >= pois)
        };
        self.0.len() == start_of(pois) && self.0.iter().all(is_sound)
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        let extra = |pair: &Pair| match &pair.way {
            Way::Direct(corridor) => 40 + corridor.size_in_bytes(),
            _ => 0,
        };
        size_of_val(&*self.0) + self.0.iter().map(extra).sum::<usize>()
    }
}

/// By two different POIs, in either order.
impl std::ops::Index<[usize; 2]> for Pairs {
    type Output = Pair;

    #[inline]
    fn index(&self, [a, b]: [usize; 2]) -> &Pair {
        &self.0[start_of(a.max(b)) + a.min(b)]
    }
}

impl std::ops::IndexMut<[usize; 2]> for Pairs {
    fn index_mut(&mut self, [a, b]: [usize; 2]) -> &mut Pair {
        &mut self.0[start_of(a.max(b)) + a.min(b)]
    }
}
