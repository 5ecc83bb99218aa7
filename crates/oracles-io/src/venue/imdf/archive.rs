//! The files of an IMDF archive, which is a folder or a zip.

use std::fs::File;
use std::io::{Cursor, Read};
use std::path::Path;

use crate::json::{Feature, FeatureCollection, LARGEST_FILE};
use crate::text::{Dialect, Text};
use crate::{Error, Location};

/// A large member of a zip may be this many times its packed size. Real GeoJSON is under 50.
const MOST_PACKING: u64 = 300;

pub(super) struct Archive<'a> {
    path: &'a Path,
    zip: Option<zip::ZipArchive<File>>,
    /// Of the files, with any folders inside a zip.
    names: Vec<String>,
    dialect: Dialect,
    pub warnings: Vec<String>,
}

impl<'a> Archive<'a> {
    pub(super) fn open(path: &'a Path, dialect: Dialect) -> Result<Self, Error> {
        let io = |cause| Error::Io { file: path.into(), cause };
        let mut archive =
            Self { path, zip: None, names: Vec::new(), dialect, warnings: Vec::new() };
        if path.is_dir() {
            for entry in path.read_dir().map_err(io)? {
                archive.names.push(entry.map_err(io)?.file_name().to_string_lossy().into());
            }
        } else {
            let zip = zip::ZipArchive::new(File::open(path).map_err(io)?)
                .map_err(|cause| invalid(path, cause))?;
            archive.names = zip.file_names().filter_map(|name| Some(name.ok()?.into())).collect();
            archive.zip = Some(zip);
        }
        Ok(archive)
    }

    /// The features of one type, which may have no file unless it `is_needed`.
    pub(super) fn features(
        &mut self,
        feature_type: &str,
        is_needed: bool,
    ) -> Result<Vec<Feature>, Error> {
        let is_it = |name: &&String| {
            let own = name.rsplit(['/', '\\']).next().and_then(|own| own.rsplit_once('.'));
            own.is_some_and(|(stem, extension)| {
                stem.eq_ignore_ascii_case(feature_type)
                    && extension.to_ascii_lowercase().ends_with("json")
            })
        };
        let name = match &Vec::from_iter(self.names.iter().filter(is_it))[..] {
            [name] => (*name).clone(),
            [] if !is_needed => return Ok(Vec::new()),
            [] => {
                return Err(invalid(
                    self.path,
                    format!("this is not IMDF, which has a {feature_type}.geojson"),
                ));
            }
            [first, second, ..] => {
                return Err(invalid(
                    self.path,
                    format!("it has both {first:?} and {second:?}; keep one"),
                ));
            }
        };
        let mut text = self.text(&name)?;
        let features = FeatureCollection::read(&mut text)?.features;
        self.warnings.extend(text.warning().map(String::from));
        Ok(features)
    }

    fn text(&mut self, name: &str) -> Result<Text, Error> {
        let file = self.path.join(name.trim_start_matches('/'));
        let Some(zip) = &mut self.zip else { return Text::open(file, self.dialect) };
        let member = zip.by_name(name).map_err(|cause| invalid(&file, cause))?;
        let size = member.size();
        if size > LARGEST_FILE
            || size > member.compressed_size().saturating_mul(MOST_PACKING).max(1 << 20)
        {
            let reason = format!(
                "it unpacks to {size} bytes; the limit is 512 MiB, and {MOST_PACKING} times its packed size"
            );
            return Err(Error::TooLarge { file, reason });
        }
        let mut bytes = Vec::new();
        member.take(size + 1).read_to_end(&mut bytes).map_err(|cause| invalid(&file, cause))?;
        if bytes.len() as u64 != size {
            return Err(invalid(&file, "it is not the size that the zip says"));
        }
        Ok(Text::new(file, Cursor::new(bytes), self.dialect))
    }
}

fn invalid(file: &Path, reason: impl ToString) -> Error {
    Error::Invalid { file: file.into(), at: Location::File, reason: reason.to_string() }
}
