//! Writes a height grid so that it reads back with the same positions and lengths.

use std::io::{Seek, Write};
use std::path::Path;

use anyhow::{Result, bail};
use graph::{HeightGrid, Units};
use oracles_io::surface::Coordinates;
use tiff::encoder::{TiffEncoder, TiffKind, colortype::Gray32Float};
use tiff::tags::Tag;

use super::write_file;

const NO_DATA: f32 = -99999.0;
const USER_DEFINED: u16 = 32767;

/// `coordinates` are those of the grid's source; without any, it is in metres.
pub(super) fn write(
    path: &Path,
    grid: &HeightGrid,
    coordinates: Option<&Coordinates>,
) -> Result<()> {
    let known = coordinates.is_none_or(Coordinates::in_metres);
    let units = known.then(|| grid.layout().units());
    let epsg = coordinates.and_then(Coordinates::epsg).and_then(|code| code.try_into().ok());
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("tif" | "tiff") => write_file(path, |file| {
            let keys = geo_keys(units, epsg.unwrap_or(USER_DEFINED));
            geotiff(TiffEncoder::new(file)?, grid, &keys)
        }),
        Some("asc") => {
            write_file(path, |file| ascii_grid(file, grid))?;
            let Some(text) = units.map(well_known_text) else { return Ok(()) };
            write_file(&path.with_extension("prj"), |file| Ok(writeln!(file, "{text}")?))
        }
        _ => bail!("{}: the name must end in .tif or .asc", path.display()),
    }
}

/// Heights in metres, so that their unit always has a code.
fn samples(grid: &HeightGrid) -> impl Iterator<Item = f32> {
    let unit = grid.layout().units().height_unit();
    grid.heights().map(move |height| height.map_or(NO_DATA, |height| (height * unit) as f32))
}

fn geotiff(
    mut encoder: TiffEncoder<impl Write + Seek, impl TiffKind>,
    grid: &HeightGrid,
    keys: &[u16],
) -> Result<()> {
    let layout = grid.layout();
    let (spacing, first) = (layout.spacing(), layout.centre(0, 0));
    let mut image =
        encoder.new_image::<Gray32Float>(layout.columns() as u32, layout.rows() as u32)?;
    let tags = image.encoder();
    tags.write_tag(Tag::ModelPixelScaleTag, &[spacing.x, spacing.y, 0.0][..])?;
    tags.write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, first.x, first.y, 0.0][..])?;
    tags.write_tag(Tag::GeoKeyDirectoryTag, keys)?;
    tags.write_tag(Tag::GeoDoubleParamsTag, &[layout.units().plan_unit().unwrap_or(1.0)][..])?;
    tags.write_tag(Tag::GdalNodata, NO_DATA.to_string().as_str())?;
    let mut samples = samples(grid);
    while let count @ 1.. = image.next_strip_sample_count() {
        image.write_strip(&samples.by_ref().take(count as usize).collect::<Vec<_>>())?;
    }
    Ok(image.finish()?)
}

fn geo_keys(units: Option<Units>, epsg: u16) -> Vec<u16> {
    let key = |id, value| [id, 0, 1, value];
    let (projected, geographic, pixel_is_point) = (key(1024, 1), key(1024, 2), key(1025, 2));
    let (system, heights_in_metres) = (key(3072, epsg), key(4099, 9001));
    let mut keys = match units {
        None => vec![pixel_is_point],
        Some(units) if units.is_lon_lat() => {
            let system = key(2048, if epsg == USER_DEFINED { 4326 } else { epsg });
            vec![geographic, pixel_is_point, system]
        }
        Some(units) => match units.plan_unit() {
            None => vec![projected, pixel_is_point, key(3072, 3857)],
            Some(1.0) => vec![projected, pixel_is_point, system, key(3076, 9001)],
            Some(_) => {
                let unit_size = [3077, Tag::GeoDoubleParamsTag.to_u16(), 1, 0];
                vec![projected, pixel_is_point, system, key(3076, USER_DEFINED), unit_size]
            }
        },
    };
    keys.extend(units.map(|_| heights_in_metres));
    keys.insert(0, [1, 1, 0, keys.len() as u16]);
    keys.into_flattened()
}

fn ascii_grid(file: &mut impl Write, grid: &HeightGrid) -> Result<()> {
    let layout = grid.layout();
    let (spacing, corner) = (layout.spacing(), layout.bounds().min);
    writeln!(file, "ncols {}\nnrows {}", layout.columns(), layout.rows())?;
    writeln!(file, "xllcenter {}\nyllcenter {}", corner.x, corner.y)?;
    if spacing.x == spacing.y {
        writeln!(file, "cellsize {}", spacing.x)?;
    } else {
        writeln!(file, "dx {}\ndy {}", spacing.x, spacing.y)?;
    }
    writeln!(file, "NODATA_value {NO_DATA}")?;
    for (count, height) in (1..).zip(samples(grid)) {
        write!(file, "{height}{}", if count % layout.columns() == 0 { '\n' } else { ' ' })?;
    }
    Ok(())
}

fn well_known_text(units: Units) -> String {
    const WGS84: &str = r#"GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]]"#;
    const HEIGHTS: &str = r#"VERT_CS["unknown",VERT_DATUM["unknown",2005],UNIT["metre",1]]"#;
    match units.plan_unit() {
        Some(1.0) => r#"LOCAL_CS["unknown",UNIT["metre",1]]"#.to_owned(),
        Some(unit) => {
            format!(r#"COMPD_CS["unknown",LOCAL_CS["unknown",UNIT["unknown",{unit}]],{HEIGHTS}]"#)
        }
        None if units.is_lon_lat() => WGS84.to_owned(),
        None => format!(
            r#"PROJCS["WGS_1984_Web_Mercator_Auxiliary_Sphere",{WGS84},PROJECTION["Mercator_Auxiliary_Sphere"],UNIT["metre",1]]"#
        ),
    }
}
