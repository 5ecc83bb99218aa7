//! How one image of a TIFF is stored: in blocks, which are strips or tiles.

use std::rc::Rc;

use tiff::decoder::ChunkType;
use tiff::tags::{ByteOrder, Tag};

use super::compression::Compression;
use super::samples::{Number, Predictor};
use super::tags::Tiff;
use crate::surface::Source;
use crate::{Error, Location};

/// The value of `PlanarConfiguration` when each band has blocks of its own.
const SEPARATE_BANDS: u32 = 2;
/// Values of `ExtraSamples`.
const ALPHA: [u16; 2] = [1, 2];
/// A tile may have this many cells, however small its image.
const LARGE_TILE: u64 = 4096 * 4096;
/// Room for the headers of a packed band.
const HEADER_BYTES: usize = 4096;

#[derive(Clone)]
pub(super) struct Image {
    pub(super) columns: usize,
    pub(super) rows: usize,
    pub(super) bands: usize,
    /// The band that is transparency.
    pub(super) alpha: Option<usize>,
    /// The bands that are stored together, cell by cell.
    pub(super) interleaved: usize,
    pub(super) number: Number,
    pub(super) is_big_endian: bool,
    pub(super) compression: Compression,
    pub(super) predictor: Predictor,
    pub(super) block_width: usize,
    pub(super) block_height: usize,
    /// The offset and length of each block. One that was never written has no length.
    pub(super) blocks: Rc<[(u64, u64)]>,
    /// What messages call a block.
    block_name: &'static str,
}

impl Image {
    /// The image that `tiff` is at. The decoder has checked that it has the right number of blocks.
    pub(super) fn read(tiff: &mut Tiff) -> Result<Self, Error> {
        let source = tiff.source;
        let unsupported = |what: String| {
            source.unsupported(format!(
                "{what} not supported; convert it with `gdal_translate -co COMPRESS=DEFLATE`"
            ))
        };
        let bits = tiff.number(Tag::BitsPerSample)?.unwrap_or(1);
        let format = tiff.number(Tag::SampleFormat)?.unwrap_or(1);
        let number = Number::new(format, bits).map_err(unsupported)?;
        let method = tiff.number(Tag::Compression)?.unwrap_or(1);
        let compression = Compression::new(method).map_err(unsupported)?;
        let predictor = tiff.number(Tag::Predictor)?.filter(|_| compression.takes_predictor());
        let predictor = Predictor::new(predictor, number).map_err(unsupported)?;
        let is_big_endian = tiff.decoder.byte_order() == ByteOrder::BigEndian;
        if is_big_endian && compression == Compression::Lerc && matches!(number, Number::Float(_)) {
            // Their bytes are swapped before they are packed, and GDAL itself reads other values back.
            let reason = "LERC loses floats in a big-endian file; write it again as little-endian";
            return Err(source.unsupported(reason));
        }
        if tiff.number(Tag::FillOrder)?.is_some_and(|order| order != 1) {
            return Err(unsupported("bytes with their bits reversed are".into()));
        }

        let bands = tiff.number(Tag::SamplesPerPixel)?.unwrap_or(1) as usize;
        let is_separate = tiff.number(Tag::PlanarConfiguration)? == Some(SEPARATE_BANDS);
        let extras: Vec<u16> = tiff.integers(Tag::ExtraSamples)?;
        let alpha = extras.iter().position(|extra| ALPHA.contains(extra));
        let alpha = alpha.map(|extra| bands - extras.len() + extra).filter(|&band| band > 0);

        let (columns, rows) = tiff.size()?;
        let (block_width, block_height) = tiff.decoder.chunk_dimensions();
        let (block_name, offsets, lengths, block_height) = match tiff.decoder.get_chunk_type() {
            ChunkType::Strip => {
                ("strip", Tag::StripOffsets, Tag::StripByteCounts, block_height.min(rows))
            }
            ChunkType::Tile => ("tile", Tag::TileOffsets, Tag::TileByteCounts, block_height),
        };
        let offsets: Vec<u64> = tiff.integers(offsets)?;
        let image = Self {
            columns: columns as usize,
            rows: rows as usize,
            bands,
            alpha,
            interleaved: if is_separate { 1 } else { bands },
            number,
            is_big_endian,
            compression,
            predictor,
            block_width: block_width as usize,
            block_height: block_height as usize,
            blocks: offsets.into_iter().zip(tiff.integers(lengths)?).collect(),
            block_name,
        };
        image.check_blocks(source)?;
        image.check_memory(source)?;
        Ok(image)
    }

    pub(super) fn blocks_across(&self) -> usize {
        self.columns.div_ceil(self.block_width)
    }

    pub(super) fn blocks_down(&self) -> usize {
        self.rows.div_ceil(self.block_height)
    }

    /// The rows of a block that lie on the image.
    pub(super) fn rows_in(&self, block: usize) -> usize {
        let above = block / self.blocks_across() % self.blocks_down() * self.block_height;
        self.block_height.min(self.rows - above)
    }

    /// Each row of a block starts on a whole byte.
    pub(super) fn row_bytes(&self) -> usize {
        self.block_width.saturating_mul(self.interleaved * self.number.bits()).div_ceil(8)
    }

    /// No compression makes a block larger than this.
    pub(super) fn most_packed_bytes(&self) -> usize {
        2 * self.row_bytes() * self.block_height + self.interleaved * HEADER_BYTES
    }

    pub(super) fn fault(&self, source: &Source, block: usize, reason: String) -> Error {
        source.invalid_at(Location::Item(format!("{} {block}", self.block_name)), reason)
    }

    /// Refuses a file whose blocks are missing, or too short for their cells.
    fn check_blocks(&self, source: &Source) -> Result<(), Error> {
        for (block, &(offset, length)) in self.blocks.iter().enumerate() {
            if length == 0 {
                continue;
            }
            if offset.saturating_add(length) > source.length {
                return Err(self.fault(source, block, "the file is cut short".into()));
            }
            let rows = self.rows_in(block) as u64;
            let needed = rows.saturating_mul(self.row_bytes() as u64);
            if needed > self.compression.most_unpacked(length) {
                let cells = rows * self.block_width as u64;
                let reason = format!("{length} bytes cannot hold the {cells} cells claimed");
                return Err(self.fault(source, block, reason));
            }
        }
        Ok(())
    }

    fn check_memory(&self, source: &Source) -> Result<(), Error> {
        let (width, height) = (self.block_width as u64, self.block_height as u64);
        let cells = self.columns as u64 * self.rows as u64;
        if width * height > cells.saturating_mul(4).max(LARGE_TILE) {
            return Err(source.too_large(format!(
                "its tiles of {width} by {height} cells are far larger than the raster"
            )));
        }
        let at_once = (width * height).saturating_mul(self.blocks_across() as u64);
        let sample_bytes = match self.compression {
            Compression::Lerc => size_of::<f64>(),
            _ => self.number.bits().div_ceil(8),
        };
        source.afford(at_once, "cells decoded at once", (sample_bytes * self.interleaved) as u64)
    }
}
