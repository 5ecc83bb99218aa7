//! LERC blocks as libtiff writes them, perhaps packed again with Deflate or ZSTD.

use super::compression::Compression;
use super::image::Image;

const LERC_SIGNATURE: &[u8] = b"Lerc2 ";
const ZSTD_SIGNATURE: &[u8] = b"\x28\xb5\x2f\xfd";
const OPAQUE: f64 = 255.0;

/// The interleaved values in the first `rows` of a block. Those that LERC masks are NaN.
pub(super) fn decode(packed: Vec<u8>, image: &Image, rows: usize) -> Result<Vec<f64>, String> {
    let (width, bands) = (image.block_width, image.interleaved);
    let outer = match &packed {
        packed if packed.starts_with(LERC_SIGNATURE) => Compression::None,
        packed if packed.starts_with(ZSTD_SIGNATURE) => Compression::Zstd,
        _ => Compression::Deflate,
    };
    let unpacked =
        outer.unpack(packed, image.most_packed_bytes()).map_err(|cause| damaged(&cause))?;

    // Bands share a blob, unless their masks differ. An alpha band may be only the mask.
    let stored_bands = bands - usize::from(bands > 1 && image.alpha == Some(bands - 1));
    let mut values = Vec::new();
    let mut rest = &*unpacked;
    let mut mask: Option<Vec<u8>> = None;
    let mut band = 0;
    while band < stored_bands || (band < bands && rest.starts_with(LERC_SIGNATURE)) {
        check_size(rest, image, rows, bands - band)?;
        let blob = match &mask {
            Some(earlier) => lerc_reader::decode_first_to_f64_with_mask(rest, earlier),
            None => lerc_reader::decode_first_to_f64(rest),
        };
        let blob = blob.map_err(|cause| damaged(&cause))?;
        let depth = blob.info.depth as usize;
        mask = blob.mask;
        values.resize(width * rows * bands, OPAQUE);
        let cells = values.chunks_exact_mut(bands).zip(blob.pixels.chunks_exact(depth));
        for (index, (cell, stored)) in cells.enumerate() {
            let cell = &mut cell[band..band + depth];
            match mask.as_ref().is_none_or(|mask| mask[index] != 0) {
                true => cell.copy_from_slice(stored),
                false => cell.fill(f64::NAN),
            }
        }
        band += depth;
        rest = rest.get(blob.info.blob_size..).unwrap_or_default();
    }
    if image.is_big_endian {
        // libtiff swaps the bytes of each sample before it hands them to LERC.
        let with_data = values.iter_mut().filter(|value| !value.is_nan());
        with_data.for_each(|value| *value = image.number.swap_bytes(*value));
    }
    Ok(values)
}

/// Refuses a blob of another size than its block, before the decoder sets memory aside for it.
fn check_size(blob: &[u8], image: &Image, rows: usize, most_bands: usize) -> Result<(), String> {
    let words = blob.strip_prefix(LERC_SIGNATURE).unwrap_or_default().as_chunks().0;
    let word = |at: usize| words.get(at).map_or(0, |&word| u32::from_le_bytes(word) as usize);
    // Version 3 put a checksum before the height and width, and version 4 the depth after them.
    let (height, width, depth) = match word(0) {
        0..=2 => (word(1), word(2), 1),
        3 => (word(2), word(3), 1),
        _ => (word(2), word(3), word(4)),
    };
    let fits = width == image.block_width
        && (rows..=image.block_height).contains(&height)
        && (1..=most_bands).contains(&depth);
    fits.then_some(()).ok_or_else(|| damaged(&"its LERC header does not match the TIFF's"))
}

fn damaged(cause: &dyn std::fmt::Display) -> String {
    format!("it is damaged ({cause})")
}
