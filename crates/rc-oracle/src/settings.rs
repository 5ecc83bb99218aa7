use graph::{Reporter, Space};

use crate::BuildError;

/// What every builder is told.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Settings<'a> {
    pub space: Space,
    pub epsilon: f64,
    pub reporter: Reporter<'a>,
    pub max_memory: u64,
    /// The bytes that other parts of the same build need.
    pub reserved: usize,
}

impl Settings<'_> {
    pub fn new(space: Space) -> Self {
        Self {
            space,
            epsilon: 0.1,
            reporter: Reporter::default(),
            max_memory: u64::MAX,
            reserved: 0,
        }
    }

    pub fn check(&self) -> Result<(), BuildError> {
        if !is_epsilon(self.epsilon) {
            return Err(BuildError::Epsilon(self.epsilon));
        }
        if self.space.is_undirected() { Ok(()) } else { Err(BuildError::Directed) }
    }

    /// Checks that an index of `index_bytes` fits beside each thread's search.
    pub fn afford(&self, index_bytes: usize) -> Result<(), BuildError> {
        const SCRATCH_BYTES_A_NODE: usize = 16;
        let scratch = rayon::current_num_threads() * self.space.node_bound() * SCRATCH_BYTES_A_NODE;
        match index_bytes.saturating_add(self.reserved).saturating_add(scratch) as u64 {
            needed if needed > self.max_memory => {
                Err(BuildError::Memory { needed, limit: self.max_memory })
            }
            _ => Ok(()),
        }
    }
}

/// Whether an ε is usable.
pub fn is_epsilon(epsilon: f64) -> bool {
    epsilon >= 0.0 && epsilon.is_finite()
}

/// Defines an oracle's builder, with everything but its `build`.
#[doc(hidden)]
#[macro_export]
macro_rules! builder {
    ($builder:ident for $oracle:ident) => {
        $crate::builder!($builder for $oracle on impl Into<graph::Space>);
    };
    ($builder:ident for $oracle:ident on $space:ty $(, with $more:ty)?) => {
        #[doc = concat!("The options of [`", stringify!($oracle), "::builder`].")]
        #[derive(Clone, Debug)]
        #[must_use]
        pub struct $builder<'a>($crate::parts::Settings<'a> $(, $more)?);

        impl $oracle {
            /// Starts a build on `space`, which is shared, not copied.
            pub fn builder<'a>(space: $space) -> $builder<'a> {
                $builder($crate::parts::Settings::new(space.into()) $(, <$more>::default())?)
            }
        }

        impl<'a> $builder<'a> {
            /// Allows answers up to `1 + epsilon` times the shortest. The default is 0.1, and 0
            /// means exact.
            pub fn epsilon(mut self, epsilon: f64) -> Self {
                self.0.epsilon = epsilon;
                self
            }

            /// Reports progress to `callback`, which may cancel the build.
            pub fn progress(
                mut self,
                callback: impl Fn(graph::Progress) -> std::ops::ControlFlow<()> + Send + Sync + 'a,
            ) -> Self {
                self.0.reporter = graph::Reporter::new(callback);
                self
            }

            /// Fails, as early as can be known, rather than use more than about `bytes` beyond the
            /// space itself.
            pub fn max_memory(mut self, bytes: u64) -> Self {
                self.0.max_memory = bytes;
                self
            }
        }
    };
}
