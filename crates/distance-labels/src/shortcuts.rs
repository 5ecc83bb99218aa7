//! The arcs of a contraction hierarchy, and the roads that each stands for.

use std::ops::Range;

use graph::Array;
use graph::junctions::Link;
use graph::large::prefetch;

use crate::table::{Direction, Word};

/// A stretch of a route: a link, or a shortcut that has two halves. In both, the lowest bit turns it
/// round.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece(pub u32);

impl Piece {
    const IS_ROAD: u32 = 1 << 31;
    /// The most arcs whose pieces can be told apart.
    pub(crate) const MOST: usize = 1 << 29;

    pub(crate) fn road(link: u32) -> Self {
        Self(link | Self::IS_ROAD)
    }

    pub(crate) fn shortcut(index: usize) -> Self {
        Self(2 * index as u32)
    }

    #[inline(always)]
    pub(crate) fn reversed_if(self, is_reversed: bool) -> Self {
        Self(self.0 ^ u32::from(is_reversed))
    }

    #[inline(always)]
    pub(crate) fn is_shortcut(self) -> bool {
        self.0 < Self::IS_ROAD
    }

    /// Of a shortcut.
    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize / 2
    }

    /// Of a road.
    #[inline(always)]
    pub(crate) fn link(self) -> Link {
        Link::new(self.0 & !Self::IS_ROAD)
    }
}

#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
pub(crate) struct Shortcuts<W: Word> {
    pub outward: Side<W>,
    /// `None` if they are the outward ones, turned round.
    pub inward: Option<Side<W>>,
    /// The two pieces of each shortcut, in order. They are roads or earlier shortcuts. Where memory
    /// is short there are none, and a shortcut's piece has the vertex that it bypasses instead.
    pub halves: Option<Array<[u32; 2]>>,
}

/// The arcs up from each vertex to its hubs, or those down from them.
#[derive(Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
pub(crate) struct Side<W: Word> {
    /// Where each vertex's arcs start and end. The highest hub's comes first.
    pub spans: Array<[u32; 2]>,
    pub hubs: Array<u32>,
    pub ticks: Array<W>,
    pub pieces: Array<u32>,
}

#[derive(Clone, Copy)]
pub(crate) struct Shortcut<W> {
    pub index: usize,
    pub hub: u32,
    pub ticks: W,
}

impl<W: Word> Side<W> {
    #[inline(always)]
    fn span(&self, vertex: u32) -> Range<usize> {
        let [start, end] = self.spans[vertex as usize];
        start as usize..end as usize
    }

    /// Starts fetching a vertex's arcs.
    #[inline(always)]
    pub(crate) fn prefetch(&self, vertex: u32) {
        let first = self.span(vertex).start;
        prefetch(self.hubs.get(first..first + 1).unwrap_or_default());
        prefetch(self.ticks.get(first..first + 1).unwrap_or_default());
    }

    #[inline(always)]
    pub(crate) fn arcs(&self, vertex: u32) -> impl DoubleEndedIterator<Item = Shortcut<W>> + '_ {
        let span = self.span(vertex);
        let arcs = self.hubs[span.clone()].iter().zip(&self.ticks[span.clone()]);
        span.zip(arcs).map(|(index, (&hub, &ticks))| Shortcut { index, hub, ticks })
    }

    fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.spans) + self.hubs.len() * (8 + size_of::<W>())
    }
}

impl Shortcuts<u64> {
    /// No finite distance is longer: the longest climb and the longest descent.
    pub(crate) fn longest(&self, order: &[u32]) -> u64 {
        let longest = |side: &Side<u64>| {
            let mut climbs = vec![0_u64; order.len()];
            for &vertex in order {
                let onward =
                    |arc: Shortcut<u64>| climbs[arc.hub as usize].saturating_add(arc.ticks);
                climbs[vertex as usize] = side.arcs(vertex).map(onward).max().unwrap_or(0);
            }
            climbs.into_iter().max().unwrap_or(0)
        };
        let climb = longest(&self.outward);
        climb.saturating_add(self.inward.as_ref().map_or(climb, longest))
    }

    /// The memory that they will hold in words of `word_size` bytes.
    pub(crate) fn size_with(&self, word_size: usize) -> usize {
        let arcs: usize = self.sides().map(|side| side.ticks.len()).sum();
        self.size_in_bytes() - arcs * (size_of::<u64>() - word_size)
    }

    /// Gives up the halves. `middles` has the vertex that each shortcut bypasses.
    pub(crate) fn drop_halves(&mut self, middles: &[u32]) {
        self.halves = None;
        for side in std::iter::once(&mut self.outward).chain(&mut self.inward) {
            for piece in side.pieces.make_mut().iter_mut().filter(|it| Piece(**it).is_shortcut()) {
                *piece = Piece::shortcut(middles[Piece(*piece).index()] as usize).0;
            }
        }
    }

    /// Calls each vertex by its rank. `order` and `ranks` are each other's inverse.
    pub(crate) fn number_by_rank(&mut self, order: &[u32], ranks: &[u32]) {
        for side in std::iter::once(&mut self.outward).chain(&mut self.inward) {
            side.spans = order.iter().map(|&vertex| side.spans[vertex as usize]).collect();
            side.hubs.make_mut().iter_mut().for_each(|hub| *hub = ranks[*hub as usize]);
        }
    }

    /// In the labels' words.
    pub(crate) fn narrowed<W: Word>(self) -> Shortcuts<W> {
        let convert = |Side { spans, hubs, ticks, pieces }: Side<u64>| {
            let mut words = graph::large::with_capacity(ticks.len());
            words.extend(ticks.iter().map(|&ticks| W::clamped(ticks)));
            Side { spans, hubs, ticks: words.into(), pieces }
        };
        let Self { outward, inward, halves } = self;
        Shortcuts { outward: convert(outward), inward: inward.map(convert), halves }
    }
}

impl<W: Word> Shortcuts<W> {
    #[inline(always)]
    pub(crate) fn side(&self, direction: Direction) -> &Side<W> {
        match (direction, &self.inward) {
            (Direction::Inward, Some(inward)) => inward,
            _ => &self.outward,
        }
    }

    fn sides(&self) -> impl Iterator<Item = &Side<W>> {
        std::iter::once(&self.outward).chain(&self.inward)
    }

    /// The piece of one of a side's arcs, the way that it is driven.
    #[inline(always)]
    pub(crate) fn piece(&self, direction: Direction, arc: usize) -> Piece {
        let is_turned_round = direction == Direction::Inward && self.inward.is_none();
        Piece(self.side(direction).pieces[arc]).reversed_if(is_turned_round)
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        self.sides().map(Side::size_in_bytes).sum::<usize>()
            + self.halves.as_deref().map_or(0, size_of_val)
    }

    /// Whether every number is in range.
    #[cfg(feature = "serde")]
    pub(crate) fn fits(&self, vertices: usize, chains: usize) -> bool {
        let is_piece = |piece: u32, shortcuts: usize| {
            let limit = if Piece(piece).is_shortcut() { shortcuts } else { chains };
            ((piece & !Piece::IS_ROAD) as usize / 2) < limit
        };
        let shortcuts = self.halves.as_ref().map_or(vertices, |halves| halves.len());
        let is_side = |Side { spans, hubs, ticks, pieces }: &Side<W>| {
            let is_span = |&[start, end]: &[u32; 2]| (start <= end) & (end as usize <= hubs.len());
            spans.len() == vertices
                && [ticks.len(), pieces.len()] == [hubs.len(); 2]
                && spans.iter().fold(true, |all, span| all & is_span(span))
                && hubs.iter().fold(true, |all, &hub| all & ((hub as usize) < vertices))
                && pieces.iter().fold(true, |all, &it| all & is_piece(it, shortcuts))
        };
        let are_earlier =
            |(index, &[a, b]): (usize, &[u32; 2])| is_piece(a, index) & is_piece(b, index);
        self.sides().all(is_side)
            && self
                .halves
                .iter()
                .flatten()
                .enumerate()
                .fold(true, |all, halves| all & are_earlier(halves))
    }
}
