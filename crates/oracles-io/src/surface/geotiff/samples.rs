//! A GeoTIFF's samples row by row, with one strip or one row of tiles in memory.

use tiff::decoder::{ChunkType, DecodingResult};
use tiff::tags::Tag;

use super::{Tiff, explain};
use crate::{Error, Location};

/// Neither Deflate nor LZW packs more bytes than this into one.
const GREATEST_COMPRESSION: u64 = 4096;
const BLACK_IS_ZERO: u32 = 1;

pub(super) struct Samples<'a> {
    tiff: Tiff<'a>,
    columns: usize,
    chunk_width: usize,
    chunk_height: usize,
    /// The samples that are stored together for each cell.
    interleaved: usize,
    cell_bytes: usize,
    /// Whether the second of those is transparency.
    has_alpha: bool,
    /// What a chunk that was never written holds.
    absent_value: f64,
    chunk_bytes: Vec<u64>,
    /// Which row of chunks `chunks` holds.
    loaded: Option<usize>,
    chunks: Vec<Option<DecodingResult>>,
}

impl<'a> Samples<'a> {
    pub(super) fn new(mut tiff: Tiff<'a>) -> Result<Self, Error> {
        let source = tiff.source;
        let bits = tiff.number(Tag::BitsPerSample)?.unwrap_or(1);
        let values = source.options.values();
        // GDAL leaves a raster grey if its palette is added later.
        let has_palette = tiff.decoder.image_ifd().find_entry(Tag::ColorMap).is_some();
        if has_palette && source.options.friction_on.is_some() {
            return Err(source.unsupported(
                "its cells are classes with a palette, not friction; give each class its friction \
                 first, as `gdal_calc` can",
            ));
        }
        if tiff.number(Tag::PhotometricInterpretation)? != Some(BLACK_IS_ZERO) {
            return Err(source.unsupported(format!("this is a picture, not a raster of {values}")));
        }
        if ![8, 16, 32, 64].contains(&bits) {
            return Err(source.unsupported(format!("samples of {bits} bits are not supported")));
        }
        let bands = tiff.number(Tag::SamplesPerPixel)?.unwrap_or(1);
        let interleaved = if tiff.number(Tag::PlanarConfiguration)? == Some(2) { 1 } else { bands };
        let has_alpha = interleaved == 2 && matches!(tiff.number(Tag::ExtraSamples)?, Some(1 | 2));
        if bands > 1 && !has_alpha {
            source.warn(format!("it has {bands} bands, and the first is read as {values}"));
        }

        let (columns, rows) = tiff.decoder.dimensions().map_err(|error| explain(source, error))?;
        let (chunk_width, chunk_height) = tiff.decoder.chunk_dimensions();
        let cell_bytes = u64::from(interleaved * bits / 8);
        let at_once = u64::from(columns.max(chunk_width)) * u64::from(chunk_height.min(rows));
        let mut samples = Self {
            columns: columns as usize,
            chunk_width: chunk_width as usize,
            chunk_height: chunk_height as usize,
            interleaved: interleaved as usize,
            cell_bytes: cell_bytes as usize,
            has_alpha,
            absent_value: if tiff.text(Tag::GdalNodata)?.is_some() { f64::NAN } else { 0.0 },
            chunk_bytes: Vec::new(),
            loaded: None,
            chunks: Vec::new(),
            tiff,
        };
        samples.check_chunks(rows as usize)?;
        source.afford(at_once, "cells decoded at once", cell_bytes)?;
        Ok(Self { tiff: samples.tiff.allow_large_chunks(), ..samples })
    }

    /// Refuses a file whose strips or tiles are missing, or too short for their cells.
    fn check_chunks(&mut self, rows: usize) -> Result<(), Error> {
        let (kind, offsets, lengths) = match self.tiff.decoder.get_chunk_type() {
            ChunkType::Strip => ("strip", Tag::StripOffsets, Tag::StripByteCounts),
            ChunkType::Tile => ("tile", Tag::TileOffsets, Tag::TileByteCounts),
        };
        let offsets: Vec<u64> = self.tiff.integers(offsets)?;
        self.chunk_bytes = self.tiff.integers(lengths)?;
        let compressed = self.tiff.number(Tag::Compression)?.is_some_and(|method| method != 1);
        let expansion = if compressed { GREATEST_COMPRESSION } else { 1 };

        let (source, across) = (self.tiff.source, self.columns.div_ceil(self.chunk_width));
        let first_band = across.saturating_mul(rows.div_ceil(self.chunk_height));
        let chunks = offsets.iter().zip(&self.chunk_bytes).take(first_band);
        for (index, (&offset, &length)) in chunks.enumerate().filter(|(_, chunk)| *chunk.1 > 0) {
            let height = self.chunk_height.min(rows - index / across * self.chunk_height);
            let cells = self.chunk_width as u64 * height as u64;
            let fault =
                |reason| source.invalid_at(Location::Item(format!("{kind} {index}")), reason);
            if offset.saturating_add(length) > source.length {
                return Err(fault("the file is cut short".to_owned()));
            }
            if cells.saturating_mul(self.cell_bytes as u64) > length.saturating_mul(expansion) {
                return Err(fault(format!("{length} bytes cannot hold the {cells} cells claimed")));
            }
        }
        Ok(())
    }

    /// Appends the first band's values in one stored row.
    pub(super) fn read_row(&mut self, row: usize, values: &mut Vec<f64>) -> Result<(), Error> {
        self.load(row / self.chunk_height)?;
        values.reserve(self.columns);
        let first = row % self.chunk_height * self.chunk_width * self.interleaved;
        for (chunk, start) in self.chunks.iter().zip((0..).step_by(self.chunk_width)) {
            let width = self.chunk_width.min(self.columns - start);
            let length = width * self.interleaved;
            macro_rules! append {
                ($($variant:ident => $convert:expr),+) => {
                    match chunk {
                        $(Some(DecodingResult::$variant(stored)) => {
                            let stored = &stored[first..][..length];
                            self.append(stored, $convert, values);
                        })+
                        None => values.resize(start + width, self.absent_value),
                    }
                };
            }
            append!(
                U8 => f64::from, U16 => f64::from, U32 => f64::from, U64 => |v| v as f64,
                I8 => f64::from, I16 => f64::from, I32 => f64::from, I64 => |v| v as f64,
                F16 => f64::from, F32 => f64::from, F64 => f64::from
            );
        }
        Ok(())
    }

    fn append<T: Copy>(&self, stored: &[T], convert: impl Fn(T) -> f64, values: &mut Vec<f64>) {
        values.extend(stored.chunks_exact(self.interleaved).map(|cell| {
            if self.has_alpha && convert(cell[1]) == 0.0 { f64::NAN } else { convert(cell[0]) }
        }));
    }

    fn load(&mut self, chunk_row: usize) -> Result<(), Error> {
        if self.loaded.replace(chunk_row) == Some(chunk_row) {
            return Ok(());
        }
        self.chunks.clear();
        let across = self.columns.div_ceil(self.chunk_width);
        for index in chunk_row * across..(chunk_row + 1) * across {
            let written = self.chunk_bytes.get(index) != Some(&0);
            let chunk = written.then(|| self.decode(index as u32)).transpose()?;
            self.chunks.push(chunk);
        }
        Ok(())
    }

    /// A chunk at its full width. When asked to drop an edge tile's padding, the decoder reads row
    /// by row, and then takes the end of some sound LZW streams for damage.
    fn decode(&mut self, index: u32) -> Result<DecodingResult, Error> {
        let (mut chunk, row_bytes) =
            (DecodingResult::U8(Vec::new()), self.chunk_width * self.cell_bytes);
        let outcome = self.tiff.decoder.read_chunk_to_buffer(&mut chunk, index, row_bytes);
        outcome.map(|()| chunk).map_err(|error| explain(self.tiff.source, error))
    }
}
