//! The nearest objects that have some keywords: section 5.3.3 of the thesis.
//!
//! 1. If one keyword is rare, measure all of its matches (`rare`), and stop.
//! 2. Otherwise queue the root of the start's own room, and the way out of it.
//! 3. Take the nearest task. Going out reaches the rooms that hold every keyword, through the VIP-tree,
//!    and queues their roots. A node queues those of its children that hold every keyword, or if its
//!    list is short, its matches.
//!
//! A task's key never overstates the distance to a match that it leads to, and a match's key is the
//! length of a real path. So a match that comes first in the queue is the nearest that is left.

use std::ops::Range;

use geom::{Interior, Point2, Sight};
use graph::{Neighbour, PoiId};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use vip_tree::search::{Explorer, Origin, Visit};
use vip_tree::{RoomId, Spot, VipTree};

use crate::holders::{Query, find};
use crate::index::KpTree;
use crate::loose::Matches;
use crate::rare;
use crate::room::{RoomTree, of};
use crate::shortlist::Shortlist;
use crate::tasks::{Task, Tasks};
use crate::terms::Terms;

/// A node is read through its rarest keyword's list once that is this short: for one keyword, when
/// each entry is a match to measure; and for more, when most fail on their signature.
const SHORT_LIST: [usize; 2] = [32, 192];

/// Up to this many rooms are each measured, rather than found by a walk through the venue.
const FEW_ROOMS: usize = 31;

/// The matching objects that can be reached from a spot, nearest first and ties by id. See
/// [`KpTree::nearby`].
pub struct Nearby<'a> {
    /// `None` if nothing can match.
    search: Option<Search<'a>>,
    /// Not the tasks' horizon, which discards what lies beyond it: `within` may widen this later.
    radius: f64,
}

struct Search<'a> {
    index: &'a KpTree,
    tree: &'a VipTree,
    from: Spot,
    wanted: Wanted<'a>,
    tasks: Tasks,
    room_searches: Vec<RoomSearch<'a>>,
    explorer: Option<Box<Explorer<'a>>>,
    /// An object may be found by several ways.
    given: FxHashSet<PoiId>,
}

enum Wanted<'a> {
    Exact(Query<'a>),
    Loose(Matches<'a>),
}

type Lists<'a> = SmallVec<[&'a [u32]; 4]>;

/// The search of one room.
struct RoomSearch<'a> {
    room: &'a RoomTree,
    shape: &'a Interior,
    approach: Approach<'a>,
    /// Each keyword's positions, the rarest first.
    lists: Lists<'a>,
    /// A loose query has one list for all rooms, in which this stands for position 0.
    first: u32,
}

enum Approach<'a> {
    Inside(Sight),
    Outside(Visit<'a>),
}

/// The first `k` matches within `radius`, found sooner than by iterating.
pub(crate) fn first(
    index: &KpTree,
    tree: &VipTree,
    from: Spot,
    terms: &Terms,
    k: usize,
    radius: f64,
) -> Vec<Neighbour> {
    let Some(wanted) = look_up(index, tree, from, terms) else { return Vec::new() };
    // A search is large, so it is advanced where it stands rather than moved into adapters.
    let mut search = Search::new(index, tree, from, wanted, Tasks::new(radius, Shortlist::new(k)));
    search.start();
    let yielded = std::iter::from_fn(|| search.next(radius)).take(k).collect();
    // With a shortlist nothing is yielded, and the answers are there.
    search.tasks.shortlist.map_or(yielded, Shortlist::into_vec)
}

/// `None` if nothing can match.
#[inline]
fn look_up<'a>(index: &'a KpTree, tree: &VipTree, from: Spot, terms: &Terms) -> Option<Wanted<'a>> {
    tree.admits(from).then_some(())?;
    if terms.is_loose() {
        return Some(Wanted::Loose(index.loose().matches(terms, &index.ranking)));
    }
    let keywords = index.look_up(terms)?;
    Some(Wanted::Exact(Query { ranking: &index.ranking, keywords, lists: SmallVec::new() }))
}

impl<'a> Nearby<'a> {
    pub(crate) fn new(index: &'a KpTree, tree: &'a VipTree, from: Spot, terms: &Terms) -> Self {
        let mut search = look_up(index, tree, from, terms)
            .map(|wanted| Search::new(index, tree, from, wanted, Tasks::new(f64::INFINITY, None)));
        search.iter_mut().for_each(Search::start);
        Self { search, radius: f64::INFINITY }
    }

    /// Ends at `radius` metres, without looking further.
    #[must_use]
    pub fn within(self, radius: f64) -> Self {
        Self { radius, ..self }
    }
}

impl Iterator for Nearby<'_> {
    type Item = Neighbour;

    fn next(&mut self) -> Option<Neighbour> {
        self.search.as_mut()?.next(self.radius)
    }
}

impl<'a> Search<'a> {
    #[inline]
    fn new(
        index: &'a KpTree,
        tree: &'a VipTree,
        from: Spot,
        wanted: Wanted<'a>,
        tasks: Tasks,
    ) -> Self {
        Self {
            index,
            tree,
            from,
            wanted,
            tasks,
            room_searches: Vec::new(),
            explorer: None,
            given: FxHashSet::default(),
        }
    }

    fn start(&mut self) {
        let Self { index, tree, from, .. } = *self;
        if let Wanted::Exact(query) = &mut self.wanted {
            let found = |distance: f64, id| self.tasks.push(distance, Task::Found(id));
            if rare::measure_all(index, tree, from, &query.keywords, found).is_some() {
                return;
            }
            let terms = query.keywords.terms.iter();
            query.lists = terms.map(|&term| &index.holders[term as usize][..]).collect();
        }
        let is_stocked =
            self.enter(from.room(), |shape| Approach::Inside(shape.sight(from.in_metres())));
        // What is nearer than every door is found without a look at the rest of the venue.
        let doors =
            tree.doors_of(from.room()).map(|door| door.position().distance(from.in_metres()));
        let way_out = if is_stocked { doors.fold(f64::INFINITY, f64::min) } else { 0.0 };
        self.tasks.push(way_out, Task::Leave);
    }

    /// With a shortlist, this runs to the end and yields nothing.
    fn next(&mut self, radius: f64) -> Option<Neighbour> {
        loop {
            let inside = self.tasks.least();
            let outside = self.explorer.as_ref().map_or(f64::INFINITY, |explorer| explorer.least());
            let least = inside.min(outside);
            (least <= radius && self.tasks.wants(least)).then_some(())?;
            if outside <= inside {
                let visit = match &self.wanted {
                    Wanted::Exact(query) => self.explorer.as_mut()?.advance(query),
                    Wanted::Loose(matches) => self.explorer.as_mut()?.advance(matches),
                };
                if let Some(visit) = visit {
                    self.enter(visit.room(), |_| Approach::Outside(visit));
                }
                continue;
            }
            match self.tasks.pop()? {
                Task::Found(id) if self.given.insert(id) => {
                    return Some(Neighbour::new(id, inside));
                }
                Task::Found(_) => {}
                Task::Leave => self.leave(),
                Task::Node { search, node, start, end } => self.open(search, node, start..end),
                Task::Rough { search, position } => {
                    let search = &self.room_searches[search as usize];
                    let point = search.room.points[position as usize];
                    let id = search.room.ids[position as usize];
                    self.tasks.push(search.distance_to(point), Task::Found(id));
                }
            }
        }
    }

    fn leave(&mut self) {
        let tree = self.tree;
        let rooms: SmallVec<[_; FEW_ROOMS + 1]> = match &self.wanted {
            Wanted::Exact(query) => query.rooms(0..u32::MAX).take(FEW_ROOMS + 1).collect(),
            Wanted::Loose(matches) => matches.rooms(0..u32::MAX).take(FEW_ROOMS + 1).collect(),
        };
        if rooms.len() > FEW_ROOMS {
            self.explorer = Some(Box::new(match &self.wanted {
                Wanted::Exact(query) => Explorer::new(tree, self.from, query),
                Wanted::Loose(matches) => Explorer::new(tree, self.from, matches),
            }));
        } else if let Some(mut origin) = Origin::new(tree, self.from) {
            self.room_searches.reserve(rooms.len());
            for &room in &rooms {
                self.enter(room, |_| {
                    Approach::Outside(origin.visit(room, |room| rooms.contains(&room)))
                });
            }
        }
    }

    /// Starts on a room, unless it plainly has no match. Only then is the way to it measured.
    fn enter(&mut self, id: RoomId, approach: impl FnOnce(&'a Interior) -> Approach<'a>) -> bool {
        let Some(room) = self.index.rooms.get(&id) else { return false };
        let mut lists = Lists::new();
        let (first, stretch) = match &self.wanted {
            Wanted::Exact(query) => (0, stretch_in(room, id, query, &mut lists)),
            Wanted::Loose(matches) => matches.in_room(id),
        };
        if stretch.is_empty() {
            return false;
        }
        let Some(shape) = self.tree.venue().shape(id) else { return false };
        let search = self.room_searches.len() as u32;
        let entered = RoomSearch { room, shape, approach: approach(shape), lists, first };
        self.tasks.push(
            entered.least(|from| room.least(0, from)),
            Task::Node { search, node: 0, start: stretch.start, end: stretch.end },
        );
        self.room_searches.push(entered);
        true
    }

    fn open(&mut self, number: u32, node: u32, stretch: Range<u32>) {
        let search = &self.room_searches[number as usize];
        let room = search.room;
        // The keywords are only needed if the list does not settle the matter.
        let (mut rarest, others, keywords) = match &self.wanted {
            Wanted::Exact(query) => {
                let keywords = (search.lists.len() > 1).then_some(&query.keywords);
                (of(search.lists[0], &stretch), &search.lists[1..], keywords)
            }
            Wanted::Loose(matches) => (of(&matches.numbers, &stretch), &[][..], None),
        };
        let mut start = stretch.start;
        let children = room.nodes[node as usize].children.clone();
        if children.is_empty() || rarest.len() <= SHORT_LIST[usize::from(keywords.is_some())] {
            let positions = rarest.iter().map(|entry| entry - search.first);
            for position in positions.filter(|&at| keywords.is_none_or(|all| room.has(at, all))) {
                let straight = search.least(|from| from.distance(room.points[position as usize]));
                let task = match search.shape.polygon().is_convex() {
                    true => Task::Found(room.ids[position as usize]),
                    false => Task::Rough { search: number, position },
                };
                self.tasks.push(straight, task);
            }
            return;
        }
        for child in children.clone() {
            let positions = &room.nodes[child as usize].positions;
            let count = match child + 1 == children.end {
                true => rarest.len(),
                false => rarest.partition_point(|&entry| entry < search.first + positions.end),
            };
            let has_any = |list: &&[u32]| {
                list.get(list.partition_point(|&at| at < positions.start))
                    .is_some_and(|at| positions.contains(at))
            };
            // A node that reaches over several aisles has all the common words.
            if count > 0 && (count > SHORT_LIST[1] || others.iter().all(has_any)) {
                let task =
                    Task::Node { search: number, node: child, start, end: start + count as u32 };
                self.tasks.push(search.least(|from| room.least(child, from)), task);
            }
            rarest = &rarest[count..];
            start += count as u32;
        }
    }
}

/// Fills `lists` for a room, and returns the stretch of the first that may have matches.
#[inline]
fn stretch_in<'a>(
    room: &'a RoomTree,
    id: RoomId,
    query: &Query<'_>,
    lists: &mut Lists<'a>,
) -> Range<u32> {
    let rank = query.ranking.rank_of_room[id.index()];
    for list in &query.lists {
        match find(list, rank).filter(|holder| holder.may_have(&query.keywords)) {
            Some(holder) => lists.push(of(&room.postings, &(holder.start..holder.end))),
            None => return 0..0,
        }
    }
    lists.sort_unstable_by_key(|list| list.len());
    // Skipping to the first match costs nothing in the end, and there is often none.
    let glance = &lists[0][..lists[0].len().min(SHORT_LIST[1])];
    let start = glance.iter().position(|&at| lists.len() == 1 || room.has(at, &query.keywords));
    start.unwrap_or(glance.len()) as u32..lists[0].len() as u32
}

impl RoomSearch<'_> {
    /// The least over the ways in, given the rest of the way from each.
    #[inline]
    fn least(&self, onward: impl Fn(Point2) -> f64) -> f64 {
        match &self.approach {
            Approach::Inside(sight) => onward(sight.position()),
            Approach::Outside(visit) => {
                let offers = visit.doors().map(|(door, behind)| behind + onward(door));
                offers.fold(f64::INFINITY, |least, offer| if offer < least { offer } else { least })
            }
        }
    }

    fn distance_to(&self, point: Point2) -> f64 {
        match &self.approach {
            Approach::Inside(sight) => self.shape.distance(sight, point),
            Approach::Outside(visit) => visit.distance_to(point),
        }
    }
}

impl std::fmt::Debug for Nearby<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Nearby").field("radius", &self.radius).finish_non_exhaustive()
    }
}
