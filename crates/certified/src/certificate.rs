//! An upper and a lower bound on one distance, and what follows from them.
//!
//! Let `d` be the true distance, so that `lower ≤ d ≤ upper`.
//!
//! 1. If `upper ≤ (1+ε)·lower`, then `upper ≤ (1+ε)·d`, and the stored path is an answer.
//! 2. Otherwise search for a path of at most `upper / (1+ε)`. One that is found is exact.
//! 3. If there is none, then `d > upper / (1+ε)`, and the stored path is an answer after all.

/// Two lengths that a distance lies between. Both are infinite if there is no path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// No path is shorter.
    pub lower: f64,
    /// Some path is this long.
    pub upper: f64,
}

impl Bounds {
    /// Takes `lower` as the lower bound, if it is higher. NaN is ignored.
    #[inline]
    pub fn raise(&mut self, lower: f64) {
        self.lower = if lower > self.lower { lower } else { self.lower };
    }

    /// Takes a path's length as the upper bound, if it is shorter. NaN is ignored.
    #[inline]
    pub fn offer(&mut self, length: f64) {
        self.upper = if length < self.upper { length } else { self.upper };
    }
}

/// What an index knows about one pair: a lower bound, and its shortest stored path, which a
/// `Witness` names.
///
/// ```
/// let mut certificate = certified::Certificate::at_least(100.0);
/// certificate.offer(120.0, "by the bridge");
/// assert_eq!(certificate.search_limit(0.1), Some(120.0 / 1.1));
///
/// certificate.raise(110.0);
/// assert!(certificate.holds(0.1));
/// assert_eq!(certificate.into_witness(), Some("by the bridge"));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Certificate<Witness> {
    lower: f64,
    /// The length of the witness, or infinity.
    upper: f64,
    witness: Option<Witness>,
}

impl<Witness> Certificate<Witness> {
    /// Knows of no path yet, and that none is shorter than `lower`. Infinity says that there is none.
    #[inline]
    pub fn at_least(lower: f64) -> Self {
        Self { lower, upper: f64::INFINITY, witness: None }
    }

    /// Takes `lower` as the lower bound, if it is higher. NaN is ignored.
    #[inline]
    pub fn raise(&mut self, lower: f64) {
        if lower > self.lower {
            self.lower = lower;
        }
    }

    /// Takes a stored path as the witness, if it is shorter than the last.
    #[inline]
    pub fn offer(&mut self, length: f64, witness: Witness) {
        if length < self.upper {
            self.upper = length;
            self.witness = Some(witness);
        }
    }

    /// Whether the bounds are within 1+ε, as they also are when both are infinite.
    #[inline]
    pub fn holds(&self, epsilon: f64) -> bool {
        self.upper <= self.lower * (1.0 + epsilon)
    }

    /// How far a search must look for a path that beats the witness by more than 1+ε. `None` if the
    /// certificate [holds](Self::holds), so that no search is needed.
    #[inline]
    pub fn search_limit(&self, epsilon: f64) -> Option<f64> {
        (!self.holds(epsilon)).then(|| self.upper / (1.0 + epsilon))
    }

    /// The highest lower bound so far.
    #[inline]
    pub fn lower(&self) -> f64 {
        self.lower
    }

    /// The length of the witness, if there is one.
    #[inline]
    pub fn upper(&self) -> Option<f64> {
        self.witness.as_ref().map(|_| self.upper)
    }

    /// The shortest path that was offered.
    #[inline]
    pub fn into_witness(self) -> Option<Witness> {
        self.witness
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_only_tighten() {
        let mut certificate = Certificate::at_least(5.0);
        for (bound, length, name) in [(4.0, 9.0, 'a'), (6.0, 8.0, 'b'), (f64::NAN, 8.0, 'c')] {
            certificate.raise(bound);
            certificate.offer(length, name);
        }
        assert_eq!((certificate.lower(), certificate.upper()), (6.0, Some(8.0)));
        assert_eq!(certificate.into_witness(), Some('b'));
    }

    #[test]
    fn with_no_witness_only_an_infinite_bound_spares_the_search() {
        let mut certificate = Certificate::at_least(5.0);
        certificate.offer(f64::INFINITY, ());
        assert_eq!(certificate.search_limit(0.1), Some(f64::INFINITY));
        certificate.raise(f64::INFINITY);
        assert_eq!((certificate.search_limit(0.1), certificate.upper()), (None, None));
    }
}
