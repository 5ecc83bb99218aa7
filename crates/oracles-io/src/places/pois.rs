use std::collections::HashMap;
use std::path::PathBuf;

use graph::{Place, Space};

use super::columns::{KEYWORDS, Role, SiteColumns, filled};
use super::{Options, Position, Site, parse_vertex};
use crate::json::{self, Feature, FeatureCollection};
use crate::table::Table;
use crate::text::Text;
use crate::{Error, Location};

const LARGEST_LIST: u64 = 256 << 20;

/// A point of interest, as its file gives it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Poi {
    /// Unique and not empty. In a file without ids, the position from 0.
    pub id: String,
    /// A position or a vertex.
    pub site: Site,
    /// What sort of place it is.
    pub category: Option<String>,
    /// Words that it can be found by.
    pub keywords: Option<String>,
    /// Where the file has it, for errors.
    pub source: Location,
}

impl Poi {
    /// A POI that comes from no file, without a category or keywords.
    pub fn new(id: impl Into<String>, site: Site) -> Self {
        Self { id: id.into(), site, category: None, keywords: None, source: Location::File }
    }
}

/// The POIs of a CSV table, of GeoJSON points, or of a list with a count and then vertex numbers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PoiFile {
    /// What errors call the file.
    pub name: PathBuf,
    /// In the file's order.
    pub pois: Vec<Poi>,
    /// What was guessed.
    pub warnings: Vec<String>,
}

impl PoiFile {
    /// POIs that came inside another file, whose ids must differ.
    pub fn new(name: impl Into<PathBuf>, pois: Vec<Poi>) -> Self {
        Self { name: name.into(), pois, warnings: Vec::new() }
    }

    /// Each POI's place on a surface, ready for an oracle's `build`.
    ///
    /// # Errors
    /// Names a POI that is too far from the surface, or that has a vertex in place of coordinates.
    pub fn snap_to(&self, space: impl Into<Space>) -> Result<Vec<Place>, Error> {
        let space = space.into();
        let snap = |poi: &Poi| {
            let point = poi.site.point().ok_or("it has no coordinates".to_owned());
            let place = point.and_then(|at| space.snap(at).map_err(|fault| fault.to_string()));
            place.map_err(|reason| Error::Invalid {
                file: self.name.clone(),
                at: poi.source.clone(),
                reason: format!("POI {:?}: {reason}", poi.id),
            })
        };
        self.pois.iter().map(snap).collect()
    }

    pub(super) fn read(mut text: Text, options: Options) -> Result<Self, Error> {
        let mut file = Self::new(text.name(), Vec::new());
        if json::looks_like_json(&mut text)? {
            file.read_features(text, options)?;
        } else if is_list(text.peek()?) {
            file.read_list(text)?;
        } else {
            file.read_table(text, options)?;
        }
        file.check_ids()?;
        Ok(file)
    }

    fn read_table(&mut self, text: Text, options: Options) -> Result<(), Error> {
        let wanted = "id,x,y (or lon,lat or vertex)";
        let mut table = Table::new(text, wanted, |header| Role::ONLY.has_location(header))?;
        let columns = SiteColumns::find(&table, Role::ONLY, options)?;
        let (category, keywords) = (table.column(&["category"])?, table.column(KEYWORDS)?);
        while let Some(row) = table.next_row()? {
            self.pois.push(Poi {
                id: filled(row, columns.id).unwrap_or_default().into(),
                site: columns.location(row)?.ok_or_else(|| row.invalid("the place is empty"))?,
                category: filled(row, category).map(String::from),
                keywords: filled(row, keywords).map(String::from),
                source: Location::Row(row.position()),
            });
        }
        self.warnings.extend(table.text().warning().map(String::from));
        Ok(())
    }

    fn read_features(&mut self, mut text: Text, options: Options) -> Result<(), Error> {
        let collection = FeatureCollection::read(&mut text)?;
        for feature in &collection.features {
            let point = point_of(feature).map_err(|why| text.invalid(feature.location(), why))?;
            let is_lon_lat = collection.is_lon_lat && !options.planar;
            self.pois.push(Poi {
                id: feature.id().or_else(|| feature.text("name")).unwrap_or_default(),
                site: Site::Position(Position { point, level: feature.text("level"), is_lon_lat }),
                category: feature.text("category"),
                keywords: feature.text("keywords"),
                source: feature.location(),
            });
        }
        self.warnings.extend(text.warning().map(String::from));
        Ok(())
    }

    fn read_list(&mut self, mut text: Text) -> Result<(), Error> {
        let all = text.read_all(LARGEST_LIST)?;
        let mut words = all.split_whitespace();
        let count = words.next().unwrap_or_default();
        for (index, word) in words.enumerate() {
            let source = Location::Item(format!("entry {}", index + 1));
            let Some(vertex) = parse_vertex(word) else {
                return Err(text.invalid(source, format!("{word:?} is not a vertex number")));
            };
            let (id, site) = (index.to_string(), Site::Vertex(vertex));
            self.pois.push(Poi { id, site, category: None, keywords: None, source });
        }
        if count.parse() == Ok(self.pois.len()) {
            return Ok(());
        }
        let reason = format!(
            "the list starts with the count {count}, but {} vertex numbers follow (a table needs a \
             header, such as id,x,y)",
            self.pois.len()
        );
        Err(text.invalid(Location::File, reason))
    }

    /// Numbers the POIs if none has an id, and otherwise insists on one each.
    fn check_ids(&mut self) -> Result<(), Error> {
        if !self.pois.is_empty() && self.pois.iter().all(|poi| poi.id.is_empty()) {
            self.pois.iter_mut().enumerate().for_each(|(index, poi)| poi.id = index.to_string());
            let name = self.name.display();
            self.warnings.push(format!("{name}: the POIs have no ids, and are numbered from 0"));
        }
        let mut seen = HashMap::with_capacity(self.pois.len());
        for poi in &self.pois {
            let reason = match seen.insert(&poi.id, &poi.source) {
                _ if poi.id.is_empty() => "the id is empty".into(),
                Some(first) => {
                    let first = first.to_string();
                    format!("the id {:?} is also in {}", poi.id, first.trim_start_matches(", "))
                }
                None => continue,
            };
            return Err(Error::Invalid { file: self.name.clone(), at: poi.source.clone(), reason });
        }
        Ok(())
    }
}

/// A table may have a year for its title, but then words follow.
fn is_list(opening: &str) -> bool {
    let mut words = opening.split_whitespace().take(20).peekable();
    words.peek().is_some() && words.all(|word| word.parse::<i64>().is_ok())
}

fn point_of(feature: &Feature) -> Result<graph::Point2, String> {
    let coordinates = match (feature.geometry_type(), feature.coordinates()) {
        (Some("Point"), point) => point,
        (Some("MultiPoint"), points) if points.get(1).is_none() => &points[0],
        (Some(other), _) => return Err(format!("a POI must be a Point, not a {other:?}")),
        (None, _) => return Err("the POI has no geometry".into()),
    };
    json::position(coordinates).ok_or_else(|| "the coordinates are not two numbers".into())
}
