//! Which encoding some bytes are in, and which format, if it is none of ours.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

/// The encoding that a file's first bytes give away, or why it is no text.
pub(super) fn from_opening(bytes: &[u8]) -> Result<Option<&'static Encoding>, &'static str> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err("this is a workbook or an archive, not text; save or unpack it first");
    }
    if bytes.starts_with(b"\0\0\x27\x0A") {
        return Err("a shapefile is not read here; convert it to GeoJSON or CSV");
    }
    if bytes.starts_with(b"SQLite format 3\0") {
        return Err("a GeoPackage or SQLite file is not read here; convert it to GeoJSON or CSV");
    }
    if bytes.starts_with(b"\x1F\x8B") {
        return Err("this is a gzip file, not text; unpack it first");
    }
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err("UTF-32 is not supported; save the file as UTF-8");
    }
    if let Some((marked, _)) = Encoding::for_bom(bytes) {
        return Ok(Some(marked));
    }
    // Digits and delimiters in UTF-16 have a zero in one of their two bytes.
    let opening = &bytes[..bytes.len().min(1024)];
    let zeros = |from| opening.iter().skip(from).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd, many) = (zeros(0), zeros(1), opening.len() / 8);
    if odd > many && odd > 8 * even {
        Ok(Some(UTF_16LE))
    } else if even > many && even > 8 * odd {
        Ok(Some(UTF_16BE))
    } else if even + odd > 4 {
        Err("this is a binary file, not text")
    } else {
        Ok(None)
    }
}

/// The legacy code page that an XML declaration names.
pub(super) fn declared(opening: &[u8]) -> Option<&'static Encoding> {
    let declaration = opening.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, rest) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    let named = Encoding::for_label_no_replacement(rest.split(['"', '\'']).nth(1)?.as_bytes())?;
    (named.is_ascii_compatible() && named != encoding_rs::UTF_8).then_some(named)
}

/// The name of the markup that a text opens with, if it does.
#[cfg(feature = "table")]
pub(crate) fn markup_format(opening: &str) -> Option<&'static str> {
    const ROOTS: [(&str, &str); 6] = [
        ("<kml", "KML"),
        ("<gpx", "GPX"),
        ("<osm", "OpenStreetMap's XML"),
        ("opengis.net/gml", "GML"),
        ("<html", "HTML"),
        ("<?xml", "XML"),
    ];
    opening.trim_start().starts_with('<').then_some(())?;
    ROOTS.iter().find(|(mark, _)| opening.contains(mark)).map(|&(_, format)| format)
}

/// Whether `bytes` are UTF-8. Unless they are the `last`, they may end inside a character.
pub(crate) fn is_utf8(bytes: &[u8], last: bool) -> bool {
    str::from_utf8(bytes).err().is_none_or(|fault| fault.error_len().is_none() && !last)
}

/// The likeliest code page; or `None` for UTF-8 with stray bytes, which any code page would garble.
pub(crate) fn code_page(bytes: &[u8], last: bool) -> Option<&'static Encoding> {
    // Whole words are counted, since East Asian code pages hold valid sequences by chance.
    let words = bytes.split(u8::is_ascii).filter(|word| !word.is_empty());
    let (sound, broken) = words.fold((0, 0), |(sound, broken), word| match str::from_utf8(word) {
        Ok(_) => (sound + 1, broken),
        Err(_) => (sound, broken + 1),
    });
    if sound >= broken {
        return None;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, last);
    Some(detector.guess(None, Utf8Detection::Deny))
}
