//! The `.dbf` that holds a shapefile's attributes.
//!
//! The `dbase` crate rounds the `F` fields in which ArcGIS keeps doubles to 32 bits, and long whole
//! numbers to 53, and fails a record for one cell that it cannot parse. Hence this reader.

use super::code_page::CodePage;
use crate::features::Properties;
use crate::json::Value;
use crate::text::Dialect;

/// The length of the header's fixed part, and of each field's description.
const BLOCK: usize = 32;
const END_OF_FIELDS: u8 = 0x0d;
const DELETED: u8 = b'*';

struct Field<'a> {
    name: &'a [u8],
    kind: u8,
    /// Its bytes in a record.
    cell: std::ops::Range<usize>,
}

pub(super) struct Dbf<'a> {
    fields: Vec<Field<'a>>,
    /// The fields' names, decoded.
    names: Vec<String>,
    records: &'a [u8],
    record_length: usize,
    code_page: CodePage,
    /// Says which code page was guessed, if one was.
    pub warning: Option<String>,
}

impl<'a> Dbf<'a> {
    /// `label` is the text of the `.cpg`.
    pub(super) fn new(
        bytes: &'a [u8],
        label: Option<&str>,
        dialect: Dialect,
    ) -> Result<Self, String> {
        const CUT_SHORT: &str = "the .dbf is cut short";
        let header: &[u8; BLOCK] = bytes.first_chunk().ok_or(CUT_SHORT)?;
        let count = u32::from_le_bytes([header[4], header[5], header[6], header[7]]) as usize;
        let header_length = usize::from(u16::from_le_bytes([header[8], header[9]]));
        let record_length = usize::from(u16::from_le_bytes([header[10], header[11]]));
        let language = header[29];

        let fields = fields(bytes.get(BLOCK..header_length).ok_or(CUT_SHORT)?);
        if fields.last().map_or(1, |field| field.cell.end) > record_length {
            return Err("the fields of the .dbf do not fit its records".into());
        }
        let records = bytes[header_length..].get(..count.saturating_mul(record_length));
        let records = records.ok_or(CUT_SHORT)?;

        let texts = records.chunks(record_length).flat_map(|record| {
            let of_text = fields.iter().filter(|field| field.kind == b'C');
            of_text.map(|field| before_nul(&record[field.cell.clone()]))
        });
        let mut texts = fields.iter().map(|field| field.name).chain(texts);
        let (code_page, warning) = CodePage::choose(&mut texts, label, language, dialect);
        let names = fields.iter().map(|field| code_page.decode(field.name)).collect();
        Ok(Self { fields, names, records, record_length, code_page, warning })
    }

    /// Counts deleted records too, since each still has its shape.
    pub(super) fn len(&self) -> usize {
        self.records.len() / self.record_length
    }

    /// `None` if it is deleted.
    pub(super) fn record(&self, index: usize) -> Option<Properties> {
        let record = self.records.chunks(self.record_length).nth(index)?;
        if record[0] == DELETED {
            return None;
        }
        let mut properties = Properties::default();
        for (field, name) in self.fields.iter().zip(&self.names) {
            properties.set(name, self.value(field.kind, &record[field.cell.clone()]));
        }
        Some(properties)
    }

    fn value(&self, kind: u8, cell: &[u8]) -> Value {
        if let (b'I', Ok(binary)) = (kind, cell.try_into()) {
            return i32::from_le_bytes(binary).into();
        }
        let text = self.code_page.decode(before_nul(cell).trim_ascii());
        match (kind, text.as_str()) {
            (_, "") | (b'D', "00000000") => Value::Null,
            (b'C', _) => text.into(),
            (b'N' | b'F', _) if text.starts_with('*') => Value::Null,
            (b'N' | b'F', _) => number(&text).unwrap_or_else(|| text.into()),
            (b'L', "T" | "t" | "Y" | "y") => true.into(),
            (b'L', "F" | "f" | "N" | "n") => false.into(),
            (b'D', date) if date.len() == 8 && date.is_ascii() => {
                format!("{}-{}-{}", &date[..4], &date[4..6], &date[6..]).into()
            }
            _ => Value::Null,
        }
    }
}

fn fields(descriptions: &[u8]) -> Vec<Field<'_>> {
    let descriptions = descriptions.as_chunks::<BLOCK>().0.iter();
    // A record's first byte says whether it is deleted.
    let mut end = 1;
    let fields = descriptions.take_while(|it| it[0] != END_OF_FIELDS).map(|description| {
        let start = end;
        end += usize::from(description[16]);
        let name = before_nul(&description[..11]).trim_ascii();
        Field { name, kind: description[11], cell: start..end }
    });
    fields.filter(|field| !field.cell.is_empty()).collect()
}

fn number(text: &str) -> Option<Value> {
    let whole = text.parse::<i64>().ok().map(Value::from);
    let real = || text.replace(',', ".").parse().ok().filter(|real: &f64| real.is_finite());
    whole.or_else(|| real().map(Value::from))
}

fn before_nul(bytes: &[u8]) -> &[u8] {
    bytes.split(|&byte| byte == 0).next().unwrap_or(bytes)
}
