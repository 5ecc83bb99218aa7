//! Says how much a cloud or mesh on the globe is stretched by the plane that it is measured in.

use std::path::Path;

use graph::Space;

use crate::job::Job;

/// Less than this is lost in the rounding of a search.
const ROUNDING: f64 = 1e-9;
/// More than this gets a warning. It is a metre in 10 km, and is reached 127 km from the centre.
const NOTICEABLE: f64 = 1e-4;

/// A guarantee that holds in the plane, with what the plane adds.
pub(super) fn qualify(guarantee: String, distortion: f64) -> String {
    if distortion <= ROUNDING {
        return guarantee;
    }
    format!("{guarantee}, in a plane that adds up to {} to a length", percent(distortion))
}

pub(super) fn warn(path: &Path, space: &Space, job: &mut Job<'_>) {
    let distortion = space.distortion();
    if distortion > NOTICEABLE {
        job.warn(format_args!(
            "{}: the surface is measured in one plane, so far from its centre lengths are up to {} \
             too long. Half the width has a quarter of that, and a raster's point graph has none",
            path.display(),
            percent(distortion)
        ));
    }
}

/// To two figures, rounded up so that it is still a bound.
pub(super) fn percent(share: f64) -> String {
    let percent = 100.0 * share;
    let decimals = (1 - percent.log10().floor() as i32).max(0);
    let scale = 10f64.powi(decimals);
    format!("{:.*}%", decimals as usize, (percent * scale).ceil() / scale)
}
