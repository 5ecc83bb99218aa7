//! Where questions come from: a file, standard input, or `--from` and `--to`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use oracles_index::Index;
use oracles_io::places::{Entry, Options, Queries, Query, Site};
use oracles_io::table::Column;

use crate::BadUsage;
use crate::console::warn;
use crate::settings::Settings;

#[derive(clap::Args)]
pub(crate) struct Pairs {
    /// A CSV file of pairs (from_id,to_id or from_x,from_y,to_x,to_y), or - for standard input
    #[arg(value_name = "PAIRS.csv", conflicts_with_all = ["from", "to"])]
    pub(crate) pairs: Option<PathBuf>,
    /// The start of a single query: a POI's id, x,y, x,y,z, x,y,level or vertex=N
    #[arg(long, value_name = "PLACE", requires = "to", allow_hyphen_values = true)]
    from: Option<String>,
    /// The end of a single query
    #[arg(long, value_name = "PLACE", requires = "from", allow_hyphen_values = true)]
    to: Option<String>,
}

impl Pairs {
    pub(crate) fn require(&self) -> Result<(), BadUsage> {
        if self.pairs.is_none() && self.from.is_none() {
            return Err(BadUsage("give a file of pairs, or --from and --to".into()));
        }
        Ok(())
    }

    pub(crate) fn open(&self, index: &Index, settings: &Settings) -> Result<Rows<2>> {
        match &self.pairs {
            Some(path) => Rows::read(
                path,
                |path, options| Queries::open_pairs(path, options),
                index,
                settings,
            ),
            None => Ok(Rows::typed([&self.from, &self.to], index, settings)),
        }
    }
}

#[derive(clap::Args)]
pub(crate) struct Places {
    /// A CSV file of places (id, x,y, vertex or WKT), points in any vector format, or - for standard input
    #[arg(value_name = "PLACES.csv", conflicts_with = "from")]
    pub(crate) places: Option<PathBuf>,
    /// The place of a single query: a POI's id, x,y, x,y,z, x,y,level or vertex=N
    #[arg(long, value_name = "PLACE", allow_hyphen_values = true)]
    from: Option<String>,
}

impl Places {
    pub(crate) fn require(&self) -> Result<(), BadUsage> {
        if self.places.is_none() && self.from.is_none() {
            return Err(BadUsage("a file of places is required, or --from".into()));
        }
        Ok(())
    }

    pub(crate) fn open(&self, index: &Index, settings: &Settings) -> Result<Rows<1>> {
        match &self.places {
            Some(path) => Rows::places(path, index, settings),
            None => Ok(Rows::typed([&self.from], index, settings)),
        }
    }
}

/// What to do with the rows of a file, beyond answering them.
#[derive(clap::Args)]
pub(crate) struct RowOptions {
    /// Input columns to copy into each output row or feature, with commas between them
    #[arg(long, value_name = "COLUMNS")]
    pub(crate) keep: Vec<String>,
    /// Give a row that cannot be answered an empty answer and a warning, and go on
    #[arg(long)]
    pub(crate) skip_bad_rows: bool,
}

/// Questions about `N` places each.
pub(crate) enum Rows<const N: usize> {
    File(Box<RowFile<N>>),
    Typed(Option<Query<N>>),
}

pub(crate) struct RowFile<const N: usize> {
    queries: Queries<N>,
    last_row: u64,
    has_warned_of_text: bool,
    has_warned_of_gap: bool,
    has_warned_of_empty_line: bool,
}

impl Rows<1> {
    pub(crate) fn places(path: &Path, index: &Index, settings: &Settings) -> Result<Self> {
        Self::read(path, |path, options| Queries::open_places(path, options), index, settings)
    }
}

impl<const N: usize> Rows<N> {
    fn read(
        path: &Path,
        reader: fn(&Path, &Options) -> Result<Queries<N>, oracles_io::Error>,
        index: &Index,
        settings: &Settings,
    ) -> Result<Self> {
        let options = Options::default().prefer_lon_lat(index.coordinates().is_lon_lat);
        let queries = reader(path, &options.epsg(settings.crs).dialect(settings.dialect()))?;
        queries.warnings().iter().for_each(warn);
        Ok(Self::File(Box::new(RowFile {
            queries,
            last_row: 0,
            has_warned_of_text: false,
            has_warned_of_gap: false,
            has_warned_of_empty_line: false,
        })))
    }

    fn typed(places: [&Option<String>; N], index: &Index, settings: &Settings) -> Self {
        let site = |typed: &String| settings.typed_site(typed, index);
        let sites: Vec<Site> = places.into_iter().flatten().map(site).collect();
        Self::Typed(sites.try_into().ok().map(Query::new))
    }

    /// The columns that the values of `--keep` name. A column's name wins, even if it has a comma.
    pub(crate) fn named<'a>(&self, lists: &'a [String]) -> Vec<&'a str> {
        let is_column = |name: &str| match self {
            Self::File(file) => file.queries.header().names().iter().any(|own| own == name),
            Self::Typed(_) => false,
        };
        split_lists(lists, is_column).collect()
    }

    /// Whether there is a file, and it has this column.
    pub(crate) fn has_column(&self, name: &str) -> bool {
        matches!(self, Self::File(file) if file.queries.header().find(name).is_some())
    }

    /// Has each row carry the cells of these columns, and returns their names as the file has them.
    pub(crate) fn keep(&mut self, names: &[&str]) -> Result<Vec<String>> {
        let file = match self {
            Self::File(file) => file,
            Self::Typed(_) if names.is_empty() => return Ok(Vec::new()),
            Self::Typed(_) => return Err(BadUsage("--keep needs a file of rows".into()).into()),
        };
        let mut columns = Vec::new();
        for name in names {
            let column = file.column("--keep", name)?;
            if !columns.contains(&column) {
                columns.push(column);
            }
        }
        let header = file.queries.header();
        let own_names = columns.iter().map(|&column| header.name(column).into()).collect();
        file.queries.keep(columns);
        Ok(own_names)
    }

    /// Has each row count as much as this column says.
    pub(crate) fn weigh_by(&mut self, name: &str) -> Result<()> {
        let Self::File(file) = self else {
            return Err(BadUsage("--weight needs a file of rows".into()).into());
        };
        file.queries.weigh_by(file.column("--weight", name)?);
        Ok(())
    }

    /// The next rows, up to `count`; none at the end.
    pub(crate) fn take(&mut self, count: usize) -> Result<Vec<Entry<N>>> {
        match self {
            Self::Typed(query) => Ok(query.take().map(Entry::from).into_iter().collect()),
            Self::File(file) => file.take(count),
        }
    }

    /// The name of the file, unless the question was typed.
    pub(crate) fn file_name(&self) -> Option<&Path> {
        match self {
            Self::File(file) => Some(file.queries.text().name()),
            Self::Typed(_) => None,
        }
    }
}

impl<const N: usize> RowFile<N> {
    /// The column that an option names.
    fn column(&self, option: &str, name: &str) -> Result<Column> {
        let header = self.queries.header();
        header.find(name).with_context(|| {
            format!(
                "{}: {option} names {name:?}, but that is not exactly one of its columns, {:?}",
                self.queries.text().name().display(),
                header.names()
            )
        })
    }

    fn take(&mut self, count: usize) -> Result<Vec<Entry<N>>> {
        let entries = std::iter::from_fn(|| self.queries.next_entry().transpose());
        let entries = entries.take(count).collect::<Result<Vec<_>, _>>();
        if let Some(warning) = self.queries.text().warning().filter(|_| !self.has_warned_of_text) {
            warn(warning);
            self.has_warned_of_text = true;
        }
        let entries = entries?;
        for entry in &entries {
            self.warn_of_numbering(entry);
        }
        Ok(entries)
    }

    /// `row` may be the only key that joins an answer to its question, so no surprise is silent.
    fn warn_of_numbering(&mut self, entry: &Entry<N>) {
        let file = self.queries.text().name().display();
        let expected = std::mem::replace(&mut self.last_row, entry.row) + 1;
        if entry.row > expected && !self.has_warned_of_gap {
            warn(format_args!(
                "{file}, row {expected}: the row is empty; such rows are counted, and get no answer"
            ));
            self.has_warned_of_gap = true;
        }
        if entry.follows_empty_line && !self.has_warned_of_empty_line {
            warn(format_args!(
                "{file}, row {}: an empty line is before it; such lines are not counted as rows",
                entry.row
            ));
            self.has_warned_of_empty_line = true;
        }
    }
}

/// The names in lists that have commas between them. A list that `is_name` is not split.
pub(crate) fn split_lists(
    lists: &[String],
    is_name: impl Fn(&str) -> bool,
) -> impl Iterator<Item = &str> {
    lists.iter().flat_map(move |list| match is_name(list) {
        true => vec![list.as_str()],
        false => list.split(',').map(str::trim).collect(),
    })
}
