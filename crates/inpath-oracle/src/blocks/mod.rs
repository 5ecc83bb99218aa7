//! The block engine: the oracle of Ghosh, Sankaranarayanan, Khatter and Samet, *In-Path Oracles for
//! Road Networks*, section 5.
//!
//! 1. Put the nodes in a quadtree, and give each block a representative and two radii (`quadtree`).
//! 2. For each POI, divide the pair of root blocks until every trip in a pair agrees on whether the
//!    POI is in-path. Keep the pairs in which it is (`decompose`).
//! 3. A pair is a range of four-dimensional Morton codes, so a query looks its trip's code up among
//!    each POI's sorted ranges (`keys`).
//!
//! A pair is decided only by bounds that hold for all its trips. For two single nodes the bounds are
//! the distances themselves, so division ends, and every answer is exact.

mod decompose;
mod keys;
mod quadtree;

use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use distance_labels::DistanceLabels;
use graph::{Array, NodeId, Oracle, Path, PoiId, Progress, Reporter, RoadNetwork};

use self::decompose::Decomposition;
pub use self::keys::BlockPair;
use self::keys::Keys;
use self::quadtree::Quadtree;
use crate::error::check_pois;
use crate::options::Options;
use crate::{Detour, InPathError};

/// The POIs whose sizes are estimated before a build.
const SAMPLED_POIS: usize = 8;

/// The paper's in-path oracle, for one detour: each POI has the pairs of quadtree blocks between
/// which it is always in-path. Its answers are exact, and the same as [`InPathOracle`]'s.
///
/// Its size grows as the nodes to the power 1.5, to about 7 MB a POI in a town of 16,000. Its
/// merit is that the pairs are plain rows, which a database can join with trips.
///
/// A POI's id is its position in the list that the oracle was built from, and never changes. The
/// oracle is `Sync`, and cheap to clone.
///
/// [`InPathOracle`]: crate::InPathOracle
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct BlockOracle {
    labels: DistanceLabels,
    detour: Detour,
    max_memory: u64,
    /// Each node's share of a code, as a trip's start and as its end.
    codes: Arc<Codes>,
    pois: Vec<Option<(NodeId, Arc<Keys>)>>,
    /// Only adding a POI needs it.
    #[cfg_attr(feature = "serde", serde(skip))]
    tree: OnceLock<Arc<Quadtree>>,
}

#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Codes(Array<[u64; 2]>);

/// The options of [`BlockOracle::builder`].
#[derive(Clone, Debug)]
#[must_use]
pub struct BlockOracleBuilder<'a> {
    options: Options<'a>,
    detour: Detour,
}

impl<'a> BlockOracleBuilder<'a> {
    /// Reports progress to `callback`, which may cancel the build.
    pub fn progress(
        mut self,
        callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a,
    ) -> Self {
        self.options.reporter = Reporter::new(callback);
        self
    }

    /// Fails, as soon as a sample shows it, rather than use more than about `bytes`. The default is
    /// 4 GiB.
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.options.max_memory = bytes;
        self
    }

    /// Builds the oracle for `pois`, which may coincide, on rayon's threads.
    ///
    /// # Errors
    /// See [`InPathError`].
    pub fn build(self, pois: &[NodeId]) -> Result<BlockOracle, InPathError> {
        let labels = self.options.build_labels(pois)?;
        let tree = Arc::new(Quadtree::new(&labels));
        let codes = Arc::new(Codes(tree.cells.iter().copied().map(quadtree::codes).collect()));
        let mut oracle = BlockOracle {
            labels,
            detour: self.detour,
            max_memory: self.options.max_memory,
            codes,
            pois: Vec::new(),
            tree: tree.into(),
        };
        oracle.extend(pois, &self.options.reporter)?;
        Ok(oracle)
    }
}

impl BlockOracle {
    /// Starts a build on `roads`, which are shared, not copied.
    pub fn builder<'a>(roads: impl Into<RoadNetwork>, detour: Detour) -> BlockOracleBuilder<'a> {
        BlockOracleBuilder { options: Options::new(roads.into(), 4 << 30), detour }
    }

    fn extend(&mut self, pois: &[NodeId], reporter: &Reporter<'_>) -> Result<(), InPathError> {
        let tree = self.tree.get_or_init(|| Arc::new(Quadtree::new(&self.labels)));
        let decompose = |&poi: &NodeId| Decomposition::new(&self.labels, tree, self.detour, poi);
        let afford = |needed: u64| match self.max_memory {
            limit if needed > limit => Err(InPathError::TooManyBlocks { needed, limit }),
            _ => Ok(()),
        };
        let sample = pois.iter().step_by(pois.len().div_ceil(SAMPLED_POIS).max(1));
        let mean = sample.clone().map(|poi| decompose(poi).estimate()).sum::<u64>()
            / sample.len().max(1) as u64;
        // Sorting one POI's keys takes room for two more copies.
        let mut held = self.size_in_bytes() as u64;
        afford(mean.saturating_mul(9 * (pois.len() as u64 + 2)).saturating_add(held))?;

        let step_done = reporter.stage("dividing block pairs", pois.len())?;
        let mut made = Vec::new();
        for poi in pois {
            let keys = Keys::new(decompose(poi).keys());
            held += keys.size_in_bytes() as u64;
            afford(held)?;
            made.push(Some((*poi, Arc::new(keys))));
            step_done()?;
        }
        self.pois.append(&mut made);
        Ok(())
    }

    /// The POIs that are in-path, by id. It takes one B-tree look-up for each POI.
    pub fn in_path(&self, from: NodeId, to: NodeId) -> Vec<PoiId> {
        let ids = (0..self.pois.len() as u32).map(PoiId::new);
        ids.filter(|&id| self.is_in_path(from, to, id)).collect()
    }

    /// Whether one POI is in-path. An unknown node or id is unreachable.
    #[inline]
    pub fn is_in_path(&self, from: NodeId, to: NodeId, poi: PoiId) -> bool {
        let code = self.code_parts(from).zip(self.code_parts(to)).map(|(from, to)| from[0] | to[1]);
        self.keys(poi).zip(code).is_some_and(|(keys, code)| keys.holds(code))
    }

    #[inline]
    fn keys(&self, poi: PoiId) -> Option<&Keys> {
        Some(&self.pois.get(poi.index())?.as_ref()?.1)
    }

    /// A node's parts of a trip's four-dimensional Morton code. The code is the start's first part
    /// plus the end's second, and is below 2⁶⁰.
    #[inline]
    pub fn code_parts(&self, node: NodeId) -> Option<[u64; 2]> {
        self.codes.0.get(node.index()).copied()
    }

    /// A POI's block pairs, in order. They do not overlap.
    pub fn block_pairs(&self, poi: PoiId) -> impl Iterator<Item = BlockPair> + '_ {
        self.keys(poi).into_iter().flat_map(Keys::pairs)
    }

    /// Adds a POI with the next id. The others' pairs stay as they are.
    ///
    /// # Errors
    /// The node is unknown, or its pairs would pass the build's memory limit.
    pub fn add_poi(&mut self, node: NodeId) -> Result<PoiId, InPathError> {
        check_pois(self.labels.roads(), self.pois.len(), &[node])?;
        self.extend(&[node], &Reporter::default())?;
        Ok(PoiId::new(self.pois.len() as u32 - 1))
    }

    /// Removes a POI. The others keep their ids.
    ///
    /// # Errors
    /// The id is unknown, or was removed before.
    pub fn remove_poi(&mut self, id: PoiId) -> Result<(), InPathError> {
        self.pois
            .get_mut(id.index())
            .and_then(Option::take)
            .map(drop)
            .ok_or(InPathError::UnknownPoi(id))
    }

    /// A POI's node, unless it is unknown or removed.
    pub fn poi(&self, id: PoiId) -> Option<NodeId> {
        Some(self.pois.get(id.index())?.as_ref()?.0)
    }

    /// The number of ids given out, those of removed POIs included.
    pub fn id_count(&self) -> usize {
        self.pois.len()
    }

    /// The detour that it was built for.
    pub fn detour(&self) -> Detour {
        self.detour
    }

    /// The labels that it was built from, which give distances and paths.
    pub fn labels(&self) -> &DistanceLabels {
        &self.labels
    }

    /// The memory that the oracle holds beyond the network, its labels included.
    pub fn size_in_bytes(&self) -> usize {
        let keys: usize = self.pois.iter().flatten().map(|poi| poi.1.size_in_bytes()).sum();
        keys + size_of_val(&*self.codes.0) + self.labels.size_in_bytes()
    }
}

/// Distances and paths between any two nodes, from its labels.
impl Oracle for BlockOracle {
    type Source = NodeId;
    type Target = NodeId;
    type Path = Path;

    #[inline]
    fn distance(&self, from: NodeId, to: NodeId) -> Option<f64> {
        self.labels.distance(from, to)
    }

    fn path(&self, from: NodeId, to: NodeId) -> Option<Path> {
        self.labels.path(from, to)
    }
}
