//! Keywords by number, and their signatures.

use smallvec::SmallVec;

/// A keyword's number.
pub(crate) type Term = u32;

/// The keyword that every object has, and that a query without any asks for.
pub(crate) const ANY: Term = 0;

/// Two of 64 bits for each keyword. An object that lacks one of a query's bits lacks a keyword.
pub(crate) fn signature(terms: &[Term]) -> u64 {
    let hashes = terms.iter().map(|&term| u64::from(term).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    hashes.fold(0, |bits, hash| bits | 1 << (hash >> 58) | 1 << (hash >> 52 & 63))
}

/// A query's keywords: at least one, the rarest first.
pub(crate) struct Keywords {
    pub terms: SmallVec<[Term; 8]>,
    pub signature: u64,
}

impl Keywords {
    pub(crate) fn new(terms: SmallVec<[Term; 8]>) -> Self {
        Self { signature: signature(&terms), terms }
    }
}
