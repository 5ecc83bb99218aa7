//! A zip file, and which of its members are the surface.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use zip::ZipArchive;
use zip::result::ZipError;

use super::{SIDECARS, Unpacker, damaged};
use crate::Error;
use crate::source::NamedFile;
use crate::surface::format::{self, Format};
use crate::surface::{Source, foreign};

const MOST_MEMBERS: usize = 100_000;
/// Text files with one of these in their names are not tables of points.
const NOTES: [&str; 6] = ["readme", "read_me", "licen", "meta", "copyright", "terms"];

/// What a member is, by its name. Those of the first kind that the zip has are its surface.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Raster,
    Points,
    Archive,
    Foreign,
    /// May as well be a note or an index of tiles.
    Text,
    Incidental,
}

struct Member {
    index: usize,
    /// Has no root and no `..`.
    path: PathBuf,
}

/// Unpacks the surface, or else the one member that is `wanted`.
pub(super) fn unpack(
    unpacker: &mut Unpacker,
    source: &Source,
    wanted: Option<&Path>,
) -> Result<Vec<NamedFile>, Error> {
    let mut zip = ZipArchive::new(source.open()?).map_err(|cause| damaged(source, &cause))?;
    if zip.len() > MOST_MEMBERS {
        return Err(source.too_large(format!("it has over {MOST_MEMBERS} members")));
    }
    let names = zip.file_names().enumerate();
    let members: Vec<_> = names.filter_map(|(at, name)| Member::new(at, &name.ok()?)).collect();
    let surfaces = match wanted {
        Some(wanted) => {
            let missing = || source.invalid(format!("it has no member {wanted:?}"));
            vec![members.iter().find(|member| member.path == wanted).ok_or_else(missing)?]
        }
        None => choose(source, &members)?,
    };
    let families: BTreeSet<_> = surfaces.iter().map(|member| member.family()).collect();
    let is_beside = |member: &&Member| member.is_sidecar() && families.contains(&member.family());
    let needed: Vec<_> = surfaces.iter().copied().chain(members.iter().filter(is_beside)).collect();

    let mut total = 0u64;
    for member in &needed {
        let entry = zip.by_index_raw(member.index).map_err(|cause| damaged(source, &cause))?;
        total = total.saturating_add(entry.size());
    }
    unpacker.afford(source, total)?;

    // The zip's own folders are not made, so that no name leads out of ours.
    let mut folders = BTreeMap::new();
    let mut files = Vec::new();
    for member in needed {
        let folder = match folders.entry(member.path.parent()) {
            Entry::Occupied(made) => made.into_mut(),
            Entry::Vacant(new) => new.insert(unpacker.new_folder(source)?),
        };
        let stored = folder.join(member.path.file_name().unwrap_or_default());
        let mut entry = zip.by_index(member.index).map_err(|cause| match cause {
            ZipError::Io(_) | ZipError::InvalidArchive(_) => damaged(source, &cause),
            _ => source.unsupported(format!(
                "{:?} is encrypted, or packed by another method than Deflate; unpack it with `7z x`",
                member.path
            )),
        })?;
        unpacker.write(source, &mut entry, &stored)?;
        files.push(NamedFile { name: source.path.join(&member.path), stored });
    }
    files.truncate(surfaces.len());
    Ok(files)
}

fn choose<'a>(source: &Source, members: &'a [Member]) -> Result<Vec<&'a Member>, Error> {
    let best = members.iter().filter_map(Member::kind).min().ok_or_else(|| {
        source.unsupported(format!("the zip holds no known surface ({})", format::extensions()))
    })?;
    let chosen: Vec<_> = members.iter().filter(|member| member.kind() == Some(best)).collect();
    if let Some(foreign) = foreign::with_extension(&format::extension(&chosen[0].path)) {
        return Err(foreign.refusal_of_member(source.path, &chosen[0].path));
    }
    let is_rival = |kind| best < kind && kind <= Kind::Archive;
    if let Some(rival) = members.iter().find(|member| member.kind().is_some_and(is_rival)) {
        source.warn(format!(
            "{:?} is read, and {:?} is not; to choose it, give {}",
            chosen[0].path,
            rival.path,
            source.path.join(&rival.path).display()
        ));
    }
    Ok(chosen)
}

impl Member {
    /// `None` for a folder, and for what macOS adds.
    fn new(index: usize, name: &str) -> Option<Self> {
        let name = name.replace(|c: char| c.is_control() || c == ':', "_");
        let parts = name.split(['/', '\\']).filter(|part| !matches!(*part, "" | "." | ".."));
        let path: PathBuf = parts.collect();
        let is_hidden = path.file_name()?.as_encoded_bytes().starts_with(b".");
        let is_junk = is_hidden || path.iter().any(|part| part == "__MACOSX");
        (!is_junk && !name.ends_with(['/', '\\'])).then_some(Self { index, path })
    }

    /// Its file's name in lower case, without a last `.gz` or `.zip`.
    fn unpacked_name(&self) -> (String, bool) {
        let name = self.path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        match name.strip_suffix(".gz").or_else(|| name.strip_suffix(".zip")) {
            Some(inner) => (inner.to_owned(), true),
            None => (name, false),
        }
    }

    fn is_sidecar(&self) -> bool {
        let (name, _) = self.unpacked_name();
        SIDECARS.iter().any(|ending| name.strip_suffix(ending).is_some_and(|it| it.ends_with('.')))
    }

    /// What a surface has in common with its sidecars: the folder, and the name up to a dot.
    fn family(&self) -> PathBuf {
        let (name, _) = self.unpacked_name();
        self.path.with_file_name(name.split('.').next().unwrap_or_default())
    }

    fn kind(&self) -> Option<Kind> {
        let (name, is_packed) = self.unpacked_name();
        let extension = format::extension(name.as_ref());
        Some(match (Format::with_extension(&extension), foreign::with_extension(&extension)) {
            _ if self.is_sidecar() => return None,
            (Some(format), _) if format.is_raster() => Kind::Raster,
            (Some(_), _) if !matches!(&*extension, "txt" | "csv" | "tsv") => Kind::Points,
            (Some(_), _) if NOTES.iter().any(|note| name.contains(note)) => return None,
            (Some(_), _) => Kind::Text,
            (_, Some(foreign)) if foreign.is_incidental() => Kind::Incidental,
            (_, Some(_)) => Kind::Foreign,
            _ => return is_packed.then_some(Kind::Archive),
        })
    }
}
