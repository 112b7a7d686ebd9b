//! Writes a made-up series in any combination of the ways in which publishers lay out a table.

use encoding_rs::{EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_1252};
use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use crate::support::{Period, periods};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    Rows,
    PeriodColumns,
    DayColumns,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum DateIn {
    Column,
    /// Only on each day's first row.
    MergedCells,
    YearMonthDay,
    CellOfThePeriod,
    SectionLine,
    Title,
    FileName,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum PeriodAs {
    Start,
    End,
    Range,
    /// 1 to 23, 24 or 25, between these two texts.
    Count(&'static str, &'static str),
    /// 3A, 3B.
    HourOnTheClock,
    /// 1, 3 and 2, 2A.
    HourByItsEnd,
    Product,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum ZoneIn {
    Key,
    Nowhere,
    Title,
    Column,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Companion {
    Nothing,
    VolumesFirst,
    VolumesLast,
    VolumeRows,
    UnnamedVolumes,
    DailyTableAbove,
    DailyTableBelow,
    ForecastRows,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Saved {
    Plain,
    CodePage,
    Utf16,
    LinesQuoted,
    Html,
}

/// The words for date, period, end, price, volume and currency, and the code page.
type Language = ([&'static str; 6], &'static Encoding);

const LANGUAGES: [Language; 6] = [
    (["Date", "Period", "Period ending", "Price", "Volume", "EUR"], WINDOWS_1252),
    (["Fecha", "Periodo", "Hasta", "Precio", "Energía", "€"], WINDOWS_1252),
    (["Datum", "Zeitraum", "bis", "Preis", "Menge", "EUR"], WINDOWS_1252),
    (["日付", "時刻", "終了時刻", "価格", "約定量", "円"], SHIFT_JIS),
    (["일자", "시간", "종료시각", "가격", "거래량", "원"], EUC_KR),
    (["日期", "时段", "结束时刻", "电价", "电量", "元"], GBK),
];

#[derive(Debug)]
pub(crate) struct Layout {
    zone: &'static str,
    first_day: &'static str,
    days: usize,
    minutes: u32,
    shape: Shape,
    date_in: DateIn,
    date_format: &'static str,
    period_as: PeriodAs,
    zone_in: ZoneIn,
    pub(crate) companion: Companion,
    language: usize,
    is_per_kwh: bool,
    has_decimal_comma: bool,
    is_newest_first: bool,
    separator: &'static str,
    saved: Saved,
}

type Rows = Vec<Vec<String>>;

fn pick<T: Copy>(rng: &mut ChaCha8Rng, choices: &[T]) -> T {
    choices[rng.random_range(0..choices.len())]
}

impl Layout {
    pub(crate) fn random(rng: &mut ChaCha8Rng) -> Self {
        loop {
            let layout = Self::any(rng);
            if layout.can_be_written() {
                return layout;
            }
        }
    }

    fn any(rng: &mut ChaCha8Rng) -> Self {
        use {Companion::*, DateIn::*, PeriodAs::*};
        let (zone, first_day) = pick(
            rng,
            &[
                ("Europe/Warsaw", "2024-03-30"),
                ("Europe/Warsaw", "2024-10-26"),
                ("Europe/Madrid", "2025-10-26"),
                ("Europe/Madrid", "2025-03-30"),
                ("Europe/Madrid", "2025-06-04"),
                ("Europe/London", "2023-12-30"),
                ("America/Chicago", "2024-11-02"),
                ("America/Chicago", "2024-03-09"),
                ("Asia/Tokyo", "2024-02-28"),
                ("Asia/Kolkata", "2024-07-16"),
            ],
        );
        let counts = [Count("", ""), Count("H", ""), Count("", "h"), Count("Period ", "")];
        let count = pick(rng, &counts);
        Self {
            zone,
            first_day,
            days: rng.random_range(1..5),
            minutes: pick(rng, &[5, 15, 15, 30, 60, 60, 60, 120, 240, 1440]),
            shape: pick(rng, &[Shape::Rows, Shape::Rows, Shape::PeriodColumns, Shape::DayColumns]),
            date_in: pick(
                rng,
                &[Column, Column, MergedCells, YearMonthDay, CellOfThePeriod, SectionLine, DateIn::Title, FileName],
            ),
            date_format: pick(
                rng,
                &[
                    "%F",
                    "%F",
                    "%d.%m.%Y",
                    "%d/%m/%Y",
                    "%m/%d/%Y",
                    "%Y%m%d",
                    "%-d %b %Y",
                    "%a %d/%m/%Y",
                    "%Y/%-m/%-d",
                    "%Y年%-m月%-d日",
                    "%a %d/%m",
                ],
            ),
            period_as: pick(rng, &[Start, End, Range, count, count, HourOnTheClock, HourByItsEnd, Product]),
            zone_in: pick(
                rng,
                &[
                    ZoneIn::Key,
                    ZoneIn::Key,
                    ZoneIn::Key,
                    ZoneIn::Key,
                    ZoneIn::Key,
                    ZoneIn::Title,
                    ZoneIn::Column,
                    ZoneIn::Column,
                    ZoneIn::Nowhere,
                ],
            ),
            companion: pick(
                rng,
                &[
                    Nothing,
                    Nothing,
                    VolumesFirst,
                    VolumesLast,
                    VolumeRows,
                    UnnamedVolumes,
                    DailyTableAbove,
                    DailyTableBelow,
                    ForecastRows,
                ],
            ),
            language: rng.random_range(0..LANGUAGES.len()),
            is_per_kwh: rng.random_bool(0.3),
            has_decimal_comma: rng.random_bool(0.4),
            is_newest_first: rng.random_bool(0.2),
            separator: pick(rng, &[",", ";", "\t", "|"]),
            saved: pick(
                rng,
                &[
                    Saved::Plain,
                    Saved::Plain,
                    Saved::CodePage,
                    Saved::CodePage,
                    Saved::Utf16,
                    Saved::LinesQuoted,
                    Saved::Html,
                ],
            ),
        }
    }

    /// Rules out what no file could be, such as labels of hours on quarter-hours.
    fn can_be_written(&self) -> bool {
        use {Companion::*, DateIn::*, PeriodAs::*};
        let (is_daily, is_rows) = (self.minutes == 1440, self.shape == Shape::Rows);
        let fits_periods = match self.period_as {
            _ if is_daily => self.period_as == Start,
            Start => self.minutes <= 60 || is_rows,
            End => is_rows && self.minutes <= 60,
            Range => true,
            Count(before, after) => self.minutes == 60 || self.minutes < 60 && before != "H" && after.is_empty(),
            HourOnTheClock | HourByItsEnd => self.minutes == 60,
            Product => self.minutes >= 60 && self.date_in != CellOfThePeriod,
        };
        let fits_date = match self.date_in {
            Column => true,
            YearMonthDay => self.shape != Shape::DayColumns,
            MergedCells | CellOfThePeriod => is_rows && !is_daily,
            SectionLine | DateIn::Title | FileName => self.shape != Shape::DayColumns && !is_daily,
        };
        let fits_format = match self.date_format {
            "%a %d/%m" => self.date_in == Column,
            "%Y年%-m月%-d日" => self.saved != Saved::CodePage || matches!(self.language, 3 | 5),
            // Beside Spanish or German headers, the day comes first.
            "%m/%d/%Y" if matches!(self.language, 1 | 2) => false,
            "%Y%m%d" => self.date_in != CellOfThePeriod,
            format => self.date_in != FileName || !format.contains('/'),
        };
        let fits_companion = match self.companion {
            UnnamedVolumes => self.shape == Shape::PeriodColumns,
            DailyTableAbove | DailyTableBelow => {
                !is_daily && matches!(self.date_in, Column | MergedCells | CellOfThePeriod)
            }
            ForecastRows => is_rows && matches!(self.date_in, Column | CellOfThePeriod | YearMonthDay),
            _ => true,
        };
        let has_abbreviations = self.zone != "Asia/Kolkata" && self.period_as != End;
        fits_periods
            && fits_date
            && fits_format
            && fits_companion
            && (is_rows || !is_daily)
            && (self.zone_in != ZoneIn::Column || is_rows && has_abbreviations && !is_daily)
            && !(self.has_decimal_comma && self.separator == ",")
    }

    pub(crate) fn periods(&self) -> Vec<Period> {
        periods(self.zone, self.first_day, self.days, self.minutes)
    }

    pub(crate) fn keys(&self) -> String {
        if self.zone_in == ZoneIn::Key { format!("timezone = '{}'", self.zone) } else { String::new() }
    }

    /// The flags that a refusal may name, each with the key that answers it.
    pub(crate) fn doubts(&self) -> Vec<(&'static str, String)> {
        let mut doubts = Vec::new();
        if self.zone_in == ZoneIn::Nowhere {
            doubts.push(("--timezone", format!("timezone = '{}'", self.zone)));
        }
        if self.date_format.contains("%d/%m") || self.date_format.contains("%m/%d") {
            let order = if self.date_format.contains("%d/%m") { "day_first" } else { "month_first" };
            doubts.extend(
                self.periods()
                    .iter()
                    .all(|p| p.start.day() <= 12)
                    .then(|| ("--date-order", format!("date_order = '{order}'"))),
            );
        }
        if self.companion == Companion::UnnamedVolumes {
            doubts.push(("--column", "column = 'block 2'".into()));
        }
        doubts
    }

    pub(crate) fn files(&self) -> Vec<(String, Vec<u8>)> {
        let periods = self.periods();
        let mut days: Vec<&[Period]> = periods.chunk_by(|a, b| a.start.date() == b.start.date()).collect();
        if self.is_newest_first {
            days.reverse();
        }
        let delivery = |day: &[Period]| vec![format!("Day-ahead results - {}", self.date(&day[0]))];
        let sheets: Vec<(String, Rows)> = match self.date_in {
            DateIn::Title => (1..)
                .zip(&days)
                .map(|(number, day)| {
                    (format!("prices ({number}).csv"), [vec![delivery(day), Vec::new()], self.table(&[day])].concat())
                })
                .collect(),
            DateIn::FileName => {
                days.iter().map(|day| (format!("dam_{}.csv", self.date(&day[0])), self.table(&[day]))).collect()
            }
            DateIn::SectionLine => {
                let section = |day: &&[Period]| [vec![delivery(day)], self.table(&[day]), vec![Vec::new()]].concat();
                vec![("prices.csv".into(), days.iter().flat_map(section).collect())]
            }
            _ => vec![("prices.csv".into(), self.with_daily_table(self.table(&days), &days))],
        };
        let mut title: Rows = Vec::new();
        title.extend((self.zone_in == ZoneIn::Title).then(|| vec![format!("Times in {}", self.zone)]));
        title.extend(
            (self.date_format == "%a %d/%m").then(|| vec![format!("As of {}", periods[periods.len() - 1].local("%F"))]),
        );
        // Without a block's name to carry it, the unit stands above the table.
        let has_no_name = matches!(
            self.companion,
            Companion::Nothing | Companion::UnnamedVolumes | Companion::DailyTableAbove | Companion::DailyTableBelow
        );
        title.extend((self.shape != Shape::Rows && has_no_name).then(|| vec![self.price_name()]));
        sheets.into_iter().map(|(name, rows)| (name, self.save(&[title.clone(), rows].concat()))).collect()
    }

    fn with_daily_table(&self, table: Rows, days: &[&[Period]]) -> Rows {
        let mut daily = vec![vec![self.word(0), format!("Base {}", self.price_name())]];
        daily.extend(days.iter().map(|day| vec![self.date(&day[0]), self.number(77.25, 2)]));
        match self.companion {
            Companion::DailyTableAbove => [daily, vec![Vec::new()], table].concat(),
            Companion::DailyTableBelow => [table, vec![Vec::new()], daily].concat(),
            _ => table,
        }
    }

    fn table(&self, days: &[&[Period]]) -> Rows {
        match self.shape {
            Shape::Rows => self.rows(days),
            Shape::PeriodColumns => self.period_columns(days),
            Shape::DayColumns => self.day_columns(days),
        }
    }

    fn rows(&self, days: &[&[Period]]) -> Rows {
        let has_period = self.minutes < 1440 && self.date_in != DateIn::CellOfThePeriod;
        let period_name = self.word(if self.period_as == PeriodAs::End { 2 } else { 1 });
        let mut header =
            if self.date_in == DateIn::CellOfThePeriod { vec![period_name.clone()] } else { self.date_names() };
        header.extend(has_period.then_some(period_name));
        header.extend((self.zone_in == ZoneIn::Column).then(|| "TZ".into()));
        header.extend(match self.companion {
            Companion::VolumeRows => vec!["Series".into(), "Value".into()],
            Companion::ForecastRows => vec![self.price_name(), "Type".into()],
            _ => self.blocks().iter().map(|&is_price| self.name(is_price)).collect(),
        });
        let mut periods: Vec<(Period, bool)> =
            days.iter().flat_map(|day| day.iter().map(|period| (period.clone(), true))).collect();
        if self.companion == Companion::ForecastRows {
            let all = crate::support::periods(self.zone, self.first_day, self.days + 1, self.minutes);
            periods.extend(all[periods.len()..].iter().map(|period| (period.clone(), false)));
        }
        let mut rows = vec![header];
        for (period, is_actual) in &periods {
            let mut time = self.date_cells(period);
            match self.date_in {
                DateIn::CellOfThePeriod => time[0] = format!("{} {}", time[0], self.label(period)),
                DateIn::MergedCells if period.number > 1 => time[0].clear(),
                _ => {}
            }
            time.extend(has_period.then(|| self.label(period)));
            time.extend((self.zone_in == ZoneIn::Column).then(|| period.local("%Z")));
            let ends: Rows = match self.companion {
                Companion::VolumeRows => {
                    [false, true].map(|is_price| vec![self.name(is_price), self.value(period, is_price)]).into()
                }
                Companion::ForecastRows => {
                    vec![vec![self.value(period, true), if *is_actual { "Actual" } else { "Forecast" }.into()]]
                }
                _ => vec![self.blocks().iter().map(|&is_price| self.value(period, is_price)).collect()],
            };
            rows.extend(ends.into_iter().map(|end| [time.clone(), end].concat()));
        }
        rows
    }

    fn period_columns(&self, days: &[&[Period]]) -> Rows {
        let (keys, mut lead) = (self.wide_keys(days), self.date_names());
        lead.extend((self.companion == Companion::VolumeRows || lead.is_empty()).then(|| "Series".into()));
        let header = self.blocks().into_iter().flat_map(|_| keys.iter().map(|key| key.0.clone()));
        let mut rows = vec![lead.iter().cloned().chain(header).collect()];
        rows.splice(..0, self.block_names(lead.len(), keys.len()));
        for day in days {
            for is_price in self.kinds_of_row() {
                let mut row = self.date_cells(&day[0]);
                row.resize(
                    lead.len(),
                    if self.companion == Companion::VolumeRows { self.name(is_price) } else { "North".into() },
                );
                let cells = |block: bool| keys.iter().map(move |key| self.value_at(day, key, is_price && block));
                rows.push(row.into_iter().chain(self.blocks().into_iter().flat_map(cells)).collect());
            }
        }
        rows
    }

    fn day_columns(&self, days: &[&[Period]]) -> Rows {
        let mut lead = vec![self.word(1)];
        lead.extend((self.companion == Companion::VolumeRows).then(String::new));
        let header = self.blocks().into_iter().flat_map(|_| days.iter().map(|day| self.date(&day[0])));
        let mut rows = vec![lead.iter().cloned().chain(header).collect()];
        rows.splice(..0, self.block_names(lead.len(), days.len()));
        for key in &self.wide_keys(days) {
            for is_price in self.kinds_of_row() {
                let mut row = vec![key.0.clone()];
                row.resize(lead.len(), self.name(is_price));
                let cells = |block: bool| days.iter().map(move |day| self.value_at(day, key, is_price && block));
                rows.push(row.into_iter().chain(self.blocks().into_iter().flat_map(cells)).collect());
            }
        }
        rows
    }

    /// Whether each block of columns holds the prices.
    fn blocks(&self) -> Vec<bool> {
        match self.companion {
            Companion::VolumesFirst | Companion::UnnamedVolumes => vec![false, true],
            Companion::VolumesLast => vec![true, false],
            _ => vec![true],
        }
    }

    fn kinds_of_row(&self) -> Vec<bool> {
        if self.companion == Companion::VolumeRows { vec![true, false] } else { vec![true] }
    }

    fn block_names(&self, lead: usize, width: usize) -> Option<Vec<String>> {
        let over = |is_price: bool| [self.name(is_price)].into_iter().chain(vec![String::new(); width - 1]);
        let names = vec![String::new(); lead].into_iter().chain(self.blocks().into_iter().flat_map(over));
        matches!(self.companion, Companion::VolumesFirst | Companion::VolumesLast).then(|| names.collect())
    }

    /// The labels of the longest day, each with whether it is the second of two alike.
    fn wide_keys(&self, days: &[&[Period]]) -> Vec<(String, bool)> {
        let longest = days.iter().max_by_key(|day| day.len()).unwrap();
        (0..longest.len()).map(|period| self.key(longest, period)).collect()
    }

    fn key(&self, day: &[Period], period: usize) -> (String, bool) {
        let label = self.label(&day[period]);
        (
            label.clone(),
            day[period].is_second_pass() && day[..period].iter().any(|earlier| self.label(earlier) == label),
        )
    }

    /// On other days, the hour that one day has twice stands under the first of its two labels.
    fn value_at(&self, day: &[Period], key: &(String, bool), is_price: bool) -> String {
        let plain = (key.0.trim_end_matches('A').to_owned(), key.1);
        let find = |key: &(String, bool)| (0..day.len()).find(|&period| self.key(day, period) == *key);
        let found = find(key).or_else(|| find(&plain).filter(|_| self.period_as == PeriodAs::HourOnTheClock));
        found.map_or(String::new(), |period| self.value(&day[period], is_price))
    }

    fn label(&self, period: &Period) -> String {
        // A product keeps its name on the day of a clock change.
        let minute = (i32::from(period.start.hour()) * 60 + i32::from(period.start.minute())) / self.minutes as i32
            * self.minutes as i32;
        let [start, end] =
            [minute, minute + self.minutes as i32].map(|minute| format!("{:02}:{:02}", minute / 60, minute % 60));
        let is_first_pass = period.start.datetime() == period.end.datetime();
        match self.period_as {
            PeriodAs::Start => start,
            PeriodAs::End => end,
            PeriodAs::Range => format!("{start}-{end}"),
            PeriodAs::Count(before, after) => format!("{before}{}{after}", period.number),
            PeriodAs::HourOnTheClock => {
                format!(
                    "{}{}",
                    minute / 60 + 1,
                    if is_first_pass {
                        "A"
                    } else if period.is_second_pass() {
                        "B"
                    } else {
                        ""
                    }
                )
            }
            PeriodAs::HourByItsEnd => {
                format!("{}{}", (period.end.hour() + 23) % 24 + 1, if is_first_pass { "A" } else { "" })
            }
            PeriodAs::Product => format!("NEGPOS_{}_{}", &start[..2], &end[..2]),
        }
    }

    fn date_names(&self) -> Vec<String> {
        match self.date_in {
            DateIn::Column | DateIn::MergedCells => vec![self.word(0)],
            DateIn::YearMonthDay => ["Year", "Month", "Day"].map(String::from).into(),
            _ => Vec::new(),
        }
    }

    fn date_cells(&self, period: &Period) -> Vec<String> {
        match self.date_in {
            DateIn::Column | DateIn::MergedCells | DateIn::CellOfThePeriod => vec![self.date(period)],
            DateIn::YearMonthDay => ["%Y", "%-m", "%-d"].map(|part| period.local(part)).into(),
            _ => Vec::new(),
        }
    }

    fn date(&self, period: &Period) -> String {
        period.local(self.date_format)
    }

    fn word(&self, index: usize) -> String {
        LANGUAGES[self.language].0[index].into()
    }

    fn price_name(&self) -> String {
        format!("{} ({}/{})", self.word(3), self.word(5), if self.is_per_kwh { "kWh" } else { "MWh" })
    }

    fn name(&self, is_price: bool) -> String {
        if is_price { self.price_name() } else { format!("{} (MWh)", self.word(4)) }
    }

    fn value(&self, period: &Period, is_price: bool) -> String {
        match (is_price, self.is_per_kwh) {
            (false, _) => self.number(2000.0 - period.price, 1),
            (true, true) => self.number(period.price / 1000.0, 5),
            (true, false) => self.number(period.price, 2),
        }
    }

    fn number(&self, value: f64, decimals: usize) -> String {
        format!("{value:.decimals$}").replace('.', if self.has_decimal_comma { "," } else { "." })
    }

    fn save(&self, rows: &Rows) -> Vec<u8> {
        let line = |row: &Vec<String>| match self.saved {
            Saved::Html if row.len() == 1 => format!("<h2>{}</h2>", row[0]),
            Saved::Html => format!(
                "<tr>{}",
                row.iter().map(|cell| format!("<td class='a>b'>{cell}")).collect::<String>() + "</tr>"
            ),
            Saved::LinesQuoted if !row.is_empty() => format!("\"{}\"", row.join(self.separator)),
            _ => row.join(self.separator),
        };
        let text: String = rows.iter().map(|row| line(row) + "\r\n").collect();
        match self.saved {
            Saved::Html => format!("<html><!-- <td>1 --><table>\n{text}</table></html>").into(),
            Saved::CodePage => LANGUAGES[self.language].1.encode(&text).0.into(),
            Saved::Utf16 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ => text.into(),
        }
    }
}
