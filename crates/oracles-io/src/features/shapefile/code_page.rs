//! The encoding of the text in a `.dbf`.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::text::{self, Dialect};

// The upper halves of the code pages of DOS that `encoding_rs` lacks.
const CP437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
    └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";
const CP850: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
    └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}";
const CP852: &str = "ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐\
    └┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\u{ad}˝˛ˇ˘§÷¸°¨˙űŘř■\u{a0}";

/// How much text that is not ASCII a guess is made from.
const SAMPLE: usize = 1 << 18;

#[derive(Clone, Copy)]
pub(super) enum CodePage {
    Standard(&'static Encoding),
    Dos(&'static str),
}

impl CodePage {
    /// The code page of `texts`, and a warning if it is a guess. Text that is valid UTF-8 hardly ever
    /// is anything else, so that comes before the caller's word, the `.cpg` and the language byte.
    pub(super) fn choose(
        texts: &mut dyn Iterator<Item = &[u8]>,
        label: Option<&str>,
        language: u8,
        dialect: Dialect,
    ) -> (Self, Option<String>) {
        let labelled = label.and_then(Self::labelled);
        let is_said_to_be_utf8 = matches!(labelled, Some(Self::Standard(it)) if it == UTF_8);
        let mut sample = Vec::new();
        let mut is_utf8 = true;
        for text in texts.filter(|text| !text.is_ascii()) {
            // A field's width may cut its last character in two.
            is_utf8 &= text::is_utf8(text, !is_said_to_be_utf8);
            if sample.len() < SAMPLE {
                sample.extend(text.trim_ascii_end().iter().chain(b"\n"));
            }
        }
        if is_utf8 {
            return (Self::Standard(UTF_8), None);
        }
        let given = dialect.encoding.map(|given| Self::Standard(given.0));
        let labelled = labelled.filter(|_| !is_said_to_be_utf8);
        if let Some(known) = given.or(labelled).or_else(|| Self::of_language(language)) {
            return (known, None);
        }
        let guess = text::code_page(&sample, true).unwrap_or(UTF_8);
        let warning = format!(
            "the .dbf is not all UTF-8, and was read as {}; if names look wrong, give its encoding",
            guess.name()
        );
        (Self::Standard(guess), Some(warning))
    }

    /// From a `.cpg`, which has such as `UTF-8`, `1252`, `ANSI 1251`, `CP936` or `88591`.
    fn labelled(label: &str) -> Option<Self> {
        let digits =
            label.trim_start_matches(|c: char| c.is_ascii_alphabetic() || " -_".contains(c));
        if let Some(part) = digits.strip_prefix("8859") {
            return Self::named(&format!("iso-8859-{}", part.trim_start_matches(['-', '_'])));
        }
        Self::named(label).or_else(|| Self::numbered(digits.parse().ok()?))
    }

    fn named(label: &str) -> Option<Self> {
        let encoding = label.parse::<text::Encoding>().ok()?.0;
        encoding.is_ascii_compatible().then_some(Self::Standard(encoding))
    }

    fn numbered(number: u32) -> Option<Self> {
        match number {
            437 => Some(Self::Dos(CP437)),
            850 => Some(Self::Dos(CP850)),
            852 => Some(Self::Dos(CP852)),
            874 => Self::named("windows-874"),
            65001 => Some(Self::Standard(UTF_8)),
            _ => Self::named(&format!("cp{number}")),
        }
    }

    /// From the header's language driver id.
    fn of_language(language: u8) -> Option<Self> {
        Self::numbered(match language {
            0x01 | 0x09 | 0x0b | 0x0d | 0x0f | 0x11 | 0x15 | 0x18 | 0x19 | 0x1b => 437,
            0x02 | 0x0a | 0x0e | 0x10 | 0x12 | 0x14 | 0x16 | 0x1a | 0x1d | 0x25 | 0x37 => 850,
            0x03 | 0x57..=0x59 => return Some(Self::Standard(WINDOWS_1252)),
            0x13 | 0x7b => 932,
            0x1f | 0x22 | 0x23 | 0x40 | 0x64 | 0x87 => 852,
            0x26 | 0x65 => 866,
            0x4d | 0x7a => 936,
            0x4e | 0x79 => 949,
            0x4f | 0x78 => 950,
            0x50 | 0x7c => 874,
            0xc8 => 1250,
            0xc9 => 1251,
            0xca => 1254,
            0xcb => 1253,
            0xcc => 1257,
            _ => return None,
        })
    }

    pub(super) fn decode(self, bytes: &[u8]) -> String {
        match self {
            Self::Standard(encoding) => {
                let (text, _) = encoding.decode_without_bom_handling(bytes);
                text.trim_end_matches(char::REPLACEMENT_CHARACTER).into()
            }
            Self::Dos(upper_half) => {
                let character = |&byte: &u8| match byte.checked_sub(0x80) {
                    Some(at) => upper_half.chars().nth(at.into()),
                    None => Some(byte.into()),
                };
                bytes.iter().filter_map(character).collect()
            }
        }
    }
}
