//! Checks that are generic over [`Oracle`], or over what can be stored.

use graph::{Oracle, Polyline};

/// Checks the trait's `matrix`, `distance` and `path` against each other, and against `own`, which
/// is the oracle's inherent `distance`.
#[track_caller]
pub fn assert_trait_agrees<O: Oracle>(
    oracle: &O,
    sources: &[O::Source],
    targets: &[O::Target],
    own: impl Fn(O::Source, O::Target) -> Option<f64>,
) {
    let matrix = oracle.matrix(sources, targets);
    assert_eq!((matrix.row_count(), matrix.column_count()), (sources.len(), targets.len()));
    for (row, &from) in sources.iter().enumerate() {
        for (column, &to) in targets.iter().enumerate() {
            let distance = oracle.distance(from, to);
            assert_eq!(distance, own(from, to));
            assert_eq!(matrix.get(row, column), distance);
            assert_eq!(oracle.path(from, to).map(|path| path.distance()), distance);
        }
    }
}

/// `value` after a trip through JSON, which has no infinity or NaN. It must come back the same.
#[track_caller]
pub fn through_json<T: serde::Serialize + serde::de::DeserializeOwned>(value: &T) -> T {
    let loaded = serde_json::from_str(&serde_json::to_string(value).unwrap()).unwrap();
    let is_same = postcard::to_stdvec(&loaded).unwrap() == postcard::to_stdvec(value).unwrap();
    assert!(is_same, "JSON changed the value");
    loaded
}
