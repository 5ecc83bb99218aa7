//! What users call the POIs, which the libraries know only by number.

use std::sync::OnceLock;

use anyhow::{Result, anyhow};
use graph::PoiId;
use oracles_io::places::Poi;
use oracles_io::results::unguarded;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use super::Wanted;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Catalogue {
    /// By [`PoiId`].
    entries: Vec<Entry>,
    #[serde(skip)]
    by_name: OnceLock<FxHashMap<String, PoiId>>,
    #[serde(skip)]
    by_word: OnceLock<FxHashMap<String, Vec<PoiId>>>,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    name: String,
    category: Option<String>,
    keywords: Option<String>,
}

impl Catalogue {
    pub(super) fn new(pois: impl IntoIterator<Item = Poi>) -> Self {
        let entry =
            |poi: Poi| Entry { name: poi.id, category: poi.category, keywords: poi.keywords };
        Self { entries: pois.into_iter().map(entry).collect(), ..Self::default() }
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn name(&self, id: PoiId) -> &str {
        self.entries.get(id.index()).map_or("", |entry| &entry.name)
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
            let hint = match self.entries.iter().find(|entry| same(&entry.name, name)) {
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
        self.entries.iter().any(|entry| entry.is_in(category))
    }

    /// The POIs that have the wanted words and category, in order; `None` if any POI will do.
    pub(super) fn matching(&self, wanted: &Wanted<'_>) -> Option<Vec<PoiId>> {
        let lists: Vec<_> = words(wanted.keywords).map(|word| self.with_word(&word)).collect();
        let mut found = match lists.iter().min_by_key(|list| list.len()) {
            Some(shortest) => shortest.to_vec(),
            None => wanted.category.map(|_| self.iter().map(|(id, _)| id).collect())?,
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
            for (id, entry) in self.iter() {
                words(entry.keywords.as_deref())
                    .for_each(|word| by_word.entry(word).or_default().push(id));
            }
            by_word.values_mut().for_each(Vec::dedup);
            by_word
        });
        by_word.get(word).map_or(&[], Vec::as_slice)
    }

    fn iter(&self) -> impl Iterator<Item = (PoiId, &Entry)> {
        (0..).map(PoiId::new).zip(&self.entries)
    }
}

impl Entry {
    fn is_in(&self, category: &str) -> bool {
        self.category.as_deref().is_some_and(|own| same(own, category))
    }
}

fn same(a: &str, b: &str) -> bool {
    a.nfc().flat_map(char::to_lowercase).eq(b.nfc().flat_map(char::to_lowercase))
}

fn words(text: Option<&str>) -> impl Iterator<Item = String> {
    let parts =
        text.unwrap_or_default().split(|c: char| c.is_whitespace() || c.is_ascii_punctuation());
    parts.filter(|word| !word.is_empty()).map(|word| word.to_lowercase().nfc().collect())
}
