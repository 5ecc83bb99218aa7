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

use geom::{Interior, Point2, Sight};
use graph::{Neighbour, PoiId};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use vip_tree::search::{Explorer, Origin, Visit};
use vip_tree::{RoomId, Spot};

use crate::holders::{Query, find};
use crate::index::KpTree;
use crate::keywords::{ANY, Keywords, Term};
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
    from: Spot,
    query: Query<'a>,
    tasks: Tasks,
    room_searches: Vec<RoomSearch<'a>>,
    explorer: Option<Box<Explorer<'a>>>,
    /// An object may be found by several ways.
    given: FxHashSet<PoiId>,
}

/// The search of one room.
struct RoomSearch<'a> {
    room: &'a RoomTree,
    shape: &'a Interior,
    approach: Approach<'a>,
    /// Each keyword's positions, the rarest first.
    lists: SmallVec<[&'a [u32]; 4]>,
}

enum Approach<'a> {
    Inside(Sight),
    Outside(Visit<'a>),
}

impl KpTree {
    /// The objects that have all of `keywords`, nearest first and ties by id. Each is found when it
    /// is asked for. An unknown word matches nothing, and no words match everything.
    /// Nothing is found from a spot of another venue.
    pub fn nearby(&self, from: Spot, keywords: impl Into<Terms>) -> Nearby<'_> {
        Nearby::new(self, from, &keywords.into())
    }

    /// The first `k` of [`nearby`](Self::nearby); fewer if fewer match and can be reached.
    pub fn nearest(&self, from: Spot, keywords: impl Into<Terms>, k: usize) -> Vec<Neighbour> {
        self.nearest_within(from, keywords, k, f64::INFINITY)
    }

    /// Those of [`nearby`](Self::nearby) that are at most `radius` metres away.
    pub fn within(&self, from: Spot, keywords: impl Into<Terms>, radius: f64) -> Vec<Neighbour> {
        self.nearby(from, keywords).within(radius).collect()
    }

    /// The first `k` of [`within`](Self::within).
    pub fn nearest_within(
        &self,
        from: Spot,
        keywords: impl Into<Terms>,
        k: usize,
        radius: f64,
    ) -> Vec<Neighbour> {
        first(self, from, &keywords.into(), k, radius)
    }
}

/// The first `k` matches within `radius`, found sooner than by iterating.
fn first(index: &KpTree, from: Spot, keywords: &Terms, k: usize, radius: f64) -> Vec<Neighbour> {
    let Some(keywords) = look_up(index, from, keywords) else { return Vec::new() };
    // A search is large, so it is advanced where it stands rather than moved into adapters.
    let mut search = Search::new(index, from, keywords, Tasks::new(radius, Shortlist::new(k)));
    search.start();
    let yielded = std::iter::from_fn(|| search.next(radius)).take(k).collect();
    // With a shortlist nothing is yielded, and the answers are there.
    search.tasks.shortlist.map_or(yielded, Shortlist::into_vec)
}

/// `None` if nothing can match.
fn look_up(index: &KpTree, from: Spot, keywords: &Terms) -> Option<Keywords> {
    index.tree().venue().contains(from).then_some(())?;
    let mut terms = SmallVec::<[Term; 8]>::new();
    for word in keywords.iter() {
        terms.push(*index.dictionary.get(word)?);
    }
    terms.extend(terms.is_empty().then_some(ANY));
    terms.sort_unstable_by_key(|&term| (index.counts[term as usize], term));
    terms.dedup();
    Some(Keywords::new(terms))
}

impl<'a> Nearby<'a> {
    fn new(index: &'a KpTree, from: Spot, keywords: &Terms) -> Self {
        let mut search = look_up(index, from, keywords)
            .map(|keywords| Search::new(index, from, keywords, Tasks::new(f64::INFINITY, None)));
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
    fn new(index: &'a KpTree, from: Spot, keywords: Keywords, tasks: Tasks) -> Self {
        let query = Query { ranking: &index.ranking, keywords, lists: SmallVec::new() };
        Self {
            index,
            from,
            query,
            tasks,
            room_searches: Vec::new(),
            explorer: None,
            given: FxHashSet::default(),
        }
    }

    fn start(&mut self) {
        let index = self.index;
        let from = self.from;
        let found = |distance: f64, id| self.tasks.push(distance, Task::Found(id));
        if rare::measure_all(index, from, &self.query.keywords, found).is_some() {
            return;
        }
        self.query.lists = self
            .query
            .keywords
            .terms
            .iter()
            .map(|&term| &index.holders[term as usize][..])
            .collect();
        let is_stocked =
            self.enter(from.room(), |shape| Approach::Inside(shape.sight(from.in_metres())));
        // What is nearer than every door is found without a look at the rest of the venue.
        let doors = index
            .tree()
            .doors_of(from.room())
            .map(|door| door.position().distance(from.in_metres()));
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
                if let Some(visit) = self.explorer.as_mut()?.advance(&self.query) {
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
        let tree = self.index.tree();
        let rooms: SmallVec<[_; FEW_ROOMS + 1]> =
            self.query.rooms(0..u32::MAX).take(FEW_ROOMS + 1).collect();
        if rooms.len() > FEW_ROOMS {
            self.explorer = Some(Box::new(Explorer::new(tree, self.from, &self.query)));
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
        let rank = self.index.ranking.rank_of_room[id.index()];
        let mut lists = SmallVec::<[&[u32]; 4]>::new();
        for list in &self.query.lists {
            match find(list, rank).filter(|holder| holder.may_have(&self.query.keywords)) {
                Some(holder) => lists.push(of(&room.postings, &(holder.start..holder.end))),
                None => return false,
            }
        }
        lists.sort_unstable_by_key(|list| list.len());
        // Skipping to the first match costs nothing in the end, and there is often none.
        let glance = &lists[0][..lists[0].len().min(SHORT_LIST[1])];
        let start = glance
            .iter()
            .position(|&at| lists.len() == 1 || room.has(at, &self.query.keywords))
            .unwrap_or(glance.len());
        if start == lists[0].len() {
            return false;
        }
        let Some(shape) = self.index.tree().venue().shape(id) else { return false };
        let search = self.room_searches.len() as u32;
        let end = lists[0].len() as u32;
        let entered = RoomSearch { room, shape, approach: approach(shape), lists };
        self.tasks.push(
            entered.least(|from| room.least(0, from)),
            Task::Node { search, node: 0, start: start as u32, end },
        );
        self.room_searches.push(entered);
        true
    }

    fn open(&mut self, number: u32, node: u32, stretch: std::ops::Range<u32>) {
        let search = &self.room_searches[number as usize];
        let room = search.room;
        let mut rarest = of(search.lists[0], &stretch);
        let mut start = stretch.start;
        let children = room.nodes[node as usize].children.clone();
        if children.is_empty() || rarest.len() <= SHORT_LIST[usize::from(search.lists.len() > 1)] {
            for &position in rarest
                .iter()
                .filter(|&&at| search.lists.len() == 1 || room.has(at, &self.query.keywords))
            {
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
                false => rarest.partition_point(|&at| at < positions.end),
            };
            let has_any = |list: &&[u32]| {
                list.get(list.partition_point(|&at| at < positions.start))
                    .is_some_and(|at| positions.contains(at))
            };
            // A node that reaches over several aisles has all the common words.
            if count > 0 && (count > SHORT_LIST[1] || search.lists[1..].iter().all(has_any)) {
                let task =
                    Task::Node { search: number, node: child, start, end: start + count as u32 };
                self.tasks.push(search.least(|from| room.least(child, from)), task);
            }
            rarest = &rarest[count..];
            start += count as u32;
        }
    }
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
