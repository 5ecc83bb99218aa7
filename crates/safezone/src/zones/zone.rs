use geom::{Disc, Point2};

graph::typed_id! {
    /// A zone: its position, from 0, in the list that [`Zones`](crate::Zones) was given.
    ZoneId
}

/// An outline, and then any holes.
pub(crate) type Rings = Vec<Vec<Point2>>;

/// A disc, a polygon of one or more parts, or lines with a width. It is checked by
/// [`Zones::new`](crate::Zones::new). The polygons of `geo` and `geo-types` convert into it.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Zone {
    pub(crate) outline: Outline,
    #[cfg_attr(feature = "serde", serde(default, with = "super::stored_alpha::optional"))]
    pub(crate) alpha: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Outline {
    Disc(Disc),
    Parts(Vec<Rings>),
    /// Only until it is checked, which makes it polygons.
    Lines {
        lines: Vec<Vec<Point2>>,
        width: f64,
    },
}

impl Zone {
    /// The α of a zone that no route may enter. Only roads have such zones.
    pub const CLOSED: f64 = f64::INFINITY;
    /// The greatest finite α on roads. Beside a greater one, the other costs would lose their digits.
    pub const MOST_ALPHA: f64 = 1e6;

    /// A disc. Beside lon/lat the radius is in metres, and otherwise in the coordinates' unit.
    pub fn disc(centre: impl Into<Point2>, radius: f64) -> Self {
        Disc::new(centre, radius).into()
    }

    /// The polygon of an outline and then its holes. Rings may turn either way, and may repeat their
    /// first point.
    pub fn polygon(
        rings: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Point2>>>,
    ) -> Self {
        Self::multi_polygon([rings])
    }

    /// Several [polygons](Self::polygon) as one zone. Travel between them is outside it.
    pub fn multi_polygon(
        parts: impl IntoIterator<
            Item = impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Point2>>>,
        >,
    ) -> Self {
        let parts = parts.into_iter().map(|rings| {
            rings.into_iter().map(|ring| ring.into_iter().map(Into::into).collect()).collect()
        });
        Self { outline: Outline::Parts(parts.collect()), alpha: None }
    }

    /// The ground within half of `width` of a line. The width is in metres, whatever the coordinates.
    ///
    /// [`Zones::new`](crate::Zones::new) makes it a polygon, whose round ends and joins have a corner
    /// at least every 30°. Its rim is within 2% of the width of the true one.
    ///
    /// ```
    /// use safezone::graph::Units;
    /// use safezone::{Zone, ZoneOracle, Zones};
    ///
    /// let lane = Zone::line([[0.0, 0.0], [100.0, 0.0], [100.0, 80.0]], 4.0);
    /// let oracle = ZoneOracle::builder(Zones::new([lane], Units::METRES)?).build()?;
    /// assert!((oracle.distance([10.0, 7.0], [100.0, 60.0])? - 5.0).abs() < 1e-3);
    /// # Ok::<(), safezone::ZoneError>(())
    /// ```
    pub fn line(points: impl IntoIterator<Item = impl Into<Point2>>, width: f64) -> Self {
        Self::multi_line([points], width)
    }

    /// Several [lines](Self::line) of one width as one zone. They may cross.
    pub fn multi_line(
        lines: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Point2>>>,
        width: f64,
    ) -> Self {
        let lines = lines.into_iter().map(|line| line.into_iter().map(Into::into).collect());
        Self { outline: Outline::Lines { lines: lines.collect(), width }, alpha: None }
    }

    /// Gives the zone its own cost a metre in place of the oracle's: from 0 to 1, and on roads up to
    /// [`MOST_ALPHA`](Self::MOST_ALPHA), or [`CLOSED`](Self::CLOSED).
    #[must_use]
    pub fn with_alpha(self, alpha: f64) -> Self {
        Self { alpha: Some(alpha), ..self }
    }

    /// Its own cost a metre, if it has one.
    pub fn alpha(&self) -> Option<f64> {
        self.alpha
    }

    /// The disc, if it is one.
    pub fn as_disc(&self) -> Option<Disc> {
        match self.outline {
            Outline::Disc(disc) => Some(disc),
            Outline::Parts(_) | Outline::Lines { .. } => None,
        }
    }

    /// The rings of each part, as given. A disc has none, and a line has them only in
    /// [`Zones`](crate::Zones::as_slice).
    pub fn parts(&self) -> &[Vec<Vec<Point2>>] {
        match &self.outline {
            Outline::Disc(_) | Outline::Lines { .. } => &[],
            Outline::Parts(parts) => parts,
        }
    }

    /// Each of its positions, so that they can be put into another coordinate system. A radius or a
    /// width is in metres, and stays.
    pub fn points_mut(&mut self) -> impl Iterator<Item = &mut Point2> {
        let (centre, parts, lines) = match &mut self.outline {
            Outline::Disc(disc) => (Some(&mut disc.centre), None, None),
            Outline::Parts(parts) => (None, Some(parts), None),
            Outline::Lines { lines, .. } => (None, None, Some(lines)),
        };
        let rings = parts.into_iter().flatten().chain(lines);
        centre.into_iter().chain(rings.flatten().flatten())
    }

    /// Its lines and their width, if it is made of those.
    pub(super) fn as_lines(&self) -> Option<(&Vec<Vec<Point2>>, f64)> {
        match &self.outline {
            Outline::Lines { lines, width } => Some((lines, *width)),
            Outline::Disc(_) | Outline::Parts(_) => None,
        }
    }

    /// A disc's centre, or the corners of a polygon or of lines.
    pub(crate) fn points(&self) -> impl Iterator<Item = Point2> {
        let lines = self.as_lines().map(|(lines, _)| lines);
        let corners = self.parts().iter().chain(lines).flatten().flatten().copied();
        corners.chain(self.as_disc().map(|disc| disc.centre))
    }
}

impl From<Disc> for Zone {
    fn from(disc: Disc) -> Self {
        Self { outline: Outline::Disc(disc), alpha: None }
    }
}

impl From<geo::Polygon> for Zone {
    fn from(polygon: geo::Polygon) -> Self {
        geo::MultiPolygon(vec![polygon]).into()
    }
}

impl From<geo::MultiPolygon> for Zone {
    fn from(parts: geo::MultiPolygon) -> Self {
        Self::multi_polygon(parts.iter().map(rings_of))
    }
}

pub(super) fn rings_of(polygon: &geo::Polygon) -> Rings {
    let rings = [polygon.exterior()].into_iter().chain(polygon.interiors());
    rings.map(|ring| ring.coords().map(|corner| corner.x_y().into()).collect()).collect()
}
