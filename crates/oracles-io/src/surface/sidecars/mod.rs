//! What GDAL keeps beside a raster: metadata in `.aux.xml`, and a mask in `.msk`.

mod pam;

pub(super) use self::pam::Pam;
use super::Source;
use super::raster::{Raster, Rows};
use crate::Error;

/// Applies the sidecars of a raster whose format has its own position. As in GDAL, they add to what
/// such a file says, and do not overrule it.
pub(super) fn complete<'a>(
    source: &'a Source,
    mut raster: Raster<'a>,
) -> Result<Raster<'a>, Error> {
    let pam = Pam::beside(source)?;
    let layout = raster.layout;

    match (raster.encoding.no_data, pam.no_data) {
        (None, no_data) => raster.encoding.no_data = no_data,
        (Some(own), Some(other)) if own != other && !other.is_nan() => source.warn(format!(
            "its .aux.xml file has the no-data value {other}; as in GDAL, its own, {own}, holds"
        )),
        _ => {}
    }
    pam.apply_scale(&mut raster.encoding);

    if let Some(transform) = pam.transform {
        let (first, cell) = (layout.centre(0, 0), layout.spacing());
        let last = layout.centre(layout.columns(), layout.rows());
        let across = transform.across * layout.columns() as f64;
        let down = transform.down * layout.rows() as f64;
        let shift = (transform.first - first).length();
        let last_shift = (transform.first + across + down - last).length();
        if shift.max(last_shift) > 0.1 * cell.x.min(cell.y) {
            source.warn("its .aux.xml file places it elsewhere; as in GDAL, that is ignored");
        }
    }
    raster.declared = raster.declared.or_else(|| Ok(pam.declared(source).unwrap_or_default()))?;
    raster.declared.height_unit = pam.height_unit(source).or(raster.declared.height_unit);
    raster.rows = masked(source, (layout.columns(), layout.rows()), raster.rows)?;
    Ok(raster)
}

/// The stored rows of a raster of this size, with the holes of its `.msk` file if it has one.
pub(super) fn masked<'a>(
    source: &'a Source,
    size: (usize, usize),
    rows: Rows<'a>,
) -> Result<Rows<'a>, Error> {
    let Some(file) = source.find_suffixed("msk") else { return Ok(rows) };
    #[cfg(feature = "geotiff")]
    return super::geotiff::with_mask_file(source, file, size, rows);
    #[cfg(not(feature = "geotiff"))]
    {
        let _ = size;
        let reason = "reading this mask needs the `geotiff` feature".to_owned();
        Err(Error::Unsupported { file: file.name, reason })
    }
}
