//! Where questions come from: a file, standard input, or `--from` and `--to`.

use std::path::{Path, PathBuf};

use oracles_io::places::{Options, Queries, Query, Site};
use oracles_io::text::Text;

use crate::kinds::Index;
use crate::settings::Settings;
use crate::{BadUsage, console};

#[derive(clap::Args)]
pub(crate) struct Pairs {
    /// A CSV file of pairs (from_id,to_id or from_x,from_y,to_x,to_y), or - for standard input
    #[arg(value_name = "PAIRS.csv", conflicts_with_all = ["from", "to"])]
    pub(crate) pairs: Option<PathBuf>,
    /// The start of a single query: a POI's id, x,y[,level] or vertex=N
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

    pub(crate) fn open(&self, index: &dyn Index, settings: &Settings) -> anyhow::Result<Rows<2>> {
        match &self.pairs {
            Some(path) => Rows::read(path, Queries::pairs, index, settings),
            None => Ok(Rows::typed([&self.from, &self.to], index)),
        }
    }
}

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
pub(crate) struct Places {
    /// A CSV file of places (id, x,y or vertex), or - for standard input
    #[arg(value_name = "PLACES.csv")]
    pub(crate) places: Option<PathBuf>,
    /// The place of a single query: a POI's id, x,y[,level] or vertex=N
    #[arg(long, value_name = "PLACE", allow_hyphen_values = true)]
    from: Option<String>,
}

impl Places {
    pub(crate) fn open(&self, index: &dyn Index, settings: &Settings) -> anyhow::Result<Rows<1>> {
        match &self.places {
            Some(path) => Rows::read(path, Queries::places, index, settings),
            None => Ok(Rows::typed([&self.from], index)),
        }
    }
}

/// Questions about `N` places each.
pub(crate) enum Rows<const N: usize> {
    File { queries: Box<Queries<N>>, warned: bool },
    Typed(Option<Query<N>>),
}

impl<const N: usize> Rows<N> {
    fn read(
        path: &Path,
        reader: fn(Text, &Options) -> Result<Queries<N>, oracles_io::Error>,
        index: &dyn Index,
        settings: &Settings,
    ) -> anyhow::Result<Self> {
        let options = Options::default().prefer_lon_lat(index.coordinates().is_lon_lat);
        let queries = Box::new(reader(settings.open_text(path)?, &options)?);
        Ok(Self::File { queries, warned: false })
    }

    fn typed(places: [&Option<String>; N], index: &dyn Index) -> Self {
        let sites: Vec<Site> =
            places.into_iter().flatten().map(|typed| typed_site(typed, index)).collect();
        Self::Typed(sites.try_into().ok().map(Query::new))
    }

    /// The next rows, up to `count`; none at the end.
    pub(crate) fn take(&mut self, count: usize) -> anyhow::Result<Vec<Query<N>>> {
        match self {
            Self::Typed(query) => Ok(query.take().into_iter().collect()),
            Self::File { queries, warned } => {
                let rows = queries.by_ref().take(count).collect::<Result<_, _>>();
                if let Some(warning) = queries.text().warning().filter(|_| !*warned) {
                    console::warn(warning);
                    *warned = true;
                }
                Ok(rows?)
            }
        }
    }

    /// Says which row `error` is about.
    pub(crate) fn blame(&self, row: u64, error: anyhow::Error) -> anyhow::Error {
        match self {
            Self::File { queries, .. } => {
                error.context(format!("{}, row {row}", queries.text().name().display()))
            }
            Self::Typed(_) => error,
        }
    }
}

/// The place that someone typed. An id wins, even if it looks like coordinates.
pub(crate) fn typed_site(typed: &str, index: &dyn Index) -> Site {
    match index.catalogue().get(typed) {
        Some(_) => Site::Id(typed.into()),
        None => Site::parse(typed),
    }
}
