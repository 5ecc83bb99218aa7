//! What users call the POIs, which the oracles know only by number.

use std::borrow::Cow;
use std::sync::OnceLock;

use graph::{Neighbour, PoiId};
use kp_tree::{Concordance, Terms};
use oracles_io::places::{Poi, PoiFile};
use oracles_io::results::unguarded;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use crate::error::{Error, Result};
use crate::requests::Nearest;

/// The ids, categories and keywords of an index's POIs.
///
/// A POI's number, its [`PoiId`], is its position among all that the index has ever had, so it
/// does not change when another is removed.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Catalogue {
    entries: Vec<Entry>,
    #[serde(skip)]
    lookups: Lookups,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Entry {
    id: String,
    category: Option<String>,
    keywords: Option<String>,
    is_removed: bool,
}

/// Each is built by the first query that needs it. The lists are in order of number.
#[derive(Clone, Debug, Default)]
struct Lookups {
    by_id: OnceLock<FxHashMap<String, PoiId>>,
    by_word: OnceLock<FxHashMap<String, Vec<PoiId>>>,
    /// Of every entry, removed ones too.
    loosely: OnceLock<Concordance>,
    by_category: OnceLock<FxHashMap<String, Vec<PoiId>>>,
}

impl Catalogue {
    /// The number of POIs, without those that were removed. It takes time in proportion.
    pub fn len(&self) -> usize {
        self.iter().count()
    }

    /// Whether there are no POIs.
    pub fn is_empty(&self) -> bool {
        self.iter().next().is_none()
    }

    /// Each POI's number and id, in order of number.
    pub fn iter(&self) -> impl Iterator<Item = (PoiId, &str)> {
        self.kept().map(|(poi, entry)| (poi, entry.id.as_str()))
    }

    /// The POI with this id, which may also be spelled as CSV output spells it, or with its accents
    /// composed differently. A whole number may be written as pandas or R would: `11.0`, `1e+05`.
    pub fn get(&self, id: &str) -> Option<PoiId> {
        self.get_spelled(id).or_else(|| {
            let whole = as_whole_number(id)?;
            self.get_spelled(&whole.to_string()).or_else(|| self.get_spelled(&format!("{whole}.0")))
        })
    }

    fn get_spelled(&self, id: &str) -> Option<PoiId> {
        let by_id = self.lookups.by_id.get_or_init(|| {
            let composed = self
                .iter()
                .filter(|(_, id)| !id.is_ascii())
                .map(|(poi, id)| (id.nfc().collect(), poi));
            // These come last, so that an exact spelling wins.
            let exact = self.iter().map(|(poi, id)| (id.to_owned(), poi));
            composed.chain(exact).collect()
        });
        let get = |id: &str| by_id.get(id).or_else(|| by_id.get(&String::from_iter(id.nfc())));
        get(id).or_else(|| get(unguarded(id)?)).copied()
    }

    /// A POI's id.
    pub fn id(&self, poi: PoiId) -> Option<&str> {
        Some(&self.entry(poi)?.id)
    }

    /// A POI's category, as it was written.
    pub fn category(&self, poi: PoiId) -> Option<&str> {
        self.entry(poi)?.category.as_deref()
    }

    /// A POI's keywords, as they were written.
    pub fn keywords(&self, poi: PoiId) -> Option<&str> {
        self.entry(poi)?.keywords.as_deref()
    }

    /// The POIs of a category, in any letter case, in order of number. A category covers those that
    /// go on from it after a dot, as `restroom` does `restroom.female`.
    pub fn in_category(&self, name: &str) -> &[PoiId] {
        let by_category = self.lookups.by_category.get_or_init(|| {
            self.group_by(|poi| self.category(poi).map(with_broader).unwrap_or_default())
        });
        by_category.get(&folded(name)).map_or(&[], Vec::as_slice)
    }

    /// The POIs that have a word, which is as [`Terms`] spells it.
    fn with_word(&self, word: &str) -> &[PoiId] {
        let by_word = self.lookups.by_word.get_or_init(|| {
            self.group_by(|poi| self.terms(poi).iter().map(String::from).collect())
        });
        by_word.get(word).map_or(&[], Vec::as_slice)
    }

    fn group_by(&self, keys: impl Fn(PoiId) -> Vec<String>) -> FxHashMap<String, Vec<PoiId>> {
        let mut groups = FxHashMap::<_, Vec<_>>::default();
        for (poi, _) in self.iter() {
            for key in keys(poi) {
                groups.entry(key).or_default().push(poi);
            }
        }
        groups.values_mut().for_each(Vec::dedup);
        groups
    }

    fn entry(&self, poi: PoiId) -> Option<&Entry> {
        self.entries.get(poi.index()).filter(|entry| !entry.is_removed)
    }

    fn kept(&self) -> impl Iterator<Item = (PoiId, &Entry)> {
        (0..).map(PoiId::new).zip(&self.entries).filter(|(_, entry)| !entry.is_removed)
    }

    /// Gives the POIs of `file` the next numbers.
    pub(crate) fn add(&mut self, file: &PoiFile) -> Result<()> {
        let mut new_ids = rustc_hash::FxHashSet::default();
        for poi in &file.pois {
            if self.get_spelled(&poi.id).is_some() || !new_ids.insert(&poi.id) {
                let fault = Error::DuplicatePoi { id: poi.id.clone() };
                return Err(fault.about(format_args!("{}{}", file.name.display(), poi.source)));
            }
        }
        self.entries.extend(file.pois.iter().map(Entry::new));
        self.lookups = Lookups::default();
        Ok(())
    }

    pub(crate) fn remove(&mut self, poi: PoiId) {
        self.entries[poi.index()].is_removed = true;
        self.lookups = Lookups::default();
    }

    pub(crate) fn terms(&self, poi: PoiId) -> Terms {
        self.keywords(poi).unwrap_or_default().into()
    }

    /// As [`get`](Self::get), with an error that suggests what was meant.
    pub(crate) fn find(&self, id: &str) -> Result<PoiId> {
        self.get(id).ok_or_else(|| {
            let wanted = folded(id);
            let is_alike = |own: &str| match own.is_ascii() {
                true => own.eq_ignore_ascii_case(&wanted),
                false => folded(own) == wanted,
            };
            let hint = match self.iter().find(|(_, own)| is_alike(own)) {
                Some((_, alike)) => format!("; there is one called {alike:?}"),
                None if self.entries.is_empty() => {
                    "; the index has no POIs: build it with `pois()`".into()
                }
                None => String::new(),
            };
            Error::UnknownPoi { id: id.into(), hint }
        })
    }

    /// As [`in_category`](Self::in_category), and an error if there are none.
    pub(crate) fn find_category(&self, name: &str) -> Result<&[PoiId]> {
        let pois = Some(self.in_category(name)).filter(|pois| !pois.is_empty());
        pois.ok_or_else(|| Error::UnknownCategory { name: name.into() })
    }

    /// The wanted POIs, for an oracle that knows nothing of words: `find` gives some number of the
    /// nearest.
    pub(crate) fn nearest(
        &self,
        wanted: &Nearest<'_>,
        mut find: impl FnMut(usize) -> Result<Vec<Neighbour>>,
    ) -> Result<Vec<Neighbour>> {
        let Some(matching) = self.matching(wanted) else {
            return find(wanted.count.min(self.entries.len()));
        };
        // Asks for ever more neighbours, until enough of them match or there are no more.
        let count = wanted.count.min(matching.len());
        let mut asked = count;
        loop {
            let mut found = find(asked)?;
            let is_exhausted = found.len() < asked;
            found.retain(|neighbour| matching.binary_search(&neighbour.id).is_ok());
            if found.len() >= count || is_exhausted {
                found.truncate(count);
                return Ok(found);
            }
            asked = asked.saturating_mul(4);
        }
    }

    /// The POIs that have the wanted words and category, in order; `None` if any POI will do.
    fn matching(&self, wanted: &Nearest<'_>) -> Option<Cow<'_, [PoiId]>> {
        let words = wanted.terms();
        let mut lists: Vec<Cow<'_, [PoiId]>> = match wanted.is_loose {
            _ if words.is_wordless() => vec![Cow::default()],
            true => vec![self.loosely_matching(&words).into()],
            false => words.iter().map(|word| self.with_word(word).into()).collect(),
        };
        lists.extend(wanted.category.map(|name| self.in_category(name).into()));
        lists.sort_by_key(|list| std::cmp::Reverse(list.len()));
        let shortest = lists.pop()?;
        if lists.is_empty() {
            return Some(shortest);
        }
        let is_in_all = |poi: &PoiId| lists.iter().all(|list| list.binary_search(poi).is_ok());
        Some(shortest.iter().copied().filter(is_in_all).collect())
    }

    fn loosely_matching(&self, words: &Terms) -> Vec<PoiId> {
        let all = || (0..self.entries.len() as u32).map(|poi| self.terms(PoiId::new(poi)));
        let numbers = self.lookups.loosely.get_or_init(|| Concordance::new(all())).matches(words);
        numbers.iter().copied().map(PoiId::new).filter(|&poi| self.entry(poi).is_some()).collect()
    }

    /// About how much memory it holds, once its look-ups are built.
    pub(crate) fn size_in_bytes(&self) -> u64 {
        let text = |entry: &Entry| entry.id.len() + entry.keywords.as_ref().map_or(0, String::len);
        self.entries.iter().map(|entry| 200 + 2 * text(entry) as u64).sum()
    }
}

impl Entry {
    fn new(poi: &Poi) -> Self {
        Self {
            id: poi.id.clone(),
            category: poi.category.clone(),
            keywords: poi.keywords.clone(),
            is_removed: false,
        }
    }
}

/// The value of `11`, `11.0` or `1e+05`. Leading zeros make an id a code, and no number.
fn as_whole_number(id: &str) -> Option<i64> {
    let number: f64 = id.parse().ok()?;
    let whole = number as i64;
    let is_exact = whole as f64 == number && whole.unsigned_abs() < 1 << 53;
    let decimals = id.strip_prefix(&whole.to_string());
    let is_plain = decimals.is_some_and(|rest| rest.is_empty() || rest.starts_with(".0"));
    (is_exact && (is_plain || id.contains("e+"))).then_some(whole)
}

/// A category and those that cover it, [`folded`].
pub(crate) fn with_broader(category: &str) -> Vec<String> {
    let name = folded(category);
    let ends = name.match_indices('.').map(|(at, _)| at).filter(|&at| at > 0).chain([name.len()]);
    ends.map(|end| name[..end].to_owned()).collect()
}

/// A name as it is compared: in lower case, with its accents composed and one form of sigma.
pub(crate) fn folded(name: &str) -> String {
    name.to_lowercase().nfc().map(|letter| if letter == 'ς' { 'σ' } else { letter }).collect()
}
