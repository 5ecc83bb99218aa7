//! From the arcs that a reader has found to a [`RoadNetwork`].

use graph::{Graph, NodeId, Point2, RoadNetwork, Units};

use super::Source;
use crate::Error;

/// What reading an arc costs, at its peak.
pub(super) const BYTES_AN_ARC: u64 = 80;

/// Checks a weight, or says what is wrong with it.
pub(super) fn check_weight(weight: f64) -> Result<f64, String> {
    match weight {
        // Past 2⁵³ a number may not be the one that the file has.
        0.0..9_007_199_254_740_992.0 => Ok(weight),
        _ if weight.abs() >= 1e18 => {
            Err(format!("the weight {weight:e} must be 0 or more, and less than 9e15"))
        }
        _ => Err(format!("the weight {weight} must be 0 or more, and less than 9e15")),
    }
}

/// A length on the ground to the centimetre, or a time to the hundredth of a second.
pub(super) fn rounded(cost: f64) -> f64 {
    (cost * 100.0).round() / 100.0
}

/// The network of these arcs, of which there must be one at least.
pub(super) fn build(
    source: &Source<'_>,
    node_count: usize,
    arcs: impl Iterator<Item = (NodeId, NodeId, f64)>,
    positions: Option<(Vec<Point2>, Units)>,
) -> Result<RoadNetwork, Error> {
    let mut arcs = arcs.peekable();
    if arcs.peek().is_none() {
        return Err(no_roads(source));
    }
    let network = Graph::from_arcs(node_count, arcs).and_then(RoadNetwork::new);
    let network = match positions {
        Some((points, units)) => network.and_then(|roads| roads.with_positions(points, units)),
        None => network,
    };
    network.map_err(|cause| source.unusable(cause))
}

/// The error takes in the warnings so far, which would be lost and often give the cause.
fn no_roads(source: &Source<'_>) -> Error {
    let file_name = format!("{}: ", source.path.display());
    let mut reason = String::from("the file has no roads");
    for warning in source.take_warnings() {
        reason.push_str("; ");
        reason.push_str(warning.strip_prefix(&file_name).unwrap_or(&warning));
    }
    source.invalid(reason)
}

/// Sums are held in 64 bits, so a huge weight leaves few decimal places for the others.
pub(super) fn warn_of_rounding(source: &Source<'_>, network: &RoadNetwork) {
    /// Rounding off less of a weight than this loses only the noise of floating point.
    const NOISE: f64 = 1e-6;
    let weights = || network.graph().arcs().map(|(_, _, weight)| weight);
    let held = |weight: f64| network.length(network.ticks(weight));
    let mut spoilt = weights().filter(|&weight| (held(weight) - weight).abs() > NOISE * weight);
    // Beside ordinary weights, one like 1e-15 is itself noise.
    let Some(example) = spoilt.find(|&weight| weight > NOISE || network.decimals() < 6) else {
        return;
    };
    let largest = weights().fold(0.0, f64::max);
    source.warn(format_args!(
        "weights as large as {largest} leave room for {} decimal places, so others are rounded: \
         {example} counts as {}; leave out a closed arc rather than give it a huge weight",
        network.decimals(),
        held(example)
    ));
}
