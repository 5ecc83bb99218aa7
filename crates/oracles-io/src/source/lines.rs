//! Text formats, a line at a time.

use std::fmt::Display;
use std::io::BufRead;
use std::str::SplitAsciiWhitespace;

use graph::Point3;

use super::Source;
use crate::text::Text;
use crate::{Error, Location};

/// Room for a raster's row of a million long numbers.
const LONGEST_LINE: usize = 32 << 20;

pub(crate) struct Lines<'a, O, R = Text> {
    source: &'a Source<'a, O>,
    pub(crate) input: R,
    bytes: Vec<u8>,
    line: String,
    number: u64,
}

impl<'a, O> Lines<'a, O> {
    pub(crate) fn open(source: &'a Source<O>) -> Result<Self, Error> {
        Ok(Self::new(source, source.text()?))
    }
}

impl<'a, O, R: BufRead> Lines<'a, O, R> {
    pub(crate) fn new(source: &'a Source<O>, input: R) -> Self {
        Self { source, input, bytes: Vec::new(), line: String::new(), number: 0 }
    }

    /// Moves to the next line that holds more than a `#` comment, if there is one.
    pub(crate) fn advance(&mut self) -> Result<bool, Error> {
        self.line.clear();
        while self.line.is_empty() && self.append_line()? {}
        Ok(!self.line.is_empty())
    }

    /// Joins the next lines to this one, for as long as it ends in a backslash.
    pub(crate) fn join_continued(&mut self) -> Result<(), Error> {
        while self.line.ends_with('\\') {
            self.line.pop();
            self.line.push(' ');
            self.append_line()?;
        }
        Ok(())
    }

    fn append_line(&mut self) -> Result<bool, Error> {
        self.bytes.clear();
        let more = self.read_line()?;
        self.number += u64::from(more);
        let text = str::from_utf8(&self.bytes)
            .map_or_else(|_| String::from_utf8_lossy(&self.bytes), Into::into);
        let text = text.split_once('#').map_or(&*text, |(before, _)| before);
        // DOS marks the end of a file with a control character.
        self.line.push_str(text.trim_matches(['\u{feff}', '\u{1a}']).trim_ascii());
        Ok(more)
    }

    /// Reads past LF, CR or CRLF, and says whether there was anything to read.
    fn read_line(&mut self) -> Result<bool, Error> {
        let source = self.source;
        loop {
            let available = self.input.fill_buf().map_err(|cause| source.io(cause))?;
            if available.is_empty() {
                return Ok(!self.bytes.is_empty());
            }
            let end = available.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let (length, ending) = (end.unwrap_or(available.len()), end.map(|at| available[at]));
            self.bytes.extend_from_slice(&available[..length]);
            self.input.consume(length + usize::from(end.is_some()));
            if self.line.len() + self.bytes.len() > LONGEST_LINE {
                let number = self.number + 1;
                return Err(source.too_large(format!("line {number} is over the limit of 32 MiB")));
            }
            if ending == Some(b'\r') {
                let next =
                    self.input.fill_buf().map_err(|cause| source.io(cause))?.first().copied();
                self.input.consume(usize::from(next == Some(b'\n')));
            }
            if ending.is_some() {
                return Ok(true);
            }
        }
    }

    pub(crate) fn source(&self) -> &'a Source<'a, O> {
        self.source
    }

    /// This line, without its comment and the space around it.
    pub(crate) fn text(&self) -> &str {
        &self.line
    }

    pub(crate) fn words(&self) -> SplitAsciiWhitespace<'_> {
        self.line.split_ascii_whitespace()
    }

    /// A number on this line, which may have a decimal comma.
    #[inline]
    pub(crate) fn number(&self, word: &str) -> Result<f64, Error> {
        let number = word.parse().or_else(|_| word.replacen(',', ".", 1).parse());
        number.map_err(|_| self.fault(format!("{} is not a number", quoted(word))))
    }

    /// A whole number from 0, which messages call `what`.
    pub(crate) fn count(&self, word: Option<&str>, what: &str) -> Result<u64, Error> {
        let word = word.ok_or_else(|| self.fault(format!("{what} is missing")))?;
        word.parse().map_err(|_| self.fault(format!("{what} cannot be {}", quoted(word))))
    }

    /// The vertex whose coordinates are the first three `words`.
    pub(crate) fn vertex(&self, mut words: SplitAsciiWhitespace) -> Result<Point3, Error> {
        let missing = || self.fault("a vertex needs three coordinates");
        let mut next = || self.number(words.next().ok_or_else(missing)?);
        let vertex = Point3::new(next()?, next()?, next()?);
        vertex.is_finite().then_some(vertex).ok_or_else(|| self.fault("the vertex is not finite"))
    }

    pub(crate) fn location(&self) -> Location {
        Location::Line(self.number)
    }

    /// An error at this line.
    pub(crate) fn fault(&self, reason: impl Display) -> Error {
        self.source.invalid_at(self.location(), reason)
    }
}

/// The start of a word from a file, fit for a message.
pub(crate) fn quoted(word: &str) -> String {
    format!("{:?}", word.chars().take(40).collect::<String>())
}
