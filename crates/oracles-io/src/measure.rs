/// What an arc of a road, or a step on a surface, is measured by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "roads", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Cost {
    /// Metres.
    #[default]
    Length,
    /// Seconds.
    Time,
}
