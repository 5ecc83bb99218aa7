//! A block oracle as four tables, which any database can join with trips.
//!
//! | Table | Columns |
//! |---|---|
//! | `poi` | `poi_id`, `name`, `category`, `vertex` |
//! | `nodes` | `vertex`, `x`, `y`, and `z_from` and `z_to`, whose sum over a trip's two ends is its code |
//! | `levels` | `level`, and the `span` of codes in a block pair there |
//! | `oracle` | `z_ab`, the first code of a block pair; its `level`; and the `poi_id` that is in-path |

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io::Write;
use std::path::Path;

use graph::{NodeId, PoiId};
use inpath_oracle::{BlockOracle, BlockPair};

use crate::Error;
use crate::output::OutputFile;
use crate::results::csv_cell;
use crate::roads::NodeNumbers;

/// An oracle, with what its files called things.
#[derive(Clone, Copy)]
pub struct Export<'a> {
    oracle: &'a BlockOracle,
    numbers: &'a NodeNumbers,
    describe: &'a dyn Fn(PoiId) -> (&'a str, Option<&'a str>),
}

#[derive(Clone, Copy)]
enum Cell<'a> {
    Whole(u64),
    Number(Option<f64>),
    Text(Option<&'a str>),
}

type Visit<'a> = dyn FnMut(&[Cell<'_>]) -> std::io::Result<()> + 'a;
type Rows = fn(&Export<'_>, &mut Visit<'_>) -> std::io::Result<()>;

/// Each table's name, columns with their types, key, and rows.
const TABLES: [(&str, &[&str], &str, Rows); 4] = [
    ("poi", &["poi_id INTEGER", "name TEXT", "category TEXT", "vertex INTEGER"], "poi_id", pois),
    (
        "nodes",
        &["vertex INTEGER", "x REAL", "y REAL", "z_from INTEGER", "z_to INTEGER"],
        "vertex",
        nodes,
    ),
    ("levels", &["level INTEGER", "span INTEGER"], "level", levels),
    (
        "oracle",
        &["z_ab INTEGER", "level INTEGER", "poi_id INTEGER REFERENCES poi ON DELETE CASCADE"],
        "z_ab, level, poi_id",
        pairs,
    ),
];

impl<'a> Export<'a> {
    /// `describe` gives a POI's name and category.
    pub fn new(
        oracle: &'a BlockOracle,
        numbers: &'a NodeNumbers,
        describe: &'a dyn Fn(PoiId) -> (&'a str, Option<&'a str>),
    ) -> Self {
        Self { oracle, numbers, describe }
    }

    /// Writes a CSV file for each table into `folder`, which is made if need be. The files take
    /// their names only once all are complete.
    pub fn to_csv(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let folder = folder.as_ref();
        std::fs::create_dir_all(folder)
            .map_err(|cause| Error::Io { file: folder.into(), cause })?;
        let write = |&(name, columns, _, rows): &(&str, &[&str], &str, Rows)| {
            let mut file = OutputFile::create(folder.join(name).with_extension("csv"))?;
            let header: Vec<_> =
                columns.iter().map(|column| Cell::Text(column.split(' ').next())).collect();
            let written = write_row(&mut file, &header)
                .and_then(|()| rows(self, &mut |row| write_row(&mut file, row)));
            written.map_err(|cause| file.error(cause)).map(|()| file)
        };
        TABLES
            .iter()
            .map(write)
            .collect::<Result<Vec<_>, _>>()?
            .into_iter()
            .try_for_each(OutputFile::commit)
    }

    /// Writes a new SQLite database, whole or not at all.
    #[cfg(feature = "sqlite")]
    pub fn to_sqlite(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let file = OutputFile::create(path)?;
        let draft =
            file.draft().ok_or_else(|| std::io::Error::other("a database must be a plain file"));
        draft.and_then(|draft| self.fill_database(draft)).map_err(|cause| file.error(cause))?;
        file.commit()
    }

    #[cfg(feature = "sqlite")]
    fn fill_database(&self, path: &Path) -> std::io::Result<()> {
        use std::io::Error;

        use rusqlite::types::ValueRef;

        let database = rusqlite::Connection::open(path).map_err(Error::other)?;
        // The file is a draft until it is renamed, so it needs no journal.
        database.execute_batch("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA foreign_keys = OFF; BEGIN").map_err(Error::other)?;
        for (name, columns, key, rows) in TABLES {
            let create = format!(
                "CREATE TABLE {name} ({}, PRIMARY KEY ({key})) WITHOUT ROWID",
                columns.join(", ")
            );
            let insert =
                format!("INSERT INTO {name} VALUES ({})", vec!["?"; columns.len()].join(", "));
            let mut insert = database
                .execute_batch(&create)
                .and_then(|()| database.prepare(&insert))
                .map_err(Error::other)?;
            rows(self, &mut |row| {
                let values = row.iter().map(|&cell| match cell {
                    Cell::Whole(whole) => ValueRef::Integer(whole as i64),
                    Cell::Number(number) => number.map_or(ValueRef::Null, ValueRef::Real),
                    Cell::Text(text) => text.into(),
                });
                insert.execute(rusqlite::params_from_iter(values)).map(drop).map_err(Error::other)
            })?;
        }
        // Without statistics, SQLite scans every block pair for each trip.
        database.execute_batch("ANALYZE; COMMIT").map_err(Error::other)
    }

    fn ids(&self) -> impl Iterator<Item = PoiId> + use<> {
        (0..self.oracle.id_count() as u32).map(PoiId::new)
    }

    fn vertex(&self, node: NodeId) -> Cell<'a> {
        Cell::Whole(self.numbers.number(node).unwrap_or(node.get().into()))
    }
}

fn write_row(file: &mut impl Write, row: &[Cell<'_>]) -> std::io::Result<()> {
    for (at, cell) in row.iter().enumerate() {
        match *cell {
            Cell::Whole(whole) => write!(file, "{}", whole as i64)?,
            Cell::Number(Some(number)) => write!(file, "{number}")?,
            Cell::Text(Some(text)) => file.write_all(csv_cell(text).as_bytes())?,
            Cell::Number(None) | Cell::Text(None) => {}
        }
        file.write_all(if at + 1 < row.len() { b"," } else { b"\n" })?;
    }
    Ok(())
}

fn pois(export: &Export<'_>, visit: &mut Visit<'_>) -> std::io::Result<()> {
    export.ids().filter_map(|id| Some((id, export.oracle.poi(id)?))).try_for_each(|(id, node)| {
        let (name, category) = (export.describe)(id);
        visit(&[
            Cell::Whole(id.get().into()),
            Cell::Text(Some(name)),
            Cell::Text(category),
            export.vertex(node),
        ])
    })
}

fn nodes(export: &Export<'_>, visit: &mut Visit<'_>) -> std::io::Result<()> {
    let positions = export.oracle.labels().roads().positions().unwrap_or_default();
    let mut coded =
        (0..).map(NodeId::new).map_while(|node| Some((node, export.oracle.code_parts(node)?)));
    coded.try_for_each(|(node, [from, to])| {
        let at = positions.get(node.index());
        let [x, y] = [at.map(|at| at.x), at.map(|at| at.y)].map(Cell::Number);
        visit(&[export.vertex(node), x, y, Cell::Whole(from), Cell::Whole(to)])
    })
}

fn levels(_: &Export<'_>, visit: &mut Visit<'_>) -> std::io::Result<()> {
    (0..=BlockPair::DEEPEST).try_for_each(|level| {
        visit(&[Cell::Whole(level.into()), Cell::Whole(BlockPair::span(level))])
    })
}

/// In order of the key, which is how a database takes them fastest.
fn pairs(export: &Export<'_>, visit: &mut Visit<'_>) -> std::io::Result<()> {
    let mut lists: Vec<_> = export.ids().map(|id| export.oracle.block_pairs(id)).collect();
    let mut next_of = |id: usize| {
        lists[id].next().map(|pair| Reverse([pair.first_code(), pair.level().into(), id as u64]))
    };
    let mut heads: BinaryHeap<_> = export.ids().filter_map(|id| next_of(id.index())).collect();
    while let Some(Reverse(row)) = heads.pop() {
        visit(&row.map(Cell::Whole))?;
        heads.extend(next_of(row[2] as usize));
    }
    Ok(())
}

impl std::fmt::Debug for Export<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Export").finish_non_exhaustive()
    }
}
