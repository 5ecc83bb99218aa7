use std::path::PathBuf;

use graph::{Place, SnapError, Space};

use super::columns::wkt::PlaceColumns;
use super::columns::{KEYWORDS, Role, filled};
use super::ids::{self, IdSource};
use super::points::{NO_POINTS, NOT_POINTS, Points, is_no_point};
use super::{Options, Position, Site, parse_vertex};
use crate::features::{Input, Reader, invalid, left_out};
use crate::geometry::Wanted;
use crate::table::{Header, Table};
use crate::text::Text;
use crate::{BaseMap, Error, Frame, Location};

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

/// The POIs of a CSV table, of a file of features, or of a list with a count and then vertex numbers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PoiFile {
    /// What errors call the file.
    pub name: PathBuf,
    /// In the file's order.
    pub pois: Vec<Poi>,
    /// What was guessed or left out.
    pub warnings: Vec<String>,
}

impl PoiFile {
    /// POIs that came inside another file, whose ids must differ.
    pub fn new(name: impl Into<PathBuf>, pois: Vec<Poi>) -> Self {
        Self { name: name.into(), pois, warnings: Vec::new() }
    }

    /// Puts each position into the coordinates of `map`, and adds to the warnings.
    ///
    /// # Errors
    /// Names a POI that cannot be transformed, and both coordinate systems.
    pub fn transform_to(&mut self, map: &BaseMap) -> Result<(), Error> {
        let mut guesses = Vec::new();
        for poi in &mut self.pois {
            let Site::Position(at) = &mut poi.site else { continue };
            let (point, guess) = map.place(at.point, at.frame()).map_err(|fault| {
                invalid(&self.name, poi.source.clone(), format!("POI {:?}: {fault}", poi.id))
            })?;
            guesses.extend(guess.filter(|guess| !guesses.contains(guess)));
            *at = at.moved_to(point, map.units());
        }
        self.warnings.extend(map.warnings_about(&self.name, guesses));
        Ok(())
    }

    /// Each POI's place on a surface, ready for an oracle's `build`. Coordinates are taken as they
    /// are, so [transform](Self::transform_to) them first.
    ///
    /// # Errors
    /// Names a POI that is too far from the surface, or that has a vertex in place of coordinates.
    pub fn snap_to(&self, space: impl Into<Space>) -> Result<Vec<Place>, Error> {
        let space = space.into();
        let place_of = |poi: &Poi| {
            let place = match &poi.site {
                Site::Position(at) => snap(&space, at).map_err(|fault| fault.to_string()),
                _ => Err("it has no coordinates".to_owned()),
            };
            place.map_err(|reason| Error::Invalid {
                file: self.name.clone(),
                at: poi.source.clone(),
                reason: format!("POI {:?}: {reason}", poi.id),
            })
        };
        self.pois.iter().map(place_of).collect()
    }

    pub(super) fn read(input: Input, options: Options) -> Result<Self, Error> {
        let mut file = Self::new(input.name(), Vec::new());
        let ids = match input {
            Input::Features(reader) => file.read_features(reader, options)?,
            Input::Table(mut text) => match is_list(text.peek()?) {
                true => file.read_list(text).map(|()| IdSource::Ids)?,
                false => file.read_table(text, options)?,
            },
        };
        file.check_ids(ids)?;
        Ok(file)
    }

    fn read_table(&mut self, text: Text, options: Options) -> Result<IdSource, Error> {
        let accepts =
            |header: &Header| Role::ONLY.has_location(header) || Role::ONLY.has_geometry(header);
        let crs = options.crs_of_table(&text);
        let mut table = Table::new(text, "id,x,y (or lon,lat, vertex or WKT)", accepts)?;
        let columns = PlaceColumns::find(&table, Role::ONLY, options)?;
        let (category, keywords) = (table.column(&["category"])?, table.column(KEYWORDS)?);
        let mut empty = Vec::new();
        let mut others = Vec::new();
        while let Some(row) = table.next_row()? {
            let source = Location::Row(row.position());
            let mut site = columns.plain.location(row)?;
            if site.is_none() {
                let geometry = columns.geometry(row)?;
                let geometry = geometry.ok_or_else(|| row.invalid("the place is empty"))?;
                if is_no_point(&geometry) {
                    others.push(source);
                    continue;
                }
                site = columns.site_at(row, &geometry)?;
            }
            let Some(mut site) = site else {
                empty.push(source);
                continue;
            };
            crs.apply(&mut site);
            self.pois.push(Poi {
                id: filled(row, columns.plain.id).unwrap_or_default().into(),
                site,
                category: filled(row, category).map(String::from),
                keywords: filled(row, keywords).map(String::from),
                source,
            });
        }
        self.warnings.extend(table.text().warning().map(String::from));
        self.leave_out(&others, NOT_POINTS, NO_POINTS)?;
        self.leave_out_empty(&empty)?;
        if !Role::ONLY.has_location(table.header()) {
            self.trim_real_ids();
        }
        let is_by_name =
            columns.plain.id.is_some() && columns.plain.id == table.header().find("name");
        Ok(if is_by_name { IdSource::Names } else { IdSource::Ids })
    }

    fn read_features(&mut self, reader: Reader, options: Options) -> Result<IdSource, Error> {
        let mut points = Points::of(&self.name, reader.read(Wanted::Points)?, options)?;
        self.warnings.append(&mut points.warnings);
        let mut placed = Vec::new();
        let mut empty = Vec::new();
        for feature in &points.features {
            let source = feature.location();
            let site =
                points.site(feature).map_err(|why| invalid(&self.name, source.clone(), why))?;
            let Some(site) = site else {
                empty.push(source);
                continue;
            };
            let category = feature.properties.text("category");
            let keywords = KEYWORDS.iter().find_map(|name| feature.properties.text(name));
            self.pois.push(Poi { id: String::new(), site, category, keywords, source });
            placed.push(feature);
        }
        self.leave_out_empty(&empty)?;
        let name = self.name.display();
        let (ids, source) =
            ids::of_features(&placed, |why| self.warnings.push(format!("{name}: {why}")));
        self.pois.iter_mut().zip(ids).for_each(|(poi, id)| poi.id = id);
        Ok(source)
    }

    fn leave_out_empty(&mut self, items: &[Location]) -> Result<(), Error> {
        self.leave_out(items, "having no geometry", "the POI has no geometry")
    }

    /// Warns of `items`, or refuses the first if the file has nothing else.
    fn leave_out(&mut self, items: &[Location], why: &str, refusal: &str) -> Result<(), Error> {
        if let Some(first) = items.first().filter(|_| self.pois.is_empty()) {
            return Err(invalid(&self.name, first.clone(), refusal));
        }
        self.warnings.extend(left_out(&self.name, why, items));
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
}

fn snap(space: &Space, at: &Position) -> Result<Place, SnapError> {
    let Some(height) = at.height() else { return space.snap(at.point) };
    let z = height.on_surface(space.units().unwrap_or_default(), Frame::Own);
    space.snap_with_height(at.point.with_z(z), None)
}

/// A table may have a year for its title, but then words follow.
fn is_list(opening: &str) -> bool {
    let mut words = opening.split_whitespace().take(20).peekable();
    words.peek().is_some() && words.all(|word| word.parse::<i64>().is_ok())
}
