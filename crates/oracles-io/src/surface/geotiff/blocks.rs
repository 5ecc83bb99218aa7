//! An image's samples row by row, with one strip or one row of tiles in memory.

use std::io::Read;

use super::compression::Compression;
use super::image::Image;
use super::lerc;
use crate::Error;
use crate::surface::Source;

/// The blocks of one band, or of all if the bands are interleaved.
pub(super) struct Plane {
    image: Image,
    first_block: usize,
    /// What a block that was never written holds.
    absent_value: f64,
    /// Which row of blocks `blocks` holds.
    loaded: Option<usize>,
    blocks: Vec<Block>,
}

enum Block {
    Absent,
    /// Samples of whole bytes are little-endian.
    Bytes(Vec<u8>),
    Values(Vec<f64>),
}

impl Plane {
    pub(super) fn new(image: Image, plane: usize, absent_value: f64) -> Self {
        let first_block = plane * image.blocks_across() * image.blocks_down();
        Self { image, first_block, absent_value, loaded: None, blocks: Vec::new() }
    }

    /// Appends the values that one of its bands has in a stored row.
    pub(super) fn read(
        &mut self,
        source: &Source,
        row: usize,
        band: usize,
        values: &mut Vec<f64>,
    ) -> Result<(), Error> {
        self.load(source, row / self.image.block_height)?;
        let Image { columns, interleaved, block_width, block_height, number, .. } = self.image;
        let row = row % block_height;
        values.reserve(columns);
        for (block, start) in self.blocks.iter().zip((0..).step_by(block_width)) {
            let width = block_width.min(columns - start);
            let samples = (band..width * interleaved).step_by(interleaved);
            match block {
                Block::Absent => values.extend(samples.map(|_| self.absent_value)),
                Block::Bytes(bytes) => {
                    number.append(&bytes[row * self.image.row_bytes()..], samples, values);
                }
                Block::Values(all) => {
                    let stored = &all[row * block_width * interleaved..];
                    values.extend(samples.map(|sample| stored[sample]));
                }
            }
        }
        Ok(())
    }

    fn load(&mut self, source: &Source, block_row: usize) -> Result<(), Error> {
        if self.loaded == Some(block_row) {
            return Ok(());
        }
        self.blocks.clear();
        let across = self.image.blocks_across();
        let first = self.first_block + block_row * across;
        for block in first..first + across {
            self.blocks.push(source.guarded(|| decode(source, &self.image, block))?);
        }
        self.loaded = Some(block_row);
        Ok(())
    }
}

fn decode(source: &Source, image: &Image, block: usize) -> Result<Block, Error> {
    let fault = |reason: String| image.fault(source, block, reason);
    let &(offset, length) = image.blocks.get(block).ok_or_else(|| fault("it is missing".into()))?;
    if length == 0 {
        return Ok(Block::Absent);
    }
    // Otherwise every block could claim the whole file, and have it read again.
    let mut packed = vec![0; image.most_packed_bytes().min(length as usize)];
    source.reopened(offset).read_exact(&mut packed).map_err(|cause| source.io(cause))?;
    let rows = image.rows_in(block);
    if image.compression == Compression::Lerc {
        return lerc::decode(packed, image, rows).map(Block::Values).map_err(fault);
    }

    let row_bytes = image.row_bytes();
    let unpacked = image.compression.unpack(packed, row_bytes * image.block_height);
    let mut bytes = unpacked.map_err(|cause| fault(format!("it is damaged ({cause})")))?;
    let needed = rows * row_bytes;
    if bytes.len() < needed {
        return Err(fault(format!("it unpacks to {} bytes, not {needed}", bytes.len())));
    }
    for row in bytes[..needed].chunks_exact_mut(row_bytes) {
        image.predictor.undo(row, image.number, image.interleaved, image.is_big_endian);
    }
    Ok(Block::Bytes(bytes))
}
