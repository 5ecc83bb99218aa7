#[cfg(feature = "serde")]
use graph::format::since_format_2;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Starts a term that is a tag.
pub(crate) const TAG: char = '\0';
/// Starts a term that keeps words together, as punctuation joined them in an object's text.
const COMPOUND: char = '\x01';

/// The keywords of an object or a query. Their order and repeats do not matter.
///
/// Text becomes terms in one way, for objects and queries alike:
///
/// 1. It is normalised to Unicode NFKC, so `é` is the same however it was typed, and `ﬁ` is `fi`.
/// 2. Its case is folded, so `STRASSE` is `straße`.
/// 3. It is split at everything but letters, digits and their accents.
///
/// Accents are kept, and nothing is stemmed. A script without spaces is not cut into words. For
/// what people type there is [`Terms::loose`], and for any other rule [`Terms::exact`].
///
/// ```
/// let terms = kp_tree::Terms::from("Joe's ALL-SEASONS Salt (2kg)");
/// assert!(terms.iter().eq(["joe", "s", "all", "seasons", "salt", "2kg"]));
/// ```
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Terms {
    text: String,
    ends: Vec<usize>,
    /// The terms that only punctuation parts from the one before, in order.
    #[cfg_attr(feature = "serde", serde(default, deserialize_with = "since_format_2"))]
    joined: Vec<usize>,
    /// This many of the first terms match loosely.
    #[cfg_attr(feature = "serde", serde(default, deserialize_with = "since_format_2"))]
    loose: usize,
    /// Whether they came from text that had something in it, but no word.
    #[cfg_attr(feature = "serde", serde(default, deserialize_with = "since_format_2"))]
    is_wordless: bool,
}

impl PartialEq for Terms {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text && self.ends == other.ends && self.loose == other.loose
    }
}

impl Eq for Terms {}

impl Terms {
    /// A query as people type it. Each of its words must be the start of a word of the object, where:
    ///
    /// - Accents are ignored: `cafe` finds `Café`. So is the difference between the two kana.
    /// - Punctuation inside a word is ignored: `mcdonalds` finds `McDonald's`, and `wi-fi` finds `WiFi`.
    ///   It also finds `Wi Fi`, if the parts before its last are whole words. Commas and semicolons
    ///   part words as spaces do.
    /// - A word also starts at every digit, so `1190` finds `N1190`.
    /// - It also starts at and after every character of Chinese, Japanese, Korean, Thai, Lao, Khmer,
    ///   Burmese and Tibetan, so `咖啡` finds `星巴克咖啡`.
    pub fn loose(text: &str) -> Self {
        let terms = Self::from(text);
        Self { loose: terms.ends.len(), ..terms }
    }

    /// Adds a term that only the same tag matches, and no loose query. It suits a category.
    #[must_use]
    pub fn with_tag(mut self, tag: &str) -> Self {
        self.text.push(TAG);
        self.with(tag)
    }

    /// Whether they came from text with no word in it, such as `???`. That matches nothing, where blank
    /// text matches everything.
    pub fn is_wordless(&self) -> bool {
        self.is_wordless
    }

    pub(crate) fn is_loose(&self) -> bool {
        self.loose > 0
    }

    /// The terms that are not loose.
    pub(crate) fn strict(&self) -> impl Iterator<Item = &str> {
        self.iter().skip(self.loose)
    }

    /// The first `count` terms, in the runs that punctuation joins.
    fn runs(&self, count: usize) -> Vec<Vec<&str>> {
        let mut runs = Vec::<Vec<&str>>::new();
        for (at, term) in self.iter().take(count).enumerate() {
            match runs.last_mut().filter(|_| self.joined.binary_search(&at).is_ok()) {
                Some(run) => run.push(term),
                None => runs.push(vec![term]),
            }
        }
        runs
    }

    pub(crate) fn loose_runs(&self) -> Vec<Vec<&str>> {
        self.runs(self.loose)
    }

    /// The further terms that an object needs, for a loose query to find its joined words as one.
    pub(crate) fn compounds(&self) -> Vec<String> {
        let runs = self.runs(self.joined.last().map_or(0, |last| last + 1));
        let runs = runs.into_iter().filter(|run| run.len() > 1);
        runs.map(|run| format!("{COMPOUND}{}", run.join("-"))).collect()
    }

    /// Terms that are taken just as they are.
    pub fn exact(terms: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        terms.into_iter().fold(Self::default(), |all, term| all.with(term.as_ref()))
    }

    /// Adds a term just as it is.
    #[must_use]
    pub fn with(mut self, term: &str) -> Self {
        self.text.push_str(term);
        self.ends.push(self.text.len());
        self
    }

    /// The terms, in the order given.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts.zip(&self.ends).filter_map(|(start, &end)| self.text.get(start..end))
    }

    fn split(characters: impl Iterator<Item = char>, capacity: usize) -> Self {
        let mut terms = Self {
            text: String::with_capacity(capacity),
            ends: Vec::with_capacity(8),
            ..Self::default()
        };
        let mut start = 0;
        let mut is_parted = true;
        let mut is_blank = true;
        for character in characters.chain([' ']) {
            let is_in_word = terms.text.len() > start;
            if character.is_alphanumeric()
                || (is_in_word && !character.is_ascii() && is_combining_mark(character))
            {
                if !is_in_word && !is_parted {
                    terms.joined.push(terms.ends.len());
                }
                terms.text.push(character);
                is_parted = false;
                continue;
            }
            is_blank &= character.is_whitespace();
            is_parted |= character.is_whitespace() || matches!(character, ',' | ';' | '、');
            if is_in_word {
                start = terms.text.len();
                terms.ends.push(start);
            }
        }
        terms.is_wordless = terms.ends.is_empty() && !is_blank;
        terms
    }
}

impl From<&str> for Terms {
    fn from(text: &str) -> Self {
        if text.is_ascii() {
            return Self::split(
                text.bytes().map(|byte| byte.to_ascii_lowercase().into()),
                text.len(),
            );
        }
        // By way of capitals, so that letters with two small forms, or none in one letter, agree.
        let folded = text.nfkc().flat_map(char::to_lowercase).flat_map(char::to_uppercase);
        Self::split(folded.flat_map(char::to_lowercase).nfkc(), text.len())
    }
}

impl From<&String> for Terms {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl From<String> for Terms {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}
