//! What the kinds that wrap one of the libraries' oracles have in common. The oracles share their
//! methods' names rather than a trait, hence the macros.

use graph::Space;

use super::Oracle;
use crate::kinds::Kind;

/// A kind that takes `--epsilon`.
pub(in crate::kinds) const fn kind<O: Oracle>(
    about: &'static str,
    needs: &'static [&'static str],
) -> Kind {
    let takes = &["--pois", "--epsilon", "--radius", "--units"];
    Kind {
        name: O::NAME,
        about,
        needs,
        takes,
        build: Some(super::build::<O>),
        open: super::open::<O>,
    }
}

/// An oracle's builder, with a job's options.
macro_rules! builder {
    ($oracle:ty, $job:ident) => {
        surface::builder!($oracle, $job, &$job.space)
    };
    ($oracle:ty, $job:ident, $space:expr) => {
        <$oracle>::builder($space)
            .epsilon($job.recipe.epsilon())
            .max_memory($job.memory)
            .progress($job.bar.callback())
    };
}

/// The methods of [`Oracle`] for a wrapper whose `oracle` answers on the point graph.
macro_rules! point_graph_facts {
    () => {
        point_graph_facts!(router_bytes: surface::search_bytes);
    };
    (router_bytes: $router_bytes:expr) => {
        fn space(&self) -> &Space {
            self.oracle.space()
        }

        fn guarantee(&self) -> String {
            surface::guarantee(self.oracle.epsilon(), "on the point graph")
        }

        fn size_in_bytes(&self) -> usize {
            self.oracle.size_in_bytes()
        }

        fn router_bytes(&self) -> usize {
            $router_bytes(self.space())
        }

        fn router(&self) -> impl Router {
            self
        }
    };
}

/// The [`Router`](super::Router) of a wrapper whose `oracle` answers only between the POIs that its
/// `finder` knows. Its error suggests the kind `$instead`.
macro_rules! between_pois {
    ($wrapper:ident, $instead:literal) => {
        impl $wrapper {
            fn poi(&self, spot: Spot) -> Result<PoiId> {
                self.finder.find(spot, self.space(), self.pois()).ok_or_else(|| {
                    let at = self.space().position(spot.place).unwrap_or_default();
                    anyhow::anyhow!(
                        "there is no POI at ({}, {}), and an `{}` index answers only between POIs; \
                         give an id, or build a kind that answers from any point, such as `{}`",
                        at.x,
                        at.y,
                        Self::NAME,
                        $instead
                    )
                })
            }
        }

        impl Router for &$wrapper {
            fn distance(&mut self, from: Spot, to: Spot) -> Result<Option<f64>> {
                Ok(self.oracle.distance(self.poi(from)?, self.poi(to)?))
            }

            fn path(&mut self, from: Spot, to: Spot) -> Result<Option<Path>> {
                Ok(self.oracle.path(self.poi(from)?, self.poi(to)?))
            }

            fn nearest(&mut self, from: Spot, count: usize, radius: f64) -> Result<Vec<Neighbour>> {
                Ok(self.oracle.nearest_within(self.poi(from)?, count, radius))
            }
        }
    };
}

pub(in crate::kinds) use {between_pois, builder, point_graph_facts};

pub(in crate::kinds) fn guarantee(epsilon: f64, metric: &str) -> String {
    match epsilon {
        0.0 => format!("exact {metric} (epsilon = 0)"),
        _ => format!("within 1+ε of the shortest {metric} (epsilon = {epsilon})"),
    }
}

/// The memory of one search on the point graph.
pub(in crate::kinds) fn search_bytes(space: &Space) -> usize {
    space.node_bound() * if matches!(space, Space::Grid(_)) { 8 } else { 12 }
}

/// The memory of one geodesic search.
pub(in crate::kinds) fn geodesic_bytes(space: &Space) -> usize {
    space.node_bound() * 100
}
