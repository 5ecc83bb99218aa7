//! Turns the rows of `weights()` into changes to a map's arcs.

use std::fmt::Display;

use graph::{NodeId, RoadMap};
use oracles_io::Location;
use oracles_io::roads::{self, NodeNumbers};
use rustc_hash::FxHashMap;

use super::Streets;
use crate::changes::WeightSource;
use crate::error::{Error, Result};
use crate::job::Job;
use crate::reading::Reading;

/// Two vertices, the weight from one to the other, and where that was said.
type Row = ([u64; 2], Option<f64>, Location);

pub(crate) struct NewWeights {
    /// What errors call their source.
    name: String,
    /// Plain numbers take a third of the room of ids.
    arcs: Vec<([u32; 2], Option<f64>)>,
}

impl NewWeights {
    /// # Errors
    /// Names the first row that has no arc.
    pub(super) fn read(
        source: &WeightSource,
        reading: &Reading,
        streets: &Streets,
        map: &RoadMap,
        job: &mut Job<'_>,
    ) -> Result<Self> {
        let (name, rows) = job.read(|job| read_rows(source, reading, streets.cost, job))?;
        let mut weights = Self { name, arcs: Vec::with_capacity(rows.len()) };
        job.work(|_| {
            let bends = Bends::of(map, &streets.numbers);
            rows.iter().try_for_each(|(ends, weight, place)| {
                let added = weights.add(streets, map, &bends, *ends, *weight);
                added.map_err(|fault| fault.about(format_args!("{}{place}", weights.name)))
            })
        })?;
        let closed = rows.iter().filter(|row| row.1.is_none()).count();
        job.count("weights set", rows.len() - closed);
        job.count("arcs closed", closed);
        Ok(weights)
    }

    fn add(
        &mut self,
        streets: &Streets,
        map: &RoadMap,
        bends: &Bends,
        ends: [u64; 2],
        weight: Option<f64>,
    ) -> Result<()> {
        let from = streets.vertex(ends[0])?;
        let to = streets.vertex(ends[1])?;
        let before = self.arcs.len();
        self.arcs.extend(map.has_arc(from, to).then_some(([from.get(), to.get()], weight)));
        for run in bends.runs(from, to) {
            let units = map.units().unwrap_or_default();
            let points = Vec::from_iter(run.iter().filter_map(|&it| map.position(NodeId::new(it))));
            let lengths = points.windows(2).map(|ends| units.ground_length(ends[0], ends[1]));
            let shares = weight.map(|weight| roads::share_weight(weight, &Vec::from_iter(lengths)));
            for (at, ends) in run.windows(2).enumerate() {
                let share = shares.as_ref().and_then(|shares| shares.get(at).copied());
                self.arcs.push(([ends[0], ends[1]], share));
            }
        }
        if self.arcs.len() > before {
            return Ok(());
        }
        let is_one_way = map.has_arc(to, from) || bends.runs(to, from).next().is_some();
        let why = if is_one_way { "that road is one-way" } else { "they are not neighbours" };
        let [from, to] = ends.map(|number| number as i64);
        Err(Error::Place(format!("there is no arc from vertex {from} to vertex {to}: {why}")))
    }

    pub(crate) fn arcs(&self) -> impl Iterator<Item = (NodeId, NodeId, Option<f64>)> + '_ {
        self.arcs.iter().map(|&([from, to], weight)| (NodeId::new(from), NodeId::new(to), weight))
    }

    /// Names their source in an oracle's refusal of them.
    pub(crate) fn blame(&self, fault: impl std::error::Error + Send + Sync + 'static) -> Error {
        Error::oracle(fault).about(&self.name)
    }
}

fn read_rows(
    source: &WeightSource,
    reading: &Reading,
    cost: Option<roads::Cost>,
    job: &mut Job<'_>,
) -> Result<(String, Vec<Row>)> {
    let (name, rows): (String, Vec<Row>) = match source {
        WeightSource::File(path) => {
            let mut file = roads::read_weights(path, reading.dialect)?;
            file.convert_to(cost);
            job.warn_of_each(&file.warnings);
            let rows =
                file.rows.into_iter().map(|row| ([row.from, row.to], row.weight, row.source));
            (file.name.display().to_string(), rows.collect())
        }
        WeightSource::List(list) => {
            let rows = (1..).zip(list);
            let rows =
                rows.map(|(row, &(from, to, weight))| ([from, to], weight, Location::Row(row)));
            ("the list of weights".into(), rows.collect())
        }
    };
    let is_bad = |row: &&Row| row.1.is_some_and(|weight| !(weight >= 0.0 && weight.is_finite()));
    if let Some((_, _, place)) = rows.iter().find(is_bad) {
        let fault = Error::place("a weight must be a finite number, 0 or more");
        return Err(fault.about(format_args!("{name}{place}")));
    }
    if rows.is_empty() {
        job.warn(format_args!("{name} has no rows"));
    }
    warn_of_repeats(&name, &rows, job);
    Ok((name, rows))
}

fn warn_of_repeats(name: impl Display, rows: &[Row], job: &mut Job<'_>) {
    let mut by_arc = Vec::from_iter(rows);
    by_arc.sort_by_key(|row| row.0);
    let mut repeats = by_arc.windows(2).filter(|two| two[0].0 == two[1].0 && two[0].1 != two[1].1);
    if let Some(two) = repeats.next() {
        job.warn(format_args!(
            "{name}{}: an earlier row gives its arc another weight, and the last counts; {} rows are like it",
            two[1].2,
            1 + repeats.count()
        ));
    }
}

/// Where a table's edges have shapes, the nodes within them have no numbers. For each node, this has
/// its arcs that touch such a bend.
struct Bends<'a> {
    numbers: &'a NodeNumbers,
    heads: FxHashMap<u32, Vec<u32>>,
}

impl<'a> Bends<'a> {
    fn of(map: &RoadMap, numbers: &'a NodeNumbers) -> Self {
        let mut bends = Self { numbers, heads: FxHashMap::default() };
        // They are numbered last.
        if bends.is_bend((map.node_count() as u32).saturating_sub(1)) {
            for (from, to) in map.arcs().map(|(from, to, _)| (from.get(), to.get())) {
                if bends.is_bend(from) || bends.is_bend(to) {
                    bends.heads.entry(from).or_default().push(to);
                }
            }
        }
        bends
    }

    fn is_bend(&self, node: u32) -> bool {
        self.numbers.number(NodeId::new(node)).is_none()
    }

    /// The nodes of each bent edge from one vertex to another.
    fn runs(&self, from: NodeId, to: NodeId) -> impl Iterator<Item = Vec<u32>> + '_ {
        let heads = |node: u32| self.heads.get(&node).into_iter().flatten().copied();
        heads(from.get()).filter_map(move |second| {
            let mut run = vec![from.get(), second];
            while let [.., previous, last] = run[..]
                && self.is_bend(last)
                && run.len() <= self.heads.len()
            {
                run.push(heads(last).find(|&next| next != previous)?);
            }
            (run.last() == Some(&to.get())).then_some(run)
        })
    }
}
