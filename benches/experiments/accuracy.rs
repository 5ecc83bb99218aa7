//! Answers beside the reference's. A broken guarantee is an error, which ends the run.

use anyhow::{Result, bail, ensure};

/// The share by which two sums of the same lengths may differ.
pub(crate) const ROUNDING: f64 = 1e-7;

/// Errors, as shares of the right answer.
#[derive(Clone, Copy)]
pub(crate) struct Accuracy {
    pub(crate) mean: f64,
    pub(crate) worst: f64,
    /// What the method guarantees.
    pub(crate) allowed: f64,
    /// How many answers were compared.
    pub(crate) checked: usize,
}

impl Accuracy {
    /// Of pairs of an answer and the exact distance. Each answer must be from 1 to 1+ε times that.
    pub(crate) fn of_distances(
        method: &str,
        epsilon: f64,
        pairs: impl IntoIterator<Item = (Option<f64>, f64)>,
    ) -> Result<Self> {
        let mut errors = Vec::new();
        for (answer, exact) in pairs {
            let Some(answer) = answer else { bail!("{method} finds no way where one is {exact}") };
            let is_long_enough = answer >= exact * (1.0 - ROUNDING);
            ensure!(is_long_enough, "{method} answers {answer}, and the shortest is {exact}");
            errors.push(excess(answer, exact));
        }
        Self::of_errors(method, epsilon, &errors)
    }

    /// None of `errors` may be above `allowed`.
    pub(crate) fn of_errors(method: &str, allowed: f64, errors: &[f64]) -> Result<Self> {
        ensure!(!errors.is_empty(), "none of the answers of {method} was checked");
        for &error in errors {
            let is_allowed = error <= allowed + ROUNDING;
            ensure!(is_allowed, "{method} is out by {error}, and guarantees {allowed}");
        }
        let mean = errors.iter().sum::<f64>() / errors.len() as f64;
        let worst = errors.iter().copied().fold(0.0, f64::max);
        Ok(Self { mean, worst, allowed, checked: errors.len() })
    }
}

/// The share by which `answer` is above `reference`, or 0 if it is not, beyond rounding.
pub(crate) fn excess(answer: f64, reference: f64) -> f64 {
    if answer <= reference * (1.0 + ROUNDING) { 0.0 } else { answer / reference - 1.0 }
}
