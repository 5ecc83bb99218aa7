//! Turns a route of shortcuts into the links that they stand for.

use graph::junctions::Link;
use graph::large::prefetch;

use crate::shortcuts::{Piece, Shortcut, Shortcuts};
use crate::table::{Direction, Word};

/// An arc of the hierarchy, the way that it is driven.
#[derive(Clone, Copy)]
pub(crate) struct Hop {
    from: u32,
    to: u32,
    piece: Piece,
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
    /// The hops that are still to come, the next last.
    stack: Vec<Hop>,
}

impl<W: Word> Shortcuts<W> {
    /// One of the arcs of `vertex`.
    #[inline(always)]
    pub(crate) fn hop(&self, direction: Direction, vertex: u32, arc: &Shortcut<W>) -> Hop {
        let piece = self.piece(direction, arc.index);
        match direction {
            Direction::Outward => Hop { from: vertex, to: arc.hub, piece },
            Direction::Inward => Hop { from: arc.hub, to: vertex, piece },
        }
    }

    /// The links of a route, with room for two more. `None` if a damaged index makes them absurdly many.
    pub(crate) fn unpack(&self, hops: &[Hop], work: &mut Unpacker) -> Option<Vec<Link>> {
        // No shortcut passes a vertex twice.
        let most = hops.len().saturating_mul(self.outward.spans.len() + 1).min(Piece::MOST);
        match &self.halves {
            Some(halves) => work.by_halves(hops, halves, most),
            None => self.by_search(hops, &mut work.stack, most),
        }
    }

    /// Looks for each shortcut's halves among the arcs of the vertex that it bypasses.
    fn by_search(&self, hops: &[Hop], stack: &mut Vec<Hop>, most: usize) -> Option<Vec<Link>> {
        let mut links = Vec::new();
        stack.clear();
        stack.extend(hops.iter().rev());
        while let Some(Hop { from, to, piece }) = stack.pop() {
            if links.len() + stack.len() > most {
                return None;
            }
            if !piece.is_shortcut() {
                links.push(piece.link());
                continue;
            }
            let middle = piece.index() as u32;
            for (direction, end) in [(Direction::Outward, to), (Direction::Inward, from)] {
                let arc = self.side(direction).arcs(middle).find(|arc| arc.hub == end)?;
                stack.push(self.hop(direction, middle, &arc));
            }
        }
        Some(links)
    }
}

impl Unpacker {
    /// A recursion would wait for each shortcut's halves before it could ask for the next. Taking
    /// the shortcuts first in, first out keeps many on their way from memory at once.
    fn by_halves(&mut self, hops: &[Hop], halves: &[[u32; 2]], most: usize) -> Option<Vec<Link>> {
        let Self { slots, queue, .. } = self;
        let room = slots.len().max(2 * hops.len() + 2);
        slots.resize(room, Slot { piece: Piece(0), next: 0 });
        queue.resize(2 * room, 0);
        let mut queued = 0;
        for (slot, &Hop { piece, .. }) in hops.iter().enumerate() {
            slots[slot] = Slot { piece, next: slot as u32 + 1 };
            queue[queued] = slot as u32;
            queued += usize::from(piece.is_shortcut());
        }

        let mut done = 0;
        while done < queued {
            let slot = queue[done] as usize;
            let added = hops.len() + done;
            if added + 1 >= slots.len() {
                if added > most {
                    return None;
                }
                slots.resize(2 * slots.len(), slots[0]);
                queue.resize(2 * slots.len(), 0);
            }
            let Slot { piece, next } = slots[slot];
            // A shortcut that is turned round has its halves swapped, and each turned round.
            let turn = piece.0 & 1;
            let both = &halves[piece.index()];
            let [first, second] = [turn, 1 - turn].map(|half| Piece(both[half as usize] ^ turn));
            slots[slot] = Slot { piece: first, next: added as u32 };
            slots[added] = Slot { piece: second, next };
            for (slot, piece) in [(slot, first), (added, second)] {
                // A road is past the last shortcut, and asks for that instead.
                prefetch(std::slice::from_ref(&halves[piece.index().min(halves.len() - 1)]));
                queue[queued] = slot as u32;
                queued += usize::from(piece.is_shortcut());
            }
            done += 1;
        }

        let count = hops.len() + done;
        let mut links = Vec::with_capacity(count + 2);
        let mut slot = 0;
        links.extend((0..count).map(|_| {
            let Slot { piece, next } = slots[slot];
            slot = next as usize;
            piece.link()
        }));
        Some(links)
    }
}
