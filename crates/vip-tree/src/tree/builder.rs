//! Making a tree, from a venue or from what was stored.

use std::ops::ControlFlow;
use std::sync::Arc;

use graph::{Progress, Reporter};

use super::{Cells, Leaf, Node, SoleDoor, VipTree, shape};
use crate::{Venue, VenueError};

/// The options of [`VipTree::builder`].
#[derive(Clone, Debug)]
#[must_use]
pub struct VipTreeBuilder<'a> {
    venue: Venue,
    is_step_free: bool,
    is_vivid: bool,
    reporter: Reporter<'a>,
}

impl VipTree {
    /// Starts a build on `venue`, which is copied if it is given by reference.
    pub fn builder<'a>(venue: impl Into<Venue>) -> VipTreeBuilder<'a> {
        VipTreeBuilder {
            venue: venue.into(),
            is_step_free: false,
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

    /// Leaves out stairs and escalators.
    pub fn step_free(self, is_step_free: bool) -> Self {
        Self { is_step_free, ..self }
    }

    /// With `false`, builds the thesis's plain IP-tree: the same answers from less memory, with
    /// distances that climb the tree and so take a few times longer.
    pub fn vivid(self, is_vivid: bool) -> Self {
        Self { is_vivid, ..self }
    }

    /// Builds the tree, in a few microseconds a door.
    ///
    /// # Errors
    /// It was cancelled.
    pub fn build(self) -> Result<VipTree, VenueError> {
        let Self { venue, is_step_free, is_vivid, reporter } = self;
        let mut cells = Cells::new(&venue, is_step_free);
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
            is_step_free,
            is_vivid,
            cells,
            leaves,
            nodes,
            parents,
            leaf_of_room,
            sole_doors,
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
}

#[cfg(feature = "serde")]
impl TryFrom<Stored> for VipTree {
    type Error = VenueError;

    fn try_from(stored: Stored) -> Result<Self, VenueError> {
        Self::builder(stored.venue).step_free(stored.is_step_free).vivid(stored.is_vivid).build()
    }
}

#[cfg(feature = "serde")]
impl From<VipTree> for Stored {
    fn from(VipTree { venue, is_step_free, is_vivid, .. }: VipTree) -> Self {
        Self { venue, is_step_free, is_vivid }
    }
}
