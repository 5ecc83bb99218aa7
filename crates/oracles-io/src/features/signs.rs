//! What a file's name and its opening show.

use std::path::Path;

pub(super) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// The name of the first element, without its prefix.
pub(super) fn xml_root(opening: &str) -> Option<&str> {
    let mut rest = opening;
    loop {
        // That ends a DOCTYPE which declares things.
        let tag = rest.trim_start().trim_start_matches("]>").trim_start().strip_prefix('<')?;
        let end = match tag.as_bytes() {
            [b'!', b'-', b'-', ..] => "-->",
            [b'!' | b'?', ..] => ">",
            _ => {
                let name = tag.split(|c: char| c.is_whitespace() || c == '>' || c == '/').next()?;
                return name.rsplit(':').next();
            }
        };
        rest = tag.split_once(end)?.1;
    }
}
