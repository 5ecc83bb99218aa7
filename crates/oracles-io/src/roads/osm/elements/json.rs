//! The JSON of Overpass and of the OpenStreetMap API: an object with a list of `elements`.

use graph::Point2;

use super::{Draft, Element, Kind, Member, Visit, warn_of_remark};
use crate::features::json_list;
use crate::json::{self, Value};
use crate::roads::Source;
use crate::roads::format::text;
use crate::{Error, Location};

pub(super) fn scan(source: &Source<'_>, visit: &mut Visit<'_>) -> Result<(), Error> {
    let mut number = 0_u64;
    let mut text = text(source)?;
    let downloads = json_list::stream(&mut text, "elements", &mut |item| {
        number += 1;
        let fault = |why| source.invalid_at(Location::Item(format!("element {number}")), why);
        let name = item["type"].as_str().ok_or("it has no `type`").map_err(fault)?;
        // Overpass also has areas and counts.
        let Some(kind) = Kind::named(name) else { return Ok(()) };
        let element = element(kind, &item).map_err(fault)?;
        let tags = item["tags"].as_object().into_iter().flatten();
        let tags = tags.filter_map(|(key, value)| Some((key.clone(), json::scalar(value)?)));
        Draft { element, tags: tags.collect() }.hand_to(visit)
    })?;
    text.warning().inspect(|warning| source.pass_on(warning));
    let remarks = downloads.iter().filter_map(|download| download["remark"].as_str());
    remarks.for_each(|remark| warn_of_remark(source, remark));
    Ok(())
}

fn element(kind: Kind, item: &Value) -> Result<Element, &'static str> {
    let nodes: Option<Vec<i64>> = list(&item["nodes"]).map(id).collect();
    let mut geometry = list(&item["geometry"]).map(position).collect::<Result<Vec<_>, _>>()?;
    for member in list(&item["members"]) {
        for point in list(&member["geometry"]).chain([member]) {
            geometry.extend(position(point)?.map(Some));
        }
    }
    let centre = position(&item["center"])?.or_else(|| middle(&item["bounds"]));
    Ok(Element {
        kind,
        id: id(&item["id"]).ok_or("its `id` is not a whole number")?,
        version: item["version"].as_i64().unwrap_or(0),
        is_deleted: item["visible"] == false,
        position: position(item)?.or(centre),
        nodes: nodes.ok_or("its `nodes` are not whole numbers")?,
        geometry,
        members: list(&item["members"]).filter_map(member).collect(),
    })
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

fn id(value: &Value) -> Option<i64> {
    value.as_i64().or_else(|| json::scalar(value)?.parse().ok())
}

fn member(member: &Value) -> Option<Member> {
    Some(Member {
        kind: Kind::named(member["type"].as_str()?)?,
        id: id(&member["ref"])?,
        role: member["role"].as_str().unwrap_or_default().into(),
        geometry: list(&member["geometry"]).map(|at| point(at, "lon", "lat")).collect(),
    })
}

fn position(holder: &Value) -> Result<Option<Point2>, &'static str> {
    if holder["lon"].is_null() && holder["lat"].is_null() {
        return Ok(None);
    }
    point(holder, "lon", "lat").map(Some).ok_or("`lon` and `lat` must both be numbers")
}

fn middle(bounds: &Value) -> Option<Point2> {
    Some((point(bounds, "minlon", "minlat")? + point(bounds, "maxlon", "maxlat")?) * 0.5)
}

fn point(holder: &Value, lon: &str, lat: &str) -> Option<Point2> {
    Some(Point2::new(json::number(&holder[lon])?, json::number(&holder[lat])?))
}
