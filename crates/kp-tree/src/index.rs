//! The index: building it, and changing its objects and doors. Queries are in `search`.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use graph::{Matrix, Oracle, PoiId, Progress, Reporter};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use vip_tree::{Door, DoorId, RoomId, Route, Spot, VenueError, VipTree};

use crate::holders::{Holder, Ranking};
use crate::keywords::{ANY, Keywords, Term};
use crate::loose::Loose;
use crate::room::{Object, RoomTree, of};
use crate::{KeywordError, Terms};

/// Objects with keywords, in a venue. It is `Sync`, queries take `&self`, and distances are exact,
/// in metres.
///
/// A change to an object builds its room's tree again, in about 3 µs for each object there. The first
/// [loose](Terms::loose) query, and the first after a change, indexes all the words, in about 1 µs for
/// each object. What is stored of it is the venue and the objects.
#[derive(Clone, Debug)]
pub struct KpTree {
    tree: Arc<VipTree>,
    pub(crate) ranking: Ranking,
    pub(crate) dictionary: FxHashMap<Box<str>, Term>,
    /// By keyword, and then by rank.
    pub(crate) holders: Vec<SmallVec<[Holder; 1]>>,
    /// The objects that have each keyword.
    pub(crate) counts: Vec<u32>,
    pub(crate) rooms: FxHashMap<RoomId, RoomTree>,
    pub(crate) spots: Vec<Option<Spot>>,
    loose: OnceLock<Loose>,
}

/// The options of [`KpTree::builder`].
#[derive(Clone, Debug)]
#[must_use]
pub struct KpTreeBuilder<'a> {
    tree: Arc<VipTree>,
    reporter: Reporter<'a>,
}

impl<'a> KpTreeBuilder<'a> {
    /// Reports progress to `callback`, which may cancel the build.
    pub fn progress(
        self,
        callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a,
    ) -> Self {
        Self { reporter: Reporter::new(callback), ..self }
    }

    /// Indexes the objects, whose ids count from 0, on rayon's threads.
    ///
    /// # Errors
    /// Names an object whose spot is from another venue, or says that it was cancelled.
    pub fn build(
        self,
        objects: impl IntoIterator<Item = (Spot, impl Into<Terms>)>,
    ) -> Result<KpTree, KeywordError> {
        let ranking = Ranking::new(&self.tree);
        let mut index = KpTree {
            tree: self.tree,
            ranking,
            dictionary: FxHashMap::default(),
            holders: vec![SmallVec::new()],
            counts: vec![0],
            rooms: FxHashMap::default(),
            spots: Vec::new(),
            loose: OnceLock::new(),
        };
        index.add_with_gaps(objects.into_iter().map(Some), &self.reporter)?;
        index.holders.iter_mut().for_each(SmallVec::shrink_to_fit);
        index.holders.shrink_to_fit();
        index.spots.shrink_to_fit();
        Ok(index)
    }
}

impl KpTree {
    /// Starts a build on `tree`, which may be shared.
    pub fn builder<'a>(tree: impl Into<Arc<VipTree>>) -> KpTreeBuilder<'a> {
        KpTreeBuilder { tree: tree.into(), reporter: Reporter::default() }
    }

    /// The venue's tree, for locating spots and for paths.
    pub fn tree(&self) -> &VipTree {
        &self.tree
    }

    /// How many ids have been given out, those of removed objects included.
    pub fn id_count(&self) -> usize {
        self.spots.len()
    }

    /// Where an object is, unless it is unknown or removed.
    pub fn poi(&self, id: PoiId) -> Option<Spot> {
        *self.spots.get(id.index())?
    }

    /// The objects that have all of `keywords`, wherever they are, by id.
    pub fn matching(&self, keywords: impl Into<Terms>) -> Vec<PoiId> {
        let keywords = keywords.into();
        let mut ids = Vec::new();
        if keywords.is_loose() {
            ids.extend(self.loose().matches(&keywords, &self.ranking).ids());
        } else if let Some(keywords) = self.look_up(&keywords) {
            for holder in &self.holders[keywords.terms[0] as usize] {
                let room = &self.rooms[&self.ranking.rooms[holder.rank as usize]];
                let positions = of(&room.postings, &(holder.start..holder.end)).iter();
                let matches = positions.filter(|&&at| room.has_terms(at, &keywords.terms[1..]));
                ids.extend(matches.map(|&at| room.ids[at as usize]));
            }
        }
        ids.sort_unstable();
        ids
    }

    /// Indexes the words for [loose](Terms::loose) queries now, so that the first need not.
    pub fn prepare_loose(&self) {
        self.loose();
    }

    pub(crate) fn loose(&self) -> &Loose {
        let rooms = || self.ranking.rooms.iter().map(|room| self.rooms.get(room));
        self.loose.get_or_init(|| Loose::new(&self.words(), rooms()))
    }

    /// Each keyword, by its number.
    pub(crate) fn words(&self) -> Vec<&str> {
        let mut words = vec![""; self.holders.len()];
        self.dictionary.iter().for_each(|(word, &term)| words[term as usize] = word);
        words
    }

    /// A query's keywords by number. `None` if nothing can match.
    #[inline]
    pub(crate) fn look_up(&self, keywords: &Terms) -> Option<Keywords> {
        let mut terms = SmallVec::<[Term; 8]>::new();
        for word in keywords.iter() {
            terms.push(*self.dictionary.get(word)?);
        }
        terms.extend(terms.is_empty().then_some(ANY));
        terms.sort_unstable_by_key(|&term| (self.counts[term as usize], term));
        terms.dedup();
        (!keywords.is_wordless()).then(|| Keywords::new(terms))
    }

    /// Adds an object, with the next id.
    ///
    /// # Errors
    /// The spot is from another venue.
    pub fn add_poi(
        &mut self,
        spot: Spot,
        keywords: impl Into<Terms>,
    ) -> Result<PoiId, KeywordError> {
        self.add_pois([(spot, keywords)]).map(|ids| ids[0])
    }

    /// Adds objects with the next ids, building each of their rooms once.
    ///
    /// # Errors
    /// Names an object whose spot is from another venue, and then adds none.
    pub fn add_pois(
        &mut self,
        objects: impl IntoIterator<Item = (Spot, impl Into<Terms>)>,
    ) -> Result<Vec<PoiId>, KeywordError> {
        let first = self.spots.len() as u32;
        self.add_with_gaps(objects.into_iter().map(Some), &Reporter::default())?;
        Ok((first..self.spots.len() as u32).map(PoiId::new).collect())
    }

    /// `None` takes the id of an object that was removed.
    pub(crate) fn add_with_gaps(
        &mut self,
        objects: impl IntoIterator<Item = Option<(Spot, impl Into<Terms>)>>,
        reporter: &Reporter<'_>,
    ) -> Result<(), KeywordError> {
        let first = self.spots.len();
        let mut by_room = BTreeMap::<_, Vec<_>>::new();
        for object in objects {
            let Some((spot, keywords)) = object else {
                self.spots.push(None);
                continue;
            };
            let id = PoiId::new(self.spots.len() as u32);
            let spot = self.adopt(id, spot).inspect_err(|_| self.spots.truncate(first))?;
            let keywords: Terms = keywords.into();
            let compounds = keywords.compounds();
            let words = keywords.iter().chain(compounds.iter().map(String::as_str));
            let mut terms: SmallVec<_> = words.map(|word| self.learn(word)).chain([ANY]).collect();
            terms.sort_unstable();
            terms.dedup();
            self.spots.push(Some(spot));
            by_room.entry(spot.room()).or_default().push(Object {
                id,
                point: spot.in_metres(),
                terms,
            });
        }
        by_room.iter_mut().for_each(|(&room, objects)| objects.extend(self.vacate(room)));
        self.fill(by_room, reporter)
    }

    /// Moves an object, with its id and keywords.
    ///
    /// # Errors
    /// The object is unknown or removed, or the spot is from another venue.
    pub fn move_poi(&mut self, id: PoiId, to: Spot) -> Result<(), KeywordError> {
        let to = self.adopt(id, to)?;
        let (mut by_room, mut object) = self.take(id)?;
        object.point = to.in_metres();
        self.spots[id.index()] = Some(to);
        by_room.entry(to.room()).or_insert_with(|| self.vacate(to.room())).push(object);
        self.fill(by_room, &Reporter::default())
    }

    /// Removes an object. The others keep their ids.
    ///
    /// # Errors
    /// It is unknown or removed.
    pub fn remove_poi(&mut self, id: PoiId) -> Result<(), KeywordError> {
        self.take(id).and_then(|(rest, _)| self.fill(rest, &Reporter::default()))
    }

    /// See [`VipTree::close_door`]. Like each change to a door, it first copies a tree that is shared.
    pub fn close_door(&mut self, door: DoorId) -> Result<(), VenueError> {
        Arc::make_mut(&mut self.tree).close_door(door)
    }

    /// See [`VipTree::open_door`].
    pub fn open_door(&mut self, door: DoorId) -> Result<(), VenueError> {
        Arc::make_mut(&mut self.tree).open_door(door)
    }

    /// See [`VipTree::add_door`].
    pub fn add_door(&mut self, door: Door) -> Result<DoorId, VenueError> {
        Arc::make_mut(&mut self.tree).add_door(door)
    }

    /// See [`VipTree::remove_door`].
    pub fn remove_door(&mut self, door: DoorId) -> Result<(), VenueError> {
        Arc::make_mut(&mut self.tree).remove_door(door)
    }

    /// See [`VipTree::close_link`].
    pub fn close_link(&mut self, id: &str) -> Result<(), VenueError> {
        Arc::make_mut(&mut self.tree).close_link(id)
    }

    /// See [`VipTree::open_link`].
    pub fn open_link(&mut self, id: &str) -> Result<(), VenueError> {
        Arc::make_mut(&mut self.tree).open_link(id)
    }

    /// About how much memory it holds beyond its VIP-tree.
    pub fn size_in_bytes(&self) -> usize {
        let words = self.dictionary.keys().map(|word| word.len()).sum::<usize>()
            + 25 * self.dictionary.capacity();
        let spilled = self
            .holders
            .iter()
            .filter(|list| list.spilled())
            .map(|list| list.capacity() * size_of::<Holder>());
        let rooms = self.rooms.values().map(RoomTree::size_in_bytes);
        words
            + spilled.chain(rooms).sum::<usize>()
            + size_of_val(&*self.holders)
            + size_of_val(&*self.counts)
            + size_of_val(&*self.spots)
            + self.ranking.size_in_bytes()
            + self.loose.get().map_or(0, Loose::size_in_bytes)
    }

    fn adopt(&self, id: PoiId, spot: Spot) -> Result<Spot, KeywordError> {
        self.tree.venue().adopt(spot).ok_or(KeywordError::ForeignSpot(id))
    }

    fn learn(&mut self, word: &str) -> Term {
        self.dictionary.get(word).copied().unwrap_or_else(|| {
            self.dictionary.insert(word.into(), self.holders.len() as Term);
            self.holders.push(SmallVec::new());
            self.counts.push(0);
            self.holders.len() as Term - 1
        })
    }

    /// Vacates an object's room, and returns the rest of it and the object.
    fn take(&mut self, id: PoiId) -> Result<(BTreeMap<RoomId, Vec<Object>>, Object), KeywordError> {
        let room = self
            .spots
            .get_mut(id.index())
            .and_then(Option::take)
            .ok_or(KeywordError::UnknownPoi(id))?
            .room();
        let mut rest = self.vacate(room);
        let object = rest.extract_if(.., |object| object.id == id).next().expect("its room has it");
        Ok(([(room, rest)].into(), object))
    }

    /// Takes a room's objects out of the index.
    fn vacate(&mut self, room: RoomId) -> Vec<Object> {
        let Some(old) = self.rooms.remove(&room) else { return Vec::new() };
        let rank = self.ranking.rank_of_room[room.index()];
        let objects = old.objects();
        for &term in objects.iter().flat_map(|object| &object.terms) {
            self.counts[term as usize] -= 1;
            let list = &mut self.holders[term as usize];
            if let Ok(at) = list.binary_search_by_key(&rank, |holder| holder.rank) {
                list.remove(at);
            }
        }
        objects
    }

    /// Builds the trees of rooms that are vacant.
    fn fill(
        &mut self,
        mut by_room: BTreeMap<RoomId, Vec<Object>>,
        reporter: &Reporter<'_>,
    ) -> Result<(), KeywordError> {
        self.loose.take();
        by_room.retain(|_, objects| !objects.is_empty());
        let step = reporter.stage("Indexing rooms", by_room.len())?;
        let build = |(room, objects): (RoomId, _)| {
            let tree = RoomTree::new(&self.tree, room, objects);
            step().map(|()| (self.ranking.rank_of_room[room.index()], room, tree))
        };
        let mut built = by_room.into_par_iter().map(build).collect::<Result<Vec<_>, _>>()?;
        built.sort_unstable_by_key(|room| room.0);
        for (rank, room, (tree, lists)) in built {
            for (term, postings, signature) in lists {
                self.counts[term as usize] += postings.len() as u32;
                let list = &mut self.holders[term as usize];
                list.insert(
                    list.partition_point(|holder| holder.rank < rank),
                    Holder::new(rank, postings, signature),
                );
            }
            self.rooms.insert(room, tree);
        }
        Ok(())
    }
}

/// Distances and paths between any two spots, from its [`tree`](KpTree::tree).
impl Oracle for KpTree {
    type Source = Spot;
    type Target = Spot;
    type Path = Route;

    #[inline]
    fn distance(&self, from: Spot, to: Spot) -> Option<f64> {
        self.tree().distance(from, to)
    }

    fn path(&self, from: Spot, to: Spot) -> Option<Route> {
        self.tree().path(from, to)
    }

    fn matrix(&self, sources: &[Spot], targets: &[Spot]) -> Matrix {
        self.tree().matrix(sources, targets)
    }
}
