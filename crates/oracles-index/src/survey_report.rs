//! What a new survey did to an index.

use graph::Surveyed;

/// How a survey was taken, and what it did to the POIs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SurveyReport {
    /// Whether it was sampled, and how many vertices it covered and moved.
    pub surveyed: Surveyed,
    /// The ids of the POIs that lost their ground, or every path to most of the POIs that they were
    /// joined to. Of two parts with as many POIs, the one with less ground is cut off.
    pub cut_off: Vec<String>,
    /// Those for which it did the opposite.
    pub rejoined: Vec<String>,
    /// Up to ten pairs of POIs whose answers grew by the greatest share, in that order. A pair that has
    /// lost its path is not among them.
    pub grown: Vec<Growth>,
    /// The number of POIs whose pairs were compared, if that was not all of them: see
    /// [`Changes::compare`](crate::Changes::compare).
    pub compared: Option<usize>,
}

/// Two POIs that a survey has put further apart.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Growth {
    /// Their ids.
    pub pois: [String; 2],
    /// The index's answer before.
    pub before: f64,
    /// Its answer now.
    pub after: f64,
}
