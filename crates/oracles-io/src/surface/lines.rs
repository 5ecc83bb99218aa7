//! Text formats, a line at a time.

use std::fmt::Display;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};

use super::Source;
use crate::{Error, Location};

/// Room for a raster's row of a million long numbers.
const LONGEST_LINE: u64 = 32 << 20;

pub(super) struct Lines<'a> {
    source: &'a Source<'a>,
    input: BufReader<File>,
    bytes: Vec<u8>,
    line: String,
    number: u64,
}

impl<'a> Lines<'a> {
    pub(super) fn open(source: &'a Source) -> Result<Self, Error> {
        let input = source.open()?;
        Ok(Self { source, input, bytes: Vec::new(), line: String::new(), number: 0 })
    }

    /// Moves to the next line that holds more than a `#` comment, if there is one.
    pub(super) fn advance(&mut self) -> Result<bool, Error> {
        self.line.clear();
        while self.line.is_empty() {
            self.bytes.clear();
            let length = (&mut self.input).take(LONGEST_LINE).read_until(b'\n', &mut self.bytes);
            match length.map_err(|cause| self.source.io(cause))? as u64 {
                0 => return Ok(false),
                LONGEST_LINE => {
                    let number = self.number + 1;
                    return Err(self
                        .source
                        .too_large(format!("line {number} is over 32 MiB long")));
                }
                _ => self.number += 1,
            }
            let text = String::from_utf8_lossy(&self.bytes);
            let text = text.split_once('#').map_or(&*text, |(before, _)| before);
            self.line.push_str(text.trim_start_matches('\u{feff}').trim_ascii());
        }
        Ok(true)
    }

    pub(super) fn words(&self) -> std::str::SplitAsciiWhitespace<'_> {
        self.line.split_ascii_whitespace()
    }

    /// A number on this line, which may have a decimal comma.
    #[inline]
    pub(super) fn number(&self, word: &str) -> Result<f64, Error> {
        let number = word.parse().or_else(|_| word.replacen(',', ".", 1).parse());
        number.map_err(|_| self.fault(format!("{} is not a number", quoted(word))))
    }

    /// An error at this line.
    pub(super) fn fault(&self, reason: impl Display) -> Error {
        self.source.invalid_at(Location::Line(self.number), reason)
    }
}

/// The start of a word from a file, fit for a message.
pub(super) fn quoted(word: &str) -> String {
    format!("{:?}", word.chars().take(40).collect::<String>())
}
