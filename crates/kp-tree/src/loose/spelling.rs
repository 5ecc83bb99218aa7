//! Words as a loose query compares them.

use unicode_normalization::UnicodeNormalization;

/// Only this many bytes of a word are places for a match to start, which bounds the cost of a blob.
const LONGEST_WORD: usize = 256;

/// A term without its accents, and with katakana for hiragana.
pub(super) fn plain(term: &str) -> String {
    if term.is_ascii() {
        return term.into();
    }
    let mut letters = String::with_capacity(term.len());
    for letter in term.nfd() {
        match letter {
            // Accents, and the points of Hebrew and Arabic. Other scripts' marks are parts of letters.
            '\u{300}'..='\u{36f}' | '\u{591}'..='\u{5c7}' | '\u{64b}'..='\u{65f}' | '\u{670}' => {}
            // Apostrophes and the like that Unicode counts as letters.
            '\u{2b9}'..='\u{2bf}' | '\u{640}' => {}
            'æ' => letters += "ae",
            'œ' => letters += "oe",
            'þ' => letters += "th",
            'đ' | 'ð' => letters.push('d'),
            'ħ' => letters.push('h'),
            'ł' => letters.push('l'),
            'ø' => letters.push('o'),
            'ぁ'..='ゖ' => letters.extend(char::from_u32(u32::from(letter) + 0x60)),
            _ => letters.push(letter),
        }
    }
    letters.nfc().collect()
}

/// Whether its script leaves no space between words, or in Korean's case often none.
fn is_unspaced(letter: char) -> bool {
    matches!(letter,
        '\u{e00}'..='\u{109f}'
        | '\u{1780}'..='\u{17ff}'
        | '\u{3005}'..='\u{9fff}'
        | '\u{ac00}'..='\u{d7af}'
        | '\u{f900}'..='\u{faff}'
        | '\u{20000}'..='\u{3ffff}')
}

/// The bytes of a word at which a match may start.
pub(super) fn starts(word: &str) -> impl Iterator<Item = usize> {
    let mut follows_a_break = true;
    let letters = word.char_indices().take_while(|&(at, _)| at < LONGEST_WORD);
    letters.filter_map(move |(at, letter)| {
        let is_start = follows_a_break || is_unspaced(letter) || letter.is_numeric();
        follows_a_break = is_unspaced(letter);
        is_start.then_some(at)
    })
}
