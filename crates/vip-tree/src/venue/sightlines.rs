//! The sightlines of rooms with many corners. They are found on all threads, and stored.

use std::hash::Hasher;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use geom::{Interior, Sightlines};
use graph::Reporter;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHasher};

use super::Venue;
use crate::VenueError;

/// With fewer inward corners than this, a room finds its sightlines in a moment when it needs them.
const MANY_CORNERS: usize = 32;
/// At the peak, a line is in the list of one corner, and in the graph each way.
const BYTES_A_LINE: u64 = 12;

/// The sightlines of a floor, which is known by a hash of its edges. So a floor that has come out
/// otherwise, as a last bit may on another platform, finds its own.
#[derive(Clone, Debug)]
pub(super) struct Kept {
    floor: u64,
    lines: Arc<Sightlines>,
}

fn has_many_corners(shape: &Interior) -> bool {
    shape.polygon().inward_corners().len() >= MANY_CORNERS
}

fn hash_of(shape: &Interior) -> u64 {
    let mut hasher = FxHasher::default();
    for [corner, _] in shape.polygon().edges() {
        hasher.write_u64(corner.x.to_bits());
        hasher.write_u64(corner.y.to_bits());
    }
    hasher.finish()
}

pub(super) fn keep(shapes: &[Interior]) -> Vec<Kept> {
    let large = shapes.iter().filter(|shape| has_many_corners(shape));
    let kept = large.filter_map(|shape| {
        Some(Kept { lines: shape.sightlines()?.clone(), floor: hash_of(shape) })
    });
    let mut kept = Vec::from_iter(kept);
    kept.sort_by_key(|kept| kept.floor);
    kept.dedup_by_key(|kept| kept.floor);
    kept
}

pub(super) fn restore(shapes: &[Interior], kept: &[Kept]) {
    let kept: FxHashMap<_, _> = kept.iter().map(|kept| (kept.floor, &kept.lines)).collect();
    for shape in shapes.iter().filter(|shape| has_many_corners(shape)) {
        if let Some(&lines) = kept.get(&hash_of(shape)) {
            shape.set_sightlines(lines.clone());
        }
    }
}

impl Venue {
    /// Finds the sightlines that large rooms lack, in at most this many bytes. Floors that are alike
    /// share theirs.
    pub(crate) fn find_sightlines(
        &self,
        reporter: &Reporter<'_>,
        most_bytes: u64,
    ) -> Result<(), VenueError> {
        let shapes = &self.floors.shapes;
        let lacks =
            |&room: &usize| has_many_corners(&shapes[room]) && shapes[room].sightlines().is_none();
        let mut rooms = Vec::from_iter(
            (0..shapes.len()).filter(lacks).map(|room| (hash_of(&shapes[room]), room)),
        );
        if rooms.is_empty() {
            return Ok(());
        }
        rooms.sort_unstable();
        rooms.dedup_by_key(|room| room.0);
        let corners = |room: usize| shapes[room].polygon().inward_corners().len();
        let step = reporter
            .stage("Finding ways round corners", rooms.iter().map(|room| corners(room.1)).sum())?;
        let bytes = AtomicU64::new(0);
        let find = |&(floor, room): &(u64, usize)| {
            let from_corner = |corner| {
                let mut lines = shapes[room].lines_from(corner);
                lines.shrink_to_fit();
                let more = BYTES_A_LINE * lines.len() as u64;
                // The graph numbers its lines in 32 bits.
                if bytes.fetch_add(more, Ordering::Relaxed) + more > most_bytes.min(1 << 34) {
                    let largest = rooms.iter().map(|room| room.1).max_by_key(|&room| corners(room));
                    let largest = largest.unwrap_or(room);
                    let room = self.rooms()[largest].id.clone();
                    return Err(VenueError::TooManyCorners { room, corners: corners(largest) });
                }
                step()?;
                Ok(lines)
            };
            let onward: Result<Vec<_>, _> =
                (0..corners(room)).into_par_iter().map(from_corner).collect();
            Ok(Kept { floor, lines: Arc::new(Sightlines::new(&onward?)) })
        };
        let found: Result<Vec<Kept>, VenueError> = rooms.par_iter().map(find).collect();
        restore(shapes, &found?);
        Ok(())
    }
}

#[cfg(feature = "serde")]
mod stored {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::{Arc, Kept, Sightlines};

    #[derive(Serialize)]
    struct Borrowed<'a>(
        u64,
        #[serde(with = "graph::bulk")] &'a [u32],
        #[serde(with = "graph::bulk")] &'a [u32],
    );

    #[derive(Deserialize)]
    struct Owned(
        u64,
        #[serde(with = "graph::bulk")] Vec<u32>,
        #[serde(with = "graph::bulk")] Vec<u32>,
    );

    impl Serialize for Kept {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let [starts, ends] = self.lines.parts();
            Borrowed(self.floor, starts, ends).serialize(serializer)
        }
    }

    impl<'de> Deserialize<'de> for Kept {
        fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
            let Owned(floor, starts, ends) = Owned::deserialize(from)?;
            let lines = Sightlines::from_parts([starts, ends]);
            Ok(Self {
                floor,
                lines: Arc::new(lines.ok_or_else(|| Error::custom("bad sightlines"))?),
            })
        }
    }
}
