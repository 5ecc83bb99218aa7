use graph::{NodeId, Space};

/// Numbers a space's nodes without gaps, so that a grid's holes take no room in a table.
#[derive(Debug)]
pub(super) struct RowNumbers {
    /// For each run of 32 ids: a bit for each that is a node, and the count of nodes before it.
    runs: Vec<(u32, u32)>,
}

impl RowNumbers {
    pub(super) fn new(space: &Space) -> Self {
        let mut runs = vec![(0, 0); space.node_bound().div_ceil(32)];
        for (row, node) in (0..).zip(space.nodes()) {
            let (members, before) = &mut runs[node.index() / 32];
            if *members == 0 {
                *before = row;
            }
            *members |= 1 << (node.index() % 32);
        }
        Self { runs }
    }

    /// The row of a node of the space.
    #[inline]
    pub(super) fn of(&self, node: NodeId) -> usize {
        let (members, before) = self.runs[node.index() / 32];
        let earlier_in_run = members & ((1 << (node.index() % 32)) - 1);
        (before + earlier_in_run.count_ones()) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holes_and_borders_take_no_rows() {
        let heights =
            (0..200).map(|cell| (cell % 7 != 0 && !(60..140).contains(&cell)).then_some(0.0));
        let space = Space::from(graph::HeightGrid::new(20, 10, 1.0, heights).unwrap());
        let rows = RowNumbers::new(&space);
        assert!(space.nodes().map(|node| rows.of(node)).eq(0..space.node_count()));
    }
}
