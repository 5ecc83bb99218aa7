use std::fmt::Display;
use std::path::PathBuf;

use crate::kind::{Kind, UnknownKind};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an index could not be built, opened, asked or changed.
///
/// A message names an option by its method, as in `` `max_snap()` ``.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum Error {
    /// A file could not be read or written.
    #[error(transparent)]
    File(#[from] oracles_io::Error),
    /// No kind has this name.
    #[error(transparent)]
    UnknownKind(#[from] UnknownKind),
    /// The kind's setting was left out when this crate was compiled.
    #[error("the kind `{kind}` needs the feature `{}` of oracles-index", .kind.feature())]
    KindNotEnabled { kind: Kind },
    /// This kind of index does not do what was asked.
    #[error("{0}")]
    Unsupported(&'static str),
    /// The kind cannot do without this option.
    #[error("the kind `{kind}` needs `{option}()`")]
    MissingOption { kind: Kind, option: &'static str },
    /// An option's value is unusable.
    #[error("`{option}()` {reason}")]
    BadOption { option: &'static str, reason: String },
    /// An in-path query has no detour, and the index has none of its own.
    #[error("give `detour()`, such as 10% or 500")]
    NoDetour,
    /// An update was given nothing to change.
    #[error("a change is required: a new surface, weights, POIs or doors")]
    NoChange,
    /// No POI has this id. The hint may be empty.
    #[error("no POI has the id {id:?}{hint}")]
    UnknownPoi { id: String, hint: String },
    /// A POI that was to be added has the id of another.
    #[error("the index has a POI {id:?} already")]
    DuplicatePoi { id: String },
    /// No POI is of this category.
    #[error("the index has no category {name:?}")]
    UnknownCategory { name: String },
    /// A trip is to visit a category that no POI is of.
    #[error("no object has the category {category:?}")]
    UnknownErrand { category: String },
    /// A trip is for an item whose words no POI has.
    #[error("no object has all the words of {item:?}")]
    UnknownItem { item: String },
    /// No link has this id.
    #[error("no link has the id {id:?}")]
    UnknownLink { id: String },
    /// No door has this id.
    #[error("no door has the id {id:?}")]
    UnknownDoor { id: String },
    /// A place cannot be put on the index, or the index does not answer from there.
    #[error("{0}")]
    Place(String),
    /// The work was refused before it began.
    #[error("{work} needs about {needed} bytes, and `max_memory()` is {limit}")]
    Memory { work: String, needed: u64, limit: u64 },
    /// Saving would undo what someone else has saved.
    #[error("{}: the file has changed since this index was read from it", .file.display())]
    Changed { file: PathBuf },
    /// The oracle refused, or its build was cancelled. This downcasts to its crate's own error.
    #[error(transparent)]
    Oracle(Box<dyn std::error::Error + Send + Sync>),
    /// Another error, with the file, row or item that it is about.
    #[error("{item}: {cause}")]
    About { item: String, cause: Box<Error> },
}

impl Error {
    /// The error without the items that it is [`About`](Self::About).
    pub fn root(&self) -> &Self {
        match self {
            Self::About { cause, .. } => cause.root(),
            _ => self,
        }
    }

    /// Whether the fault is in one of a query's places, so that other queries may still succeed.
    pub fn is_bad_place(&self) -> bool {
        matches!(self.root(), Self::UnknownPoi { .. } | Self::Place(_))
    }

    pub(crate) fn about(self, item: impl Display) -> Self {
        Self::About { item: item.to_string(), cause: Box::new(self) }
    }

    pub(crate) fn oracle(cause: impl std::error::Error + Send + Sync + 'static) -> Self {
        Self::Oracle(Box::new(cause))
    }

    pub(crate) fn place(reason: impl Display) -> Self {
        Self::Place(reason.to_string())
    }

    /// For a stored catalogue that lists a POI which its oracle lacks.
    pub(crate) fn lost_poi() -> Self {
        Self::Oracle("the index is damaged: a POI is lost".into())
    }
}
