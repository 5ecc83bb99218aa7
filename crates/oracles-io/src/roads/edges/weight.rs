//! Which column is the weight.

use super::{find_column, listed};
use crate::Error;
use crate::roads::{Cost, Source};
use crate::table::{Column, Header};
use crate::units::{length_named, time_named};

// Names that are taken without being asked for, the best first.
const USUAL: &[&str] = &["weight", "cost", "length", "distance", "travel_time", "time", "w"];
const METRES: &[&str] = &["length_m", "distance_m", "dist_m", "len_m", "metres", "meters"];
const LENGTHS: &[&str] = &["length", "distance", "dist", "len", "length_km", "km", "miles"];
const SECONDS: &[&str] = &["cost_s", "travel_time_s", "time_s", "duration_s", "seconds"];
const TIMES: &[&str] = &["travel_time", "time", "duration", "minutes", "free_flow_time", "fftt"];

// Words that suggest a weight when they are part of a name, as in `time_peak`.
const LENGTH_WORDS: &[&str] = &["length", "leng", "len", "distance", "dist"];
const TIME_WORDS: &[&str] =
    &["time", "traveltime", "duration", "minutes", "seconds", "hours", "tt"];
const OTHER_WORDS: &[&str] = &["weight", "cost", "impedance"];

const ADVICE: &str = "`weight_column()` names the one to use";

pub(in crate::roads) struct WeightChoice {
    /// `None` if edges are to be measured.
    pub column: Option<Column>,
    /// The other columns that could have been meant.
    rivals: Vec<Column>,
}

impl WeightChoice {
    /// Follows the options, and warns of any guess. `spare` are the columns that are not known to
    /// be something else.
    pub(super) fn make(
        source: &Source<'_>,
        header: &Header,
        spare: &[Column],
        can_measure: bool,
    ) -> Result<Option<Column>, Error> {
        let all = || listed(header, &header.columns().collect::<Vec<_>>());
        if let Some(name) = &source.options.weight_column {
            return header.find(name).map(Some).ok_or_else(|| {
                let count = if header.has(&[name]) { "more than one" } else { "no" };
                source.invalid(format!("{count} column is called {name:?}; there are {}", all()))
            });
        }
        let cost = source.options.cost;
        let choice = Self::by_name(header, spare, cost).map_err(|why| source.invalid(why))?;
        match (choice.column, cost) {
            (Some(_), _) => {
                choice
                    .doubt(header)
                    .inspect(|doubt| source.warn(format_args!("{doubt}; {ADVICE}")));
            }
            (None, Some(Cost::Time)) => {
                let reason = format!("no column is known to be a time; {ADVICE}, among {}", all());
                return Err(source.invalid(reason));
            }
            (None, None) if can_measure && !spare.is_empty() => source.warn(format_args!(
                "no weight column is found among {}, so lengths are measured on the map; {ADVICE}",
                listed(header, spare)
            )),
            (None, _) => {}
        }
        Ok(choice.column)
    }

    /// The best of the `spare` columns for this cost, or for any.
    pub(in crate::roads) fn by_name(
        header: &Header,
        spare: &[Column],
        cost: Option<Cost>,
    ) -> Result<Self, String> {
        let (mut names, words) = match cost {
            Some(Cost::Length) => ([METRES, LENGTHS].concat(), LENGTH_WORDS.to_vec()),
            Some(Cost::Time) => ([SECONDS, TIMES].concat(), TIME_WORDS.to_vec()),
            None => (
                [USUAL, METRES, LENGTHS, SECONDS, TIMES].concat(),
                [LENGTH_WORDS, TIME_WORDS, OTHER_WORDS].concat(),
            ),
        };
        names.retain(|name| header.named(name).any(|column| spare.contains(&column)));
        let is_likely = |&column: &Column| {
            names.iter().any(|name| header.named(name).any(|named| named == column))
                || has_word(header.name(column), &words)
        };
        let mut rivals: Vec<Column> = spare.iter().copied().filter(is_likely).collect();
        // Asking for a time, where one column speaks of time, leaves no doubt.
        let only_time = (cost == Some(Cost::Time) && rivals.len() == 1).then(|| rivals[0]);
        let column = find_column(header, &names)?.or(only_time);
        rivals.retain(|&rival| Some(rival) != column);
        Ok(Self { column, rivals })
    }

    /// Says which column was chosen, if it was one of several.
    pub(in crate::roads) fn doubt(&self, header: &Header) -> Option<String> {
        let chosen = listed(header, &[self.column.filter(|_| !self.rivals.is_empty())?]);
        Some(format!("the weight is taken from {chosen}, not {}", listed(header, &self.rivals)))
    }
}

/// What a column measures, if its name gives the unit.
pub(super) fn cost_of(header: &Header, column: Column) -> Option<Cost> {
    let is_among = |names: &[&str]| names.iter().any(|name| header.find(name) == Some(column));
    is_among(METRES).then_some(Cost::Length).or(is_among(SECONDS).then_some(Cost::Time))
}

/// What a column such as `length (km)`, `length_ft` or `minutes` measures, and the metres or seconds in
/// its unit.
pub(in crate::roads) fn unit_of(header: &Header, column: Column) -> Option<(Cost, f64)> {
    let name = header.name(column);
    let is_time = has_word(name, TIME_WORDS);
    let last_word = || {
        let word = name.rsplit(|c: char| !c.is_alphabetic()).find(|word| !word.is_empty())?;
        // In `cost_min`, it may as well be a minimum.
        let is_unit = is_time || has_word(name, LENGTH_WORDS) || word.len() == name.len();
        let is_unit = is_unit && (is_time || !word.eq_ignore_ascii_case("min")) && word != "in";
        is_unit.then(|| word.to_owned())
    };
    let unit = header.in_brackets(column).or_else(last_word)?;
    // Beside a time, `m` may as well be minutes.
    let length = length_named(&unit).filter(|_| !is_time);
    length.map(|metres| (Cost::Length, metres)).or(time_named(&unit).map(|it| (Cost::Time, it)))
}

/// A weight back, as `reverse_cost` is, and a limit, as `max_weight` is, do not count.
fn has_word(name: &str, wanted: &[&str]) -> bool {
    let name = name.to_lowercase();
    let has_any =
        |words: &[&str]| name.split(|c: char| !c.is_alphabetic()).any(|w| words.contains(&w));
    has_any(wanted) && !has_any(&["reverse", "rev", "max"])
}
