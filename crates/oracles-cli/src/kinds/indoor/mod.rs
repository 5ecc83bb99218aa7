//! `indoor`: exact answers in buildings.

mod doors;
mod solver;

use std::path::Path;
use std::sync::{Arc, OnceLock};

use anyhow::{Context, Result, anyhow, bail, ensure};
use graph::{CategoryId, PoiId, Point3, Units};
use kp_tree::{KpTree, Terms};
use oracles_io::index;
use oracles_io::places::{PoiFile, Site};
use oracles_io::plot::FloorPlans;
use serde::{Deserialize, Serialize};
use vip_tree::{Objects, Spot, Venue, VipTree};

pub(super) use self::doors::DoorChanges;
use self::solver::IndoorSolver;
use super::{Catalogue, CoordinateSystem, Edits, Facts, Index, Kind, Recipe, Route, Solver};
use crate::console::{Stats, timed};
use crate::settings::Settings;

pub(super) const INDOOR: Kind = Kind {
    name: "indoor",
    about: "Exact distances, paths, keyword search and trips in buildings (VIP-tree, KP-tree)",
    needs: &[],
    takes: &["--pois", "--step-free", "--units"],
    build: Some(build),
    open: |file| Ok(Box::new(file.load::<Indoor>(INDOOR.name)?)),
};

#[derive(Serialize, Deserialize)]
struct Indoor {
    catalogue: Catalogue,
    tree: Arc<VipTree>,
    /// By POI, removed ones too.
    spots: Vec<Spot>,
    #[serde(skip)]
    sorted: OnceLock<Sorted>,
    #[serde(skip)]
    by_keyword: OnceLock<Option<(KpTree, Vec<PoiId>)>>,
}

/// The objects, ready for trips.
struct Sorted {
    objects: Objects,
    /// By [`CategoryId`], in lower case.
    categories: Vec<String>,
}

fn build(recipe: &Recipe, settings: &Settings) -> Result<Stats> {
    let mut stats = Stats::default();
    let read = timed(&mut stats.load, || recipe.reading.venue(&recipe.input, settings))?;
    settings.spare_memory("the venue and its tree", 3 * read.venue.size_in_bytes() as u64)?;
    let is_lon_lat = read.venue.units().is_lon_lat();
    let file = timed(&mut stats.load, || {
        recipe.reading.pois(recipe.pois.as_deref(), is_lon_lat, settings)
    })?;

    let (mut catalogue, mut spots) = (Catalogue::default(), Vec::new());
    let tree = timed(&mut stats.work, || {
        for file in [PoiFile::new(&recipe.input, read.objects)].into_iter().chain(file) {
            spots.extend(locate_all(&read.venue, &file, settings)?);
            catalogue.add(file)?;
        }
        let bar = crate::console::Bar::new();
        let builder = VipTree::builder(read.venue).step_free(recipe.step_free);
        anyhow::Ok(Arc::new(builder.progress(bar.callback()).build()?))
    })?;
    stats.rows = spots.len() as u64;
    index::save(
        &recipe.output,
        INDOOR.name,
        &Indoor { catalogue, tree, spots, sorted: OnceLock::new(), by_keyword: OnceLock::new() },
    )?;
    Ok(stats)
}

fn locate_all(venue: &Venue, file: &PoiFile, settings: &Settings) -> Result<Vec<Spot>> {
    super::locate_each(file, |site| locate(venue, site, settings.max_snap))
}

fn locate(venue: &Venue, site: &Site, max_snap: Option<f64>) -> Result<Spot> {
    let Site::Position(at) = site else { bail!("a place in a venue is x,y,level or a POI's id") };
    let level = match &at.level {
        Some(text) => {
            let whole = text
                .replace(',', ".")
                .parse()
                .ok()
                .filter(|&level: &f64| f64::from(level as i32) == level);
            whole.with_context(|| format!("the level must be a whole number, not {text:?}"))? as i32
        }
        None => {
            let first = venue.rooms().first().map_or(0, |room| room.level);
            ensure!(
                venue.rooms().iter().all(|room| room.level == first),
                "the place needs a level"
            );
            first
        }
    };
    venue.locate_within(at.point, level, max_snap.unwrap_or(0.0)).map_err(|fault| match fault {
        vip_tree::LocateError::Outside { .. } => anyhow!("{fault}; --max-snap allows that"),
        _ => fault.into(),
    })
}

impl Indoor {
    fn sorted(&self) -> &Sorted {
        self.sorted.get_or_init(|| {
            let name = |id| self.catalogue.category(id).map(Catalogue::folded);
            let mut categories: Vec<String> = self.catalogue.ids().filter_map(name).collect();
            categories.sort_unstable();
            categories.dedup();
            let (mut sorted, mut kept) = (
                Sorted { objects: Objects::new(&self.tree), categories },
                self.catalogue.ids().peekable(),
            );
            for (id, &spot) in (0..).map(PoiId::new).zip(&self.spots) {
                let category = self.catalogue.category(id).and_then(|name| sorted.category(name));
                // Only a damaged index has a spot that is not in its venue.
                if sorted.objects.add_poi(spot, category).is_err() {
                    break;
                }
                if kept.next_if_eq(&id).is_none() {
                    _ = sorted.objects.remove_poi(id);
                }
            }
            sorted
        })
    }

    /// The POIs that are not removed, and the id of each. `None` for a damaged index.
    fn by_keyword(&self) -> Option<&(KpTree, Vec<PoiId>)> {
        let build = || {
            let ids: Vec<_> =
                self.catalogue.ids().take_while(|id| id.index() < self.spots.len()).collect();
            let object = |&id: &PoiId| {
                (
                    self.spots[id.index()],
                    with_category(self.catalogue.terms(id), self.catalogue.category(id)),
                )
            };
            Some((KpTree::builder(self.tree.clone()).build(ids.iter().map(object)).ok()?, ids))
        };
        self.by_keyword.get_or_init(build).as_ref()
    }

    fn position(&self, id: PoiId) -> Option<Point3> {
        let spot = self.spots.get(id.index())?;
        Some(
            spot.position()
                .with_z(self.tree.venue().rooms().get(spot.room().index())?.level.into()),
        )
    }
}

/// A category is one more term, which no text can spell.
fn with_category(terms: Terms, category: Option<&str>) -> Terms {
    category
        .iter()
        .fold(terms, |terms, name| terms.with(&format!("category={}", Catalogue::folded(name))))
}

impl Sorted {
    fn category(&self, name: &str) -> Option<CategoryId> {
        self.categories
            .binary_search(&Catalogue::folded(name))
            .ok()
            .map(|at| CategoryId::new(at as u32))
    }
}

impl Index for Indoor {
    fn catalogue(&self) -> &Catalogue {
        &self.catalogue
    }

    fn coordinates(&self) -> CoordinateSystem {
        CoordinateSystem {
            is_lon_lat: self.tree.venue().units().is_lon_lat(),
            epsg: None,
            has_heights: true,
        }
    }

    fn facts(&self) -> Facts {
        let venue = self.tree.venue();
        let levels =
            std::collections::BTreeSet::from_iter(venue.rooms().iter().map(|room| room.level));
        vec![
            (
                "guarantee",
                if self.tree.is_step_free() {
                    "exact, without stairs or escalators"
                } else {
                    "exact"
                }
                .into(),
            ),
            (
                "units",
                if venue.units() == Units::METRES {
                    "the input's own, taken to be metres"
                } else {
                    "metres"
                }
                .into(),
            ),
            (
                "places",
                if venue.units().is_lon_lat() { "lon,lat,level" } else { "x,y,level" }.into(),
            ),
            ("levels", Vec::from_iter(levels.iter().map(i32::to_string)).join(" ")),
            ("rooms", venue.rooms().len().to_string()),
            ("doors", venue.doors().count().to_string()),
            ("closed doors", venue.doors().filter(|door| door.1.is_closed).count().to_string()),
            ("links", venue.links().len().to_string()),
        ]
    }

    fn size_in_bytes(&self) -> u64 {
        (self.tree.size_in_bytes() + self.tree.venue().size_in_bytes() + 200 * self.spots.len())
            as u64
    }

    fn solver_bytes(&self) -> u64 {
        0
    }

    fn solver<'a>(&'a self, settings: &'a Settings) -> Box<dyn Solver + 'a> {
        Box::new(IndoorSolver { index: self, max_snap: settings.max_snap })
    }

    fn draw(&self, title: &str, routes: &[(u64, Route)]) -> Result<String> {
        let mut plans = FloorPlans::new(self.tree.venue(), title);
        for (id, position) in self.catalogue.ids().filter_map(|id| Some((id, self.position(id)?))) {
            plans.add_poi(self.catalogue.name(id), position);
        }
        for (row, route) in routes {
            plans.add_path(&format!("row {row}: {}", route.distance), route.points.iter().copied());
        }
        Ok(plans.to_svg())
    }

    fn update(
        &mut self,
        edits: &Edits,
        path: &Path,
        settings: &Settings,
        stats: &mut Stats,
    ) -> Result<Facts> {
        ensure!(
            edits.changes.surface.is_none(),
            "new rooms need a new build; an update takes doors and POIs"
        );
        let change = edits.poi_change(&self.catalogue, self.coordinates().is_lon_lat, settings)?;
        let facts = timed(&mut stats.work, || {
            let mut facts = edits.doors.apply(Arc::make_mut(&mut self.tree), settings)?;
            facts.extend(change.apply(
                &mut self.catalogue,
                &mut self.spots,
                |_, _| Ok(()),
                |spots, file| {
                    locate_all(self.tree.venue(), file, settings).map(|added| spots.extend(added))
                },
            )?);
            anyhow::Ok(facts)
        })?;
        Ok(index::save(path, INDOOR.name, self).map(|()| facts)?)
    }

    fn categories(&self, names: &[String]) -> Result<Vec<CategoryId>> {
        let find = |name: &String| {
            self.sorted()
                .category(name.trim())
                .with_context(|| format!("no object has the category {name:?}"))
        };
        names.iter().map(find).collect()
    }

    fn prepare_for_nearest(&self) {
        self.by_keyword();
    }

    fn has_doors(&self) -> bool {
        true
    }
}
