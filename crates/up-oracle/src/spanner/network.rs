//! A small undirected graph, and searches on it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone, Debug)]
pub(crate) struct Network(Vec<Vec<(u32, f64)>>);

impl Network {
    pub(crate) fn new(count: usize) -> Self {
        Self(vec![Vec::new(); count])
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn join(&mut self, a: usize, b: usize, length: f64) {
        self.0[a].push((b as u32, length));
        self.0[b].push((a as u32, length));
    }
}

/// One thread's memory for searching a [`Network`].
#[derive(Clone, Debug)]
pub(crate) struct Explorer {
    pub distances: Vec<f64>,
    pub parents: Vec<u32>,
    pub reached: Vec<u32>,
    /// Non-negative floats order as their bits do.
    open: BinaryHeap<Reverse<(u64, u32)>>,
}

impl Explorer {
    pub(crate) fn new(count: usize) -> Self {
        let (reached, open) = Default::default();
        Self { distances: vec![f64::INFINITY; count], parents: vec![0; count], reached, open }
    }

    /// Finds every distance up to `radius`.
    pub(crate) fn spread(&mut self, network: &Network, from: usize, radius: f64) {
        self.search(network, from, None, radius, |_| 0.0);
    }

    /// Whether it finds a path to `goal` of at most `limit`. `rest` guesses what is left from a node.
    pub(crate) fn search(
        &mut self,
        network: &Network,
        from: usize,
        goal: Option<usize>,
        limit: f64,
        rest: impl Fn(usize) -> f64,
    ) -> bool {
        self.reached.drain(..).for_each(|node| self.distances[node as usize] = f64::INFINITY);
        self.open.clear();
        self.distances[from] = 0.0;
        self.reached.push(from as u32);
        self.open.push(Reverse((rest(from).to_bits(), from as u32)));
        while let Some(Reverse((key, node))) = self.open.pop() {
            let here = self.distances[node as usize];
            if f64::from_bits(key) > here + rest(node as usize) {
                continue;
            }
            for &(next, length) in &network.0[node as usize] {
                let (at, distance) = (next as usize, here + length);
                if distance < self.distances[at] && distance + rest(at) <= limit {
                    if goal == Some(at) {
                        return true;
                    }
                    if self.distances[at].is_infinite() {
                        self.reached.push(next);
                    }
                    (self.distances[at], self.parents[at]) = (distance, node);
                    self.open.push(Reverse(((distance + rest(at)).to_bits(), next)));
                }
            }
        }
        false
    }
}
