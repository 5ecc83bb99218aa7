//! Node ids, which remember the sort of space that gave them out.
//!
//! A grid numbers its cells with a border all round, and its mesh numbers the same points without
//! one. So a number from one is a valid number, of the wrong point, in the other.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

/// A node of a [`Space`](crate::Space).
///
/// In a cloud, mesh or graph it is the position, from 0, in the input. A grid numbers its cells its
/// own way: ask [`HeightGrid::node`](crate::HeightGrid::node).
///
/// An id that a grid gave out is not in any mesh or cloud, nor one of theirs in any grid, so a
/// mix-up is unreachable and not a wrong answer.
/// [`Space::place_on_mesh`](crate::Space::place_on_mesh) converts. An id from [`new`](Self::new) or
/// from `serde` is a plain number, which every space takes as its own. Ids compare, hash and are
/// stored by number alone, so a large table should hold [`get`](Self::get), which is smaller.
///
/// ```
/// use graph::{HeightGrid, NodeId, Space};
///
/// let grid = Space::from(HeightGrid::new(5, 5, 10.0, [0.0; 25])?);
/// let (place, mesh) = (grid.snap([0.0, 40.0])?, Space::from(grid.to_mesh()?));
/// assert!(!mesh.contains(place));
/// assert_eq!(grid.place_on_mesh(place), Some(NodeId::new(0).into()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct NodeId {
    number: u32,
    is_of_grid: Flag,
    is_of_points: Flag,
}

/// A bit that `==` and patterns cannot see: the sign of a zero.
///
/// A `bool` would need a written `PartialEq` to ignore it, and only constants of types that derive
/// `PartialEq` can be patterns. Callers match on constant ids and places.
#[derive(Clone, Copy, PartialEq)]
struct Flag(f32);

impl Flag {
    const NO: Self = Self(0.0);
    const YES: Self = Self(-0.0);

    #[inline]
    fn is_set(self) -> bool {
        self.0.is_sign_negative()
    }
}

impl NodeId {
    /// The id with this number.
    #[inline]
    pub const fn new(number: u32) -> Self {
        Self { number, is_of_grid: Flag::NO, is_of_points: Flag::NO }
    }

    /// Its number.
    #[inline]
    pub const fn get(self) -> u32 {
        self.number
    }

    /// Its number, for indexing a slice.
    #[inline]
    pub const fn index(self) -> usize {
        self.number as usize
    }

    /// The id that a grid gives out.
    #[inline]
    pub(crate) const fn of_grid(number: u32) -> Self {
        Self { is_of_grid: Flag::YES, ..Self::new(number) }
    }

    /// The id that a cloud or mesh gives out.
    #[inline]
    pub(crate) const fn of_points(number: u32) -> Self {
        Self { is_of_points: Flag::YES, ..Self::new(number) }
    }

    #[inline]
    pub(crate) fn is_of_grid(self) -> bool {
        self.is_of_grid.is_set()
    }

    #[inline]
    pub(crate) fn is_of_points(self) -> bool {
        self.is_of_points.is_set()
    }
}

impl Eq for NodeId {}

impl Ord for NodeId {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.number.cmp(&other.number)
    }
}

impl PartialOrd for NodeId {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for NodeId {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.number.hash(state);
    }
}

impl fmt::Debug for NodeId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("NodeId").field(&self.number).finish()
    }
}

impl fmt::Display for NodeId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.number, formatter)
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Serialize, serde::Deserialize)]
#[serde(rename = "NodeId")]
struct Stored(u32);

#[cfg(feature = "serde")]
impl serde::Serialize for NodeId {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Stored(self.number).serialize(serializer)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for NodeId {
    fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        Stored::deserialize(from).map(|stored| Self::new(stored.0))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::Place;

    #[test]
    fn only_the_number_counts_in_comparisons_and_patterns() {
        const SEVEN: NodeId = NodeId::new(7);
        const AT_SEVEN: Place = Place::Node(SEVEN);
        let ids = [SEVEN, NodeId::of_grid(7), NodeId::of_points(7)];
        for id in ids {
            assert!(matches!(id, SEVEN) && matches!(Place::from(id), AT_SEVEN));
            assert_eq!((id, id.cmp(&SEVEN)), (SEVEN, Ordering::Equal));
            assert_eq!(format!("{id} {id:?}"), "7 NodeId(7)");
        }
        assert_eq!(HashSet::from(ids).len(), 1);
        assert_eq!(ids.map(NodeId::is_of_grid), [false, true, false]);
        assert_eq!(ids.map(NodeId::is_of_points), [false, false, true]);
    }
}
