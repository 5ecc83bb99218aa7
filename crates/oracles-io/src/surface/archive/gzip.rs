//! A gzip file, which holds one surface.

use std::ffi::OsString;
use std::io::Read;
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use super::{SIDECARS, Unpacker};
use crate::Error;
use crate::source::NamedFile;
use crate::surface::{Source, foreign, format};

pub(super) fn unpack(
    unpacker: &mut Unpacker,
    source: &Source,
    file: &NamedFile,
) -> Result<NamedFile, Error> {
    let mut decoder = MultiGzDecoder::new(source.open()?);
    let name = inner_name(source, decoder.header().and_then(flate2::GzHeader::filename));
    if let Some(foreign) = foreign::with_extension(&format::extension(name.as_ref())) {
        return Err(match format::extension(name.as_ref()) == "tar" {
            true => foreign.refusal(source.path),
            false => foreign.refusal_of_member(source.path, name.as_ref()),
        });
    }
    // The last four bytes are the size, less any multiple of 4 GiB. In a file that is cut short they
    // are anything, and mostly more than Deflate could have packed.
    let mut size = [0; 4];
    let trailer = source.reopened(source.length.saturating_sub(4)).read_exact(&mut size);
    trailer.map_err(|cause| source.io(cause))?;
    let size = u64::from(u32::from_le_bytes(size));
    if size / 1032 <= source.length {
        unpacker.afford(source, size).map_err(|_| {
            let reason = "it is cut short, or unpacks to more than its limit";
            source.too_large(format!("{reason} ({size} bytes); if it is sound, unpack it first"))
        })?;
    }

    // One that came out of a zip stays among its sidecars.
    let is_in_zip = file.stored != file.name && name != source.file_name();
    let stored = match is_in_zip {
        true => file.stored.with_file_name(&name),
        false => unpacker.new_folder(source)?.join(&name),
    };
    unpacker.write(source, &mut decoder, &stored)?;
    let unpacked = NamedFile { name: file.name.clone(), stored };

    // `gzip *` packs the sidecars too.
    let namesake = NamedFile { name: file.name.clone(), stored: file.stored.with_file_name(name) };
    for ending in SIDECARS {
        let owner = source.sibling_of_length(&namesake, 0);
        let Some(packed) = owner.find_sidecar(&format!("{ending}.gz")) else { continue };
        let stored = unpacked.stored.with_file_name(packed.stored.file_stem().unwrap_or_default());
        if !stored.exists() {
            let packed = source.sibling(&packed)?;
            unpacker.write(&packed, &mut MultiGzDecoder::new(packed.open()?), &stored)?;
        }
    }
    Ok(unpacked)
}

/// The name that tells the format: the file's own without `.gz`, or else the one in its header.
fn inner_name(source: &Source, in_header: Option<&[u8]>) -> OsString {
    let own = Path::new(source.file_name());
    let stripped = match &*format::extension(own) {
        "gz" | "gzip" => own.with_extension(""),
        "tgz" => own.with_extension("tar"),
        _ => own.into(),
    };
    let in_header = String::from_utf8_lossy(in_header.unwrap_or_default());
    let in_header = Path::new(&*in_header);
    let is_known = |name: &Path| format::Format::with_extension(&format::extension(name)).is_some();
    let name = if !is_known(&stripped) && is_known(in_header) { in_header } else { &stripped };
    name.file_name().unwrap_or(own.as_os_str()).into()
}
