//! Text that is not Unicode, in a code page that has to be guessed.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, IBM866, WINDOWS_1251, WINDOWS_1252};

/// With fewer bytes beyond ASCII than this, a guess is unsure.
const SURE_BYTES: usize = 64;
/// The detector reads lines until it has seen this many bytes.
const MAX_SAMPLE_BYTES: usize = 1 << 20;
/// Signs that Western comments use outside words, or between numbers.
const WESTERN_SIGNS: &str = "\u{A0}«»“”„‘’–—…•€£¥§©®™°±²³¹µ·×÷¬¼½¾¿¡";

/// The text, and the encoding that was taken if the guess is unsure.
pub(super) fn decode(bytes: &[u8]) -> (String, Option<&'static Encoding>) {
    let sample: Vec<u8> = sample(bytes);
    let encoding: &'static Encoding = guess(&sample);
    let is_sure: bool = sample.iter().filter(|byte| !byte.is_ascii()).count() >= SURE_BYTES;
    if encoding == WINDOWS_1252 {
        return (as_western(bytes), (!is_sure).then_some(encoding));
    }
    let mut text = String::with_capacity(bytes.len());
    let mut is_clean: bool = true;
    for line in lines(bytes) {
        // A short line of Chinese or Korean is often valid UTF-8 by chance, and a long one hardly ever.
        let (decoded, has_errors) = encoding.decode_without_bom_handling(line);
        match str::from_utf8(line) {
            Ok(line) if has_errors || encoding.is_single_byte() || has_long_characters(line) => {
                text.push_str(line)
            }
            _ => {
                text.push_str(&decoded);
                is_clean &= !has_errors;
            }
        }
    }
    (text, (!is_sure || !is_clean).then_some(encoding))
}

/// Whatever is valid UTF-8 stays so, since a file that two editors have saved can hold both.
pub(super) fn as_western(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

/// No code page has a line end among the bytes of a longer character.
fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'))
}

fn has_long_characters(line: &str) -> bool {
    line.chars().any(|character| character.len_utf8() > 2)
}

/// The lines that are not UTF-8, without the words in them that are.
fn sample(bytes: &[u8]) -> Vec<u8> {
    let mut sample: Vec<u8> = Vec::new();
    for line in lines(bytes).filter(|line| str::from_utf8(line).is_err()) {
        for word in line.split_inclusive(|byte| *byte == b' ') {
            if sample.len() < MAX_SAMPLE_BYTES && (word.is_ascii() || str::from_utf8(word).is_err()) {
                sample.extend_from_slice(word);
            }
        }
    }
    sample
}

fn guess(sample: &[u8]) -> &'static Encoding {
    if reads_as_western(sample) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, true);
    let encoding: &'static Encoding = detector.guess(None, Utf8Detection::Deny);
    // On a word or two it can prefer a rare Cyrillic encoding. Half of that one's small letters lie below
    // the alphabet of Windows-1251, so real text in it has such bytes.
    let has_only_1251_letters: bool =
        sample.iter().all(|byte| byte.is_ascii() || matches!(byte, 0xB8 | 0xC0..));
    if has_only_1251_letters && encoding == IBM866 { WINDOWS_1251 } else { encoding }
}

/// The detector goes by the statistics of words, and a lone `±` or `à` can mislead it. So a sample in
/// which every word is plausible in Windows-1252 is read so, unless it is long enough for statistics.
fn reads_as_western(sample: &[u8]) -> bool {
    let text = WINDOWS_1252.decode_without_bom_handling(sample).0;
    let is_sign = |character: char| WESTERN_SIGNS.contains(character);
    let is_plausible = |word: &str| {
        let characters: Vec<char> = word.chars().collect();
        let is_letter = |beside: Option<&char>| beside.is_some_and(|own| own.is_alphabetic());
        let is_inside_word = |at: usize| {
            is_letter(characters[..at].iter().rfind(|own| !is_sign(**own)))
                && is_letter(characters[at..].iter().find(|own| !is_sign(**own)))
        };
        let foreign_run =
            characters.chunk_by(|a, b| !a.is_ascii() && !b.is_ascii() && a != b).map(<[char]>::len).max();
        foreign_run <= Some(2)
            && characters.iter().enumerate().all(|(at, &character)| match character {
                _ if character.is_ascii() => true,
                '’' | '–' | '—' | '…' | '×' | '·' | '\u{A0}' => true,
                // In Polish these bytes are letters, which stand inside words.
                _ if is_sign(character) => !is_inside_word(at),
                _ => {
                    character.is_alphabetic()
                        && (characters.len() == 1 || word.contains(|own: char| own.is_ascii_alphabetic()))
                }
            })
    };
    let letters: usize = text.chars().filter(|own| !own.is_ascii() && !is_sign(*own)).count();
    letters < SURE_BYTES / 8 && text.split(' ').all(is_plausible)
}

#[cfg(test)]
mod tests {
    use encoding_rs::{BIG5, EUC_JP, EUC_KR, GBK, KOI8_U, SHIFT_JIS, WINDOWS_1250, WINDOWS_1253};

    use super::*;

    fn program(comment: &str) -> String {
        format!("i = 0;\nwhile i < 10 {{ i++; }} // {comment}\nassert i == 10;\n")
    }

    #[test]
    fn a_comment_reads_as_it_was_typed() {
        let western: [&str; 16] = [
            "café",
            "où",
            "à",
            "größer",
            "Übung",
            "año",
            "±1",
            "90°",
            "5 €",
            "x² + y²",
            "“so”",
            "a – b",
            "µs",
            "não é",
            "så är det",
            "Première boucle : on compte jusqu’à dix, déjà vérifié à l’étape précédente",
        ];
        let others: [(&'static Encoding, &str); 12] = [
            (WINDOWS_1251, "цикл"),
            (WINDOWS_1251, "считаем до десяти"),
            (KOI8_U, "считаем до десяти"),
            (WINDOWS_1253, "μετράμε μέχρι το δέκα"),
            (WINDOWS_1250, "pętla liczy do dziesięciu, aż się skończy połączenie"),
            (WINDOWS_1250, "cyklus počítá až do deseti a pak skončí, říká příklad"),
            (GBK, "循环十次"),
            (GBK, "这是一个循环，从零数到十"),
            (BIG5, "這是一個迴圈，從零數到十"),
            (EUC_KR, "열까지 반복"),
            (SHIFT_JIS, "十まで数えるループの表"),
            (EUC_JP, "十まで数えるループ"),
        ];
        let mut garbled: Vec<String> = Vec::new();
        for (encoding, comment) in western.map(|comment| (WINDOWS_1252, comment)).into_iter().chain(others) {
            let (text, _) = decode(&encoding.encode(&program(comment)).0);
            if text != program(comment) {
                garbled.push(format!("{comment}: {text}"));
            }
        }
        assert_eq!(garbled, [""; 0]);
    }

    #[test]
    fn lines_in_utf_8_stay_so() {
        for (encoding, comment) in
            [(WINDOWS_1252, "café"), (WINDOWS_1251, "считаем до десяти"), (GBK, "这是一个循环")]
        {
            let bytes: Vec<u8> = [&*encoding.encode(&program(comment)).0, "// i ≤ 10\n".as_bytes()].concat();
            assert_eq!(decode(&bytes).0, program(comment) + "// i ≤ 10\n");
        }
    }

    #[test]
    fn only_a_guess_from_little_text_is_unsure() {
        let unsure = |comment: &str| decode(&WINDOWS_1251.encode(&program(comment)).0).1;
        assert_eq!([unsure("цикл"), unsure(&"считаем до десяти ".repeat(5))], [Some(WINDOWS_1251), None]);
    }
}
