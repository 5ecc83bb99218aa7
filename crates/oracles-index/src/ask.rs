//! The questions that an index answers.

use std::borrow::Cow;

use graph::{Matrix, Neighbour, PoiId};
use oracles_io::places::Site;
use rayon::prelude::*;

use crate::answers::{Nearby, OnTheWay, Placement, Route, Trip};
use crate::endpoint::{Address, Anchor, End, Endpoint, Located, Naming, Snapping};
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::index::Index;
use crate::requests::{Errands, InPath, Nearest};

impl Index {
    /// Puts a place on the index, to be asked about many times.
    ///
    /// # Errors
    /// If there is no such POI or vertex, if it is too far from the surface or roads, or if it is
    /// no POI and the kind answers only between POIs.
    pub fn locate<'a>(&self, place: impl Into<Endpoint<'a>>) -> Result<Located> {
        self.locate_named(place.into().0, Engine::locate)
    }

    /// `locate` is the engine's method for a place that is not given as a POI.
    pub(crate) fn locate_named(
        &self,
        naming: Naming<'_>,
        locate: fn(&(dyn Engine + 'static), Address<'_>, Snapping) -> Result<End>,
    ) -> Result<Located> {
        let mut guess = None;
        let end = match naming {
            Naming::Located(located) if located.edition == self.edition => return Ok(located),
            Naming::Located(_) => {
                return Err(Error::place(
                    "the place was located by another index, or before an update",
                ));
            }
            // An id wins, even if it looks like coordinates.
            Naming::Typed(typed) => match self.pois().get(typed) {
                Some(poi) => self.engine.locate_poi(poi)?,
                None => return self.locate_named(Endpoint::from(&Site::parse(typed)).0, locate),
            },
            Naming::Id(id) => self.engine.locate_id(id)?,
            Naming::Poi(poi) if self.engine.id_of(poi).is_some() => self.engine.locate_poi(poi)?,
            Naming::Poi(poi) => {
                return Err(Error::place(format_args!("no POI has the number {poi}")));
            }
            Naming::Given(given) => {
                let engine = &*self.engine;
                let map = self.placer.map_for(given, engine);
                let (end, guessed) =
                    given.locate(map, |at| locate(engine, at, self.limits.snap))?;
                guess = guessed;
                end
            }
        };
        let has_level = matches!(naming, Naming::Given(given) if given.has_level());
        let is_flat = matches!(end.anchor, Anchor::Road { .. } | Anchor::Point(_));
        let is_level_ignored = has_level && is_flat;
        Ok(Located { end, edition: self.edition, guess, is_level_ignored })
    }

    /// Why the places that it has transformed so far may be off, and by how much: a datum shift
    /// that needs a grid, say.
    pub fn transform_warnings(&self) -> Vec<String> {
        self.placer.warnings()
    }

    /// On roads: where a place or a POI has been put, and how far that moved it.
    pub fn placement<'a>(&self, place: impl Into<Endpoint<'a>>) -> Result<Placement> {
        let Anchor::Road { point, moved } = self.end(place)?.anchor else {
            return Err(Error::Unsupported("only an index on roads says where it puts places"));
        };
        Ok(Placement { position: self.engine.position_on_roads(point), moved })
    }

    /// On a surface with costs: whether they allow no step to or from a place, as on a spire under a
    /// limit on slope. That is one reason for a query to have no answer.
    pub fn is_isolated<'a>(&self, place: impl Into<Endpoint<'a>>) -> Result<bool> {
        Ok(self.engine.is_isolated(self.end(place)?))
    }

    /// On roads: what keeps every route from a place, if a closed zone or a shape to avoid does; and
    /// indoors, if steps do; and on faces, if it has no open ground. It is the rest of a sentence about
    /// the place, such as `is in the closed zone "docks"`.
    pub fn obstacle<'a>(&self, place: impl Into<Endpoint<'a>>) -> Result<Option<String>> {
        Ok(self.engine.obstacle(self.end(place)?))
    }

    fn end<'a>(&self, place: impl Into<Endpoint<'a>>) -> Result<End> {
        self.locate(place).map(|located| located.end)
    }

    /// Locates each place, and names the one that fails by its `role` and position.
    fn ends<'a>(
        &self,
        role: &str,
        places: impl IntoIterator<Item = impl Into<Endpoint<'a>>>,
    ) -> Result<Vec<End>> {
        let numbered = places.into_iter().enumerate();
        numbered
            .map(|(position, place)| {
                self.end(place).map_err(|fault| fault.about(format_args!("{role} {position}")))
            })
            .collect()
    }

    fn id_of(&self, poi: PoiId) -> Result<Cow<'_, str>> {
        self.engine.id_of(poi).map(Cow::Borrowed).ok_or_else(Error::lost_poi)
    }

    /// The length or cost of the way from one place to another.
    pub fn distance<'a, 'b>(
        &self,
        from: impl Into<Endpoint<'a>>,
        to: impl Into<Endpoint<'b>>,
    ) -> Result<Option<f64>> {
        self.engine.distance(self.end(from)?, self.end(to)?)
    }

    /// The path that [`distance`](Self::distance) measures.
    pub fn path<'a, 'b>(
        &self,
        from: impl Into<Endpoint<'a>>,
        to: impl Into<Endpoint<'b>>,
    ) -> Result<Option<Route>> {
        self.engine.route(self.end(from)?, self.end(to)?)
    }

    /// For the in-path kinds: the shortest path that has a stop on the way.
    pub fn path_via<'a, 'b, 'c>(
        &self,
        from: impl Into<Endpoint<'a>>,
        stop: impl Into<Endpoint<'b>>,
        to: impl Into<Endpoint<'c>>,
    ) -> Result<Option<Route>> {
        self.engine.route_via(self.end(from)?, self.end(stop)?, self.end(to)?)
    }

    /// The distance from one place to each target, on this thread. The kinds `search` and `geodesic`
    /// take one search for them all.
    ///
    /// # Errors
    /// Names a target at fault by its position from 0.
    pub fn distances<'a, 'b>(
        &self,
        from: impl Into<Endpoint<'a>>,
        targets: impl IntoIterator<Item = impl Into<Endpoint<'b>>>,
    ) -> Result<Vec<Option<f64>>> {
        self.engine.distances(self.end(from)?, &self.ends("target", targets)?)
    }

    /// The [`distances`](Self::distances) from each source, on rayon's threads.
    ///
    /// # Errors
    /// Names a source or target at fault by its position from 0.
    pub fn matrix<'a, 'b>(
        &self,
        sources: impl IntoIterator<Item = impl Into<Endpoint<'a>>>,
        targets: impl IntoIterator<Item = impl Into<Endpoint<'b>>>,
    ) -> Result<Matrix> {
        let sources = self.ends("source", sources)?;
        let targets = self.ends("target", targets)?;
        let row = |(position, &from)| {
            let distances = self.engine.distances(from, &targets);
            distances.map_err(|fault| fault.about(format_args!("source {position}")))
        };
        // Where memory is short, fewer and longer shares keep some threads idle.
        let share = match self.concurrent_queries() {
            all if all == rayon::current_num_threads() => 1,
            fewer => sources.len().div_ceil(fewer),
        };
        let rows: Vec<_> = sources.par_iter().enumerate().with_min_len(share).map(row).collect();
        let rows = rows.into_iter().collect::<Result<Vec<_>>>()?;
        Ok(Matrix::from_rows(targets.len(), rows))
    }

    /// The wanted POIs that are nearest to a place, nearest first. One at the place itself counts.
    pub fn nearest<'a, 'b>(
        &self,
        from: impl Into<Endpoint<'a>>,
        wanted: impl Into<Nearest<'b>>,
    ) -> Result<Vec<Nearby<'_>>> {
        let found = self.neighbours(self.end(from)?, &wanted.into())?;
        found.into_iter().map(|neighbour| self.nearby(neighbour)).collect()
    }

    /// As [`nearest`](Self::nearest), with the path that each distance measures.
    pub fn nearest_paths<'a, 'b>(
        &self,
        from: impl Into<Endpoint<'a>>,
        wanted: impl Into<Nearest<'b>>,
    ) -> Result<Vec<(Nearby<'_>, Route)>> {
        let from = self.end(from)?;
        let with_route = |neighbour| {
            let route = self.engine.route_to_neighbour(from, neighbour)?;
            Ok((self.nearby(neighbour)?, route.ok_or_else(Error::lost_poi)?))
        };
        self.neighbours(from, &wanted.into())?.into_iter().map(with_route).collect()
    }

    /// Fails as every [`nearest`](Self::nearest) query for this would, or else builds now what the
    /// first one would have to. Calling it is optional.
    pub fn prepare_nearest(&self, wanted: &Nearest<'_>) -> Result<()> {
        self.engine.prepare_nearest(wanted)?;
        wanted.category.map_or(Ok(()), |name| self.engine.check_category(name))
    }

    fn neighbours(&self, from: End, wanted: &Nearest<'_>) -> Result<Vec<Neighbour>> {
        wanted.category.map_or(Ok(()), |name| self.engine.check_category(name))?;
        self.engine.nearest(from, wanted)
    }

    fn nearby(&self, neighbour: Neighbour) -> Result<Nearby<'_>> {
        Ok(Nearby {
            id: self.id_of(neighbour.id)?,
            poi: neighbour.id,
            distance: neighbour.distance,
        })
    }

    fn in_category(&self, name: Option<&str>) -> Result<Option<&[PoiId]>> {
        name.map(|name| self.pois().find_category(name)).transpose()
    }

    /// For the in-path kinds: the POIs that a trip can stop at within its detour, in order of number.
    pub fn in_path<'a, 'b, 'c>(
        &self,
        from: impl Into<Endpoint<'a>>,
        to: impl Into<Endpoint<'b>>,
        wanted: impl Into<InPath<'c>>,
    ) -> Result<Vec<OnTheWay<'_>>> {
        let wanted = wanted.into();
        let from = self.end(from)?;
        let mut hits = self.engine.in_path(from, self.end(to)?, &wanted)?;
        if let Some(chosen) = self.in_category(wanted.category)? {
            hits.retain(|(poi, _)| chosen.binary_search(poi).is_ok());
        }
        if let Some(count) = wanted.best {
            hits.sort_by(|a, b| a.1.total_cmp(&b.1));
            hits.truncate(count);
        }
        let mut named = Vec::with_capacity(hits.len());
        for (poi, extra) in hits {
            named.push(OnTheWay { id: self.id_of(poi)?, poi, extra, along: None });
        }
        if wanted.is_along {
            for hit in &mut named {
                hit.along = self.engine.distance(from, self.engine.locate_poi(hit.poi)?)?;
            }
            let along = |hit: &OnTheWay<'_>| hit.along.unwrap_or(f64::INFINITY);
            named.sort_by(|a, b| along(a).total_cmp(&along(b)).then(a.poi.cmp(&b.poi)));
        }
        Ok(named)
    }

    /// As [`prepare_nearest`](Self::prepare_nearest), for [`in_path`](Self::in_path).
    pub fn prepare_in_path(&self, wanted: &InPath<'_>) -> Result<()> {
        self.engine.check_detour(wanted)?;
        self.in_category(wanted.category).map(drop)
    }

    /// For the kind `indoor`: the shortest way from one place to another that does the errands.
    pub fn trip<'a, 'b>(
        &self,
        from: impl Into<Endpoint<'a>>,
        to: impl Into<Endpoint<'b>>,
        errands: &Errands,
    ) -> Result<Option<Trip<'_>>> {
        let Some((distance, stops)) = self.engine.trip(self.end(from)?, self.end(to)?, errands)?
        else {
            return Ok(None);
        };
        let stops = stops.into_iter().map(|poi| self.id_of(poi)).collect::<Result<_>>()?;
        Ok(Some(Trip { distance, stops }))
    }

    /// As [`prepare_nearest`](Self::prepare_nearest), for [`trip`](Self::trip).
    pub fn prepare_trip(&self, errands: &Errands) -> Result<()> {
        self.engine.prepare_trip(errands)
    }
}

impl graph::Oracle for Index {
    type Source = Located;
    type Target = Located;
    type Path = Route;

    fn distance(&self, from: Located, to: Located) -> Option<f64> {
        Self::distance(self, from, to).ok().flatten()
    }

    fn path(&self, from: Located, to: Located) -> Option<Route> {
        Self::path(self, from, to).ok().flatten()
    }

    fn matrix(&self, sources: &[Located], targets: &[Located]) -> Matrix {
        // One pair that it cannot take must not cost the others their answers.
        Self::matrix(self, sources.iter().copied(), targets.iter().copied()).unwrap_or_else(|_| {
            let distance =
                |row, column| graph::Oracle::distance(self, sources[row], targets[column]);
            Matrix::from_fn(sources.len(), targets.len(), distance)
        })
    }
}
