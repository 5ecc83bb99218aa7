//! The ways that the profile may use.

use std::cmp::Reverse;
use std::ops::Range;

use super::elements::{Element, Tags};
use super::profile::Passage;
use crate::roads::Profile;

pub(super) struct Way {
    id: i64,
    version: i64,
    pub passage: Passage,
    pub is_tunnel: bool,
    /// Its part of [`Ways::node_ids`].
    pub nodes: Range<usize>,
}

#[derive(Default)]
pub(super) struct Ways {
    open: Vec<Way>,
    /// The nodes of one way after another.
    node_ids: Vec<i64>,
    /// Roads that are only for others. A restriction that names one is moot, and not broken.
    closed: Vec<i64>,
}

impl Ways {
    pub(super) fn enter(
        &mut self,
        way: &Element,
        tags: Tags<'_>,
        profile: Profile,
    ) -> Result<(), &'static str> {
        let Some(passage) = profile.passage(tags) else {
            if ["highway", "route", "railway"].iter().any(|key| tags.get(key).is_some()) {
                self.closed.push(way.id);
            }
            return Ok(());
        };
        if way.nodes.len() < way.geometry.len() {
            return Err("it has positions but no node ids, by which roads join; ask Overpass for \
                        `out geom` without `tags` or `ids`");
        }
        let start = self.node_ids.len();
        // A node that is there twice in a row would be its own neighbour.
        self.node_ids.extend(way.nodes.chunk_by(i64::eq).map(|repeats| repeats[0]));
        self.open.push(Way {
            id: way.id,
            version: way.version,
            passage,
            is_tunnel: is_underground(tags),
            nodes: start..self.node_ids.len(),
        });
        Ok(())
    }

    /// Makes the ways ready to be looked up. Joined extracts may repeat a way: older versions go,
    /// and copies of one version stay, since each extract may have cut it to its own part.
    pub(super) fn sort(&mut self) {
        self.open.sort_by_key(|way| (way.id, Reverse((way.version, way.nodes.len()))));
        self.open.dedup_by(|later, first| later.id == first.id && later.version < first.version);
        self.closed.sort_unstable();
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Way> {
        self.open.iter()
    }

    pub(super) fn get(&self, id: i64) -> Option<&Way> {
        let first = self.open.partition_point(|way| way.id < id);
        self.open.get(first).filter(|way| way.id == id)
    }

    pub(super) fn is_closed(&self, id: i64) -> bool {
        self.closed.binary_search(&id).is_ok()
    }

    pub(super) fn closed_count(&self) -> usize {
        self.closed.len()
    }

    pub(super) fn node_ids(&self) -> &[i64] {
        &self.node_ids
    }

    pub(super) fn nodes_of(&self, way: &Way) -> &[i64] {
        &self.node_ids[way.nodes.clone()]
    }
}

/// A passage through a building, or a road under a roof, is at the level of the street.
fn is_underground(tags: Tags<'_>) -> bool {
    let at_street_level = ["no", "building_passage", "covered", "avalanche_protector"];
    tags.get("tunnel").is_some_and(|kind| !at_street_level.contains(&kind))
        || tags.is("location", &["underground"])
}
