//! A coordinate system in its file's own words, and the geo keys that say the same in a new file.

use graph::Units;

use super::geokeys::{
    GEOGRAPHIC_SYSTEM, GeoKeys, MODEL_TYPE, NUMBERS_TAG, PROJECTED_CITATION, PROJECTED_SYSTEM,
    RASTER_TYPE, TEXT_TAG, USER_DEFINED, VERTICAL_SYSTEM, VERTICAL_UNIT, WKT_PREFIX,
};

const PROJECTED: u16 = 1;
const GEOGRAPHIC: u16 = 2;
const PIXEL_IS_AREA: u16 = 1;
const WGS84: u16 = 4326;

/// A key, the tag that holds its value or else 0, a count, and the value or its offset in that tag.
type Entry = [u16; 4];

/// A coordinate system as its file defines it: by GeoTIFF's keys, or in well-known text.
///
/// It is kept to be written again, since many systems have no EPSG code.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Definition(Words);

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
enum Words {
    Keys(GeoKeys),
    Wkt(String),
}

impl Definition {
    pub(crate) fn from_wkt(text: &str) -> Self {
        Self(Words::Wkt(text.lines().map(str::trim).collect()))
    }

    /// `None` if the keys say nothing about positions in plan.
    pub(super) fn from_keys(keys: &GeoKeys) -> Option<Self> {
        keys.plan_entries().next().map(|_| Self(Words::Keys(keys.clone())))
    }

    /// The well-known text, if that is how the file gave it.
    pub fn wkt(&self) -> Option<&str> {
        match &self.0 {
            Words::Wkt(text) => Some(text),
            Words::Keys(_) => None,
        }
    }
}

#[cfg_attr(not(feature = "reach"), allow(dead_code))]
impl GeoKeys {
    /// The keys of a new raster whose tie point is a cell's corner, and whose values are not heights.
    /// `None` if too little is known of the system.
    pub(crate) fn for_raster(
        definition: Option<&Definition>,
        epsg: Option<u32>,
        units: Units,
    ) -> Option<Self> {
        let code = epsg.and_then(|code| u16::try_from(code).ok());
        let code = code.filter(|code| (1..USER_DEFINED).contains(code));
        match (definition.map(|definition| &definition.0), code) {
            (Some(Words::Keys(keys)), _) => Some(keys.in_plan()),
            (_, Some(code)) => Some(Self::of_code(code, units)),
            (Some(Words::Wkt(text)), None) => Self::of_wkt(text),
            (None, None) => units.is_lon_lat().then(|| Self::of_code(WGS84, units)),
        }
    }

    fn of_code(code: u16, units: Units) -> Self {
        let entries = match units.is_lon_lat() {
            true => [[MODEL_TYPE, 0, 1, GEOGRAPHIC], [GEOGRAPHIC_SYSTEM, 0, 1, code]],
            false => [[MODEL_TYPE, 0, 1, PROJECTED], [PROJECTED_SYSTEM, 0, 1, code]],
        };
        Self { directory: directory(entries.into()), ..Self::default() }
    }

    /// The text goes into a citation, as Esri and GDAL write and read it.
    fn of_wkt(wkt: &str) -> Option<Self> {
        let text = format!("{WKT_PREFIX}{}|", wkt.replace('|', " ")).into_bytes();
        let length = u16::try_from(text.len()).ok()?;
        let entries =
            vec![[MODEL_TYPE, 0, 1, USER_DEFINED], [PROJECTED_CITATION, TEXT_TAG, length, 0]];
        Some(Self { directory: directory(entries), numbers: Vec::new(), text })
    }

    fn in_plan(&self) -> Self {
        Self { directory: directory(self.plan_entries().collect()), ..self.clone() }
    }

    /// The sound entries that are about neither heights nor the corner of a cell.
    fn plan_entries(&self) -> impl Iterator<Item = Entry> + '_ {
        let is_wanted = |&[key, tag, count, offset]: &Entry| {
            let end = usize::from(offset) + usize::from(count);
            let is_sound = match tag {
                0 => count == 1,
                NUMBERS_TAG => end <= self.numbers.len(),
                // Some programs count the zero that ends the text, and leave it out.
                TEXT_TAG => end <= self.text.len() + 1,
                _ => false,
            };
            let is_vertical = (VERTICAL_SYSTEM..=VERTICAL_UNIT).contains(&key);
            is_sound && key >= MODEL_TYPE && key != RASTER_TYPE && !is_vertical
        };
        self.directory.as_chunks().0.iter().skip(1).copied().filter(is_wanted)
    }
}

fn directory(mut entries: Vec<Entry>) -> Vec<u16> {
    entries.push([RASTER_TYPE, 0, 1, PIXEL_IS_AREA]);
    entries.sort_by_key(|entry| entry[0]);
    entries.dedup_by_key(|entry| entry[0]);
    entries.insert(0, [1, 1, 0, entries.len() as u16]);
    entries.into_flattened()
}
