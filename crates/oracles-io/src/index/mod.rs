//! The container that every kind of index is stored in: a header, and any `serde` value.
//!
//! To open an index that the command built, with its names and coordinates, use `oracles-index`.
//!
//! ```
//! use oracles_io::index::{self, IndexFile};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("huts.oracle");
//! index::save(&path, "huts", &vec!["Hörnli", "Solvay"])?;
//!
//! let huts: Vec<String> = IndexFile::open(&path)?.load("huts")?;
//! assert_eq!(huts[1], "Solvay");
//! assert!(IndexFile::open(&path)?.load::<Vec<String>>("lakes").is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod encoding;
mod file;
mod header;
mod lock;

use std::io::{self, Seek, Write};
use std::path::Path;

use serde::Serialize;

pub use self::file::IndexFile;
pub use self::header::{FORMAT_VERSION, Fault};
use self::header::{HEADER_BYTES, Header, KIND_BYTES};
pub use self::lock::Lock;
use crate::Error;
use crate::output::OutputFile;

/// Stores `value` at `path`, under a `kind` of at most 32 bytes. On any failure, a file that was
/// already there is untouched.
pub fn save(path: impl AsRef<Path>, kind: &str, value: &impl Serialize) -> Result<(), Error> {
    let mut output = OutputFile::create(path)?;
    write(&mut output, kind, value).map_err(|cause| output.error(cause))?;
    output.commit()
}

fn write(output: &mut OutputFile, kind: &str, value: &impl Serialize) -> io::Result<()> {
    if kind.len() > KIND_BYTES || kind.contains('\0') {
        return Err(io::Error::other(format!("{kind:?} cannot be the name of a kind")));
    }
    output.write_all(&[0; HEADER_BYTES])?;
    let seal = encoding::encode(value, output)?;
    let header = Header {
        version: FORMAT_VERSION,
        kind: kind.into(),
        payload_bytes: seal.bytes,
        payload_checksum: seal.checksum,
    };
    output.rewind()?;
    output.write_all(&header.to_bytes())
}
