//! What a search has still to do, nearest first.

use graph::{Neighbour, PoiId};
use ssad::Queue;

use crate::shortlist::Shortlist;

/// A found object comes last of equals, so that all that tie with it are found by then.
const FOUND: u64 = 1 << 63;

#[derive(Clone, Copy)]
pub(crate) enum Task {
    /// Go out by a door of the spot's room.
    Leave,
    /// With the node's stretch of the rarest list.
    Node {
        search: u32,
        node: u32,
        start: u32,
        end: u32,
    },
    /// An object that is known only by the straight line, which corners may block.
    Rough {
        search: u32,
        position: u32,
    },
    Found(PoiId),
}

pub(crate) struct Tasks {
    /// Each is a found object's id with `FOUND`, or a position in `others`.
    queue: Queue<f64, u64>,
    others: Vec<Task>,
    /// Nothing further than this is wanted. It is finite, or NaN.
    horizon: f64,
    /// If there is one, found objects go there instead, and draw the horizon in.
    pub shortlist: Option<Shortlist>,
}

impl Tasks {
    pub(crate) fn new(radius: f64, shortlist: Option<Shortlist>) -> Self {
        let horizon = radius.clamp(f64::MIN, f64::MAX);
        Self { queue: Queue::new(), others: Vec::new(), horizon, shortlist }
    }

    #[inline]
    pub(crate) fn wants(&self, distance: f64) -> bool {
        distance <= self.horizon
    }

    #[inline]
    pub(crate) fn push(&mut self, distance: f64, task: Task) {
        if !self.wants(distance) {
            return;
        }
        if let Task::Found(id) = task {
            return match &mut self.shortlist {
                Some(list) => {
                    self.horizon = self.horizon.min(list.offer(Neighbour::new(id, distance)))
                }
                None => self.queue.push(distance, FOUND | u64::from(id.get())),
            };
        }
        // Not before now, since a query with a rare word may need neither.
        if self.others.is_empty() {
            self.others.reserve(48);
            self.queue.reserve(60);
        }
        self.queue.push(distance, self.others.len() as u64);
        self.others.push(task);
    }

    #[inline]
    pub(crate) fn least(&self) -> f64 {
        self.queue.least_key()
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<Task> {
        let (_, number) = self.queue.pop()?;
        Some(match number & FOUND {
            0 => self.others[number as usize],
            _ => Task::Found(PoiId::new(number as u32)),
        })
    }
}
