//! LAZ, a chunk at a time. The decoder believes any size that it reads, so each is checked first.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom};

use laz::laszip::{ChunkTable, ChunkTableEntry};
use laz::record::{
    LayeredPointRecordDecompressor, RecordDecompressor, SequentialPointRecordDecompressor,
};
use laz::{DecompressionSelection, LazItemType, LazVlr};

use super::{Header, Source, bytes_at};
use crate::{Error, Location};

/// The first kind of compression, which has no chunks.
const UNCHUNKED: [u8; 2] = [1, 0];
/// With 50,000 points in each, as is usual, this is far more than 4 billion points.
const MOST_CHUNKS: u64 = 1 << 22;

pub(super) fn for_each_point(
    source: &Source,
    file: &mut BufReader<File>,
    header: &Header,
    mut visit: impl FnMut(&[u8]) -> Result<(), Error>,
) -> Result<(), Error> {
    let description = LazVlr::from_buffer(&header.records.compression)
        .ok()
        .filter(|description| description.items_size() == header.point_length as u64)
        .ok_or_else(|| source.invalid("the description of its compression is missing or wrong"))?;
    let chunks = chunks(source, file, header, &description)?;
    let (mut bytes, mut point) = (Vec::new(), vec![0; header.point_length]);
    let mut left = header.count;
    for (index, chunk) in chunks.iter().enumerate() {
        let damaged = || {
            source
                .invalid_at(Location::Item(format!("chunk {index}")), "it is cut short or damaged")
        };
        let count = chunk.point_count.min(left);
        source.afford(chunk.byte_count, "compressed bytes", 1)?;
        bytes.resize(chunk.byte_count as usize, 0);
        file.read_exact(&mut bytes).map_err(|cause| source.io(cause))?;
        if count == 0 {
            continue;
        }
        let mut decoder: Box<dyn RecordDecompressor<_>> = match layers(&description) {
            0 => Box::new(SequentialPointRecordDecompressor::new(Cursor::new(&bytes))),
            layers if layers_fit(&bytes, point.len(), layers, count) => {
                Box::new(LayeredPointRecordDecompressor::new(Cursor::new(&bytes)))
            }
            _ => return Err(damaged()),
        };
        decoder.set_fields_from(description.items()).map_err(|cause| source.unsupported(cause))?;
        let wanted = DecompressionSelection::xy_returns_channel().decompress_z();
        decoder.set_selection(wanted.decompress_classification().decompress_flags());
        for _ in 0..count {
            decoder.decompress_next(&mut point).map_err(|_| damaged())?;
            visit(&point)?;
        }
        left -= count;
    }
    Ok(())
}

/// The chunks, which lie within the file and hold enough points. Leaves `file` at the first.
fn chunks(
    source: &Source,
    file: &mut BufReader<File>,
    header: &Header,
    description: &LazVlr,
) -> Result<Vec<ChunkTableEntry>, Error> {
    let room = header.points_end - header.points_start;
    if header.records.compression.starts_with(&UNCHUNKED) {
        return Ok(vec![ChunkTableEntry { point_count: header.count, byte_count: room }]);
    }
    let most = (room / header.point_length as u64 + 1).min(MOST_CHUNKS);
    let table = match chunk_count(file, header.points_start) {
        Ok(count) if count <= most => ChunkTable::read_from(&mut *file, description).ok(),
        _ => None,
    };
    let chunks = table.map(|table| table.as_ref().to_vec());
    let total = |chunks: &[ChunkTableEntry], of: fn(&ChunkTableEntry) -> u64| {
        chunks.iter().map(of).fold(0, u64::saturating_add)
    };
    let chunks = chunks.filter(|chunks| total(chunks, |chunk| chunk.byte_count) <= room);
    let chunks = chunks.ok_or_else(|| {
        source.invalid("the file is cut short or damaged: its table of chunks cannot be read")
    })?;
    if total(&chunks, |chunk| chunk.point_count) < header.count {
        let count = header.count;
        return Err(
            source.invalid(format!("the header promises {count} points, but there are fewer"))
        );
    }
    Ok(chunks)
}

/// The number of chunks that the table claims. Leaves `file` at `points_start`.
fn chunk_count(file: &mut BufReader<File>, points_start: u64) -> io::Result<u64> {
    let mut read_at = |position| {
        let mut bytes = [0; 8];
        file.seek(position)?;
        file.read_exact(&mut bytes).map(|()| i64::from_le_bytes(bytes))
    };
    let mut table = read_at(SeekFrom::Start(points_start))?;
    if table <= points_start as i64 {
        // A writer that cannot go back puts the table's position last.
        table = read_at(SeekFrom::End(-8))?;
    }
    let version_and_count = read_at(SeekFrom::Start(table as u64))?;
    file.seek(SeekFrom::Start(points_start))?;
    Ok(version_and_count as u64 >> 32)
}

/// The number of separately compressed layers: none before LAS 1.4.
fn layers(description: &LazVlr) -> usize {
    let layers = description.items().iter().map(|item| match item.item_type() {
        LazItemType::Point14 => 9,
        LazItemType::RGB14 | LazItemType::WavePacket14 => 1,
        LazItemType::RGBNIR14 => 2,
        LazItemType::Byte14(bytes) => bytes.into(),
        _ => 0,
    });
    layers.sum()
}

/// A layered chunk starts with one plain point, its count of points, and each layer's size.
fn layers_fit(chunk: &[u8], point_length: usize, layers: usize, points: u64) -> bool {
    let number = |index| u64::from(u32::from_le_bytes(bytes_at(chunk, point_length + 4 * index)));
    chunk.len().checked_sub(point_length + 4 * (1 + layers)).is_some_and(|room| {
        number(0) >= points && (1..=layers).map(number).sum::<u64>() <= room as u64
    })
}
