use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// The keywords of an object or a query. Their order and repeats do not matter.
///
/// Text becomes terms in one way, for objects and queries alike:
///
/// 1. It is normalised to Unicode NFKC, so `é` is the same however it was typed, and `ﬁ` is `fi`.
/// 2. Its case is folded, so `STRASSE` is `straße`.
/// 3. It is split at everything but letters, digits and their accents.
///
/// Accents are kept, and nothing is stemmed. A script without spaces is not cut into words: for that,
/// or for any other rule, bring your own with [`Terms::exact`].
///
/// ```
/// let terms = kp_tree::Terms::from("Joe's ALL-SEASONS Salt (2kg)");
/// assert!(terms.iter().eq(["joe", "s", "all", "seasons", "salt", "2kg"]));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Terms {
    text: String,
    ends: Vec<usize>,
}

impl Terms {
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
        let mut terms = Self { text: String::with_capacity(capacity), ends: Vec::with_capacity(8) };
        let mut start = 0;
        for character in characters.chain([' ']) {
            let is_in_word = terms.text.len() > start;
            if character.is_alphanumeric()
                || (is_in_word && !character.is_ascii() && is_combining_mark(character))
            {
                terms.text.push(character);
            } else if is_in_word {
                start = terms.text.len();
                terms.ends.push(start);
            }
        }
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
