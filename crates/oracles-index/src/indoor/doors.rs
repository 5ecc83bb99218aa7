//! Changes to a venue's doors.

use std::collections::BTreeSet;

use vip_tree::{DoorId, VenueError, VipTree};

use crate::changes::Changes;
use crate::error::{Error, Result};
use crate::job::Job;

pub(super) fn apply(changes: &Changes<'_>, tree: &mut VipTree, job: &mut Job<'_>) -> Result<()> {
    let doors = &changes.doors;
    job.count("doors removed", change_each(tree, &doors.removed, VipTree::remove_door)?);
    if let Some(path) = &doors.added {
        let added = oracles_io::venue::read_doors(changes.reading.open_text(path)?)?;
        job.count("doors added", added.len());
        for door in added {
            tree.add_door(door).map_err(|fault| Error::oracle(fault).about(path.display()))?;
        }
    }
    job.count("doors closed", change_each(tree, &doors.closed, VipTree::close_door)?);
    job.count("doors opened", change_each(tree, &doors.opened, VipTree::open_door)?);
    Ok(())
}

/// Changes each door that is named, once, and counts them.
fn change_each(
    tree: &mut VipTree,
    ids: &[String],
    change: fn(&mut VipTree, DoorId) -> Result<(), VenueError>,
) -> Result<usize> {
    let find = |id: &String| {
        tree.venue().door_named(id).ok_or_else(|| Error::UnknownDoor { id: id.clone() })
    };
    let doors: BTreeSet<DoorId> = ids.iter().map(find).collect::<Result<_>>()?;
    doors.iter().try_for_each(|&door| change(tree, door)).map_err(Error::oracle)?;
    Ok(doors.len())
}
