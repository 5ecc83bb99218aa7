//! What a trip asks for, and what it gets.

use graph::{CategoryId, PoiId};

use crate::InPathError;

/// How much longer than the shortest a trip may be.
///
/// The number counts as the decimal that it prints as, so 10% of 30 is exactly 3.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Detour {
    /// The share or length is `digits` × 10^`exponent`.
    digits: u64,
    exponent: i16,
    is_relative: bool,
}

/// Every power of ten that fits.
const POWERS: [u128; 39] = {
    let mut powers = [1; 39];
    let mut at = 1;
    while at < powers.len() {
        powers[at] = 10 * powers[at - 1];
        at += 1;
    }
    powers
};

impl Detour {
    /// This many percent of the shortest trip: the paper's ε, times 100.
    ///
    /// # Errors
    /// It is negative or not finite.
    pub fn percent(percent: f64) -> Result<Self, InPathError> {
        Self::length(percent).map(|whole| Self {
            exponent: whole.exponent - 2,
            is_relative: true,
            ..whole
        })
    }

    /// This much, in the unit of the network's lengths.
    ///
    /// # Errors
    /// It is negative or not finite.
    pub fn length(length: f64) -> Result<Self, InPathError> {
        let parse = || {
            let printed = format!("{:e}", Some(length).filter(|&length| length >= 0.0)?.abs());
            let (number, exponent) = printed.split_once('e')?;
            let digits = number.replace('.', "");
            let exponent = exponent.parse::<i16>().ok()? + 1 - digits.len() as i16;
            Some(Self { digits: digits.parse().ok()?, exponent, is_relative: false })
        };
        parse().ok_or(InPathError::Detour(length))
    }

    /// The most ticks that a trip may take, if the shortest takes `shortest`. A tick has `decimals`
    /// decimal places.
    #[inline]
    pub(crate) fn limit(self, shortest: u64, decimals: i32) -> u64 {
        let base = if self.is_relative { shortest } else { 1 };
        let tick_decimals = if self.is_relative { 0 } else { decimals };
        let product = u128::from(base) * u128::from(self.digits);
        let exponent = i32::from(self.exponent) + tick_decimals;
        let power = POWERS.get(exponent.unsigned_abs() as usize).copied().unwrap_or(u128::MAX);
        // Trips are whole ticks, so rounding down loses none. A 64-bit division is much the quicker.
        let extra = match (exponent, u64::try_from(product), u64::try_from(power)) {
            (0.., ..) => product.saturating_mul(power),
            (_, Ok(product), Ok(power)) => u128::from(product / power),
            _ => product / power,
        };
        shortest.saturating_add(extra.try_into().unwrap_or(u64::MAX))
    }

    /// Asks only for POIs of one category.
    pub fn only(self, category: CategoryId) -> Request {
        Request::from(self).only(category)
    }

    /// Asks only for the `k` POIs with the least detours.
    pub fn best(self, k: usize) -> Request {
        Request::from(self).best(k)
    }

    /// The percentage or the length.
    fn number(self) -> f64 {
        let exponent = i32::from(self.exponent) + if self.is_relative { 2 } else { 0 };
        format!("{}e{exponent}", self.digits).parse().unwrap_or(f64::NAN)
    }
}

/// As `10%` or `500`.
impl std::fmt::Display for Detour {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}{}", self.number(), if self.is_relative { "%" } else { "" })
    }
}

/// A [`Detour`], and which of the POIs within it are wanted. A detour alone converts to one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Request {
    pub(crate) detour: Detour,
    pub(crate) category: Option<CategoryId>,
    pub(crate) best: Option<usize>,
}

impl From<Detour> for Request {
    #[inline]
    fn from(detour: Detour) -> Self {
        Self { detour, category: None, best: None }
    }
}

impl Request {
    /// Only POIs of this category.
    pub fn only(self, category: CategoryId) -> Self {
        Self { category: Some(category), ..self }
    }

    /// Only the `k` with the least detours, in that order, and ties by id.
    pub fn best(self, k: usize) -> Self {
        Self { best: Some(k), ..self }
    }
}

/// A POI that is in-path.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Hit {
    /// Which POI.
    pub id: PoiId,
    /// How much longer the trip is by way of it.
    pub extra: f64,
}
