use graph::{Reporter, Space};

use crate::{BuildError, way_count};

/// What a search and its path tracer hold for each node.
const SCRATCH_BYTES_A_NODE: usize = 16;
/// What the reversed arcs of a directed space take for each node, if it has eight.
const REVERSED_BYTES_A_CELL: usize = 32;
const REVERSED_BYTES_A_POINT: usize = 100;

/// What every builder is told.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BuildSettings<'a> {
    /// What to build on.
    pub space: Space,
    /// Answers may be up to `1 + epsilon` times the shortest.
    pub epsilon: f64,
    /// Hears of progress, and may cancel.
    pub reporter: Reporter<'a>,
    /// The most bytes that the build may use beyond the space itself.
    pub max_memory: u64,
    /// The bytes of that limit that other parts of the same build need.
    pub reserved: usize,
}

impl BuildSettings<'_> {
    /// An ε of 0.1, with no callback and no limit.
    pub fn new(space: impl Into<Space>) -> Self {
        Self {
            space: space.into(),
            epsilon: 0.1,
            reporter: Reporter::default(),
            max_memory: u64::MAX,
            reserved: 0,
        }
    }

    /// Checks what every certified oracle needs.
    ///
    /// # Errors
    /// ε is not [valid](is_valid_epsilon).
    pub fn check(&self) -> Result<(), BuildError> {
        if is_valid_epsilon(self.epsilon) { Ok(()) } else { Err(BuildError::Epsilon(self.epsilon)) }
    }

    /// Checks that an index of `index_bytes` fits beside what is reserved and each thread's search.
    ///
    /// # Errors
    /// Says how much would be needed.
    pub fn check_memory(&self, index_bytes: usize) -> Result<(), BuildError> {
        let searches = rayon::current_num_threads() * way_count(&self.space);
        let reversed = match self.space.stencil() {
            _ if self.space.is_undirected() => 0,
            Some(_) => REVERSED_BYTES_A_CELL,
            None => REVERSED_BYTES_A_POINT,
        };
        let scratch = self.space.node_bound() * (searches * SCRATCH_BYTES_A_NODE + reversed);
        let needed = index_bytes.saturating_add(self.reserved).saturating_add(scratch) as u64;
        if needed > self.max_memory {
            return Err(BuildError::Memory { needed, limit: self.max_memory });
        }
        Ok(())
    }
}

/// Whether an ε is finite, and 0 or more.
pub fn is_valid_epsilon(epsilon: f64) -> bool {
    epsilon >= 0.0 && epsilon.is_finite()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reserved_bytes_count_against_the_limit() {
        let mut settings = BuildSettings::new(graph::HeightGrid::new(1, 1, 1.0, [0.0]).unwrap());
        settings.max_memory = 1 << 30;
        assert_eq!(settings.check_memory(1 << 29), Ok(()));
        settings.reserved = 1 << 29;
        assert!(matches!(settings.check_memory(1 << 29), Err(BuildError::Memory { .. })));
    }
}
