use std::path::PathBuf;

/// Why a file could not be read or written. Every message starts with the file's name.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum Error {
    /// The operating system refused.
    #[error("{}: {cause}", .file.display())]
    Io { file: PathBuf, cause: std::io::Error },
    /// The file breaks the rules of its format, or could mean two things.
    #[error("{}{at}: {reason}", .file.display())]
    Invalid { file: PathBuf, at: Location, reason: String },
    /// The file may be sound, but needs something that this build does not do.
    #[error("{}: {reason}", .file.display())]
    Unsupported { file: PathBuf, reason: String },
    /// The file is beyond a documented limit.
    #[error("{}: {reason}", .file.display())]
    TooLarge { file: PathBuf, reason: String },
    /// The file was read, but what it holds is no usable space.
    #[error("{}: {cause}", .file.display())]
    Space { file: PathBuf, cause: graph::SpaceError },
    /// The file is not the stored index that was asked for.
    #[cfg(feature = "index")]
    #[error("{}: {fault}", .file.display())]
    Index { file: PathBuf, fault: crate::index::Fault },
}

/// Where in a file a fault lies.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Location {
    /// The file as a whole.
    File,
    /// A line of text, from 1.
    Line(u64),
    /// A table's data row, from 1.
    Row(u64),
    /// Something named in the format's own terms, such as "face 12".
    Item(String),
}

impl std::fmt::Display for Location {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::File => Ok(()),
            Self::Line(line) => write!(formatter, ", line {line}"),
            Self::Row(row) => write!(formatter, ", row {row}"),
            Self::Item(item) => write!(formatter, ", {item}"),
        }
    }
}

/// The first few of a list, for a warning.
#[cfg(feature = "features")]
pub(crate) fn some_of(items: impl ExactSizeIterator<Item = String>) -> String {
    const MOST_NAMED: usize = 5;
    let more = items.len().saturating_sub(MOST_NAMED);
    let named = items.take(MOST_NAMED).chain((more > 0).then(|| format!("and {more} more")));
    named.collect::<Vec<_>>().join("; ")
}
