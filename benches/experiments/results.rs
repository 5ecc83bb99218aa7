//! What an experiment finds.

use anyhow::{Context, Result};

use crate::accuracy::Accuracy;

/// All of one paper's sweeps.
pub(crate) struct Results {
    pub(crate) title: &'static str,
    /// The data, and the value that each parameter has unless it is the one being swept.
    pub(crate) setting: String,
    pub(crate) sweeps: Vec<Sweep>,
}

/// Every method at each value of one parameter.
pub(crate) struct Sweep {
    pub(crate) title: &'static str,
    pub(crate) parameter: &'static str,
    pub(crate) points: Vec<(f64, Vec<Measurement>)>,
}

/// One method at one setting. Times are processor seconds, and `None` is what it does not have.
pub(crate) struct Measurement {
    pub(crate) method: &'static str,
    pub(crate) is_baseline: bool,
    pub(crate) build: Option<f64>,
    pub(crate) update: Option<f64>,
    pub(crate) bytes: Option<usize>,
    pub(crate) query: f64,
    /// `None` for a baseline that is itself the reference.
    pub(crate) accuracy: Option<Accuracy>,
}

impl Sweep {
    pub(crate) fn run<Value: Copy + Into<f64>>(
        title: &'static str,
        parameter: &'static str,
        values: &[Value],
        measure: impl Fn(Value) -> Result<Vec<Measurement>>,
    ) -> Result<Self> {
        let mut points = Vec::new();
        for &value in values {
            let label = format!("{parameter} = {}", value.into());
            eprintln!("measuring at {label}");
            points.push((value.into(), measure(value).with_context(|| format!("at {label}"))?));
        }
        Ok(Self { title, parameter, points })
    }

    /// Each measurement, with the parameter's value.
    pub(crate) fn rows(&self) -> impl Iterator<Item = (f64, &Measurement)> {
        self.points.iter().flat_map(|(value, all)| all.iter().map(move |one| (*value, one)))
    }
}

impl Results {
    pub(crate) fn measurements(&self) -> impl Iterator<Item = &Measurement> {
        self.sweeps.iter().flat_map(Sweep::rows).map(|(_, measurement)| measurement)
    }
}

impl Measurement {
    pub(crate) fn index(
        method: &'static str,
        build: f64,
        bytes: usize,
        query: f64,
        accuracy: Accuracy,
    ) -> Self {
        let (build, bytes, accuracy) = (Some(build), Some(bytes), Some(accuracy));
        Self { method, is_baseline: false, build, update: None, bytes, query, accuracy }
    }

    pub(crate) fn baseline(method: &'static str, query: f64, accuracy: Option<Accuracy>) -> Self {
        Self { method, is_baseline: true, build: None, update: None, bytes: None, query, accuracy }
    }
}
