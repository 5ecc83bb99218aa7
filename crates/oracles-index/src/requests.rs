//! What a query wants, beyond its places.

#[cfg(feature = "roads")]
use inpath_oracle::Detour;
use kp_tree::Terms;

/// Which POIs [`Index::nearest`](crate::Index::nearest) is after. A number converts into that many.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Nearest<'a> {
    pub(crate) count: usize,
    pub(crate) radius: f64,
    pub(crate) keywords: Option<&'a str>,
    pub(crate) category: Option<&'a str>,
    pub(crate) is_loose: bool,
}

impl<'a> Nearest<'a> {
    /// Every POI that can be reached.
    pub fn all() -> Self {
        Self::count(usize::MAX)
    }

    /// At most this many POIs.
    pub fn count(count: usize) -> Self {
        Self { count, radius: f64::INFINITY, keywords: None, category: None, is_loose: false }
    }

    /// Only those at most this far away.
    pub fn within(self, radius: f64) -> Self {
        Self { radius, ..self }
    }

    /// Only those that have all of these words, in any letter case.
    pub fn keywords(self, words: impl Into<Option<&'a str>>) -> Self {
        Self { keywords: words.into(), ..self }
    }

    /// Only those of this category, in any letter case. `restroom` covers `restroom.female`.
    pub fn category(self, name: impl Into<Option<&'a str>>) -> Self {
        Self { category: name.into(), ..self }
    }

    /// Takes the keywords as people type them: see [`Terms::loose`].
    pub fn loose(self, is_loose: bool) -> Self {
        Self { is_loose, ..self }
    }

    pub(crate) fn terms(&self) -> Terms {
        terms_of(self.keywords.unwrap_or_default(), self.is_loose)
    }
}

pub(crate) fn terms_of(words: &str, is_loose: bool) -> Terms {
    if is_loose { Terms::loose(words) } else { words.into() }
}

impl From<usize> for Nearest<'_> {
    fn from(count: usize) -> Self {
        Self::count(count)
    }
}

/// Which POIs `Index::in_path` is after. A `Detour` converts into all that are within it.
///
/// The default has no detour, which suits only the kind `in-path-blocks`: it has its own.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[must_use]
pub struct InPath<'a> {
    #[cfg(feature = "roads")]
    pub(crate) detour: Option<Detour>,
    pub(crate) category: Option<&'a str>,
    pub(crate) best: Option<usize>,
    pub(crate) is_along: bool,
}

impl<'a> InPath<'a> {
    /// How much longer a stop may make the trip.
    #[cfg(feature = "roads")]
    pub fn detour(self, detour: impl Into<Option<Detour>>) -> Self {
        Self { detour: detour.into(), ..self }
    }

    /// Only POIs of this category, in any letter case.
    pub fn category(self, name: impl Into<Option<&'a str>>) -> Self {
        Self { category: name.into(), ..self }
    }

    /// Only this many POIs, with the least extra lengths and in that order.
    pub fn best(self, count: impl Into<Option<usize>>) -> Self {
        Self { best: count.into(), ..self }
    }

    /// Measures from the start to each POI that is found, and lists them in that order.
    pub fn along(self, is_along: bool) -> Self {
        Self { is_along, ..self }
    }
}

#[cfg(feature = "roads")]
impl From<Detour> for InPath<'_> {
    fn from(detour: Detour) -> Self {
        Self::default().detour(detour)
    }
}

/// The categories and items for which [`Index::trip`](crate::Index::trip) visits one POI each.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Errands {
    pub(crate) categories: Vec<String>,
    pub(crate) items: Vec<String>,
    pub(crate) is_loose: bool,
    pub(crate) is_in_order: bool,
}

impl Errands {
    /// These categories, in whichever order is shortest.
    pub fn new(categories: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { categories: categories.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// Adds items, after any categories. Each is the words that a POI must have, such as `oat milk`.
    pub fn items(mut self, items: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.items.extend(items.into_iter().map(Into::into));
        self
    }

    /// Takes the items as people type them: see [`Terms::loose`].
    pub fn loose(self, is_loose: bool) -> Self {
        Self { is_loose, ..self }
    }

    /// Whether to keep to the order given.
    pub fn in_order(self, is_in_order: bool) -> Self {
        Self { is_in_order, ..self }
    }
}
