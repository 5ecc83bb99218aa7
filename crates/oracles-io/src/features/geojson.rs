//! GeoJSON and GeoJSONSeq: collections, lists of features, or features or geometries one after another.
//!
//! Roads are streamed, with a limit of 32 MiB on a feature. Any other file is at most 512 MiB.

use super::{Stated, Summary, Visit, invalid, json_list};
use crate::geometry::Wanted;
use crate::json::{self, Value};
use crate::text::Text;
use crate::{Error, Location};

pub(super) fn scan(
    mut text: Text,
    wanted: Wanted,
    visit: &mut Visit<'_>,
) -> Result<Summary, Error> {
    let file = text.name().to_owned();
    let mut stated = Stated::LonLatByDefault;
    let mut number = 0;
    let mut take = |item: Value| {
        number += 1;
        let fault = |why: &str| invalid(&file, json::location(number), why);
        // A feature that stands alone says what its collection would, and old ones in their geometry.
        agree(&mut stated, &item).and(agree(&mut stated, &item["geometry"])).map_err(fault)?;
        let feature = json::Feature::new(number, item);
        visit(feature.ok_or_else(|| fault("this is not a GeoJSON feature"))?.parse(wanted))
    };
    let collections = match wanted {
        Wanted::Lines => json_list::stream(&mut text, "features", &mut take)?,
        _ => json_list::read(&mut text, "features", &mut take)?,
    };
    for collection in &collections {
        agree(&mut stated, collection).map_err(|why| invalid(&file, Location::File, why))?;
    }
    Ok(Summary { stated, warnings: text.warning().map(String::from).into_iter().collect() })
}

/// Adds what one object says of the file's coordinate system.
fn agree(stated: &mut Stated, object: &Value) -> Result<(), &'static str> {
    let own = Stated::of_geojson(object);
    if *stated == Stated::LonLatByDefault {
        *stated = own;
    } else if own != Stated::LonLatByDefault && own != *stated {
        return Err("the file has more than one `crs`");
    }
    Ok(())
}
