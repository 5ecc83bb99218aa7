use std::fmt;

/// A level, or a mezzanine between two, to a hundredth. It converts from a whole level.
///
/// ```
/// let gallery = vip_tree::Storey::new(-0.5).unwrap();
/// assert_eq!((gallery.level(), gallery.mezzanine()), (-1, 50));
/// assert_eq!(gallery.to_string(), "-0.5");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Storey {
    level: i32,
    mezzanine: u8,
}

impl Storey {
    /// The nearest to a number such as 1.5. `None` if that is beyond what a level can be.
    pub fn new(number: f64) -> Option<Self> {
        let hundredths = (100.0 * number).round();
        let level = (hundredths / 100.0).floor();
        let mezzanine = (hundredths - 100.0 * level) as u8;
        (f64::from(level as i32) == level).then_some(Self { level: level as i32, mezzanine })
    }

    pub(crate) fn of_parts(level: i32, mezzanine: u8) -> Self {
        Self { level, mezzanine }
    }

    /// The whole level that it is, or that is next below it.
    pub fn level(self) -> i32 {
        self.level
    }

    /// The hundredths of a level by which it is above [`level`](Self::level).
    pub fn mezzanine(self) -> u8 {
        self.mezzanine
    }

    /// It as a number such as 1.5.
    pub fn number(self) -> f64 {
        (100.0 * f64::from(self.level) + f64::from(self.mezzanine)) / 100.0
    }
}

impl From<i32> for Storey {
    fn from(level: i32) -> Self {
        Self { level, mezzanine: 0 }
    }
}

impl fmt::Display for Storey {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.number().fmt(formatter)
    }
}
