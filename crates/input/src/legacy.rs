//! Text that is not in Unicode: which code page it is in.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, WINDOWS_1251, WINDOWS_1252};

/// A table's only letters are often a few headers: too few for the detector, but among these words.
const HEADERS: [(&Encoding, &str); 5] = [
    (SHIFT_JIS, "日付 年月日 受渡日 時刻 時間 日時 価格 単価 円/ エリア"),
    (EUC_KR, "일자 날짜 일시 기간 구분 시간 가격 평균 원/ 24시"),
    (GBK, "日期 时间 时刻 时段 价格 电价 元/"),
    (BIG5, "日期 時間 價格 電價"),
    (WINDOWS_1251, "Дата дата Цена цена Ціна"),
];

/// The text of bytes that are not all UTF-8.
pub(crate) fn decode(bytes: &[u8]) -> String {
    if let Some(encoding) = code_page(bytes) {
        return encoding.decode_without_bom_handling(bytes).0.into_owned();
    }
    // Only the bytes that are not UTF-8 are taken as Windows-1252, since edited files mix the two.
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

/// The code page, if there is evidence for another than Windows-1252.
fn code_page(bytes: &[u8]) -> Option<&'static Encoding> {
    const ENOUGH: usize = 1 << 13;
    let mut sample = Vec::new();
    for line in bytes.split_inclusive(|&byte| byte == b'\n' || byte == b'\r').filter(|line| !line.is_ascii()) {
        sample.extend_from_slice(line);
        if sample.len() > ENOUGH {
            break;
        }
    }
    let has_headers = |(encoding, words): &&(&'static Encoding, &str)| {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&sample);
        text.is_some_and(|text| words.split(' ').any(|word| text.contains(word)))
    };
    declared(bytes).or_else(|| HEADERS.iter().find(has_headers).map(|known| known.0)).or_else(|| detected(&sample))
}

/// What an XML or HTML file says of itself.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(1024)]).to_ascii_lowercase();
    let (_, rest) = head.split_once("encoding=").or_else(|| head.split_once("charset="))?;
    let label = rest.trim_start_matches(['"', '\'']).split(['"', '\'', ' ', '>', ';']).next()?;
    let is_legacy =
        |encoding: &&'static Encoding| encoding.is_ascii_compatible() && ![UTF_8, WINDOWS_1252].contains(encoding);
    Encoding::for_label(label.as_bytes()).filter(is_legacy).filter(|_| head.trim_start().starts_with('<'))
}

/// The detector's guess, unless it rests on an accent or two, or most of the letters are UTF-8 after all.
fn detected(sample: &[u8]) -> Option<&'static Encoding> {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let in_utf8: usize =
        sample.utf8_chunks().map(|chunk| chunk.valid().bytes().filter(|byte| !byte.is_ascii()).count()).sum();
    let mut others: Vec<u8> = sample.utf8_chunks().flat_map(|chunk| chunk.invalid()).copied().collect();
    let has_words = sample.windows(4).any(|run| run.iter().filter(|byte| !byte.is_ascii()).count() >= 3);
    let is_wide = [SHIFT_JIS, EUC_JP, EUC_KR, GBK, BIG5].contains(&guess);
    let is_mixed = if is_wide { in_utf8 > 3 * others.len() } else { 4 * in_utf8 > others.len() };
    others.sort_unstable();
    others.dedup();
    (guess != WINDOWS_1252 && !is_mixed && (has_words || !is_wide && others.len() >= 4)).then_some(guess)
}
