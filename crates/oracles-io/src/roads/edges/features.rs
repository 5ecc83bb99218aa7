//! GeoJSON or GeoJSONSeq with an edge in each line feature.
//!
//! Features need not have the same properties, so a first pass gathers them into a header.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::assemble::{Layout, assemble};
use super::flow::{Flow, FlowReader, is_about_flow};
use super::list::{Edge, EdgeList};
use super::{Record, WeightChoice, warn_of_unnumbered_ends};
use crate::Error;
use crate::json::{self, Feature, FeatureCollection, Value};
use crate::places::parse_vertex;
use crate::roads::{RoadFile, Source, json_list};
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
    collection: FeatureCollection,
}

pub(in crate::roads) fn read(source: &Source<'_>) -> Result<RoadFile, Error> {
    let survey = Survey::take(source)?;
    let header = &survey.header;
    let ends = survey.ends(source);
    let weight = WeightChoice::make(source, header, &survey.spare_columns(ends), true)?;
    let usual = if ends.is_some() { Flow::Forward } else { Flow::TwoWay };
    let mut flows = FlowReader::new(header, weight, usual).map_err(|why| source.invalid(why))?;
    let mut list = EdgeList::new(source.options.units.or(Some(survey.collection.units())));
    scan(source, &mut |feature| {
        if !is_line(feature) {
            list.lineless += 1;
            return Ok(());
        }
        let record = Properties { source, header, feature };
        let lines = json::lines_of(feature.geometry())
            .ok_or_else(|| record.invalid("the coordinates are not those of a line".into()))?;
        let travel = flows.read(&record)?;
        let outcome = match ends {
            Some([from, to]) => {
                let ends = [record.vertex(from)?, record.vertex(to)?];
                list.push(Edge { ends, travel }, &lines)
            }
            None => list.push_lines(travel, &lines),
        };
        outcome.map_err(|why| record.invalid(why))?;
        list.afford(source)
    })?;
    assemble(source, list, &Layout { header, weight, flows, needs_positions: false })
}

impl Survey {
    fn take(source: &Source<'_>) -> Result<Self, Error> {
        let mut tallies = BTreeMap::<String, Tally>::new();
        let mut line_count = 0;
        let root = scan(source, &mut |feature| {
            if !is_line(feature) {
                return Ok(());
            }
            line_count += 1;
            for (name, value) in feature.properties() {
                // `Feature::property` finds a name in any case.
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
        Ok(Self {
            header: Header::new(tallies.keys().map(String::as_str)),
            tallies: tallies.into_values().collect(),
            line_count,
            collection: FeatureCollection::without_features(&root),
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

/// Visits each feature, and returns the rest of their collection.
fn scan(
    source: &Source<'_>,
    visit: &mut dyn FnMut(&Feature) -> Result<(), Error>,
) -> Result<Value, Error> {
    let mut number = 0;
    json_list::scan(source, "features", &mut |item| {
        number += 1;
        let refuse = || source.invalid_at(json::location(number), "this is not a GeoJSON feature");
        visit(&Feature::new(number, item).ok_or_else(refuse)?)
    })
}

fn is_line(feature: &Feature) -> bool {
    matches!(feature.geometry_type(), Some("LineString" | "MultiLineString"))
}

fn vertex(value: &Value) -> Option<u64> {
    parse_vertex(&json::scalar(value)?)
}

struct Properties<'a> {
    source: &'a Source<'a>,
    header: &'a Header,
    feature: &'a Feature,
}

impl Properties<'_> {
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
        self.feature.property(name).and_then(read).ok_or_else(|| {
            self.invalid(match &*self.text(column) {
                "" => format!("`{}` is missing", name.escape_debug()),
                text => format!("{} in `{}` is not {what}", quoted(text), name.escape_debug()),
            })
        })
    }
}

impl Record for Properties<'_> {
    fn text(&self, column: Column) -> Cow<'_, str> {
        match self.feature.property(self.header.name(column)) {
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
