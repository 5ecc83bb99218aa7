//! Lengths as whole numbers of a decimal place, whose sums and ties are exact.

use crate::SpaceError;

/// No path may have more ticks than this, so that a few of them still sum in a `u64`.
pub(crate) const LONGEST_PATH: f64 = (1_u64 << 60) as f64;
/// Powers of ten are exact in an `f64` up to here.
const MOST_DECIMALS: i32 = 22;

/// The decimal place that lengths are counted in.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(from = "u8", into = "u8"))]
pub(crate) struct Tick {
    decimals: i32,
    ticks_a_unit: f64,
}

impl Tick {
    pub(crate) const WHOLE: Self = Self { decimals: 0, ticks_a_unit: 1.0 };

    /// The fewest decimal places that hold every length, or as many as the `longest` path allows.
    pub(crate) fn holding(
        lengths: impl IntoIterator<Item = f64>,
        longest: f64,
    ) -> Result<Self, SpaceError> {
        if longest > LONGEST_PATH {
            return Err(SpaceError::PathTooLong { longest });
        }
        let mut tick = Self::WHOLE;
        for length in lengths {
            while !tick.holds(length)
                && let Some(finer) = tick.finer(longest)
            {
                tick = finer;
            }
        }
        Ok(tick)
    }

    #[inline]
    fn holds(self, length: f64) -> bool {
        let scaled = length * self.ticks_a_unit;
        // A cast is quicker than `round`, and the same but for the last fractions that an `f64` has.
        let rounded = if scaled < 4e15 { self.count(length) as i64 as f64 } else { scaled.round() };
        rounded / self.ticks_a_unit == length
    }

    /// A tenth of it, unless the `longest` path would then have too many.
    #[inline]
    pub(crate) fn finer(self, longest: f64) -> Option<Self> {
        let finer = Self { decimals: self.decimals + 1, ticks_a_unit: self.ticks_a_unit * 10.0 };
        let fits = finer.decimals <= MOST_DECIMALS && longest * finer.ticks_a_unit <= LONGEST_PATH;
        fits.then_some(finer)
    }

    #[inline]
    pub(crate) fn decimals(self) -> i32 {
        self.decimals
    }

    /// The nearest whole number of ticks.
    #[inline]
    pub(crate) fn count(self, length: f64) -> u64 {
        let scaled = length * self.ticks_a_unit;
        // From 2⁵² on there is no fraction, and adding a half could round up.
        (if scaled < 4e15 { scaled + 0.5 } else { scaled }) as i64 as u64
    }

    #[inline]
    pub(crate) fn length(self, ticks: u64) -> f64 {
        ticks as i64 as f64 / self.ticks_a_unit
    }
}

impl From<u8> for Tick {
    fn from(decimals: u8) -> Self {
        (0..decimals).fold(Self::WHOLE, |tick, _| tick.finer(0.0).unwrap_or(tick))
    }
}

impl From<Tick> for u8 {
    fn from(tick: Tick) -> Self {
        tick.decimals as Self
    }
}
