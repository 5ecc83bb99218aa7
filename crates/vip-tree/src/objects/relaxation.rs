//! A trip over only some of its groups, solved from both ends. It bounds the whole trip from below.
//!
//! A *stage* is the groups that are done, as bits. For each stage and last stop there is the shortest
//! way there from the start, and the shortest way on to the end by the groups that are left.

use std::ops::Range;

use super::stops::{Order, Ruler, Stop};
use crate::VipTree;
use crate::tree::{least_sum, relax};

/// Stops in the order of a trip, each after its group.
pub(super) type Tour = Vec<(usize, Stop)>;

pub(super) struct Relaxation {
    order: Order,
    /// Each of its groups, and where that one's stops are.
    groups: Vec<(usize, Range<usize>)>,
    stops: Vec<Stop>,
    /// By stage and then last stop. Both are infinite where no trip is within the limit.
    behind: Vec<Vec<f64>>,
    ahead: Vec<Vec<f64>>,
}

impl Relaxation {
    pub(super) fn new(order: Order) -> Self {
        Self {
            order,
            groups: Vec::new(),
            stops: Vec::new(),
            behind: vec![Vec::new()],
            ahead: vec![Vec::new()],
        }
    }

    pub(super) fn group_count(&self) -> usize {
        self.groups.len()
    }

    pub(super) fn stop_count(&self) -> usize {
        self.stops.len()
    }

    /// What is left of a group's stops, if it has that group.
    pub(super) fn stops_of(&self, group: usize) -> Option<&[Stop]> {
        self.groups.iter().find(|own| own.0 == group).map(|own| &self.stops[own.1.clone()])
    }

    fn last_stage(&self) -> usize {
        (1 << self.groups.len()) - 1
    }

    /// Whether a stop of a group, which need not be one of its own, may follow a stage.
    fn may_follow(&self, stage: usize, group: usize) -> bool {
        let mut own = self.groups.iter().enumerate();
        self.order == Order::Any || own.all(|(bit, own)| (stage >> bit & 1 == 1) == (own.0 < group))
    }

    /// For each group that may come next: the stage after it, and its stops.
    fn moves(&self, stage: usize) -> Vec<(usize, Range<usize>)> {
        let missing = self.groups.iter().enumerate().filter(|(bit, _)| stage >> bit & 1 == 0);
        let next = missing.filter(|(_, own)| self.may_follow(stage, own.0));
        next.map(|(bit, own)| (stage | 1 << bit, own.1.clone())).collect()
    }

    /// Keeps those stops of another group that one of its trips can pass within the limit.
    pub(super) fn sift(&self, tree: &VipTree, group: usize, stops: &mut Vec<Stop>, limit: f64) {
        // By the stage at which a stop is passed.
        let mut there = vec![vec![f64::INFINITY; stops.len()]; self.last_stage() + 1];
        let mut on = there.clone();
        there[0] = stops.iter().map(|stop| stop.first).collect();
        on[self.last_stage()] = stops.iter().map(|stop| stop.last).collect();
        let ruler = Ruler::new(tree, stops);
        for (bit, (_, own)) in self.groups.iter().enumerate() {
            for at in own.clone() {
                let from_it = ruler.distances_from(self.stops[at].spot);
                let to_it = ruler.distances_to(self.stops[at].spot);
                for stage in
                    (1..=self.last_stage()).filter(|&stage| self.ahead[stage][at].is_finite())
                {
                    relax(&mut there[stage], self.behind[stage][at], &from_it);
                    relax(&mut on[stage ^ 1 << bit], self.ahead[stage][at], &to_it);
                }
            }
        }
        let stages =
            Vec::from_iter((0..=self.last_stage()).filter(|&it| self.may_follow(it, group)));
        let is_passed = |at: usize| stages.iter().any(|&it| there[it][at] + on[it][at] <= limit);
        *stops = (0..stops.len()).filter(|&at| is_passed(at)).map(|at| stops[at]).collect();
    }

    /// Takes in another group, and returns the best trip. That is empty if none is within the limit.
    pub(super) fn add(&mut self, tree: &VipTree, group: usize, stops: &[Stop], limit: f64) -> Tour {
        self.groups.push((group, self.stops.len()..self.stops.len() + stops.len()));
        self.stops.extend(stops);
        let ruler = Ruler::new(tree, &self.stops);
        let between = Vec::from_iter(self.stops.iter().map(|stop| ruler.distances_from(stop.spot)));
        let from_start = Vec::from_iter(self.stops.iter().map(|stop| stop.first));

        let mut behind = vec![vec![f64::INFINITY; self.stops.len()]; self.last_stage() + 1];
        let mut ahead = behind.clone();
        let is_alive = |at: usize, behind: f64| behind + self.stops[at].last <= limit;
        for (next, stops) in self.moves(0) {
            behind[next][stops.clone()].copy_from_slice(&from_start[stops]);
        }
        for stage in 1..self.last_stage() {
            let moves = self.moves(stage);
            for (at, onward) in between.iter().enumerate() {
                let so_far = behind[stage][at];
                for (next, stops) in moves.iter().filter(|_| is_alive(at, so_far)) {
                    relax(&mut behind[*next][stops.clone()], so_far, &onward[stops.clone()]);
                }
            }
        }
        for stage in (1..=self.last_stage()).rev() {
            let moves = self.moves(stage);
            for at in (0..self.stops.len()).filter(|&at| is_alive(at, behind[stage][at])) {
                let ways = moves.iter().map(|(next, stops)| {
                    least_sum(&between[at][stops.clone()], &ahead[*next][stops.clone()])
                });
                let to_end = (stage == self.last_stage()).then_some(self.stops[at].last);
                ahead[stage][at] = ways.chain(to_end).fold(f64::INFINITY, f64::min);
            }
        }
        self.behind = behind;
        self.ahead = ahead;
        self.best_tour(&from_start, &between)
    }

    fn best_tour(&self, from_start: &[f64], between: &[Vec<f64>]) -> Tour {
        let mut tour = Tour::new();
        let mut stage = 0;
        let mut onward = from_start;
        loop {
            let choices = self.moves(stage).into_iter();
            let choices = choices.flat_map(|(next, stops)| stops.map(move |at| (next, at)));
            let rest = |&(next, at): &(usize, usize)| onward[at] + self.ahead[next][at];
            let best = choices
                .filter(|choice| rest(choice).is_finite())
                .min_by_key(|it| rest(it).to_bits());
            let Some((next, at)) = best else { return tour };
            tour.push((self.groups[(next ^ stage).trailing_zeros() as usize].0, self.stops[at]));
            stage = next;
            onward = &between[at];
        }
    }

    /// Forgets what is on no trip within the limit.
    pub(super) fn prune(&mut self, limit: f64) {
        let mut is_used = vec![false; self.stops.len()];
        for (behind, ahead) in self.behind.iter_mut().zip(&mut self.ahead) {
            for at in 0..behind.len() {
                if behind[at] + ahead[at] <= limit {
                    is_used[at] = true;
                } else {
                    behind[at] = f64::INFINITY;
                    ahead[at] = f64::INFINITY;
                }
            }
        }
        let used_before = |end: usize| is_used[..end].iter().filter(|&&is_used| is_used).count();
        for (_, own) in &mut self.groups {
            *own = used_before(own.start)..used_before(own.end);
        }
        keep(&mut self.stops, &is_used);
        self.behind.iter_mut().chain(&mut self.ahead).for_each(|row| keep(row, &is_used));
    }
}

fn keep<T>(items: &mut Vec<T>, is_kept: &[bool]) {
    let mut verdicts = is_kept.iter();
    items.retain(|_| verdicts.next() == Some(&true));
}
