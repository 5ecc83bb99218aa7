//! Changes to a venue's doors and links.

use std::collections::BTreeSet;

use oracles_io::BaseMap;
use vip_tree::{DoorId, VenueError, VipTree};

use crate::changes::Changes;
use crate::error::{Error, Result};
use crate::job::Job;

pub(super) fn apply(
    changes: &Changes<'_>,
    tree: &mut VipTree,
    map: &BaseMap,
    job: &mut Job<'_>,
) -> Result<()> {
    let doors = &changes.doors;
    job.count("doors removed", change_doors(tree, &doors.removed, VipTree::remove_door)?);
    if let Some(path) = &doors.added {
        let added = oracles_io::venue::read_doors_onto(changes.reading.open_text(path)?, map)?;
        job.count("doors added", added.len());
        for door in added {
            tree.add_door(door).map_err(|fault| Error::oracle(fault).about(path.display()))?;
        }
    }
    job.count("doors closed", change_doors(tree, &doors.closed, VipTree::close_door)?);
    job.count("doors opened", change_doors(tree, &doors.opened, VipTree::open_door)?);
    job.count("links closed", change_links(tree, &doors.closed_links, VipTree::close_link)?);
    job.count("links opened", change_links(tree, &doors.opened_links, VipTree::open_link)?);
    Ok(())
}

/// Changes each door that is named, once, and counts them. A wide opening names all of its own.
fn change_doors(
    tree: &mut VipTree,
    ids: &[String],
    change: fn(&mut VipTree, DoorId) -> Result<(), VenueError>,
) -> Result<usize> {
    let mut doors = BTreeSet::new();
    for id in ids {
        let named = Vec::from_iter(tree.venue().doors_named(id));
        if named.is_empty() {
            return Err(Error::UnknownDoor { id: id.clone() });
        }
        doors.extend(named);
    }
    doors.iter().try_for_each(|&door| change(tree, door)).map_err(Error::oracle)?;
    Ok(doors.len())
}

/// The same for links.
fn change_links(
    tree: &mut VipTree,
    ids: &[String],
    change: fn(&mut VipTree, &str) -> Result<(), VenueError>,
) -> Result<usize> {
    let mut links = BTreeSet::new();
    for id in ids {
        change(tree, id).map_err(|_| Error::UnknownLink { id: id.clone() })?;
        links.extend(tree.venue().links_named(id).map(|link| link.id.clone()));
    }
    Ok(links.len())
}
