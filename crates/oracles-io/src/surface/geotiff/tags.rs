//! A TIFF's images and their tags.

use std::fs::File;
use std::io::BufReader;

use tiff::TiffError;
use tiff::decoder::Decoder;
use tiff::tags::Tag;

use crate::Error;
use crate::surface::Source;
use crate::surface::crs::GeoKeys;

/// Bits of `NewSubfileType`.
const OVERVIEW: u32 = 1;
const MASK: u32 = 4;
/// Images beyond this many are not looked at.
const MOST_IMAGES: usize = 64;

/// A decoder whose errors name the file.
pub(super) struct Tiff<'a> {
    pub(super) source: &'a Source<'a>,
    pub(super) decoder: Decoder<BufReader<File>>,
}

/// The positions in the file of the images that are read.
pub(super) struct Images {
    pub(super) full: usize,
    pub(super) mask: Option<usize>,
}

impl<'a> Tiff<'a> {
    pub(super) fn open(source: &'a Source) -> Result<Self, Error> {
        let decoder = Decoder::new(source.open()?).map_err(|error| explain(source, error))?;
        Ok(Self { source, decoder })
    }

    /// Finds the first image at full resolution, and its mask.
    pub(super) fn choose_images(&mut self) -> Result<Images, Error> {
        let mut kinds = vec![self.kind()?];
        while kinds.len() < MOST_IMAGES && self.decoder.more_images() {
            // A fault in a later image does not spoil the first.
            if self.decoder.next_image().is_err() {
                let number = kinds.len() + 1;
                self.source.warn(format!("image {number} is damaged; if it is a mask, it is lost"));
                break;
            }
            kinds.push(self.kind()?);
        }
        let full = kinds.iter().position(|&kind| kind == 0).unwrap_or(0);
        let next_page = (full + 1..kinds.len()).find(|&image| kinds[image] == 0);
        if next_page.is_some() {
            self.source.warn("it has several images, and the first is read");
        }
        let mask = (full + 1..next_page.unwrap_or(kinds.len())).find(|&image| kinds[image] == MASK);
        Ok(Images { full, mask })
    }

    fn kind(&mut self) -> Result<u32, Error> {
        Ok(self.number(Tag::NewSubfileType)?.unwrap_or(0) & (OVERVIEW | MASK))
    }

    pub(super) fn go_to(&mut self, image: usize) -> Result<(), Error> {
        self.decoder.seek_to_image(image).map_err(|error| explain(self.source, error))
    }

    /// The columns and rows of this image.
    pub(super) fn size(&mut self) -> Result<(u32, u32), Error> {
        self.decoder.dimensions().map_err(|error| explain(self.source, error))
    }

    pub(super) fn has(&mut self, tag: Tag) -> bool {
        self.decoder.image_ifd().find_entry(tag).is_some()
    }

    pub(super) fn number(&mut self, tag: Tag) -> Result<Option<u32>, Error> {
        Ok(self.integers::<u32>(tag)?.first().copied())
    }

    pub(super) fn integers<T: TryFrom<u64>>(&mut self, tag: Tag) -> Result<Vec<T>, Error> {
        let found = self.decoder.find_tag_unsigned_vec(tag);
        Ok(found.map_err(|error| explain(self.source, error))?.unwrap_or_default())
    }

    pub(super) fn reals(&mut self, tag: Tag) -> Result<Vec<f64>, Error> {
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

    pub(super) fn text(&mut self, tag: Tag) -> Result<Option<String>, Error> {
        let bytes = self.bytes(tag)?;
        let text = String::from_utf8_lossy(&bytes);
        Ok(Some(text.trim_matches(['\0', ' ']).to_owned()).filter(|text| !text.is_empty()))
    }

    pub(super) fn geo_keys(&mut self) -> Result<GeoKeys, Error> {
        Ok(GeoKeys {
            directory: self.integers(Tag::GeoKeyDirectoryTag)?,
            numbers: self.reals(Tag::GeoDoubleParamsTag)?,
            text: self.bytes(Tag::GeoAsciiParamsTag)?,
        })
    }
}

fn explain(source: &Source, error: TiffError) -> Error {
    match error {
        TiffError::IoError(cause) if cause.raw_os_error().is_some() => source.io(cause),
        TiffError::IoError(cause) => {
            source.invalid(format!("the file is cut short or damaged ({cause})"))
        }
        TiffError::UnsupportedError(cause) => source.unsupported(cause),
        TiffError::LimitsExceeded => source.too_large("a tag is too large to read"),
        other => source.invalid(format!("not a sound TIFF file ({other})")),
    }
}
