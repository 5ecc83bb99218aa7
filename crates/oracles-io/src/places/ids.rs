//! The ids of POIs: where they come from, and that each POI has one of its own.

use std::collections::HashMap;

use super::PoiFile;
use crate::Error;
use crate::features::{Feature, invalid};

/// What a file's ids were taken from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum IdSource {
    Ids,
    /// It has no ids.
    Names,
}

/// The id of each feature, which is empty if it has neither an id nor a name.
pub(super) fn of_features(
    features: &[&Feature],
    mut warn: impl FnMut(&str),
) -> (Vec<String>, IdSource) {
    let name = |feature: &&Feature| feature.properties.text("name");
    // ArcGIS gives a new shapefile a field `Id`, and fills it with zeros.
    let are_unset = features.len() > 1 && features.iter().all(|it| it.id().as_deref() == Some("0"));
    if are_unset {
        warn("every `id` is 0, so that field is not used");
    }
    if are_unset || features.iter().all(|feature| feature.id().is_none()) {
        return (features.iter().map(|it| name(it).unwrap_or_default()).collect(), IdSource::Names);
    }
    if are_row_numbers(features) && features.iter().all(|feature| name(feature).is_some()) {
        warn(
            "the POIs go by the features' own ids, which look like row numbers, and not by their \
             names; to use the names, drop the ids, as `to_json(drop_id=True)` does in geopandas",
        );
    }
    (features.iter().map(|it| it.id_or_name().unwrap_or_default()).collect(), IdSource::Ids)
}

/// Whether the ids are a data frame's index: it counts from 0, and a filter leaves gaps in it.
fn are_row_numbers(features: &[&Feature]) -> bool {
    let number = |feature: &&Feature| match feature.properties.text("id") {
        Some(_) => None,
        None => feature.own_id.as_ref()?.parse::<usize>().ok(),
    };
    let numbers: Option<Vec<usize>> = features.iter().map(number).collect();
    numbers.is_some_and(|numbers| numbers.contains(&0))
}

impl PoiFile {
    /// Takes `11.0` as `11`, as other formats do, if every id is written so.
    pub(super) fn trim_real_ids(&mut self) {
        let is_whole = |id: &str| id.strip_suffix(".0").is_some_and(|it| it.parse::<i64>().is_ok());
        if self.pois.iter().all(|poi| is_whole(&poi.id)) {
            self.pois.iter_mut().for_each(|poi| poi.id.truncate(poi.id.len() - ".0".len()));
        }
    }

    /// Numbers the POIs if none has an id, and otherwise insists on one each.
    pub(super) fn check_ids(&mut self, source: IdSource) -> Result<(), Error> {
        if !self.pois.is_empty() && self.pois.iter().all(|poi| poi.id.is_empty()) {
            self.pois.iter_mut().enumerate().for_each(|(index, poi)| poi.id = index.to_string());
            let name = self.name.display();
            self.warnings.push(format!("{name}: the POIs have no ids, and are numbered from 0"));
        }
        let mut seen = HashMap::with_capacity(self.pois.len());
        for poi in &self.pois {
            let mut reason = match seen.insert(&poi.id, &poi.source) {
                _ if poi.id.is_empty() => "the id is empty".into(),
                Some(first) => {
                    let first = first.to_string();
                    format!("the id {:?} is also in {}", poi.id, first.trim_start_matches(", "))
                }
                None => continue,
            };
            if source == IdSource::Names {
                reason += "; the file has no `id`, so `name` is used as the id: give each POI a \
                           name of its own, or an `id`";
            }
            return Err(invalid(&self.name, poi.source.clone(), reason));
        }
        Ok(())
    }
}
