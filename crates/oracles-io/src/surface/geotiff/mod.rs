//! GeoTIFF: the first band of the full-resolution image.

mod placement;
mod samples;

use std::fs::File;
use std::io::BufReader;

use tiff::decoder::{Decoder, Limits};
use tiff::tags::Tag;
use tiff::{TiffError, TiffUnsupportedError};

use self::placement::Placement;
use self::samples::Samples;
use super::assemble;
use super::crs::{Declared, GeoKeys};
use super::encoding::Encoding;
use super::{Source, SurfaceFile};
use crate::Error;

const GDAL_METADATA: Tag = Tag::Unknown(42112);
/// Bits of `NewSubfileType`.
const OVERVIEW: u32 = 1;
const MASK: u32 = 4;
/// Images beyond this many are not looked at.
const MOST_IMAGES: usize = 64;

pub(super) fn read(source: &Source) -> Result<SurfaceFile, Error> {
    source.guarded(|| {
        let mut tiff = Tiff::open(source)?;
        let keys = tiff.geo_keys()?;
        let placement = Placement::read(&mut tiff, &keys)?;
        let metadata = tiff.text(GDAL_METADATA)?.unwrap_or_default();
        let encoding = tiff.encoding(&metadata, &keys)?;

        let mut declared = keys.declared().or_else(|| Declared::beside(source))?;
        let band_unit = band_item(&metadata, "unittype").and_then(crate::epsg::unit_named);
        // A band's "ft" does not say which foot, and the keys do.
        let differs = |unit: &f64| declared.height_unit.is_none_or(|of| (unit - of).abs() > 1e-5);
        declared.height_unit = band_unit.filter(differs).or(declared.height_unit);

        let mut samples = Samples::new(tiff)?;
        assemble::raster(source, placement.layout, declared, encoding, |row, values| {
            let stored = if placement.south_up { placement.layout.rows() - 1 - row } else { row };
            samples.read_row(stored, values)?;
            if placement.east_first {
                values.reverse();
            }
            Ok(())
        })
    })
}

/// A decoder whose errors name the file.
struct Tiff<'a> {
    source: &'a Source<'a>,
    decoder: Decoder<BufReader<File>>,
}

impl<'a> Tiff<'a> {
    fn open(source: &'a Source) -> Result<Self, Error> {
        let decoder = Decoder::new(source.open()?).map_err(|error| explain(source, error))?;
        let mut tiff = Self { source, decoder };
        let mut kinds = vec![tiff.number(Tag::NewSubfileType)?.unwrap_or(0)];
        // A fault in a later image does not spoil the first.
        while kinds.len() < MOST_IMAGES && tiff.decoder.next_image().is_ok() {
            kinds.push(tiff.number(Tag::NewSubfileType)?.unwrap_or(0));
        }
        if kinds.iter().any(|kind| kind & MASK != 0) {
            source.warn("its mask is ignored; only a no-data value or an alpha band makes holes");
        }
        let full = kinds.iter().position(|kind| kind & (OVERVIEW | MASK) == 0).unwrap_or(0);
        tiff.decoder.seek_to_image(full).map_err(|error| explain(source, error))?;
        Ok(tiff)
    }

    /// Lifts the decoder's limits, which guard the tags, to what the samples may need.
    fn allow_large_chunks(self) -> Self {
        let mut limits = Limits::default();
        limits.decoding_buffer_size = self.source.max_memory().try_into().unwrap_or(usize::MAX);
        limits.intermediate_buffer_size = usize::MAX;
        Self { decoder: self.decoder.with_limits(limits), ..self }
    }

    fn number(&mut self, tag: Tag) -> Result<Option<u32>, Error> {
        Ok(self.integers::<u32>(tag)?.first().copied())
    }

    fn integers<T: TryFrom<u64>>(&mut self, tag: Tag) -> Result<Vec<T>, Error> {
        let found = self.decoder.find_tag_unsigned_vec(tag);
        Ok(found.map_err(|error| explain(self.source, error))?.unwrap_or_default())
    }

    fn reals(&mut self, tag: Tag) -> Result<Vec<f64>, Error> {
        let found =
            self.decoder.find_tag(tag).and_then(|v| v.map(|v| v.into_f64_vec()).transpose());
        Ok(found.map_err(|error| explain(self.source, error))?.unwrap_or_default())
    }

    /// Read as bytes, because the decoder refuses text in a legacy code page.
    fn bytes(&mut self, tag: Tag) -> Result<Vec<u8>, Error> {
        let mut directory = self.decoder.image_ifd();
        let Some(entry) = directory.find_entry(tag) else { return Ok(Vec::new()) };
        if entry.count() > self.source.length {
            return Err(self
                .source
                .invalid(format!("tag {} is longer than the file", tag.to_u16())));
        }
        let mut bytes = vec![0; entry.count() as usize];
        directory
            .find_tag_bytes(tag, &mut bytes, 0)
            .map_err(|error| explain(self.source, error))?;
        Ok(bytes)
    }

    fn text(&mut self, tag: Tag) -> Result<Option<String>, Error> {
        let bytes = self.bytes(tag)?;
        let text = String::from_utf8_lossy(&bytes);
        Ok(Some(text.trim_matches(['\0', ' ']).to_owned()).filter(|text| !text.is_empty()))
    }

    fn geo_keys(&mut self) -> Result<GeoKeys, Error> {
        Ok(GeoKeys {
            directory: self.integers(Tag::GeoKeyDirectoryTag)?,
            numbers: self.reals(Tag::GeoDoubleParamsTag)?,
            text: self.bytes(Tag::GeoAsciiParamsTag)?,
        })
    }

    fn encoding(&mut self, metadata: &str, keys: &GeoKeys) -> Result<Encoding, Error> {
        let source = self.source;
        let number = |what: &str, text: Option<&str>| {
            let parse = |text: &str| match text.trim().replace(',', ".").parse::<f64>() {
                Ok(number) => Ok(number),
                // Old Windows programs print NaN and infinity as `1.#QNAN` and `-1.#INF`.
                Err(_) if text.contains(".#") => Ok(f64::NAN),
                Err(_) => Err(source.invalid(format!("the {what} {text:?} is not a number"))),
            };
            text.map(parse).transpose()
        };
        let no_data = number("no-data value", self.text(Tag::GdalNodata)?.as_deref())?;
        let single = self.number(Tag::SampleFormat)? == Some(3)
            && self.number(Tag::BitsPerSample)? == Some(32);
        let mut encoding =
            Encoding::plain(no_data.map(|v| if single { (v as f32).into() } else { v }));

        // With a vertical system, the third pixel scale and the tie point apply to heights.
        let (cell, tie) =
            (self.reals(Tag::ModelPixelScaleTag)?, self.reals(Tag::ModelTiepointTag)?);
        if let (&[_, _, scale], &[_, _, stored, _, _, height]) = (&*cell, &*tie)
            && scale != 0.0
            && keys.has_vertical_system()
        {
            (encoding.scale, encoding.offset) = (scale, height - stored * scale);
        }
        encoding.scale = number("scale", band_item(metadata, "scale"))?.unwrap_or(encoding.scale);
        encoding.offset =
            number("offset", band_item(metadata, "offset"))?.unwrap_or(encoding.offset);
        Ok(encoding)
    }
}

/// The first band's value in GDAL's `<Item name="SCALE" sample="0" role="scale">0.1</Item>`.
fn band_item<'a>(metadata: &'a str, role: &str) -> Option<&'a str> {
    let role = format!("role=\"{role}\"");
    let mut items = metadata.split("<Item").filter_map(|item| item.split_once('>'));
    let (_, content) =
        items.find(|(tag, _)| tag.contains(&role) && tag.contains("sample=\"0\""))?;
    content.split('<').next()
}

fn explain(source: &Source, error: TiffError) -> Error {
    match error {
        TiffError::IoError(cause) if cause.raw_os_error().is_some() => source.io(cause),
        TiffError::IoError(cause) => {
            source.invalid(format!("the file is cut short or damaged ({cause})"))
        }
        TiffError::UnsupportedError(TiffUnsupportedError::UnsupportedCompressionMethod(method)) => {
            source.unsupported(format!(
                "compression {method:?} is not supported; convert it with \
                 `gdal_translate -co COMPRESS=DEFLATE`"
            ))
        }
        TiffError::UnsupportedError(cause) => source.unsupported(cause),
        TiffError::LimitsExceeded => source.too_large("a tag, strip or tile is too large to read"),
        other => source.invalid(format!("not a sound TIFF file ({other})")),
    }
}
