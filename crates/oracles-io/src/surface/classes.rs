//! A choice among the classes of LiDAR points.

use std::fmt;

/// Some of the ASPRS classes of LAS points, such as 2 for ground and 9 for water.
///
/// ```
/// use oracles_io::surface::{Classes, Options};
///
/// let ground_and_water = Classes::from_iter([9, 2]);
/// assert_eq!(ground_and_water.to_string(), "2,9");
/// let options = Options::default().classes(ground_and_water);
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Classes([u64; 4]);

impl Classes {
    /// Whether it has this class.
    #[inline]
    pub fn contains(&self, class: u8) -> bool {
        self.0[usize::from(class / 64)] >> (class % 64) & 1 == 1
    }

    /// Adds a class.
    #[inline]
    pub fn insert(&mut self, class: u8) {
        self.0[usize::from(class / 64)] |= 1 << (class % 64);
    }

    /// The classes, in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = u8> + '_ {
        (0..=u8::MAX).filter(|&class| self.contains(class))
    }
}

impl FromIterator<u8> for Classes {
    fn from_iter<I: IntoIterator<Item = u8>>(classes: I) -> Self {
        let mut all = Self::default();
        classes.into_iter().for_each(|class| all.insert(class));
        all
    }
}

impl fmt::Display for Classes {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let numbers: Vec<String> = self.iter().map(|class| class.to_string()).collect();
        if numbers.is_empty() {
            return formatter.write_str("none");
        }
        formatter.write_str(&numbers.join(","))
    }
}

impl fmt::Debug for Classes {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_set().entries(self.iter()).finish()
    }
}
