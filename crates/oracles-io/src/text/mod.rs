//! Text files as people save them, decoded to UTF-8 while they stream.
//!
//! A byte-order mark decides the encoding. Without one, UTF-16 and UTF-8 are recognised, and a
//! legacy code page is the one that XML declares, or else is guessed from its letters, with a
//! [warning](Text::warning).

mod detect;

#[cfg(feature = "table")]
pub(crate) use self::detect::markup_format;
#[cfg(feature = "shapefile")]
pub(crate) use self::detect::{code_page, is_utf8};
use std::fs::File;
use std::io::{self, BufRead, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Decoder, DecoderResult};

use crate::{Error, Location};

/// Bytes decoded at a time, which is also how many the encoding is judged by.
const CHUNK: usize = 1 << 18;

/// A character encoding, parsed from a label such as `windows-1251`, `latin1` or `shift_jis`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(crate) &'static encoding_rs::Encoding);

impl std::str::FromStr for Encoding {
    type Err = String;

    fn from_str(label: &str) -> Result<Self, String> {
        let standard = match label.to_ascii_lowercase().as_str() {
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            "latin-1" => "latin1",
            _ => label,
        };
        encoding_rs::Encoding::for_label_no_replacement(standard.as_bytes())
            .map(Self)
            .ok_or_else(|| format!("{label:?} is no known encoding, as windows-1252 is"))
    }
}

/// The character between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// Settles what a text file can leave ambiguous. By default both are detected.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Dialect {
    /// The encoding of a file that has no byte-order mark and is not UTF-8.
    pub encoding: Option<Encoding>,
    /// The decimal mark in tables.
    pub decimal_mark: Option<DecimalMark>,
}

/// A stream of valid UTF-8, without its byte-order mark. Holds about 1 MB, whatever its length.
pub struct Text {
    name: PathBuf,
    dialect: Dialect,
    source: Box<dyn Read + Send>,
    /// In bytes, or 0 if that is not known.
    file_size: u64,
    /// `None` for as long as every byte has been ASCII.
    decoder: Option<Decoder>,
    /// What an XML declaration names.
    declared: Option<&'static encoding_rs::Encoding>,
    warning: Option<String>,
    raw: Vec<u8>,
    decoded: Vec<u8>,
    consumed: usize,
    lines: u64,
    started: bool,
    finished: bool,
}

impl Text {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: impl AsRef<Path>, dialect: Dialect) -> Result<Self, Error> {
        let path = path.as_ref();
        if path == Path::new("-") {
            return Ok(Self::new("standard input", io::stdin(), dialect));
        }
        let file = File::open(path).map_err(|cause| Error::Io { file: path.into(), cause })?;
        let file_size = file.metadata().map_or(0, |facts| facts.len());
        Ok(Self { file_size, ..Self::new(path, file, dialect) })
    }

    /// Decodes `source`, which errors call `name`.
    pub fn new(
        name: impl Into<PathBuf>,
        source: impl Read + Send + 'static,
        dialect: Dialect,
    ) -> Self {
        Self {
            name: name.into(),
            dialect,
            source: Box::new(source),
            file_size: 0,
            decoder: None,
            declared: None,
            warning: None,
            raw: Vec::new(),
            decoded: Vec::new(),
            consumed: 0,
            lines: 0,
            started: false,
            finished: false,
        }
    }

    /// What errors call the file.
    pub fn name(&self) -> &Path {
        &self.name
    }

    /// The dialect that it was opened with.
    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// Says which code page was guessed, if one was in what has been read so far.
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }

    /// The text that comes next, without consuming it: at first, the file's opening 256 KiB.
    pub fn peek(&mut self) -> Result<&str, Error> {
        while self.consumed == self.decoded.len() && !self.finished {
            self.refill().map_err(|cause| Error::Io { file: self.name.clone(), cause })?;
        }
        Ok(self.decoded[self.consumed..].utf8_chunks().next().map_or("", |chunk| chunk.valid()))
    }

    /// All the rest, unless that is over `limit` bytes.
    pub fn read_all(&mut self, limit: u64) -> Result<String, Error> {
        let mut all = String::new();
        if self.file_size <= limit {
            let outcome = self.by_ref().take(limit.saturating_add(1)).read_to_string(&mut all);
            outcome.map_err(|cause| Error::Io { file: self.name.clone(), cause })?;
        }
        if self.file_size.max(all.len() as u64) > limit {
            let reason = format!("the file is over the limit of {} MiB", limit >> 20);
            return Err(Error::TooLarge { file: self.name.clone(), reason });
        }
        Ok(all)
    }

    /// An error about this file.
    pub fn invalid(&self, at: Location, reason: impl Into<String>) -> Error {
        Error::Invalid { file: self.name.clone(), at, reason: reason.into() }
    }

    fn refill(&mut self) -> io::Result<()> {
        self.raw.clear();
        self.decoded.clear();
        self.consumed = 0;
        self.finished = self.source.by_ref().take(CHUNK as u64).read_to_end(&mut self.raw)? < CHUNK;
        if !std::mem::replace(&mut self.started, true) {
            let marked = detect::from_opening(&self.raw).map_err(invalid_data)?;
            self.decoder = marked.map(encoding_rs::Encoding::new_decoder_with_bom_removal);
            self.declared = detect::declared(&self.raw);
        }
        if self.decoder.is_none() && !self.raw.is_ascii() {
            self.decoder = Some(self.choose_encoding().new_decoder_without_bom_handling());
        }
        let fault = self.decode();
        self.lines += self.decoded.iter().filter(|&&byte| byte == b'\n').count() as u64;
        let Some(encoding) = fault else { return Ok(()) };
        self.decoded.clear();
        Err(invalid_data(format!(
            "line {} is not valid {encoding}; save the file as UTF-8, or give its encoding",
            self.lines + 1
        )))
    }

    fn choose_encoding(&mut self) -> &'static encoding_rs::Encoding {
        if detect::is_utf8(&self.raw, self.finished) {
            return encoding_rs::UTF_8;
        }
        if let Some(given) = self.dialect.encoding.map(|given| given.0).or(self.declared) {
            return given;
        }
        let Some(guess) = detect::code_page(&self.raw, self.finished) else {
            return encoding_rs::UTF_8;
        };
        self.warning = Some(format!(
            "{}: the file is not UTF-8, and was read as {}; if names look wrong, give its encoding",
            self.name.display(),
            guess.name()
        ));
        guess
    }

    /// Decodes as far as possible, and names the encoding if the bytes break its rules.
    fn decode(&mut self) -> Option<&'static str> {
        let Some(decoder) = &mut self.decoder else {
            std::mem::swap(&mut self.raw, &mut self.decoded);
            return None;
        };
        let room = decoder.max_utf8_buffer_length_without_replacement(self.raw.len());
        self.decoded.resize(room.unwrap_or(4 * CHUNK), 0);
        let (result, _, written) =
            decoder.decode_to_utf8_without_replacement(&self.raw, &mut self.decoded, self.finished);
        self.decoded.truncate(written);
        (result != DecoderResult::InputEmpty).then(|| decoder.encoding().name())
    }
}

fn invalid_data(reason: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, reason.into())
}

impl BufRead for Text {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.consumed == self.decoded.len() && !self.finished {
            self.refill()?;
        }
        Ok(&self.decoded[self.consumed..])
    }

    fn consume(&mut self, amount: usize) {
        self.consumed = (self.consumed + amount).min(self.decoded.len());
    }
}

impl Read for Text {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let amount = self.fill_buf()?.read(into)?;
        self.consume(amount);
        Ok(amount)
    }
}

impl std::fmt::Debug for Text {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Text").field("name", &self.name).finish_non_exhaustive()
    }
}
