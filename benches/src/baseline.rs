use crate::{duration, times};

/// Our seconds beside those of a `baseline` that does the same work.
pub fn faster(ours: f64, baseline: &str, theirs: f64) -> String {
    format!("{} faster than {baseline} ({})", times(theirs / ours), duration(theirs))
}
