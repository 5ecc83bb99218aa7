//! A file of features as the rows of a query file, with properties for columns.

use std::collections::BTreeMap;

use super::columns::KEYWORDS;
use super::points::Points;
use super::{Entry, Options, Query, Site};
use crate::Error;
use crate::features::{Feature, Reader, invalid};
use crate::geometry::Wanted;
use crate::json::{self, Value};
use crate::table::{Column, Header};
use crate::text::{Dialect, Text};

#[derive(Debug)]
pub(super) struct FeatureRows {
    /// Empty, and kept for its name.
    pub text: Text,
    pub header: Header,
    pub points: Points,
    /// Whether each place is the feature's id, wherever the feature is.
    by_id: bool,
    taken: usize,
}

impl FeatureRows {
    pub(super) fn read(reader: Reader, options: Options, by_id: bool) -> Result<Self, Error> {
        let text = Text::new(reader.name(), std::io::empty(), Dialect::default());
        let points = Points::of(text.name(), reader.read(Wanted::Points)?, options)?;
        // A property is found in any letter case, so its spellings are one column.
        let mut names = BTreeMap::new();
        for feature in &points.features {
            let own_id = feature.own_id.as_ref().map(|_| "id");
            for name in feature.properties.names().map(String::as_str).chain(own_id) {
                names.entry(name.to_ascii_lowercase()).or_insert(name);
            }
        }
        let header = Header::new(names.into_values());
        Ok(Self { text, header, points, by_id, taken: 0 })
    }

    /// The next feature, as a query with `N` places, which is 1.
    pub(super) fn next_entry<const N: usize>(
        &mut self,
        kept: &[Column],
        weight: Option<Column>,
    ) -> Option<Entry<N>> {
        let feature = self.points.features.get(self.taken)?;
        self.taken += 1;
        let row = self.taken as u64;
        let query = self.site(feature).and_then(|site| {
            let weight = weight.map(|column| self.weight(feature, column)).transpose()?;
            let keywords = KEYWORDS.iter().find_map(|name| feature.properties.text(name));
            Ok(Query { row, sites: std::array::from_fn(|_| site.clone()), keywords, weight })
        });
        Some(Entry {
            row,
            follows_empty_line: false,
            kept: kept.iter().map(|&column| self.cell(feature, column)).collect(),
            query: query.map_err(|why| invalid(self.text.name(), feature.location(), why).into()),
        })
    }

    fn site(&self, feature: &Feature) -> Result<Site, String> {
        if self.by_id {
            return feature.id_or_name().map(Site::Id).ok_or("it has no id and no name".into());
        }
        self.points.site(feature)?.ok_or("the place is empty".into())
    }

    fn weight(&self, feature: &Feature, column: Column) -> Result<f64, String> {
        let name = self.header.name(column);
        match feature.properties.number(&[name])? {
            Some(weight) if weight < 0.0 => Err(format!("the weight {weight} must be 0 or more")),
            Some(weight) => Ok(weight),
            None => Err(format!("`{}` is empty", name.escape_debug())),
        }
    }

    fn cell(&self, feature: &Feature, column: Column) -> String {
        let name = self.header.name(column);
        match feature.properties.get(name) {
            Some(value @ (Value::String(_) | Value::Number(_))) => json::scalar(value),
            Some(other) => Some(other.to_string()),
            None => feature.own_id.clone().filter(|_| name.eq_ignore_ascii_case("id")),
        }
        .unwrap_or_default()
    }
}
