//! The tree's shape, which no change to a door alters: cells into leaves, and leaves into nodes.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::cells::Cells;

pub(super) const NONE: u32 = u32::MAX;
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
            .flat_map(|port| &all.hinges[port.door.index()].sides);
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
            for (leaf, &cell) in
                Vec::from_iter(ring.iter().filter_map(choose)).into_iter().zip(&ring)
            {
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
    let doors = (0..all.hinges.len() as u32).map(crate::DoorId::new);
    let mut shared: Vec<Vec<u32>> = doors.map(|door| all.leaves_of(door).collect()).collect();
    loop {
        for nodes in &mut shared {
            nodes
                .iter_mut()
                .filter(|node| parents[**node as usize] != NONE)
                .for_each(|node| *node = parents[*node as usize]);
            nodes.sort_unstable();
            nodes.dedup();
        }
        shared.retain(|nodes| nodes.len() > 1);
        let mut neighbours = BTreeMap::<u32, BTreeMap<u32, usize>>::new();
        for pair in shared.iter().flat_map(|nodes| nodes.windows(2)) {
            *neighbours.entry(pair[0]).or_default().entry(pair[1]).or_default() += 1;
            *neighbours.entry(pair[1]).or_default().entry(pair[0]).or_default() += 1;
        }
        if neighbours.is_empty() {
            break;
        }
        let mut order: Vec<_> = neighbours.iter().collect();
        order.sort_by_key(|(_, others)| others.len());
        for (&node, others) in order {
            let merit = |&(&other, &doors): &(&u32, &usize)| {
                (doors, parents[other as usize] == NONE, Reverse(neighbours[&other].len()))
            };
            if let Some((&other, _)) =
                others.iter().max_by_key(merit).filter(|_| parents[node as usize] == NONE)
            {
                if parents[other as usize] == NONE {
                    parents[other as usize] = parents.len() as u32;
                    parents.push(NONE);
                }
                parents[node as usize] = parents[other as usize];
            }
        }
    }
    // Wings that share no door are paired off, in case one is added.
    let mut wings: std::collections::VecDeque<usize> =
        (0..parents.len()).filter(|&node| parents[node] == NONE).collect();
    while let Some((a, b)) = wings.pop_front().zip(wings.pop_front()) {
        (parents[a], parents[b]) = (parents.len() as u32, parents.len() as u32);
        wings.push_back(parents.len());
        parents.push(NONE);
    }
    parents
}
