//! The options of a build that price a surface's steps, or leave some out.

use std::path::PathBuf;

use graph::CostModel;
use oracles_io::Cost;

use crate::error::{Error, Result};
use crate::kind::Kind;

#[derive(Clone, Debug, Default)]
pub(crate) struct CostOptions {
    /// The one option here that roads take too.
    pub(crate) measure: Option<Cost>,
    pub(crate) model: Option<CostModel>,
    pub(crate) table: Option<PathBuf>,
    pub(crate) friction: Option<PathBuf>,
    pub(crate) avoid: Vec<PathBuf>,
    pub(crate) max_slope: Option<f64>,
    pub(crate) max_ground_slope: Option<f64>,
    pub(crate) seals_diagonals: bool,
}

impl CostOptions {
    /// The names of those that are given and that only a surface takes.
    pub(crate) fn given(&self) -> impl Iterator<Item = &'static str> {
        let options = [
            ("cost_model", self.model.is_some()),
            ("cost_table", self.table.is_some()),
            ("friction", self.friction.is_some()),
            ("avoid", !self.avoid.is_empty()),
            ("max_slope", self.max_slope.is_some()),
            ("max_ground_slope", self.max_ground_slope.is_some()),
            ("seal_diagonals", self.seals_diagonals),
        ];
        options.into_iter().filter_map(|(option, is_given)| is_given.then_some(option))
    }

    /// Other options that a kind has no use for get a warning. These are errors, since a limit that
    /// was ignored would send people over cliffs.
    pub(crate) fn check(&self, kind: Kind) -> Result<()> {
        if let Some(option) = self.given().find(|option| !kind.uses(option)) {
            let takers = Kind::ALL.iter().filter(|kind| kind.uses(option));
            let takers: Vec<_> = takers.map(|kind| format!("`{kind}`")).collect();
            let mut reason =
                format!("is not for the kind `{kind}`, only for {}", takers.join(", "));
            if option == "avoid" && matches!(kind, Kind::InPath | Kind::InPathBlocks | Kind::Zones)
            {
                reason += "; on roads, give it with a query";
            }
            return Err(Error::BadOption { option, reason });
        }
        self.check_one_measure()?;
        check_limit("max_slope", self.max_slope)?;
        check_limit("max_ground_slope", self.max_ground_slope)
    }

    fn check_one_measure(&self) -> Result<()> {
        let measures = [
            ("cost", self.measure.is_some()),
            ("cost_table", self.table.is_some()),
            ("cost_model", self.model.is_some()),
        ];
        let mut given = measures.into_iter().filter(|measure| measure.1);
        let (Some((option, _)), Some((other, _))) = (given.next(), given.next()) else {
            return Ok(());
        };
        let reason = format!("and `{other}()` each say what a step costs; give only one");
        Err(Error::BadOption { option, reason })
    }
}

fn check_limit(option: &'static str, degrees: Option<f64>) -> Result<()> {
    let Some(degrees) = degrees.filter(|degrees| !(0.0..=90.0).contains(degrees)) else {
        return Ok(());
    };
    Err(Error::BadOption { option, reason: format!("must be from 0 to 90 degrees, not {degrees}") })
}
