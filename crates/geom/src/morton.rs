/// The Morton (Z-order) code of a cell in `N` dimensions: the bits of its coordinates, interleaved
/// with the first coordinate's highest. Only the low `64 / N` bits of each count.
///
/// The cells of any quadtree block, or pair of blocks, have consecutive codes.
///
/// ```
/// assert_eq!(geom::morton([0b11, 0b01]), 0b10_11);
/// assert_eq!(geom::morton([1, 0, 0, 3]), 0b0001_1001);
/// ```
pub fn morton<const N: usize>(cell: [u32; N]) -> u64 {
    let bits = (0..(64 / N.max(1)).min(32)).rev();
    bits.fold(0, |code, bit| {
        cell.iter().fold(code, |code, axis| code << 1 | u64::from(axis >> bit & 1))
    })
}
