//! Zip files: KMZ, and zipped shapefiles.
//!
//! The members that are read may unpack to 512 MiB in all, and a large one to 300 times its packed
//! size.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

use super::signs::has_extension;
use super::{LayerPath, Summary, Visit, foreign, invalid, io_error, unsupported};
use crate::geometry::Wanted;
use crate::json::LARGEST_FILE;
use crate::text::Dialect;
use crate::{Error, Location};

const MOST_MEMBERS: usize = 100_000;
/// A member of over 16 MiB may be this many times its packed size.
const MOST_PACKING: u64 = 300;

#[cfg_attr(not(feature = "shapefile"), allow(unused_variables))]
pub(super) fn scan(
    source: &LayerPath,
    dialect: Dialect,
    wanted: Wanted,
    visit: &mut Visit<'_>,
) -> Result<Summary, Error> {
    let file = &source.file;
    let mut archive = Archive::open(file)?;
    if !archive.members("shp").is_empty() {
        #[cfg(feature = "shapefile")]
        return super::shapefile::scan_zipped(source, &mut archive, dialect, wanted, visit);
        #[cfg(not(feature = "shapefile"))]
        return Err(super::format::needs_feature(file, "a shapefile", "shapefile"));
    }
    if !archive.members("kml").is_empty() {
        #[cfg(feature = "kml")]
        return super::kml::scan_zipped(source, &mut archive, dialect, visit);
        #[cfg(not(feature = "kml"))]
        return Err(super::format::needs_feature(file, "KMZ", "kml"));
    }
    Err(match archive.names.iter().find_map(|name| foreign::of_member(name)) {
        Some(format) => format.refusal(file),
        None => unsupported(file, "the zip has no shapefile and no KML; unpack the file first"),
    })
}

pub(super) struct Archive<'a> {
    file: &'a Path,
    zip: zip::ZipArchive<BufReader<File>>,
    /// With any folders, in the zip's order.
    pub names: Vec<String>,
    /// The bytes that may yet be unpacked.
    allowance: u64,
}

impl<'a> Archive<'a> {
    fn open(file: &'a Path) -> Result<Self, Error> {
        let opened = File::open(file).map_err(|cause| io_error(file, cause))?;
        let zip =
            zip::ZipArchive::new(BufReader::new(opened)).map_err(|cause| damaged(file, &cause))?;
        if zip.len() > MOST_MEMBERS {
            let reason = format!("the zip is over the limit of {MOST_MEMBERS} members");
            return Err(Error::TooLarge { file: file.into(), reason });
        }
        // Beside each file, macOS zips another that holds its attributes.
        let is_real = |name: &String| !name.starts_with("._") && !name.contains("/._");
        let names = zip.file_names().filter_map(|name| Some(name.ok()?.into()));
        let names = names.filter(is_real).collect();
        Ok(Self { file, zip, names, allowance: LARGEST_FILE })
    }

    /// The names that have this extension.
    pub(super) fn members(&self, extension: &str) -> Vec<String> {
        let names = self.names.iter().filter(|name| has_extension(Path::new(name), extension));
        names.cloned().collect()
    }

    pub(super) fn read(&mut self, name: &str) -> Result<Vec<u8>, Error> {
        let file = self.file;
        let member = self.zip.by_name(name).map_err(|cause| damaged(file, &cause))?;
        let size = member.size();
        // A `.dbf` may be nearly all padding.
        let is_padded = has_extension(Path::new(name), "dbf");
        if !is_padded && size > member.compressed_size().saturating_mul(MOST_PACKING).max(16 << 20)
        {
            let reason =
                format!("{name:?} is over the limit of {MOST_PACKING} times its packed size");
            return Err(Error::TooLarge { file: file.into(), reason });
        }
        self.allowance = self.allowance.checked_sub(size).ok_or_else(|| Error::TooLarge {
            file: file.into(),
            reason: format!("it unpacks to over the limit of {} MiB", LARGEST_FILE >> 20),
        })?;
        let mut bytes = Vec::new();
        // Reading to its very end has the checksum tested.
        member.take(size + 1).read_to_end(&mut bytes).map_err(|cause| damaged(file, &cause))?;
        if bytes.len() as u64 != size {
            return Err(damaged(file, &"a member is not the size that it states"));
        }
        Ok(bytes)
    }

    /// A member's first bytes.
    #[cfg(feature = "shapefile")]
    pub(super) fn opening(&mut self, name: &str, length: u64) -> Result<Vec<u8>, Error> {
        let file = self.file;
        let member = self.zip.by_name(name).map_err(|cause| damaged(file, &cause))?;
        let mut bytes = Vec::new();
        member.take(length).read_to_end(&mut bytes).map_err(|cause| damaged(file, &cause))?;
        Ok(bytes)
    }
}

fn damaged(file: &Path, cause: &dyn std::fmt::Display) -> Error {
    invalid(
        file,
        Location::File,
        format!("the zip cannot be read ({cause}); unpack the file first"),
    )
}
