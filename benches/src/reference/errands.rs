//! The shortest trip by an object of each category, by Held and Karp's method on the door graph.

use vip_tree::Spot;

use super::door_graph::{DoorGraph, Targets};

/// A table of the distances between all the objects.
pub struct Errands {
    graph: DoorGraph,
    objects: Targets,
    /// For each object, its category as one bit of a set.
    categories: Vec<usize>,
    category_count: usize,
    /// The distance between each two objects.
    between: Vec<Vec<f64>>,
}

impl Errands {
    /// One search from each object.
    pub fn new(graph: DoorGraph, by_category: &[&[Spot]]) -> Self {
        let spots = by_category.concat();
        let objects = Targets::new(spots.iter().copied());
        let between = spots.iter().map(|&from| graph.distances(from, &objects)).collect();
        let mut categories = Vec::new();
        for (category, spots) in by_category.iter().enumerate() {
            categories.extend(spots.iter().map(|_| 1 << category));
        }
        Self { graph, objects, categories, category_count: by_category.len(), between }
    }

    /// The length of the best trip.
    pub fn shortest(&self, from: Spot, to: Spot) -> f64 {
        let all = (1 << self.category_count) - 1;
        // By the set of categories that are visited, and then by the last object.
        let mut lengths = vec![vec![f64::INFINITY; self.categories.len()]; all + 1];
        for (first, distance) in self.graph.distances(from, &self.objects).into_iter().enumerate() {
            lengths[self.categories[first]][first] = distance;
        }
        for visited in 1..all {
            for (last, onward) in self.between.iter().enumerate() {
                let so_far = lengths[visited][last];
                if so_far.is_infinite() {
                    continue;
                }
                for (next, &category) in self.categories.iter().enumerate() {
                    if visited & category == 0 {
                        let length = &mut lengths[visited | category][next];
                        *length = length.min(so_far + onward[next]);
                    }
                }
            }
        }
        let last_legs = self.graph.distances(to, &self.objects);
        lengths[all]
            .iter()
            .zip(last_legs)
            .map(|(so_far, leg)| so_far + leg)
            .fold(f64::INFINITY, f64::min)
    }

    /// Of the graph and the table.
    pub fn size_in_bytes(&self) -> usize {
        self.graph.size_in_bytes() + self.between.len().pow(2) * size_of::<f64>()
    }
}
