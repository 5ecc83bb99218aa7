//! Making a tree, from a venue or from what was stored.

use std::ops::ControlFlow;
use std::sync::Arc;

#[cfg(feature = "serde")]
use graph::format::since_format_2;
use graph::{Progress, Reporter};

use super::{Cells, Leaf, Node, SoleDoor, VipTree, shape};
use crate::{Access, Venue, VenueError};

/// The options of [`VipTree::builder`].
#[derive(Clone, Debug)]
#[must_use]
pub struct VipTreeBuilder<'a> {
    venue: Venue,
    access: Access,
    is_vivid: bool,
    most_bytes: u64,
    reporter: Reporter<'a>,
}

impl VipTree {
    /// Starts a build on `venue`, which is copied if it is given by reference.
    pub fn builder<'a>(venue: impl Into<Venue>) -> VipTreeBuilder<'a> {
        VipTreeBuilder {
            venue: venue.into(),
            access: Access::default(),
            most_bytes: u64::MAX,
            is_vivid: true,
            reporter: Reporter::default(),
        }
    }
}

impl From<&Venue> for Venue {
    fn from(venue: &Venue) -> Self {
        venue.clone()
    }
}

impl<'a> VipTreeBuilder<'a> {
    /// Reports progress to `callback`, which may cancel the build.
    pub fn progress(
        self,
        callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a,
    ) -> Self {
        Self { reporter: Reporter::new(callback), ..self }
    }

    /// Leaves out stairs, steps and escalators: see [`Access::step_free`].
    pub fn step_free(self, is_step_free: bool) -> Self {
        Self { access: self.access.step_free(is_step_free), ..self }
    }

    /// What the tree's own routes may use. [`VipTree::with_access`] answers for any other.
    pub fn access(self, access: Access) -> Self {
        Self { access, ..self }
    }

    /// Stops if the ways round the corners of large rooms come to more than this many bytes.
    pub fn max_memory(self, most_bytes: u64) -> Self {
        Self { most_bytes, ..self }
    }

    /// With `false`, builds the thesis's plain IP-tree: the same answers from less memory, with
    /// distances that climb the tree and so take a few times longer.
    pub fn vivid(self, is_vivid: bool) -> Self {
        Self { is_vivid, ..self }
    }

    /// Builds the tree, in a few microseconds a door. A room with c inward corners also takes time in
    /// c², on rayon's threads.
    ///
    /// # Errors
    /// It was cancelled, or needs too much memory.
    pub fn build(self) -> Result<VipTree, VenueError> {
        let Self { venue, access, is_vivid, most_bytes, reporter } = self;
        venue.find_sightlines(&reporter, most_bytes)?;
        let mut cells = Cells::new(&venue);
        cells.admit_all(&venue, access);
        let leaves: Vec<Leaf> =
            shape::gather_leaves(&mut cells).into_iter().map(Leaf::of).collect();
        let parents: Arc<[u32]> = shape::merge_upward(&cells, leaves.len()).into();
        let mut nodes = vec![Node::default(); parents.len()];
        for (node, &parent) in (0..).zip(&*parents) {
            nodes
                .get_mut(parent as usize)
                .into_iter()
                .for_each(|parent| parent.children.push(node));
        }
        let leaf_of_room =
            cells.cells[..venue.rooms().len()].iter().map(|room| room.leaf).collect();
        let sole_doors =
            [(); 2].map(|()| graph::large::filled(venue.rooms().len(), SoleDoor::NONE));
        let mut tree = VipTree {
            venue,
            access,
            is_vivid,
            cells,
            leaves,
            nodes,
            parents,
            leaf_of_room,
            sole_doors,
            others: Default::default(),
        };
        let step = reporter.stage("Measuring between doors", tree.nodes.len())?;
        tree.refresh((0..tree.nodes.len() as u32).collect(), step)?;
        Ok(tree)
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Serialize, serde::Deserialize)]
pub(super) struct Stored {
    venue: Venue,
    is_step_free: bool,
    is_vivid: bool,
    #[serde(default, deserialize_with = "since_format_2")]
    uses_restricted: bool,
}

#[cfg(feature = "serde")]
impl TryFrom<Stored> for VipTree {
    type Error = VenueError;

    fn try_from(stored: Stored) -> Result<Self, VenueError> {
        let access =
            Access::default().step_free(stored.is_step_free).restricted(stored.uses_restricted);
        Self::builder(stored.venue).access(access).vivid(stored.is_vivid).build()
    }
}

#[cfg(feature = "serde")]
impl From<VipTree> for Stored {
    fn from(VipTree { venue, access, is_vivid, .. }: VipTree) -> Self {
        Self {
            venue,
            is_step_free: access.is_step_free(),
            is_vivid,
            uses_restricted: access.uses_restricted(),
        }
    }
}
