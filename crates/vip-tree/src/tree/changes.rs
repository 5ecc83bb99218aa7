//! Opening and closing parts of the venue: for good, or for those who ask with some access.
//!
//! Neither alters the tree's shape. So all that is built on a tree serves each access, and a change
//! is repaired from the leaves that it touches.

use std::convert::Infallible;
use std::sync::OnceLock;

use super::VipTree;
use crate::{Access, Door, DoorId, Venue, VenueError};

impl VipTree {
    /// The tree that answers for this access, at the same speed. It takes the same spots and
    /// [`Objects`](crate::Objects), and follows changes to this one.
    ///
    /// The first call for each access takes less time than a build, and as much memory as this tree.
    ///
    /// ```
    /// use vip_tree::{Access, Door, Link, Mode, Room, Venue, VipTree};
    ///
    /// let hall = |id, level| Room::new(id, level, [[[0.0, 0.0], [9.0, 0.0], [9.0, 4.0], [0.0, 4.0]]]);
    /// let venue = Venue::builder()
    ///     .room(hall("ground", 0))
    ///     .room(hall("first", 1))
    ///     .door(Door::new("foot", 0, [0.0, 2.0], ["ground"]))
    ///     .door(Door::new("head", 1, [0.0, 2.0], ["first"]))
    ///     .link(Link::new("stairs", Mode::Stairs, ["foot", "head"], 10.0))
    ///     .link(Link::new("lift", Mode::Lift, ["foot", "head"], 30.0));
    /// let mut tree = VipTree::builder(venue.build()?).build()?;
    /// let [desk, bed] = [tree.locate([1.0, 2.0], 0)?, tree.locate([1.0, 2.0], 1)?];
    /// let wheelchair = Access::default().step_free(true);
    ///
    /// assert_eq!(tree.distance(desk, bed), Some(12.0));
    /// assert_eq!(tree.with_access(wheelchair).distance(desk, bed), Some(32.0));
    /// tree.close_link("lift")?;
    /// assert_eq!(tree.with_access(wheelchair).distance(desk, bed), None);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline]
    pub fn with_access(&self, access: Access) -> &Self {
        if access == self.access {
            return self;
        }
        self.others[access.index()].get_or_init(|| Box::new(self.measured_for(access)))
    }

    #[cold]
    fn measured_for(&self, access: Access) -> Self {
        let mut other = Self {
            venue: self.venue.clone(),
            access,
            is_vivid: self.is_vivid,
            cells: self.cells.clone(),
            leaves: self.leaves.clone(),
            nodes: self.nodes.clone(),
            parents: self.parents.clone(),
            leaf_of_room: self.leaf_of_room.clone(),
            sole_doors: self.sole_doors.each_ref().map(|doors| graph::large::copied(doors)),
            others: Default::default(),
        };
        other.cells.admit_all(&other.venue, access);
        other.repair(0..other.leaves.len() as u32);
        other
    }

    /// Stops anyone from passing a door, or using its links, until it is opened.
    ///
    /// # Errors
    /// The door is unknown or removed.
    pub fn close_door(&mut self, door: DoorId) -> Result<(), VenueError> {
        self.set_door(door, true)
    }

    /// Undoes [`close_door`](Self::close_door).
    ///
    /// # Errors
    /// The door is unknown or removed.
    pub fn open_door(&mut self, door: DoorId) -> Result<(), VenueError> {
        self.set_door(door, false)
    }

    fn set_door(&mut self, door: DoorId, is_closed: bool) -> Result<(), VenueError> {
        self.change(&|venue| {
            venue.door_mut(door)?.is_closed = is_closed;
            Ok(vec![door])
        })
    }

    /// Takes out of service the link that has this text id, and all that are
    /// [part of](crate::Link::part_of) it.
    ///
    /// # Errors
    /// There is none.
    pub fn close_link(&mut self, id: &str) -> Result<(), VenueError> {
        self.set_links(id, true)
    }

    /// Undoes [`close_link`](Self::close_link).
    ///
    /// # Errors
    /// There is no such link.
    pub fn open_link(&mut self, id: &str) -> Result<(), VenueError> {
        self.set_links(id, false)
    }

    fn set_links(&mut self, id: &str, is_closed: bool) -> Result<(), VenueError> {
        let links = Vec::from_iter(self.venue.links_named(id).cloned());
        if links.is_empty() {
            return Err(VenueError::UnknownLink(id.into()));
        }
        self.change(&|venue| {
            for link in &links {
                venue.link_mut(&link.id).into_iter().for_each(|link| link.is_closed = is_closed);
            }
            let doors = links.iter().flat_map(|link| &link.doors);
            Ok(doors.filter_map(|door| venue.door_named(door)).collect())
        })
    }

    /// Adds a door to the venue's rooms, with the next id.
    ///
    /// # Errors
    /// As [`VenueBuilder::build`](crate::VenueBuilder::build) for a door.
    pub fn add_door(&mut self, door: Door) -> Result<DoorId, VenueError> {
        let id = DoorId::new(self.venue.door_count() as u32);
        self.change(&|venue| Ok(vec![venue.add_door(door.clone())?])).map(|()| id)
    }

    /// Removes a door and its links for good. The others keep their ids.
    ///
    /// # Errors
    /// The door is unknown or removed.
    pub fn remove_door(&mut self, door: DoorId) -> Result<(), VenueError> {
        self.change(&|venue| {
            let name = &venue.door(door).ok_or(VenueError::UnknownDoorId(door))?.id;
            let links = venue.links().iter().filter(|link| link.doors.contains(name));
            let ends = links.flat_map(|link| &link.doors).filter_map(|end| venue.door_named(end));
            let doors = ends.chain([door]).collect();
            venue.remove_door(door).map(|()| doors)
        })
    }

    /// Makes a change to the venue, which returns the doors that it affects, for every access.
    fn change(
        &mut self,
        change: &dyn Fn(&mut Venue) -> Result<Vec<DoorId>, VenueError>,
    ) -> Result<(), VenueError> {
        let doors = change(&mut self.venue)?;
        for &door in &doors {
            if door.index() >= self.cells.doorways.len() {
                self.cells.add_ports(&self.venue, door);
            }
            self.cells.admit(&self.venue, self.access, door);
        }
        let leaves = Vec::from_iter(doors.iter().flat_map(|&door| self.cells.leaves_of(door)));
        self.repair(leaves);
        self.others
            .iter_mut()
            .filter_map(OnceLock::get_mut)
            .try_for_each(|other| other.change(change))
    }

    fn repair(&mut self, leaves: impl IntoIterator<Item = u32>) {
        let Ok(()) = self.refresh(leaves.into_iter().collect(), || Ok::<_, Infallible>(()));
    }
}
