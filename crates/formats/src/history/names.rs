//! What a column's name says about it, in the languages of the publishers.
//!
//! East Asian words stand in no spaces, so they are always looked for as parts of a name.

use crate::words::{Words, is_among};

pub(super) const YEAR: &str = "year yyyy ano anno jahr annee rok 年 년 연도";
pub(super) const MONTH: &str = "month mm mes mese monat mois mesic miesiac 月 월 月份";
pub(super) const DAY: &str = "day dd dia giorno tag jour den dzien 日 일";
pub(super) const MINUTE: &str = "minute minutes minuto 分 분";

/// Hundredths of a currency.
const CENTS: &str =
    "cent cents ct c p pence ore rp snt eurocent eurocents centimo centimos centavo centavos paise gr 分 銭";
const CODES: &str =
    "eur gbp usd aud cad nzd sgd chf dkk nok sek kr pln czk huf ron bgn uah rub jpy krw cny inr mxn brl clp";
/// Signs and names of currencies, by their code.
const SIGNS: [(&str, &str); 10] = [
    ("$", "dollar dollars"),
    ("EUR", "euro euros"),
    ("JPY", "円"),
    ("¥", "yen"),
    ("KRW", "원"),
    ("CNY", "元 yuan rmb"),
    ("PLN", "zl"),
    ("CZK", "kc"),
    ("RUB", "руб"),
    ("UAH", "грн"),
];
/// Signs that are ordinary words too, and count only before a measure.
const WEAK_SIGNS: [(&str, &str); 7] =
    [("INR", "rs"), ("KRW", "won"), ("TRY", "tl try"), ("HUF", "ft"), ("RON", "lei"), ("PHP", "php"), ("COP", "cop")];
const MEASURES: [(&str, &str); 3] = [("MWh", "mwh mwhr 兆瓦时 мвтч"), ("kWh", "kwh 千瓦时 度 квтч"), ("MW", "mw 兆瓦")];

/// The measure that a word is: `MWh`, `kWh` or `MW`.
pub(super) fn measure(word: &str) -> Option<&'static str> {
    MEASURES.iter().find(|measure| is_among(word, measure.1)).map(|measure| measure.0)
}

/// The currency that the first of these words is.
pub(super) fn currency(words: &[String]) -> Option<String> {
    let (word, after) = words.split_first()?;
    let has_measure = || after.iter().find(|word| *word != "per").is_some_and(|word| measure(word).is_some());
    let sign = SIGNS.iter().find(|sign| is_among(word, sign.1));
    let sign = sign.or_else(|| WEAK_SIGNS.iter().find(|sign| is_among(word, sign.1) && has_measure()));
    sign.map(|sign| sign.0.into()).or_else(|| is_among(word, CODES).then(|| word.to_uppercase()))
}

pub(super) fn is_cents(word: &str) -> bool {
    is_among(word, CENTS)
}

pub(super) fn is_time_name(name: &Words) -> bool {
    name.has_part("date time datum fecha zeit unix epoch 日付 年月日 受渡日 日期 일자 날짜 일시 기간 거래일 дата")
        || name.has_word("data dato day dia mtu start ts utc period interval tarih paiva pvm")
        || is_part_of_a_date(name)
        || is_hour_name(name)
        || is_period_name(name)
}

pub(super) fn is_hour_name(name: &Words) -> bool {
    name.has_part("hour stunde heure 時間 时间 小时 시간")
        || name.has_word("hora horas ora ore hr he h uur godzina godz hodina saat timme tunti time час 時 时 시")
}

pub(super) fn is_period_name(name: &Words) -> bool {
    name.has_part("period interval quarter viertelstunde halfhour timeblock 時刻 时刻 时段 時段 コマ 시각")
        || name.is("mtu qh sp isp slot block efa efablock okres kwadrans")
}

pub(super) fn is_part_of_a_date(name: &Words) -> bool {
    [YEAR, MONTH, DAY].iter().any(|part| name.is(part))
}

/// Whether a name speaks of time alone, so that 45,000 under it is a day count and not a day-ahead load.
pub(super) fn is_only_time_name(name: &Words) -> bool {
    const TIME_WORDS: &str = "data dato datum day dia fecha hour hours hora zeit period interval mtu ts stamp unix epoch \
                              seconds ms start end begin beginning ending von bis from to delivery settlement trading \
                              market operating utc gmt cet cest ept local he block";
    let is_about_time = |word: &String| {
        word.contains("date") && !word.contains("dated") || word.contains("time") || is_among(word, TIME_WORDS)
    };
    let is_one_word = name.words().len() == 1 && !name.has_part("price load ahead dated");
    is_time_name(name) && (name.words().iter().all(is_about_time) || is_one_word && name.joined().chars().count() <= 8)
}

fn has_price_word(name: &Words) -> bool {
    name.has_part("price precio preco preis prix prezzo pris prijs cena lmp lbmp fiyat hinta цена ціна")
        || name.has_part("価格 単価 プライス 价格 电价 價格 電價 가격 단가")
        || name.has_word("spp rrp mcp smp pml ptf")
}

pub(super) fn is_price_name(name: &Words) -> bool {
    has_price_word(name) || (0..name.words().len()).any(|at| currency(&name.words()[at..]).is_some())
}

/// Whether a sum of money is a part of the price, or a guess at it, rather than the price itself.
pub(super) fn is_derived(name: &Words) -> bool {
    let is_mean = || name.has_part("avg average") && !has_price_word(name);
    name.has_part("component congestion losses perdidas")
        || name.has_word("loss fee tax vat")
        || is_forecast(name)
        || is_mean()
}

pub(super) fn is_forecast(name: &Words) -> bool {
    name.has_part("forecast predispatch predict projected prognos prognoz previs prevu pronostic 予測 予想 预测 예측")
        || name.has_word("fcst")
}

/// Whether a name is that of an amount of power or energy.
pub(super) fn is_quantity_name(name: &Words) -> bool {
    let has_word = name.has_part("volum quantit menge mnozstvi wolumen cantidad load demand 量 량");
    (has_word || name.words().iter().any(|word| measure(word).is_some())) && !is_price_name(name)
}

/// Whether whole numbers in a column of this name identify something and measure nothing.
pub(super) fn is_identifier(name: &Words) -> bool {
    let by_word = name.has_word("id ptid geoid version nbr number sequence code unnamed") && !is_price_name(name);
    by_word || name.is("node intervention runno")
}

/// Whether they may do either.
pub(super) fn may_be_identifier(name: &Words) -> bool {
    name.is("group pos index")
}

pub(super) fn is_end_name(name: &Words) -> bool {
    name.has_part("ending endtime enddate intervalend periodend deliveryend hourend 終了 结束 종료")
        || name.has_word("end ende bis to until till fin fine final hasta he")
}

pub(super) fn is_start_name(name: &Words) -> bool {
    name.has_part("start begin inicio 開始 开始 시작") || name.has_word("von from desde mtu")
}

/// Words that mark the day of delivery among other dates.
pub(super) fn is_delivery_name(name: &Words) -> bool {
    name.has_part("deliver settlement liefer operacion operating entrega livraison consegna dodavk dostaw 受渡 거래일")
}

/// Times of publication and the like, which say nothing about delivery.
pub(super) fn is_bookkeeping(name: &Words) -> bool {
    name.has_part("creat cread updat publi modif issue emision retriev download descarg lastchanged insert export")
        || name.has_part("generated printed accessed erstellt abgerufen 更新 作成")
}

/// Whether different labels in a column of this name are different series even where their times do not overlap.
pub(super) fn is_place_name(name: &Words) -> bool {
    name.has_part("area zone zona region node nodo location settlementpoint geoname country mapcode エリア 지역 节点")
        && !is_time_zone_name(name)
}

pub(super) fn is_time_zone_name(name: &Words) -> bool {
    name.has_part("timezone offset zeitzone horaria horario fuseau tijdzone tidszon 时区 タイムゾーン") || name.is("tz")
}

/// Whether the labels in a column of this name say what kind of value a row holds.
pub(super) fn is_status_name(name: &Words) -> bool {
    name.has_part("typ status") || name.is("kind tipo estado quality source")
}

pub(super) fn is_coded_name(name: &Words) -> bool {
    name.has_word("id ptid geoid")
}

pub(super) fn is_unit_column(name: &Words) -> bool {
    name.has_word("unit units currency einheit unidad uom 単位 单位 단위")
}

/// Whether a cell is a unit and nothing else, as in a row of units under a header.
pub(super) fn is_only_a_unit(cell: &str) -> bool {
    let words = Words::new(cell);
    let words = words.words();
    let is_unit_word = |at: usize| {
        words[at] == "per" || is_cents(&words[at]) || measure(&words[at]).is_some() || currency(&words[at..]).is_some()
    };
    !words.is_empty() && (0..words.len()).all(is_unit_word)
}

/// Whether a cell marks a row or column that sums up others.
pub(super) fn is_summary_word(cell: &str) -> bool {
    const STARTS: &str = "total totals subtotal sum summe suma celkem razem min minimum minimo max maximum maximo mean \
                          average avg media promedio mittelwert durchschnitt prumer base baseload peak peakload offpeak \
                          off daily rtc 合計 平均 最大 最小 最高 最低 合计 합계 평균 최대 최소";
    Words::new(cell).words().first().is_some_and(|word| is_among(word, STARTS))
}
