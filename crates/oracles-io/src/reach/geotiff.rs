//! Writes one band as a GeoTIFF, a strip at a time.

use std::io::{self, Seek, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;
use graph::{GridLayout, Point2};
use tiff::encoder::{DirectoryEncoder, TiffEncoder, TiffKind, TiffKindBig, TiffKindStandard};
use tiff::tags::{CompressionMethod, PhotometricInterpretation, SampleFormat, Tag};
use tiff::{TiffError, TiffResult};

use super::Georeference;

const STRIP_BYTES: usize = 256 << 10;
/// A plain TIFF ends at 4 GiB, and quick compression can make noise a little larger.
const MOST_PLAIN_BYTES: u64 = 3 << 30;

/// The type of a band's values.
pub(super) trait Sample: Copy {
    const FORMAT: SampleFormat;
    const NO_DATA: Self;
    /// As GDAL reads it.
    const NO_DATA_TEXT: &str;

    /// In the machine's byte order, which is the encoder's.
    fn append_to(self, bytes: &mut Vec<u8>);
}

impl Sample for f64 {
    const FORMAT: SampleFormat = SampleFormat::IEEEFP;
    const NO_DATA: Self = Self::NAN;
    const NO_DATA_TEXT: &str = "nan";

    fn append_to(self, bytes: &mut Vec<u8>) {
        bytes.extend(self.to_ne_bytes());
    }
}

impl Sample for u32 {
    const FORMAT: SampleFormat = SampleFormat::Uint;
    const NO_DATA: Self = 0;
    const NO_DATA_TEXT: &str = "0";

    fn append_to(self, bytes: &mut Vec<u8>) {
        bytes.extend(self.to_ne_bytes());
    }
}

/// `value` is asked for each column and row.
pub(super) fn write_geotiff<S: Sample>(
    output: impl Write + Seek,
    layout: &GridLayout,
    system: Georeference<'_>,
    value: impl Fn(usize, usize) -> Option<S>,
) -> io::Result<()> {
    let bytes = (layout.columns() * layout.rows()) as u64 * size_of::<S>() as u64;
    let outcome = match bytes > MOST_PLAIN_BYTES {
        true => write_as::<TiffKindBig, S>(output, layout, system, value),
        false => write_as::<TiffKindStandard, S>(output, layout, system, value),
    };
    outcome.map_err(|fault| match fault {
        TiffError::IoError(cause) => cause,
        other => io::Error::other(other),
    })
}

fn write_as<K: TiffKind, S: Sample>(
    output: impl Write + Seek,
    layout: &GridLayout,
    system: Georeference<'_>,
    value: impl Fn(usize, usize) -> Option<S>,
) -> TiffResult<()> {
    let mut encoder = TiffEncoder::<_, K>::new_generic(output)?;
    let mut image = encoder.image_directory()?;
    write_strips(&mut image, layout, value)?;
    image.write_tag(Tag::ImageWidth, u32::try_from(layout.columns())?)?;
    image.write_tag(Tag::ImageLength, u32::try_from(layout.rows())?)?;
    image.write_tag(Tag::SamplesPerPixel, 1_u16)?;
    image.write_tag(Tag::BitsPerSample, 8 * size_of::<S>() as u16)?;
    image.write_tag(Tag::SampleFormat, S::FORMAT.to_u16())?;
    image.write_tag(Tag::PhotometricInterpretation, PhotometricInterpretation::BlackIsZero)?;
    image.write_tag(Tag::GdalNodata, S::NO_DATA_TEXT)?;
    write_placement(&mut image, layout, system)?;
    image.finish()
}

/// The encoder compresses only an image that is in memory whole, so each strip is compressed here.
fn write_strips<K: TiffKind, S: Sample>(
    image: &mut DirectoryEncoder<'_, impl Write + Seek, K>,
    layout: &GridLayout,
    value: impl Fn(usize, usize) -> Option<S>,
) -> TiffResult<()> {
    let rows_a_strip = (STRIP_BYTES / (layout.columns() * size_of::<S>())).clamp(1, layout.rows());
    let mut offsets = Vec::new();
    let mut lengths = Vec::new();
    let mut strip = Vec::new();
    for first in (0..layout.rows()).step_by(rows_a_strip) {
        strip.clear();
        for row in (first..layout.rows()).take(rows_a_strip) {
            for column in 0..layout.columns() {
                value(column, row).unwrap_or(S::NO_DATA).append_to(&mut strip);
            }
        }
        let mut deflater = ZlibEncoder::new(Vec::new(), Compression::fast());
        deflater.write_all(&strip)?;
        let compressed = deflater.finish()?;
        offsets.push(K::convert_offset(image.write_data(&*compressed)?)?);
        lengths.push(compressed.len().try_into()?);
    }
    image.write_tag(Tag::Compression, CompressionMethod::Deflate)?;
    image.write_tag(Tag::RowsPerStrip, u32::try_from(rows_a_strip)?)?;
    image.write_tag(Tag::StripOffsets, K::convert_slice(&offsets))?;
    image.write_tag(Tag::StripByteCounts, K::convert_slice(&lengths))
}

fn write_placement<K: TiffKind>(
    image: &mut DirectoryEncoder<'_, impl Write + Seek, K>,
    layout: &GridLayout,
    system: Georeference<'_>,
) -> TiffResult<()> {
    let cell = layout.spacing();
    let corner = layout.centre(0, 0) + Point2::new(-cell.x, cell.y) * 0.5;
    image.write_tag(Tag::ModelPixelScaleTag, &[cell.x, cell.y, 0.0][..])?;
    image.write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, corner.x, corner.y, 0.0][..])?;

    let Some(keys) = system.geo_keys(layout.units()) else { return Ok(()) };
    image.write_tag(Tag::GeoKeyDirectoryTag, &*keys.directory)?;
    if !keys.numbers.is_empty() {
        image.write_tag(Tag::GeoDoubleParamsTag, &*keys.numbers)?;
    }
    if !keys.text.is_empty() {
        // The tag holds only ASCII. Keys point into it, so no byte may move.
        let to_ascii = |&byte: &u8| match byte {
            0 => '|',
            1..128 => char::from(byte),
            _ => '?',
        };
        image.write_tag(
            Tag::GeoAsciiParamsTag,
            &*String::from_iter(keys.text.iter().map(to_ascii)),
        )?;
    }
    Ok(())
}
