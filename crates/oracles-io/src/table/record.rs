//! Splits text into records and fields.
//!
//! The `csv` crate misreads a quoted field after padding, takes the rest of the file for a field
//! whose quote is never closed, and has no limit on a record's length. Hence this splitter.

use std::io::{self, BufRead};

/// The longest record, in bytes.
const LONGEST_RECORD: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// Nothing but padding so far.
    Opening,
    Plain,
    Quoted,
    /// Just after a quote that either closes the field or is the first of two.
    Closing,
}

/// One line's fields, or several lines' where a quoted field has line breaks.
#[derive(Clone, Debug, Default)]
pub(super) struct Record {
    text: String,
    ends: Vec<usize>,
    /// The rows of empty cells, such as `,,` or `""`, that were passed over to reach this one.
    pub(super) empty_rows_before: u64,
    /// Whether a line with nothing on it was passed over to reach this one.
    pub(super) follows_empty_line: bool,
    /// The fields that are in quotes, in order.
    quoted: Vec<usize>,
    /// Text follows the quote that closes a field of several lines. That quote was surely meant to
    /// open another field, so the field has swallowed rows.
    has_stray_quote: bool,
    /// The CR or LF that ended it.
    line_end: Option<u8>,
}

impl Record {
    /// Reads the next record that is not blank; `false` at the end. Runs of a space delimiter count
    /// as one.
    pub(super) fn read(&mut self, from: &mut impl BufRead, delimiter: u8) -> io::Result<bool> {
        self.empty_rows_before = 0;
        self.follows_empty_line = false;
        loop {
            let previous_end = self.line_end;
            let more = self.read_any(from, delimiter)?;
            let blank = self.text.trim_matches(is_padding).is_empty();
            if !blank || !more {
                return Ok(!blank);
            }
            if self.len() > 1 || !self.quoted.is_empty() {
                self.empty_rows_before += 1;
            } else {
                // The LF of a CRLF is no line.
                self.follows_empty_line |=
                    previous_end != Some(b'\r') || self.line_end != Some(b'\n');
            }
        }
    }

    fn read_any(&mut self, from: &mut impl BufRead, delimiter: u8) -> io::Result<bool> {
        let mut bytes = std::mem::take(&mut self.text).into_bytes();
        bytes.clear();
        self.ends.clear();
        self.quoted.clear();
        self.has_stray_quote = false;
        let (mut state, mut length) = (State::Opening, 0);
        let more = loop {
            let input = from.fill_buf()?;
            if input.is_empty() {
                break false;
            }
            let end = self.scan(input, delimiter, &mut state, &mut bytes);
            let used = end.map_or(input.len(), |end| end + 1);
            self.line_end = end.map(|end| input[end]);
            from.consume(used);
            length += used;
            if end.is_some() || length > LONGEST_RECORD {
                break true;
            }
        };
        if state == State::Quoted || self.has_stray_quote {
            return Err(io::Error::other("a quotation mark is never closed"));
        }
        if length > LONGEST_RECORD {
            return Err(io::Error::other("the row is over the limit of 1 MiB"));
        }
        if delimiter != b' ' || state != State::Opening {
            self.ends.push(bytes.len());
        }
        self.text = String::from_utf8(bytes).map_err(io::Error::other)?;
        Ok(more)
    }

    /// Returns where in `input` the record ends, if it does.
    fn scan(
        &mut self,
        input: &[u8],
        delimiter: u8,
        state: &mut State,
        bytes: &mut Vec<u8>,
    ) -> Option<usize> {
        let mut at = 0;
        while let Some(&byte) = input.get(at) {
            match (*state, byte) {
                (State::Quoted, b'"') => *state = State::Closing,
                (State::Quoted, _) => bytes.push(byte),
                (State::Closing, b'"') => {
                    bytes.push(byte);
                    *state = State::Quoted;
                }
                (_, b'\n' | b'\r') => return Some(at),
                (State::Opening, b' ') => {}
                _ if byte == delimiter => {
                    self.ends.push(bytes.len());
                    *state = State::Opening;
                }
                (State::Opening, b'\t') => {}
                (State::Opening, b'"') => {
                    *state = State::Quoted;
                    self.quoted.push(self.ends.len());
                }
                _ => {
                    let rest = &input[at..];
                    let stops = |&byte: &u8| byte == delimiter || byte == b'\n' || byte == b'\r';
                    let run = rest.iter().position(stops).unwrap_or(rest.len());
                    if *state == State::Closing && !rest[..run].trim_ascii().is_empty() {
                        let field = &bytes[self.ends.last().copied().unwrap_or(0)..];
                        self.has_stray_quote |= field.contains(&b'\n') || field.contains(&b'\r');
                    }
                    bytes.extend_from_slice(&rest[..run]);
                    at += run - 1;
                    *state = State::Plain;
                }
            }
            at += 1;
        }
        None
    }

    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    /// A field without its padding; empty beyond the last.
    pub(super) fn field(&self, index: usize) -> &str {
        let Some(&end) = self.ends.get(index) else { return "" };
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        self.text[start..end].trim_matches(is_padding)
    }

    pub(super) fn is_quoted(&self, index: usize) -> bool {
        self.quoted.contains(&index)
    }

    pub(super) fn is_all_quoted(&self) -> bool {
        self.quoted.len() == self.len()
    }

    pub(super) fn fields(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|index| self.field(index))
    }
}

/// White space, and the marks that joined files and DOS leave behind.
fn is_padding(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{1a}')
}
