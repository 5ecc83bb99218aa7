//! The methods that the any-point oracles share, so that each kind has the same ones.

/// The queries of an oracle whose field `.0` is an `Estimator<$goal>`.
#[doc(hidden)]
#[macro_export]
macro_rules! pair_queries {
    ($oracle:ident to $goal:ty, given as $argument:ty) => {
        impl $oracle {
            /// The distance in metres, from the shortest on the point graph to 1+ε times that.
            /// `None` if no path joins the two, or either is unknown.
            #[inline]
            pub fn distance(&self, from: impl Into<graph::Place>, to: $argument) -> Option<f64> {
                $crate::parts::Estimator::<$goal>::distance(&self.0, from.into(), to.into())
            }

            /// A path whose length is [`distance`](Self::distance), which may be rounded up by
            /// less than a millionth. It takes further time in proportion to its steps.
            pub fn path(
                &self,
                from: impl Into<graph::Place>,
                to: $argument,
            ) -> Option<graph::Path> {
                $crate::parts::Estimator::<$goal>::path(&self.0, from.into(), to.into())
            }

            /// The space that the oracle was built on.
            pub fn space(&self) -> &graph::Space {
                &$crate::parts::Estimator::<$goal>::referee(&self.0).space
            }

            /// The ε of the guarantee.
            pub fn epsilon(&self) -> f64 {
                $crate::parts::Estimator::<$goal>::referee(&self.0).epsilon
            }

            /// The memory that the oracle holds beyond its space. Queries that search also borrow
            /// an [`ssad::Search`], of which it keeps one for each thread that is asking at once.
            pub fn size_in_bytes(&self) -> usize {
                self.0.size_in_bytes()
            }
        }
    };
}

/// Every query of an oracle from any place to a POI.
#[doc(hidden)]
#[macro_export]
macro_rules! to_poi_queries {
    ($oracle:ident) => {
        $crate::pair_queries!($oracle to graph::PoiId, given as graph::PoiId);

        impl $oracle {
            /// The `k` nearest POIs, nearest first and ties by id; fewer if fewer can be reached.
            /// Each rank's distance is within 1+ε of that rank's true one.
            ///
            /// It runs the plain search where that is quicker, so a distance here may be below
            /// [`distance`](Self::distance).
            pub fn nearest(&self, from: impl Into<graph::Place>, k: usize) -> Vec<graph::Neighbour> {
                self.nearest_within(from, k, f64::INFINITY)
            }

            /// POIs at most `radius` metres away, nearest first, with all that are truly within
            /// `radius / (1+ε)` among them.
            pub fn within(
                &self,
                from: impl Into<graph::Place>,
                radius: f64,
            ) -> Vec<graph::Neighbour> {
                self.nearest_within(from, usize::MAX, radius)
            }

            /// The first `k` of [`within`](Self::within).
            pub fn nearest_within(
                &self,
                from: impl Into<graph::Place>,
                k: usize,
                radius: f64,
            ) -> Vec<graph::Neighbour> {
                let (from, pois) = (from.into(), self.0.pois());
                $crate::parts::Estimator::nearest(&self.0, from, pois, (k, radius), |id| id)
            }

            /// The POIs, by id.
            pub fn pois(&self) -> &[graph::Place] {
                self.0.pois().places()
            }
        }
    };
}

/// Every query of an oracle between any two places.
#[doc(hidden)]
#[macro_export]
macro_rules! any_pair_queries {
    ($oracle:ident) => {
        $crate::pair_queries!($oracle to graph::Place, given as impl Into<graph::Place>);

        impl $oracle {
            /// The `k` nearest of `objects`, nearest first and ties by id; fewer if fewer can be
            /// reached. Each rank's distance is within 1+ε of that rank's true one.
            ///
            /// It runs the plain search where that is quicker, so a distance here may be below
            /// [`distance`](Self::distance).
            pub fn nearest(
                &self,
                from: impl Into<graph::Place>,
                objects: &ssad::PoiSet,
                k: usize,
            ) -> Vec<graph::Neighbour> {
                self.nearest_within(from, objects, k, f64::INFINITY)
            }

            /// Objects at most `radius` metres away, nearest first, with all that are truly within
            /// `radius / (1+ε)` among them.
            pub fn within(
                &self,
                from: impl Into<graph::Place>,
                objects: &ssad::PoiSet,
                radius: f64,
            ) -> Vec<graph::Neighbour> {
                self.nearest_within(from, objects, usize::MAX, radius)
            }

            /// The first `k` of [`within`](Self::within).
            pub fn nearest_within(
                &self,
                from: impl Into<graph::Place>,
                objects: &ssad::PoiSet,
                k: usize,
                radius: f64,
            ) -> Vec<graph::Neighbour> {
                let place = |id: graph::PoiId| objects.places()[id.index()];
                $crate::parts::Estimator::nearest(&self.0, from.into(), objects, (k, radius), place)
            }
        }
    };
}
