//! The arcs of a contraction hierarchy, and the roads that each stands for.

use std::ops::Range;

use graph::Array;
use graph::junctions::Link;
use graph::large::prefetch;

use crate::table::{self, Direction, Entry, Word};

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
    fn is_shortcut(self) -> bool {
        self.0 < Self::IS_ROAD
    }
}

#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
pub(crate) struct Shortcuts<W: Word> {
    pub outward: Side<W>,
    /// `None` if they are the outward ones, turned round.
    pub inward: Option<Side<W>>,
    /// The two pieces of each shortcut, in order. They are roads or earlier shortcuts.
    pub halves: Array<[u32; 2]>,
}

/// The arcs up from each vertex to its hubs, or those down from them.
#[derive(Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
pub(crate) struct Side<W: Word> {
    /// Where each vertex's arcs start and end. The highest hub's comes first.
    pub spans: Array<[u32; 2]>,
    /// Each arc's hub, and that hub's position in a label.
    pub hubs: Array<[u32; 2]>,
    pub ticks: Array<W>,
    pub pieces: Array<u32>,
}

#[derive(Clone, Copy)]
pub(crate) struct Shortcut<W> {
    pub index: usize,
    pub hub: u32,
    pub depth: usize,
    pub ticks: W,
}

impl<W: Word> Side<W> {
    #[inline(always)]
    fn span(&self, vertex: u32) -> Range<usize> {
        let [start, end] = self.spans[vertex as usize];
        start as usize..end as usize
    }

    #[inline(always)]
    pub(crate) fn arcs(&self, vertex: u32) -> impl DoubleEndedIterator<Item = Shortcut<W>> + '_ {
        let span = self.span(vertex);
        let arcs = self.hubs[span.clone()].iter().zip(&self.ticks[span.clone()]);
        span.zip(arcs).map(|(index, (&[hub, depth], &ticks))| Shortcut {
            index,
            hub,
            depth: depth as usize,
            ticks,
        })
    }

    fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.spans) + self.hubs.len() * (12 + size_of::<W>())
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

    /// In the labels' words, and with each hub's position in them.
    pub(crate) fn beside<W: Word>(self, entries: &[Entry]) -> Shortcuts<W> {
        let convert = |Side { spans, mut hubs, ticks, pieces }: Side<u64>| {
            for [hub, depth] in hubs.make_mut() {
                *depth = table::span(entries[*hub as usize]).1.saturating_sub(1) as u32;
            }
            let mut words = graph::large::with_capacity(ticks.len());
            words.extend(ticks.iter().map(|&ticks| W::clamped(ticks)));
            Side { spans, hubs, ticks: words.into(), pieces }
        };
        let Self { outward, inward, halves } = self;
        Shortcuts { outward: convert(outward), inward: inward.map(convert), halves }
    }
}

/// A piece of a route that is being unpacked, in a linked list.
#[derive(Clone, Copy)]
struct Slot {
    piece: Piece,
    next: u32,
}

/// The memory of [`Shortcuts::unpack`], which it uses again.
#[derive(Default)]
pub(crate) struct Unpacker {
    slots: Vec<Slot>,
    /// Every slot that has held a shortcut, in turn.
    queue: Vec<u32>,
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

    /// The links of a route. `None` if a damaged index makes them absurdly many.
    ///
    /// A recursion would wait for each shortcut's halves before it could ask for the next. Taking
    /// the shortcuts first in, first out keeps many on their way from memory at once.
    pub(crate) fn unpack(&self, pieces: &[Piece], work: &mut Unpacker) -> Option<Vec<Link>> {
        // No shortcut passes a vertex twice.
        let most = pieces.len().saturating_mul(self.outward.spans.len() + 1).min(Piece::MOST);
        let Unpacker { slots, queue } = work;
        let room = slots.len().max(2 * pieces.len() + 2);
        slots.resize(room, Slot { piece: Piece(0), next: 0 });
        queue.resize(2 * room, 0);
        let mut queued = 0;
        for (slot, &piece) in pieces.iter().enumerate() {
            slots[slot] = Slot { piece, next: slot as u32 + 1 };
            queue[queued] = slot as u32;
            queued += usize::from(piece.is_shortcut());
        }

        let mut done = 0;
        while done < queued {
            let slot = queue[done] as usize;
            let added = pieces.len() + done;
            if added + 1 >= slots.len() {
                if added > most {
                    return None;
                }
                slots.resize(2 * slots.len(), slots[0]);
                queue.resize(2 * slots.len(), 0);
            }
            let Slot { piece, next } = slots[slot];
            let turn = piece.0 & 1;
            let halves = &self.halves[piece.0 as usize / 2];
            let [first, second] = [turn, 1 - turn].map(|half| Piece(halves[half as usize] ^ turn));
            slots[slot] = Slot { piece: first, next: added as u32 };
            slots[added] = Slot { piece: second, next };
            for (slot, piece) in [(slot, first), (added, second)] {
                // A road is past the last shortcut, and asks for that instead.
                let halves = (piece.0 as usize / 2).min(self.halves.len() - 1);
                prefetch(std::slice::from_ref(&self.halves[halves]));
                queue[queued] = slot as u32;
                queued += usize::from(piece.is_shortcut());
            }
            done += 1;
        }

        let count = pieces.len() + done;
        // There is room for the links of the two gates.
        let mut links = Vec::with_capacity(count + 2);
        let mut slot = 0;
        links.extend((0..count).map(|_| {
            let Slot { piece, next } = slots[slot];
            slot = next as usize;
            Link::new(piece.0 & !Piece::IS_ROAD)
        }));
        Some(links)
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        self.sides().map(Side::size_in_bytes).sum::<usize>() + size_of_val(&*self.halves)
    }

    /// Whether every number is in range. Depths are checked as they are used.
    #[cfg(feature = "serde")]
    pub(crate) fn fits(&self, vertices: usize, chains: usize) -> bool {
        let is_piece = |piece: u32, shortcuts: usize| {
            let limit = if Piece(piece).is_shortcut() { shortcuts } else { chains };
            ((piece & !Piece::IS_ROAD) as usize / 2) < limit
        };
        let is_side = |Side { spans, hubs, ticks, pieces }: &Side<W>| {
            let is_span = |&[start, end]: &[u32; 2]| (start <= end) & (end as usize <= hubs.len());
            spans.len() == vertices
                && [ticks.len(), pieces.len()] == [hubs.len(); 2]
                && spans.iter().fold(true, |all, span| all & is_span(span))
                && hubs.iter().fold(true, |all, &[hub, _]| all & ((hub as usize) < vertices))
                && pieces.iter().fold(true, |all, &it| all & is_piece(it, self.halves.len()))
        };
        let are_earlier =
            |(index, &[a, b]): (usize, &[u32; 2])| is_piece(a, index) & is_piece(b, index);
        self.sides().all(is_side)
            && self.halves.iter().enumerate().fold(true, |all, halves| all & are_earlier(halves))
    }
}
