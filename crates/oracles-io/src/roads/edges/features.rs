//! A file of features, with an edge in each that is a line.
//!
//! Features need not have the same properties, so a first pass gathers them into a header.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::assemble::{Layout, assemble};
use super::flow::{Flow, FlowReader, is_about_flow};
use super::list::{Edge, EdgeList};
use super::{Record, WeightChoice, warn_of_unnumbered_ends};
use crate::Error;
use crate::features::{Feature, Input, LayerPath, Stated, fit_globe};
use crate::geometry::{Geometry, Wanted};
use crate::json::{self, Value};
use crate::places::parse_vertex;
use crate::roads::format::text;
use crate::roads::{RoadFile, Source, system_of};
use crate::source::quoted;
use crate::table::{Column, Header};

/// The properties that number a line's two ends.
const ENDS: [[&str; 2]; 7] = [
    ["from_node_id", "to_node_id"],
    ["from_node", "to_node"],
    ["from_id", "to_id"],
    ["from", "to"],
    ["source", "target"],
    ["u", "v"],
    ["fnode", "tnode"],
];
/// A shapefile cuts a field's name to this length.
const LONGEST_FIELD_NAME: usize = 10;
/// The longer names that mean something here.
const LONG_NAMES: [&str; 3] = ["reverse_cost", "travel_time", "from_node_id"];
const MOST_PROPERTIES: usize = 20_000;

/// In how many lines a property is a number, and in how many a whole one.
#[derive(Clone, Copy, Default)]
struct Tally {
    numbers: usize,
    vertices: usize,
}

/// What the first pass finds.
struct Survey {
    header: Header,
    /// In the header's order.
    tallies: Vec<Tally>,
    line_count: usize,
    stated: Stated,
}

pub(in crate::roads) fn read(source: &Source<'_>, layer: &LayerPath) -> Result<RoadFile, Error> {
    let survey = Survey::take(source, layer)?;
    let header = &survey.header;
    let ends = survey.ends(source);
    let weight = WeightChoice::make(source, header, &survey.spare_columns(ends), true)?;
    let usual = if ends.is_some() { Flow::Forward } else { Flow::TwoWay };
    let mut flows = FlowReader::new(header, weight, usual).map_err(|why| source.invalid(why))?;
    let mut list = EdgeList::new(system_of(source, survey.stated.clone(), None)?);
    scan(source, layer, &mut |feature| {
        if !is_line(feature) {
            list.lineless += 1;
            return Ok(());
        }
        let record = Properties { source, header, feature };
        let lines = &feature.geometry.as_ref().map_err(|why| record.invalid(why.clone()))?.lines;
        let travel = flows.read(&record)?;
        let outcome = match ends {
            Some([from, to]) => {
                let ends = [record.vertex(from)?, record.vertex(to)?];
                list.push(Edge { ends, travel }, lines)
            }
            None => list.push_lines(travel, lines),
        };
        outcome.map_err(|why| record.invalid(why))?;
        list.afford(source)
    })?;
    assemble(source, list, &Layout { header, weight, flows, needs_positions: false })
}

impl Survey {
    fn take(source: &Source<'_>, layer: &LayerPath) -> Result<Self, Error> {
        let mut tallies = BTreeMap::<String, Tally>::new();
        let mut line_count = 0;
        let mut fits_globe = true;
        let stated = scan(source, layer, &mut |feature| {
            if !is_line(feature) {
                return Ok(());
            }
            line_count += 1;
            fits_globe &= fit_globe(feature.geometry.iter().flat_map(Geometry::corners));
            for (name, value) in feature.properties.iter() {
                // A property is found by its name in any case.
                let tally = tallies.entry(name.trim().to_ascii_lowercase()).or_default();
                tally.numbers += usize::from(json::number(value).is_some());
                tally.vertices += usize::from(vertex(value).is_some());
            }
            if tallies.len() > MOST_PROPERTIES {
                let reason = format!("the lines have over {MOST_PROPERTIES} different properties");
                return Err(source.too_large(reason));
            }
            Ok(())
        })?;
        let is_asked_for = |name: &str| {
            source.options.weight_column.as_ref().is_some_and(|it| it.eq_ignore_ascii_case(name))
        };
        let names = tallies.keys().map(|name| {
            let long = LONG_NAMES.into_iter().find(|long| long[..LONGEST_FIELD_NAME] == **name);
            long.filter(|long| !tallies.contains_key(*long) && !is_asked_for(name)).unwrap_or(name)
        });
        Ok(Self {
            header: Header::new(names),
            tallies: tallies.into_values().collect(),
            line_count,
            stated: stated.or_given_for_map(source.options.epsg, fits_globe),
        })
    }

    fn columns_where(&self, test: impl Fn(Tally) -> bool) -> impl Iterator<Item = Column> {
        let tallied = self.header.columns().zip(&self.tallies);
        tallied.filter_map(move |(column, &tally)| test(tally).then_some(column))
    }

    /// The properties that number both ends of most lines, if there are such.
    fn ends(&self, source: &Source<'_>) -> Option<[Column; 2]> {
        let whole: Vec<Column> =
            self.columns_where(|tally| 2 * tally.vertices >= self.line_count).collect();
        let pair = |[from, to]: &[&str; 2]| Some([self.header.find(from)?, self.header.find(to)?]);
        let mut pairs = ENDS.iter().filter_map(pair);
        let ends = pairs.clone().find(|ends| ends.iter().all(|end| whole.contains(end)));
        if let (None, Some(named)) = (ends, pairs.next()) {
            warn_of_unnumbered_ends(source, &self.header, named);
        }
        ends
    }

    /// The properties that may be weights. One that few lines have, as a ferry has a duration, is
    /// none; one that most have is, and a line without it is then an error.
    fn spare_columns(&self, ends: Option<[Column; 2]>) -> Vec<Column> {
        let numeric = self.columns_where(|tally| 2 * tally.numbers >= self.line_count);
        let is_end = |column: &Column| ends.is_some_and(|ends| ends.contains(column));
        numeric.filter(|column| !is_end(column) && !is_about_flow(&self.header, *column)).collect()
    }
}

/// Visits each feature, and returns what the file says of their coordinates.
fn scan(
    source: &Source<'_>,
    layer: &LayerPath,
    visit: &mut dyn FnMut(&Feature) -> Result<(), Error>,
) -> Result<Stated, Error> {
    let Input::Features(reader) = Input::open(layer, source.options.dialect, &|| text(source))?
    else {
        return Err(source.invalid("the file changed while it was read"));
    };
    let summary = reader.scan(Wanted::Lines, &mut |feature| visit(&feature))?;
    summary.warnings.iter().for_each(|warning| source.pass_on(warning));
    Ok(summary.stated)
}

/// A geometry that cannot be read counts, so that it is reported.
fn is_line(feature: &Feature) -> bool {
    feature.geometry.as_ref().ok().is_none_or(|geometry| !geometry.lines.is_empty())
}

/// XML has a whole number that was stored as a real as text, such as `7.0`.
fn vertex(value: &Value) -> Option<u64> {
    let text = json::scalar(value)?;
    parse_vertex(text.strip_suffix(".0").unwrap_or(&text))
}

struct Properties<'a> {
    source: &'a Source<'a>,
    header: &'a Header,
    feature: &'a Feature,
}

impl Properties<'_> {
    fn value(&self, column: Column) -> Option<&Value> {
        let name = self.header.name(column);
        let cut = LONG_NAMES.contains(&name).then(|| &name[..LONGEST_FIELD_NAME]);
        self.feature.properties.get(name).or_else(|| self.feature.properties.get(cut?))
    }

    fn vertex(&self, column: Column) -> Result<u64, Error> {
        self.parse(column, vertex, "a whole number")
    }

    fn parse<T>(
        &self,
        column: Column,
        read: fn(&Value) -> Option<T>,
        what: &str,
    ) -> Result<T, Error> {
        let name = self.header.name(column);
        self.value(column).and_then(read).ok_or_else(|| {
            self.invalid(match &*self.text(column) {
                "" => format!("`{}` is missing", name.escape_debug()),
                text => format!("{} in `{}` is not {what}", quoted(text), name.escape_debug()),
            })
        })
    }
}

impl Record for Properties<'_> {
    fn text(&self, column: Column) -> Cow<'_, str> {
        match self.value(column) {
            Some(Value::String(text)) => text.trim().into(),
            Some(other) => other.to_string().into(),
            None => "".into(),
        }
    }

    fn number(&self, column: Column) -> Result<f64, Error> {
        self.parse(column, json::number, "a number")
    }

    fn invalid(&self, reason: String) -> Error {
        self.source.invalid_at(self.feature.location(), reason)
    }
}
