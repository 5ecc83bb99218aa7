use spade::{DelaunayTriangulation, HasPosition, Triangulation};

use crate::Point2;

/// A Voronoi diagram: each site's cell is the part of the plane that is nearest to it.
///
/// ```
/// use geom::Voronoi;
///
/// let cells = Voronoi::new([[0.0, 0.0], [10.0, 0.0], [0.0, 10.0]])?;
/// assert_eq!(cells.cell_of([7.0, 1.0]), Some(1));
/// # Ok::<(), geom::UnusableSite>(())
/// ```
#[derive(Clone, Debug)]
pub struct Voronoi(DelaunayTriangulation<Site>);

/// A site has a coordinate that is not finite, or is beyond about 10⁶⁰.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("site {index} has a coordinate that is not finite or is too large")]
#[non_exhaustive]
pub struct UnusableSite {
    /// Its position in the list.
    pub index: usize,
}

#[derive(Clone, Copy, Debug)]
struct Site {
    position: spade::Point2<f64>,
    index: usize,
}

impl HasPosition for Site {
    type Scalar = f64;

    fn position(&self) -> spade::Point2<f64> {
        self.position
    }
}

impl Voronoi {
    /// The diagram of `sites`, in O(n log n) time. They may lie on one line. Of sites that
    /// coincide, one has the cell.
    ///
    /// # Errors
    /// Names the first site that cannot be used.
    pub fn new(sites: impl IntoIterator<Item = impl Into<Point2>>) -> Result<Self, UnusableSite> {
        let site = |(index, point): (usize, Point2)| {
            usable(point).map(|position| Site { position, index }).ok_or(UnusableSite { index })
        };
        let sites = sites.into_iter().map(Into::into).enumerate().map(site);
        let triangulation = DelaunayTriangulation::bulk_load(sites.collect::<Result<_, _>>()?);
        Ok(Self(triangulation.expect("every site is usable")))
    }

    /// The position in the list of the site nearest to `point`. `None` if there are no sites, or
    /// the point could not be one.
    ///
    /// It walks from the last answer, so it takes constant time for points that are close in turn,
    /// and O(√n) otherwise.
    pub fn cell_of(&self, point: impl Into<Point2>) -> Option<usize> {
        Some(self.0.nearest_neighbor(usable(point.into())?)?.data().index)
    }
}

fn usable(point: Point2) -> Option<spade::Point2<f64>> {
    let position = spade::mitigate_underflow(spade::Point2::new(point.x, point.y));
    [position.x, position.y].into_iter().try_for_each(spade::validate_coordinate).ok()?;
    Some(position)
}
