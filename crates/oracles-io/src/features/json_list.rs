//! The items of a long JSON list, one at a time, so that a file of any size takes little memory.

use std::cell::Cell;
use std::fmt;
use std::io::{self, BufReader, Read};
use std::path::Path;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use super::{invalid, io_error};
use crate::text::Text;
use crate::{Error, json};

const LARGEST_ITEM: usize = 32 << 20;
/// GeoJSONSeq may put this before each feature.
const RECORD_SEPARATOR: u8 = 0x1e;

type Visit<'a> = dyn FnMut(Value) -> Result<(), Error> + 'a;

/// Visits each item of the list under `key`, and returns the rest of each object that holds one.
///
/// The file may also be a bare list, or items one after another.
pub(crate) fn stream(
    text: &mut Text,
    key: &str,
    visit: &mut Visit<'_>,
) -> Result<Vec<Value>, Error> {
    let file = text.name().to_owned();
    let item_size = Cell::new(0);
    let input = BufReader::new(Input { text, item_size: &item_size });
    let list = List { key, visit, item_size: &item_size, holders: Vec::new(), fault: None };
    list.parse(&file, serde_json::Deserializer::from_reader(input))
}

/// As [`stream`], but faster, and with a limit on the whole file in place of that on an item.
pub(super) fn read(text: &mut Text, key: &str, visit: &mut Visit<'_>) -> Result<Vec<Value>, Error> {
    let mut all = json::read_all(text)?;
    if all.contains(char::from(RECORD_SEPARATOR)) {
        all = all.replace(char::from(RECORD_SEPARATOR), " ");
    }
    let list = List { key, visit, item_size: &Cell::new(0), holders: Vec::new(), fault: None };
    list.parse(text.name(), serde_json::Deserializer::from_str(&all))
}

struct Input<'a> {
    text: &'a mut Text,
    /// The bytes read since the last item ended.
    item_size: &'a Cell<usize>,
}

impl Read for Input<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = self.text.read(into)?;
        for byte in into[..count].iter_mut().filter(|byte| **byte == RECORD_SEPARATOR) {
            *byte = b' ';
        }
        self.item_size.set(self.item_size.get() + count);
        if self.item_size.get() > LARGEST_ITEM {
            let reason = format!("an item is over the limit of {} MiB", LARGEST_ITEM >> 20);
            return Err(io::Error::new(io::ErrorKind::InvalidData, reason));
        }
        Ok(count)
    }
}

struct List<'a> {
    key: &'a str,
    visit: &'a mut Visit<'a>,
    item_size: &'a Cell<usize>,
    holders: Vec<Value>,
    /// What `visit` failed with, which serde's errors cannot carry.
    fault: Option<Error>,
}

impl List<'_> {
    fn parse<'de>(
        mut self,
        file: &Path,
        mut parser: serde_json::Deserializer<impl serde_json::de::Read<'de>>,
    ) -> Result<Vec<Value>, Error> {
        let outcome = loop {
            match parser.end() {
                Ok(()) => break Ok(()),
                Err(fault) if fault.is_io() => break Err(fault),
                Err(_more_follows) => {}
            }
            if let Err(fault) = self.deserialize(&mut parser) {
                break Err(fault);
            }
        };
        match (outcome, self.fault) {
            (_, Some(fault)) => Err(fault),
            (Err(fault), None) if fault.is_io() => Err(io_error(file, fault.into())),
            (Err(fault), None) => Err(invalid(file, json::line_of(&fault), json::explain(&fault))),
            (Ok(()), None) => Ok(self.holders),
        }
    }

    fn take<E: de::Error>(&mut self, item: Value) -> Result<(), E> {
        self.item_size.set(0);
        self.fault = (self.visit)(item).err();
        if self.fault.is_some() { Err(E::custom("an item is refused")) } else { Ok(()) }
    }
}

impl<'de> DeserializeSeed<'de> for &mut List<'_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for &mut List<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object or a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        while let Some(item) = items.next_element()? {
            self.take(item)?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<(), A::Error> {
        let mut object = Map::new();
        let mut has_list = false;
        while let Some(key) = members.next_key::<String>()? {
            if key == self.key {
                has_list = true;
                members.next_value_seed(&mut *self)?;
            } else {
                object.insert(key, members.next_value()?);
            }
        }
        if !has_list {
            return self.take(object.into());
        }
        let holder = Value::from(object);
        // Joined files take no more memory than one.
        if self.holders.last().is_none_or(|last| last["crs"] != holder["crs"]) {
            self.holders.push(holder);
        }
        Ok(())
    }
}
