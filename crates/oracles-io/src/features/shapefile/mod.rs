//! Shapefiles, loose or zipped. Only the `.shp` is needed.
//!
//! Each loose file is at most 2 GiB, as the format has it, and is read into memory.

mod code_page;
mod dbf;
mod rings;
mod shp;

use std::path::{Path, PathBuf};

use self::dbf::Dbf;
use super::archive::Archive;
use super::format::{SHAPEFILE_MAGIC, SIDECARS};
use super::layer::Layer;
use super::signs::has_extension;
use super::{Feature, LayerPath, Properties, Stated, Summary, Visit, foreign, io_error};
use crate::Error;
use crate::geometry::Wanted;
use crate::text::Dialect;

const LARGEST_PART: u64 = 2 << 30;

/// Gives the file of a shapefile that has some extension, if there is one.
type Parts<'a> = dyn FnMut(&str) -> Result<Option<Vec<u8>>, Error> + 'a;

/// `source` may name any of the shapefile's files.
pub(super) fn scan(
    source: &LayerPath,
    dialect: Dialect,
    visit: &mut Visit<'_>,
) -> Result<Summary, Error> {
    let named = &source.file;
    if source.layer.as_deref() != named.file_stem().and_then(|stem| stem.to_str()) {
        source.refuse_layer()?;
    }
    let is_sidecar = SIDECARS.iter().any(|it| has_extension(named, it));
    let main = if is_sidecar { beside(named, "shp") } else { Some(named.clone()) };
    let main = main.ok_or_else(|| match has_extension(named, "dbf") {
        true => foreign::DBASE.refusal(named),
        false => source.invalid("this is part of a shapefile, whose .shp is missing".into()),
    })?;
    let mut parts = |extension: &str| beside(named, extension).map(|path| load(&path)).transpose();
    read(source, &load(&main)?, &mut parts, dialect, visit)
}

/// Each shapefile in a zip is a layer.
pub(super) fn scan_zipped(
    source: &LayerPath,
    archive: &mut Archive<'_>,
    dialect: Dialect,
    wanted: Wanted,
    visit: &mut Visit<'_>,
) -> Result<Summary, Error> {
    let stem = |member: &str| member.rsplit_once('.').map_or(member, |parts| parts.0).to_owned();
    let members = archive.members("shp");
    // Folders are part of the layers' names only where they tell layers apart.
    let folder = |member: &str| member.rfind('/').map_or(0, |at| at + 1);
    let common = &members[0][..folder(&members[0])];
    let common = if members.iter().all(|member| member.starts_with(common)) { common } else { "" };
    let mut layers = Vec::new();
    for member in &members {
        let holds = shp::holds(&archive.opening(member, shp::HEADER as u64)?);
        layers.push(Layer { name: stem(&member[common.len()..]), holds });
    }
    let mut warnings = Vec::new();
    let chosen = &members[source.choose(&layers, wanted, &mut warnings)?];
    let main = archive.read(chosen)?;
    let mut parts = |extension: &str| {
        let name = format!("{}.{extension}", stem(chosen));
        let found = archive.names.iter().find(|own| own.eq_ignore_ascii_case(&name)).cloned();
        found.map(|name| archive.read(&name)).transpose()
    };
    let mut summary = read(source, &main, &mut parts, dialect, visit)?;
    summary.warnings.append(&mut warnings);
    Ok(summary)
}

fn read(
    source: &LayerPath,
    main: &[u8],
    parts: &mut Parts<'_>,
    dialect: Dialect,
    visit: &mut Visit<'_>,
) -> Result<Summary, Error> {
    if !main.starts_with(SHAPEFILE_MAGIC) {
        return Err(source.invalid("the .shp does not start as a shapefile does".into()));
    }
    let records =
        shp::records(main, parts("shx")?.as_deref()).map_err(|why| source.invalid(why))?;
    let code_page = parts("cpg")?.map(|bytes| line_of(&bytes));
    let table = parts("dbf")?;
    let table = table.as_deref().map(|bytes| Dbf::new(bytes, code_page.as_deref(), dialect));
    let table = table.transpose().map_err(|why| source.invalid(why))?;
    let warning = match &table {
        Some(table) if table.len() != records.len() => {
            return Err(source.invalid(format!(
                "the .shp has {} shapes and the .dbf {} records, so they do not belong together",
                records.len(),
                table.len()
            )));
        }
        Some(table) => table.warning.as_deref(),
        None => Some("there is no .dbf, so the shapes have no attributes"),
    };
    for (index, record) in records.into_iter().enumerate() {
        let properties = table.as_ref().map_or(Some(Properties::default()), |it| it.record(index));
        if let Some(properties) = properties {
            let geometry = shp::geometry(record);
            visit(Feature { number: index as u64 + 1, own_id: None, properties, geometry })?;
        }
    }
    let definition = parts("prj")?.map(|bytes| line_of(&bytes)).filter(|text| !text.is_empty());
    let warnings = warning.map(|warning| format!("{}: {warning}", source.file.display()));
    Ok(Summary {
        stated: definition.as_deref().map_or(Stated::Nothing, Stated::named),
        warnings: warnings.into_iter().collect(),
    })
}

/// The file that has the same name and this extension, in any letter case.
fn beside(path: &Path, extension: &str) -> Option<PathBuf> {
    let usual = [extension, &extension.to_uppercase()].map(|it| path.with_extension(it));
    let wanted = usual[0].file_name()?.to_owned();
    usual.into_iter().find(|path| path.is_file()).or_else(|| {
        // Windows matches names in any case, so sets that come from there may be mixed.
        let folder = path.parent().filter(|folder| *folder != Path::new(""));
        let mut entries = folder.unwrap_or(Path::new(".")).read_dir().ok()?.flatten();
        let found = entries.find(|entry| entry.file_name().eq_ignore_ascii_case(&wanted));
        found.map(|entry| entry.path()).filter(|path| path.is_file())
    })
}

fn load(path: &Path) -> Result<Vec<u8>, Error> {
    if path.metadata().map_err(|cause| io_error(path, cause))?.len() > LARGEST_PART {
        let reason = format!("the file is over the limit of {} GiB", LARGEST_PART >> 30);
        return Err(Error::TooLarge { file: path.into(), reason });
    }
    std::fs::read(path).map_err(|cause| io_error(path, cause))
}

/// The text of a `.prj` or a `.cpg`.
fn line_of(bytes: &[u8]) -> String {
    const LONGEST: usize = 1 << 20;
    let (text, ..) = encoding_rs::UTF_8.decode(&bytes[..bytes.len().min(LONGEST)]);
    text.trim_matches(|character: char| character.is_whitespace() || character == '\0').into()
}
