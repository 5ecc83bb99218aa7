use graph::{NodeId, Numbering, Place, PoiId, Space};

/// Why a list of places cannot be used as POIs.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PoiError {
    /// The POI is in a hole, or belongs to another space.
    #[error("POI {0} is not on the surface")]
    NotInSpace(PoiId),
    /// There are more POIs than ids.
    #[error("too many POIs: at most about 2 billion are supported")]
    TooMany,
}

/// Places to look for with [`Search::nearest`](crate::Search::nearest) and
/// [`Search::within`](crate::Search::within), on the space that the set was made for. A space that it
/// does not [fit](Self::fits) reaches none of them.
///
/// A POI's id is its position in the list. POIs may coincide. Takes about 50 bytes a POI and one
/// bit a node.
#[derive(Clone, Debug)]
pub struct PoiSet {
    places: Vec<Place>,
    numbering: Numbering,
    /// A bit for each node that anchors a POI.
    marks: Vec<u64>,
    /// Sorted by node, each with the length of the leg on to its POI.
    anchors: Vec<(u32, PoiId, f64)>,
}

impl PoiSet {
    /// Checks and indexes `places`.
    ///
    /// # Errors
    /// Names the first POI that is not in the space.
    pub fn new(
        space: impl Into<Space>,
        places: &[impl Into<Place> + Copy],
    ) -> Result<Self, PoiError> {
        let space = space.into();
        if places.len() >= i32::MAX as usize {
            return Err(PoiError::TooMany);
        }
        let mut places: Vec<Place> = places.iter().map(|&place| place.into()).collect();
        let mut marks = vec![0; space.node_bound().div_ceil(64)];
        let mut anchors = Vec::with_capacity(places.len());
        for (id, place) in (0..).map(PoiId::new).zip(&mut places) {
            if !space.contains(*place) {
                return Err(PoiError::NotInSpace(id));
            }
            *place = space.adopt(*place);
            for (node, leg) in space.anchors(*place) {
                marks[node.index() / 64] |= 1 << (node.index() % 64);
                anchors.push((node.get(), id, leg));
            }
        }
        anchors.sort_by_key(|anchor| anchor.0);
        Ok(Self { places, numbering: space.numbering(), marks, anchors })
    }

    /// The places, by id.
    pub fn places(&self) -> &[Place] {
        &self.places
    }

    /// Whether `space` numbers its nodes as the one that the set was made for. A grid's mesh does
    /// not, nor does a grid of another width.
    #[inline]
    pub fn fits(&self, space: &Space) -> bool {
        self.numbering.agrees_with(space.numbering())
    }

    /// The memory that the set holds.
    pub fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.places) + size_of_val(&*self.marks) + size_of_val(&*self.anchors)
    }

    /// The POIs that `node` anchors, each with the length of the leg to it.
    #[inline]
    pub(crate) fn at(&self, node: NodeId) -> impl Iterator<Item = (PoiId, f64)> + '_ {
        let word = self.marks.get(node.index() / 64).copied().unwrap_or(0);
        let from = match word >> (node.index() % 64) & 1 {
            0 => self.anchors.len(),
            _ => self.anchors.partition_point(|anchor| anchor.0 < node.get()),
        };
        let here = self.anchors[from..].iter().take_while(move |anchor| anchor.0 == node.get());
        here.map(|&(_, id, leg)| (id, leg))
    }
}

impl AsRef<[Place]> for PoiSet {
    fn as_ref(&self) -> &[Place] {
        self.places()
    }
}
