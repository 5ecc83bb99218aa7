//! How one survey was read, so that later ones of the same ground are read alike.

use graph::Units;

use super::Classes;

/// What was settled when a surface was read. [`Options::following`](super::Options::following) reads
/// a later survey of its ground in the same way.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Precedent {
    /// Those that it was measured in.
    pub(super) units: Units,
    /// What its file said, which the caller may have overruled.
    pub(super) stated: Statement,
    pub(super) max_edge: Option<f64>,
    pub(super) classes: Option<Classes>,
}

/// What a file says of its units.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub(super) struct Statement {
    pub(super) plan: Option<Units>,
    /// In metres.
    pub(super) height_unit: Option<f64>,
    /// Whether it names a system that lengths cannot be measured in.
    pub(super) is_unusable: bool,
}

impl Precedent {
    /// Of a surface of which only the units are known.
    pub fn of_units(units: Units) -> Self {
        Self { units, ..Self::default() }
    }

    /// The units of a file that says this, unless it has its own.
    pub(super) fn units_for(&self, stated: &Statement) -> Option<Units> {
        if *stated == self.stated {
            return Some(self.units);
        }
        let height_unit = stated.height_unit.unwrap_or(self.units.height_unit());
        let is_silent = stated.plan.is_none() && !stated.is_unusable;
        is_silent.then(|| self.units.with_height_unit(height_unit))
    }
}
