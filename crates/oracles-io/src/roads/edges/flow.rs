//! In which directions a record's edge may be travelled, and at what weights.

use super::{Record, find_column};
use crate::Error;
use crate::roads::Source;
use crate::roads::network::check_weight;
use crate::source::quoted;
use crate::table::{Column, Header};

const ONE_WAY: &[&str] = &["oneway", "is_oneway", "dir_travel"];
/// A `dir_flag` is 0 for an undirected link, and -1 for a directed one that is drawn backward.
const DIRECTED: &[&str] = &["directed", "dir_flag"];
/// What osm2po has for a direction that is closed.
const PROHIBITIVE_COST: f64 = 1e6;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Flow {
    Closed,
    Forward,
    Backward,
    /// Each direction has a weight of its own.
    Both,
    /// The record calls it two-way, but the way back may yet have its own record.
    TwoWay,
    /// A code that [`FlowReader::settle`] can interpret only once the whole column is known.
    Letter(Letter),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Letter {
    /// False; or beside `B` for both, from the first vertex.
    F,
    /// True; or beside `B`, to the first vertex.
    T,
    /// No; or beside `FT` and `TF`, neither direction.
    N,
}

/// What a record says of travel along its edge.
#[derive(Clone, Copy)]
pub(super) struct Travel {
    pub flow: Flow,
    /// Forward and backward. They are 0 in a file whose edges are to be measured.
    pub weights: [f64; 2],
}

/// The columns that say which directions are open.
#[derive(Clone, Copy)]
enum Columns {
    None,
    /// The weight back. As in pgRouting, a negative weight closes its direction.
    Reverse(Column),
    /// pgRouting's costs, when another column is the weight.
    Signs {
        cost: Option<Column>,
        reverse: Column,
    },
    OneWay(Column),
    /// GMNS's.
    Directed(Column),
}

impl Columns {
    fn find(header: &Header, weight: Option<Column>) -> Result<Self, String> {
        if let Some(weight) = weight {
            let name = header.name(weight);
            let names =
                [format!("reverse_{name}"), format!("{name}_reverse"), format!("rev_{name}")];
            let mut found = names.iter().filter_map(|name| header.find(name));
            // A name that ends in a unit in brackets matches itself with any suffix.
            if let Some(reverse) = found.find(|&column| column != weight) {
                return Ok(Self::Reverse(reverse));
            }
        }
        if let Some(reverse) = find_column(header, &["reverse_cost"])? {
            let cost = header.find("cost");
            let is_weight_back = weight.is_some() && (cost.is_none() || cost == weight);
            return Ok(if is_weight_back {
                Self::Reverse(reverse)
            } else {
                Self::Signs { cost, reverse }
            });
        }
        if let Some(column) = find_column(header, ONE_WAY)? {
            return Ok(Self::OneWay(column));
        }
        Ok(find_column(header, DIRECTED)?.map_or(Self::None, Self::Directed))
    }
}

pub(super) struct FlowReader<'a> {
    header: &'a Header,
    weight: Option<Column>,
    columns: Columns,
    /// What holds where no column says.
    usual: Flow,
    is_pgrouting: bool,
    /// Whether `F` and `T` are directions.
    has_code_b: bool,
    has_code_ft: bool,
    has_capital_f_or_t: bool,
    negative_costs: usize,
}

/// Whether a column is one that says which directions are open.
pub(super) fn is_about_flow(header: &Header, column: Column) -> bool {
    let mut names = ONE_WAY.iter().chain(DIRECTED).chain(&["reverse_cost"]);
    names.any(|name| header.named(name).any(|named| named == column))
}

impl<'a> FlowReader<'a> {
    pub(super) fn new(
        header: &'a Header,
        weight: Option<Column>,
        usual: Flow,
    ) -> Result<Self, String> {
        let is_cost = weight.is_some() && weight == header.find("cost");
        Ok(Self {
            header,
            weight,
            columns: Columns::find(header, weight)?,
            usual,
            is_pgrouting: is_cost && header.has(&["source"]) && header.has(&["target"]),
            // Geofabrik's layers have this column, and a small one may have no two-way road.
            has_code_b: header.has(&["fclass"]) || header.has(&["dir_travel"]),
            has_code_ft: false,
            has_capital_f_or_t: false,
            negative_costs: 0,
        })
    }

    pub(super) fn has_column(&self) -> bool {
        !matches!(self.columns, Columns::None)
    }

    pub(super) fn read(&mut self, record: &impl Record) -> Result<Travel, Error> {
        let weight = self.weight.map_or(Ok(0.0), |column| record.number(column))?;
        let mut weights = [weight; 2];
        let flow = match self.columns {
            Columns::Reverse(reverse) => {
                let signed = [weight, record.number(reverse)?];
                weights = signed.map(|weight| weight.max(0.0));
                Flow::of(signed.map(|weight| weight >= 0.0))
            }
            Columns::Signs { cost, reverse } => {
                let cost = cost.map_or(Ok(0.0), |column| record.number(column))?;
                let costs = [cost, record.number(reverse)?];
                Flow::of(costs.map(|cost| cost >= 0.0 && cost != PROHIBITIVE_COST))
            }
            Columns::None if self.is_pgrouting && weight < 0.0 => {
                self.negative_costs += 1;
                weights = [0.0; 2];
                Flow::Closed
            }
            Columns::None => self.usual,
            Columns::OneWay(column) => self.one_way(record, column)?,
            Columns::Directed(column) => match record.text(column).to_lowercase().as_str() {
                "" | "1" | "1.0" | "-1" | "-1.0" | "true" | "t" | "yes" | "y" => Flow::Forward,
                "0" | "0.0" | "false" | "f" | "no" | "n" => Flow::TwoWay,
                _ => return Err(self.unknown_code(record, column, "true or false")),
            },
        };
        for weight in weights {
            check_weight(weight).map_err(|why| record.invalid(why))?;
        }
        Ok(Travel { flow, weights })
    }

    fn one_way(&mut self, record: &impl Record, column: Column) -> Result<Flow, Error> {
        let written = record.text(column);
        let code = written.to_lowercase();
        self.has_code_b |= code == "b";
        self.has_code_ft |= code == "ft" || code == "tf";
        self.has_capital_f_or_t |= written == "F" || written == "T";
        // A column of whole numbers with a blank in it comes from pandas as `1.0`.
        let code = code.strip_suffix(".0").or(code.strip_suffix(",0")).unwrap_or(&code);
        let is_osm2pgrouting = self.header.name(column) == "one_way";
        Ok(match code {
            "yes" | "true" | "1" | "y" | "ft" | "forward" => Flow::Forward,
            "-1" | "tf" | "reverse" | "reversed" | "backward" => Flow::Backward,
            "no" | "false" | "0" | "b" | "both" | "alternating" => Flow::TwoWay,
            "" | "unknown" | "nan" | "na" | "none" | "null" => Flow::TwoWay,
            "2" if is_osm2pgrouting => Flow::TwoWay,
            // Its direction depends on the hour, so neither can be relied on.
            "reversible" => Flow::Closed,
            "3" if is_osm2pgrouting => Flow::Closed,
            "f" => Flow::Letter(Letter::F),
            "t" => Flow::Letter(Letter::T),
            "n" => Flow::Letter(Letter::N),
            _ => return Err(self.unknown_code(record, column, "yes, no, -1, FT, TF or B")),
        })
    }

    fn unknown_code(&self, record: &impl Record, column: Column, known: &str) -> Error {
        let name = self.header.name(column).escape_debug();
        record.invalid(format!("`{name}` must be {known}, not {}", quoted(&record.text(column))))
    }

    /// Interprets the letters among `flows`, after the last record.
    pub(super) fn settle<'f>(
        &self,
        source: &Source<'_>,
        flows: impl Iterator<Item = &'f mut Flow>,
    ) {
        for flow in flows {
            let Flow::Letter(letter) = *flow else { continue };
            *flow = match letter {
                Letter::F if self.has_code_b => Flow::Forward,
                Letter::T if self.has_code_b => Flow::Backward,
                Letter::N if self.has_code_ft || self.has_code_b => Flow::Closed,
                Letter::T => Flow::Forward,
                Letter::F | Letter::N => Flow::TwoWay,
            };
        }
        if self.has_capital_f_or_t && !self.has_code_b {
            source.warn(
                "the one-way codes T and F are taken as true and false; if they are directions, \
                 write TF and FT",
            );
        }
        if let count @ 1.. = self.negative_costs {
            source.warn(format_args!(
                "{count} edges with a negative cost are left out, as in pgRouting"
            ));
        }
    }
}

impl Flow {
    fn of(is_open: [bool; 2]) -> Self {
        match is_open {
            [true, true] => Self::Both,
            [true, false] => Self::Forward,
            [false, true] => Self::Backward,
            [false, false] => Self::Closed,
        }
    }
}

impl Travel {
    /// The weights of the directions that are open: forward, and backward.
    pub(super) fn open_weights(self) -> [Option<f64>; 2] {
        let forward = matches!(self.flow, Flow::Forward | Flow::Both | Flow::TwoWay);
        let backward = matches!(self.flow, Flow::Backward | Flow::Both | Flow::TwoWay);
        [forward.then_some(self.weights[0]), backward.then_some(self.weights[1])]
    }
}
