//! The tree's shape, which no change to a door alters: section 3.4.1 of the thesis.
//!
//! 1. Each hallway starts a leaf, and the cells around it join the leaf that most of their doors lead to.
//! 2. Of the cells that are left, the one with the most doors starts the next leaf.
//! 3. Nodes that share doors are merged, round after round, until one is left.
//!
//! Answers are exact on any shape. A good one has few access doors, and so small matrices.

use std::cmp::Reverse;
use std::collections::{BTreeMap, VecDeque};

use super::cells::{Cells, NONE};

/// A room with more doors than this is a hallway, and has a leaf of its own.
const HALLWAY_DOORS: usize = 8;
/// A leaf reaches this many cells out from its middle, which keeps searches inside it short.
const LEAF_RADIUS: usize = 3;

/// Puts each cell in a leaf, and returns each leaf's cells.
pub(super) fn gather_leaves(all: &mut Cells) -> Vec<Vec<u32>> {
    let count = all.cells.len() as u32;
    let mut leaf_of = vec![NONE; count as usize];
    let doors = |cell: u32| all.cells[cell as usize].ports.len();
    let around = |cell: u32| {
        let sides = all.cells[cell as usize]
            .ports
            .iter()
            .flat_map(|port| &all.doorways[port.door.index()].sides);
        sides.map(|side| side.0).filter(move |&other| other != cell)
    };
    let mut leaves: Vec<Vec<u32>> = Vec::new();
    let mut grow = |middles: Vec<u32>| {
        let mut ring: Vec<u32> =
            middles.into_iter().filter(|&cell| leaf_of[cell as usize] == NONE).collect();
        for &middle in &ring {
            leaf_of[middle as usize] = leaves.len() as u32;
            leaves.push(vec![middle]);
        }
        for radius in 0..=LEAF_RADIUS {
            // A dead end always joins its one neighbour, since alone it would add an access door.
            let joins = |&cell: &u32| {
                leaf_of[cell as usize] == NONE && (radius < LEAF_RADIUS || doors(cell) == 1)
            };
            ring = ring.into_iter().flat_map(around).filter(joins).collect();
            ring.sort_unstable();
            ring.dedup();
            let choose = |&cell: &u32| {
                commonest(
                    around(cell).map(|other| leaf_of[other as usize]).filter(|&leaf| leaf != NONE),
                )
            };
            // All choose before any joins, so that their order does not matter.
            let choices: Vec<u32> = ring.iter().filter_map(choose).collect();
            for (leaf, &cell) in choices.into_iter().zip(&ring) {
                leaf_of[cell as usize] = leaf;
                leaves[leaf as usize].push(cell);
            }
        }
    };
    grow((0..count).filter(|&cell| doors(cell) > HALLWAY_DOORS).collect());
    let mut rest: Vec<u32> = (0..count).collect();
    rest.sort_by_key(|&cell| Reverse(doors(cell)));
    rest.into_iter().for_each(|cell| grow(vec![cell]));
    all.cells.iter_mut().zip(leaf_of).for_each(|(cell, leaf)| cell.leaf = leaf);
    leaves
}

fn commonest(items: impl Iterator<Item = u32>) -> Option<u32> {
    let mut items: Vec<u32> = items.collect();
    items.sort_unstable();
    items.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map(|run| run[0])
}

/// Each node's parent: the leaves first, each node before its parent, and the root last.
///
/// As in the thesis's Algorithm 1, each round merges every node with the neighbour that it shares
/// the most doors with, and those with the fewest neighbours choose first.
pub(super) fn merge_upward(all: &Cells, leaves: usize) -> Vec<u32> {
    let mut parents = vec![NONE; leaves];
    let doors = (0..all.doorways.len() as u32).map(crate::DoorId::new);
    // For each door, the highest nodes so far that it is in.
    let mut shared: Vec<Vec<u32>> = doors.map(|door| all.leaves_of(door).collect()).collect();
    loop {
        lift(&mut shared, &parents);
        if shared.is_empty() {
            break;
        }
        merge_neighbours(&shared, &mut parents);
    }
    pair_off_wings(&mut parents);
    parents
}

/// Replaces each door's nodes by their parents, and drops the doors that are then inside one node.
fn lift(shared: &mut Vec<Vec<u32>>, parents: &[u32]) {
    for nodes in shared.iter_mut() {
        for node in nodes.iter_mut().filter(|node| parents[**node as usize] != NONE) {
            *node = parents[*node as usize];
        }
        nodes.sort_unstable();
        nodes.dedup();
    }
    shared.retain(|nodes| nodes.len() > 1);
}

/// One round, which gives a parent to every node that shares a door.
fn merge_neighbours(shared: &[Vec<u32>], parents: &mut Vec<u32>) {
    // For each node, the number of doors that it shares with each other.
    let mut neighbours = BTreeMap::<u32, BTreeMap<u32, usize>>::new();
    for pair in shared.iter().flat_map(|nodes| nodes.windows(2)) {
        *neighbours.entry(pair[0]).or_default().entry(pair[1]).or_default() += 1;
        *neighbours.entry(pair[1]).or_default().entry(pair[0]).or_default() += 1;
    }
    let mut order: Vec<_> = neighbours.iter().collect();
    order.sort_by_key(|(_, others)| others.len());
    for (&node, others) in order {
        if parents[node as usize] != NONE {
            continue;
        }
        let merit = |&(&other, &doors): &(&u32, &usize)| {
            let is_unmerged = parents[other as usize] == NONE;
            (doors, is_unmerged, Reverse(neighbours[&other].len()))
        };
        let Some((&partner, _)) = others.iter().max_by_key(merit) else { continue };
        if parents[partner as usize] == NONE {
            parents[partner as usize] = parents.len() as u32;
            parents.push(NONE);
        }
        parents[node as usize] = parents[partner as usize];
    }
}

/// Joins the wings that share no door under one root, in case a door is added between them.
fn pair_off_wings(parents: &mut Vec<u32>) {
    let mut wings: VecDeque<usize> =
        (0..parents.len()).filter(|&node| parents[node] == NONE).collect();
    while let Some((a, b)) = wings.pop_front().zip(wings.pop_front()) {
        let parent = parents.len() as u32;
        parents[a] = parent;
        parents[b] = parent;
        wings.push_back(parents.len());
        parents.push(NONE);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tree::samples::corridor;

    #[test]
    fn each_cell_is_in_one_leaf_and_each_leaf_under_one_root() {
        let mut cells = Cells::new(&corridor(50));
        let leaves = gather_leaves(&mut cells);
        let mut gathered = leaves.concat();
        gathered.sort_unstable();
        assert!(gathered.into_iter().eq(0..50) && leaves.len() > 4);
        for (leaf, own) in (0..).zip(&leaves) {
            assert!(own.iter().all(|&cell| cells.cells[cell as usize].leaf == leaf));
        }
        let parents = merge_upward(&cells, leaves.len());
        let (root, others) = parents.split_last().unwrap();
        assert!(
            *root == NONE
                && (0..).zip(others).all(|(node, &parent)| node < parent && parent != NONE)
        );
    }
}
