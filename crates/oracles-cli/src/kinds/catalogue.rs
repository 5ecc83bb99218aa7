//! What users call the POIs, which the libraries know only by number.

use std::sync::OnceLock;

use anyhow::{Result, anyhow, ensure};
use graph::{Neighbour, PoiId};
use kp_tree::Terms;
use oracles_io::places::{Poi, PoiFile};
use oracles_io::results::unguarded;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use super::Wanted;

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Catalogue {
    /// By [`PoiId`].
    entries: Vec<Entry>,
    #[serde(skip)]
    by_name: OnceLock<FxHashMap<String, PoiId>>,
    #[serde(skip)]
    by_word: OnceLock<FxHashMap<String, Vec<PoiId>>>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Entry {
    name: String,
    category: Option<String>,
    keywords: Option<String>,
    /// It stays in the list, so that later POIs keep their ids.
    is_removed: bool,
}

impl Catalogue {
    pub(super) fn new(pois: impl IntoIterator<Item = Poi>) -> Self {
        Self { entries: pois.into_iter().map(Entry::new).collect(), ..Self::default() }
    }

    /// Gives the POIs of `file` the next ids.
    pub(super) fn add(&mut self, file: PoiFile) -> Result<()> {
        for poi in &file.pois {
            let (name, source) = (file.name.display(), &poi.source);
            ensure!(
                self.get(&poi.id).is_none(),
                "{name}{source}: the index has a POI {:?} already",
                poi.id
            );
        }
        self.entries_mut().extend(file.pois.into_iter().map(Entry::new));
        Ok(())
    }

    pub(super) fn remove(&mut self, id: PoiId) {
        self.entries_mut()[id.index()].is_removed = true;
    }

    fn entries_mut(&mut self) -> &mut Vec<Entry> {
        (self.by_name, self.by_word) = Default::default();
        &mut self.entries
    }

    pub(crate) fn len(&self) -> usize {
        self.iter().count()
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = PoiId> {
        self.iter().map(|(id, _)| id)
    }

    pub(crate) fn name(&self, id: PoiId) -> &str {
        self.entries.get(id.index()).map_or("", |entry| &entry.name)
    }

    /// A category as it is compared: in lower case, with its accents composed.
    pub(super) fn folded(text: &str) -> String {
        text.to_lowercase().nfc().collect()
    }

    pub(super) fn terms(&self, id: PoiId) -> Terms {
        self.entries
            .get(id.index())
            .and_then(|entry| entry.keywords.as_deref())
            .unwrap_or_default()
            .into()
    }

    pub(super) fn category(&self, id: PoiId) -> Option<&str> {
        self.entries.get(id.index())?.category.as_deref()
    }

    /// The POI of this name, which may be spelled as our CSV output spells it, or with its accents
    /// composed differently.
    pub(crate) fn get(&self, name: &str) -> Option<PoiId> {
        let by_name = self.by_name.get_or_init(|| {
            let composed = self.iter().map(|(id, entry)| (entry.name.nfc().collect(), id));
            composed.chain(self.iter().map(|(id, entry)| (entry.name.clone(), id))).collect()
        });
        let get =
            |name: &str| by_name.get(name).or_else(|| by_name.get(&String::from_iter(name.nfc())));
        get(name).or_else(|| get(unguarded(name)?)).copied()
    }

    /// As [`get`](Self::get), with an error that suggests what was meant.
    pub(super) fn find(&self, name: &str) -> Result<PoiId> {
        self.get(name).ok_or_else(|| {
            let hint =
                match self.iter().map(|(_, entry)| entry).find(|entry| same(&entry.name, name)) {
                    Some(alike) => format!("; there is one called {:?}", alike.name),
                    None if self.entries.is_empty() => {
                        "; the index has no POIs: build it with --pois".into()
                    }
                    None => String::new(),
                };
            anyhow!("no POI has the id {name:?}{hint}")
        })
    }

    pub(crate) fn has_category(&self, category: &str) -> bool {
        self.iter().any(|(_, entry)| entry.is_in(category))
    }

    /// The wanted POIs among those that `find` gives, when asked for some number of the nearest.
    pub(super) fn nearest(
        &self,
        wanted: &Wanted<'_>,
        mut find: impl FnMut(usize) -> Result<Vec<Neighbour>>,
    ) -> Result<Vec<Neighbour>> {
        let Some(matching) = self.matching(wanted) else {
            return find(wanted.count);
        };
        // Asks for ever more neighbours, until enough of them match or there are no more.
        let count = wanted.count.min(matching.len());
        let mut asked = count;
        loop {
            let mut found = find(asked)?;
            let exhausted = found.len() < asked;
            found.retain(|neighbour| matching.binary_search(&neighbour.id).is_ok());
            if found.len() >= count || exhausted {
                found.truncate(count);
                return Ok(found);
            }
            asked = asked.saturating_mul(4);
        }
    }

    /// The POIs that have the wanted words and category, in order; `None` if any POI will do.
    pub(crate) fn matching(&self, wanted: &Wanted<'_>) -> Option<Vec<PoiId>> {
        let words = Terms::from(wanted.keywords.unwrap_or_default());
        let lists: Vec<_> = words.iter().map(|word| self.with_word(word)).collect();
        let mut found = match lists.iter().min_by_key(|list| list.len()) {
            Some(shortest) => shortest.to_vec(),
            None => wanted.category.map(|_| self.ids().collect())?,
        };
        found.retain(|id| {
            lists.iter().all(|list| list.binary_search(id).is_ok())
                && wanted.category.is_none_or(|category| self.entries[id.index()].is_in(category))
        });
        Some(found)
    }

    fn with_word(&self, word: &str) -> &[PoiId] {
        let by_word = self.by_word.get_or_init(|| {
            let mut by_word = FxHashMap::<_, Vec<_>>::default();
            for id in self.ids() {
                self.terms(id)
                    .iter()
                    .for_each(|word| by_word.entry(word.into()).or_default().push(id));
            }
            by_word.values_mut().for_each(Vec::dedup);
            by_word
        });
        by_word.get(word).map_or(&[], Vec::as_slice)
    }

    fn iter(&self) -> impl Iterator<Item = (PoiId, &Entry)> {
        (0..).map(PoiId::new).zip(&self.entries).filter(|(_, entry)| !entry.is_removed)
    }
}

impl Entry {
    fn new(poi: Poi) -> Self {
        Self { name: poi.id, category: poi.category, keywords: poi.keywords, is_removed: false }
    }

    fn is_in(&self, category: &str) -> bool {
        self.category.as_deref().is_some_and(|own| same(own, category))
    }
}

fn same(a: &str, b: &str) -> bool {
    a.nfc().flat_map(char::to_lowercase).eq(b.nfc().flat_map(char::to_lowercase))
}
