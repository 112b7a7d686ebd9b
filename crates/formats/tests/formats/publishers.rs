//! Made-up prices in the layouts of further publishers, as public copies of their files and programs that read them show.

use encoding_rs::{EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, WINDOWS_1250};

use crate::support::{Period, compare, periods, read_files, table};

/// The file's name, the true zone, first day, days and period length, the keys that a user must give, the encoding and
/// the writer.
type Download =
    (&'static str, (&'static str, &'static str, usize, u32), &'static str, &'static Encoding, fn(&[Period]) -> String);

const BERLIN: &str = "Europe/Berlin";
const IN_BERLIN: &str = "timezone = 'Europe/Berlin'";

#[rustfmt::skip]
static DOWNLOADS: &[Download] = &[
    ("JEPX spot_summary_2024.csv", ("Asia/Tokyo", "2024-04-01", 2, 30), "column = '東京'", SHIFT_JIS, |ps| {
        table("受渡日,時刻コード,売り入札量(kWh),約定総量(kWh),システムプライス(円/kWh),エリアプライス東京(円/kWh)", ps, |p| {
            format!("{},{},20110100,17741050,9.5,{}", p.local("%Y/%m/%d"), p.number, per_kwh(p))
        })
    }),
    ("KPX smpDataRt_2023.csv", ("Asia/Seoul", "2023-02-13", 3, 60), "timezone = 'Asia/Seoul'", EUC_KR, |ps| {
        format!("단위: 원/kWh\n구분,{},최대,최소,가중평균\n{}", across(&ps[..24], ",", |p| format!("{}h", p.number)), by_day(ps, |day| {
            format!("{},{},9,1,5.5", day[0].local("%Y%m%d"), across(day, ",", per_kwh))
        }))
    }),
    ("EPSIS.csv", ("Asia/Seoul", "2023-02-13", 3, 60), "timezone = 'Asia/Seoul'", EUC_KR, |ps| {
        format!("기간,{},최대,최소,가중평균\n{}", across(&ps[..24], ",", |p| format!("{:02}시", p.number)), by_day(ps, |day| {
            format!("{},{},9,1,5.5", day[0].local("%Y/%m/%d"), across(day, ",", price))
        }))
    }),
    ("Shanxi.csv", ("Asia/Shanghai", "2024-05-01", 2, 15), "timezone = 'Asia/Shanghai'", GBK, |ps| {
        table("日期,时刻,日前价格(元/兆瓦时),负荷", ps, |p| format!("{},{},{},30000.5", p.local("%F"), end_on_the_clock(p), p.price))
    }),
    ("AESO autumn.csv", ("America/Edmonton", "2024-11-02", 3, 60), "", UTF_8, aeso),
    ("AESO spring.csv", ("America/Edmonton", "2024-03-09", 3, 60), "", UTF_8, aeso),
    ("IEX DAM_Market Snapshot.csv", ("Asia/Kolkata", "2024-09-01", 2, 15), "", UTF_8, |ps| {
        let header = "Market Snapshot\nDate: 01-09-2024 to 02-09-2024\n\nDate,Hour,Time Block,Purchase Bid (MW),MCV (MW),MCP (Rs/MWh) *";
        table(header, ps, |p| {
            let date = if p.number == 1 { p.local("%d-%m-%Y") } else { String::new() };
            let hour = if p.number % 4 == 1 { (p.start.hour() + 1).to_string() } else { String::new() };
            format!("{date},{hour},{} - {},9000.5,\"4,500.25\",{}", p.local("%R"), end_on_the_clock(p), p.price)
        }) + "\nDate,Summary,,Purchase Bid,MCV,MCP (Rs/MWh)\n01-09-2024,Total (MWh),,1.5,2.5,-\n,Max (MW),,1.5,2.5,10000\n,Average,,1.5,2.5,4000.5\n"
    }),
    ("OTE DT_15MIN_05_01_2026_CZ.csv", ("Europe/Prague", "2026-01-05", 1, 15), "column = '15 min'\ntimezone = 'Europe/Prague'", WINDOWS_1250, ote),
    ("OTE DT_15MIN_29_03_2026_CZ.csv", ("Europe/Prague", "2026-03-29", 1, 15), "column = '15 min'\ntimezone = 'Europe/Prague'", WINDOWS_1250, ote),
    ("OTE DT_15MIN_26_10_2025_CZ.csv", ("Europe/Prague", "2025-10-26", 1, 15), "column = '15 min'\ntimezone = 'Europe/Prague'", UTF_8, ote),
    ("OTE chart 2024-04-17.json", ("Europe/Prague", "2024-04-17", 1, 60), "timezone = 'Europe/Prague'", UTF_8, |ps| {
        let line = |title: &str, y: fn(&Period) -> String| {
            format!(r#"{{"title":"{title}","point":[{}]}}"#, across(ps, ",", |p| format!(r#"{{"x":"{}","y":{}}}"#, p.number, y(p))))
        };
        format!(r#"{{"data":{{"dataLine":[{},{}]}}}}"#, line("Množství (MWh)", |_| "3000.5".into()), line("Cena (EUR/MWh)", price))
    }),
    ("HUPX dam_weekly_data_export.csv", ("Europe/Budapest", "2024-12-30", 4, 60), "timezone = 'Europe/Budapest'", UTF_8, |ps| {
        let days: Vec<Period> = ps.iter().step_by(24).cloned().collect();
        let hour = |hour: usize| {
            let prices: Vec<Period> = ps.iter().skip(hour).step_by(24).cloned().collect();
            format!("H{},EUR/MWh,{}\n,MWh,{}\n", hour + 1, across(&prices, ",", price), across(&prices, ",", |_| "900.5".into()))
        };
        let header = across(&days, ",", |p| p.local("%a %d/%m"));
        let blocks = format!(",,{header}\nBaseload,EUR/MWh,1.5,1.5,1.5,1.5\nPeakload,EUR/MWh,2.5,2.5,2.5,2.5\n");
        format!("DAM weekly data\n2025-01-02\n\n{blocks}\nHours,,{header}\n{}", (0..24).map(hour).collect::<String>())
    }),
    ("CENACE monthly.csv", ("America/Mexico_City", "2021-04-03", 2, 60), "column = '01AAN-85'\ntimezone = 'America/Mexico_City'", UTF_8, |ps| {
        table(&cenace("Abril de 2021", "\"Fecha\","), ps, |p| {
            format!("\"{0}\",\"{1}\",\"01AAN-85\",\"{2}\",\"1.5\",\"0\"\n\"{0}\",\"{1}\",\"01ACM-115\",\"7.5\",\"1.5\",\"0\"", p.local("%F"), p.number, p.price)
        })
    }),
    ("CENACE PreciosMargLocales SIN MDA Dia 2020-02-01 v2020 01 31_12 25 01.csv", ("America/Mexico_City", "2020-02-01", 1, 60), "timezone = 'America/Mexico_City'", UTF_8, |ps| {
        table(&cenace("Fecha: 01/feb/2020", ""), ps, |p| format!("\"{}\",\"01AAN-85\",\"{}\",\"1.5\",\"0\"", p.number, p.price))
    }),
    ("CENACE service.xml", ("America/Mexico_City", "2024-02-01", 2, 60), "column = 'pml'\nfilter = { clv_nodo = 'B' }\ntimezone = 'America/Mexico_City'", UTF_8, |ps| {
        let node = |name: &str, value: fn(&Period) -> String| {
            let values = across(ps, "\n", |p| format!("<Valor><fecha>{}</fecha><hora>{}</hora><pml>{}</pml><pml_ene>1.5</pml_ene></Valor>", p.local("%F"), p.number, value(p)));
            format!("<Nodo><clv_nodo>{name}</clv_nodo><Valores>{values}</Valores></Nodo>")
        };
        format!("<Reporte><nombre>PML</nombre><Resultados>{}{}</Resultados></Reporte>", node("A", |_| "1.5".into()), node("B", price))
    }),
    ("regelleistung FCR.csv", (BERLIN, "2024-10-26", 3, 240), "", UTF_8, |ps| {
        table("DATE_FROM;DATE_TO;PRODUCT_TYPE;TENDER_NUMBER;PRODUCTNAME;GERMANY_DEMAND_[MW];GERMANY_SETTLEMENTCAPACITY_PRICE_[EUR/MW]", ps, |p| {
            format!("{0};{0};FCR;1;NEGPOS_{1:02}_{2:02};570;{3}", p.local("%F"), p.number * 4 - 4, p.number * 4, p.price)
        })
    }),
    ("regelleistung aFRR energy.csv", (BERLIN, "2024-03-30", 3, 15), "column = 'marginal'\nfilter = { product = 'NEG' }", UTF_8, |ps| {
        table("DELIVERY_DATE;TYPE_OF_RESERVES;PRODUCT;GERMANY_AVERAGE_ENERGY_PRICE_[EUR/MWh];GERMANY_MARGINAL_ENERGY_PRICE_[EUR/MWh]", ps, |p| {
            format!("{0};aFRR;POS_{1:03};1.5;2.5\n{0};aFRR;NEG_{1:03};1.5;{2}", p.local("%F"), p.number, p.price)
        })
    }),
    ("netztransparenz Spotmarktpreis.csv", (BERLIN, "2024-10-26", 3, 60), "", UTF_8, netztransparenz),
    ("netztransparenz spring.csv", (BERLIN, "2024-03-30", 3, 60), "", UTF_8, netztransparenz),
    ("netztransparenz reBAP.csv", (BERLIN, "2024-06-18", 2, 15), "column = 'unterdeckt'\ntimezone = 'Europe/Berlin'", UTF_8, |ps| {
        table("Datum;Zeitzone;von;bis;Datenkategorie;Datentyp;Einheit;reBAP unterdeckt;reBAP ueberdeckt", ps, |p| {
            format!("{};{};reBAP;Qualitätsgesichert;EUR/MWh;{};N.A.", p.utc("%d.%m.%Y;UTC;%R"), p.end.timestamp().strftime("%R"), p.comma_price())
        })
    }),
    ("OpenNEM 7d.json", ("+10:00", "2025-07-23", 1, 5), "", UTF_8, |ps| {
        let series = |kind: &str, unit: &str, value: fn(&Period) -> String| {
            let (start, last) = (ps[0].local("%FT%T%:z"), ps[ps.len() - 1].local("%FT%T%:z"));
            let history = format!(r#"{{"start":"{start}","last":"{last}","interval":"5m","data":[{}]}}"#, across(ps, ",", value));
            format!(r#"{{"id":"au.nem.tas1.{kind}","type":"{kind}","region":"TAS1","units":"{unit}","history":{history}}}"#)
        };
        let all = [series("demand", "MW", |_| "900.5".into()), series("price", "AUD/MWh", price), series("temperature", "C", |_| "9".into())];
        format!(r#"{{"type":"power","version":"4.0.14","created_at":"2025-07-30T01:46:13+10:00","data":[{}]}}"#, all.join(","))
    }),
    ("20250723 OpenNEM.csv", ("+10:00", "2025-07-23", 2, 30), "timezone = 'UTC+10'", UTF_8, |ps| {
        table("date,Wind -  MW,Temperature - C,Emissions Intensity - kgCO₂e/MWh,Price - AUD/MWh", ps, |p| format!("{},1.5,9,500.5,{}", p.local("%F %R"), p.price))
    }),
    ("AEMO PUBLIC_DISPATCHIS.csv", ("+10:00", "2025-07-23", 1, 5), "column = 'RRP'\nfilter = { region = 'SA1' }", UTF_8, |ps| {
        let rows = |kind: &str, value: fn(&Period) -> String| across(ps, "\n", |p| format!("D,DISPATCH,{kind},5,\"{}\",1,SA1,0,{}", p.end.strftime("%Y/%m/%d %T"), value(p)));
        format!(
            "C,NEMP.WORLD,DISPATCHIS,AEMO,PUBLIC,2025/07/24,00:00:12,0000000471,DISPATCHIS\n\
             I,DISPATCH,PRICE,5,SETTLEMENTDATE,RUNNO,REGIONID,INTERVENTION,RRP\n{}\n\
             I,DISPATCH,REGIONSUM,5,SETTLEMENTDATE,RUNNO,REGIONID,INTERVENTION,TOTALDEMAND\n{}\nC,\"END OF REPORT\",580\n",
            rows("PRICE", price), rows("REGIONSUM", |_| "1200.5".into())
        )
    }),
    ("20240702_da_expost_lmp.csv", ("-05:00", "2024-07-02", 1, 60), "column = 'MINN.HUB'", UTF_8, |ps| {
        let row = |node: &str, part: &str, value: fn(&Period) -> String| format!("{node},Hub,{part},{}\n", across(ps, ",", value));
        format!("Day Ahead Market ExPost LMPs\n07/02/2024\n\n,,,All Hours-Ending are Eastern Standard Time (EST)\nNode,Type,Value,{}\n", across(ps, ",", |p| format!("HE {}", p.number)))
            + &row("MINN.HUB", "LMP", price) + &row("MINN.HUB", "MCC", |_| "0.5".into()) + &row("TEXAS.HUB", "LMP", |_| "1.5".into())
    }),
    ("ISO-NE WW_DALMP_ISO.csv", ("America/New_York", "2024-11-03", 1, 60), "column = '.H.INTERNAL_HUB'\ntimezone = 'America/New_York'", UTF_8, |ps| {
        let header = "\"C\",\"Day-Ahead Energy Market Hourly LMP Report\"\n\"C\",\"Report for: 11/03/2024 - 11/03/2024\"\n\
                      \"H\",\"Date\",\"Hour Ending\",\"Location ID\",\"Location Name\",\"Locational Marginal Price\",\"Energy Component\"\n\
                      \"H\",\"Date\",\"HE\",\"String\",\"String\",\"$\",\"$\"";
        table(header, ps, |p| {
            let time = format!("\"D\",\"11/03/2024\",\"{:02}{}\"", p.start.hour() + 1, if p.is_second_pass() { "X" } else { "" });
            format!("{time},\"4000\",\".H.INTERNAL_HUB\",{},1.5\n{time},\"4001\",\".Z.MAINE\",2.5,1.5", p.price)
        }) + "\"T\",\"50 lines\"\n"
    }),
    ("EPIAS.csv", ("Europe/Istanbul", "2024-05-13", 2, 60), "column = 'TL'\ntimezone = 'Europe/Istanbul'", UTF_8, |ps| {
        table("Tarih;Saat;PTF (TL/MWh);PTF (USD/MWh)", ps, |p| format!("{};{};1,5", p.local("%d.%m.%Y;%R"), p.comma_price()))
    }),
    ("rows in order.csv", ("Europe/London", "2024-06-13", 3, 60), "timezone = 'Europe/London'\nrow_minutes = 60", UTF_8, |ps| {
        table("Day,Price", ps, |p| format!("{},{}", p.local("%F"), p.price))
    }),
    ("month.csv", (BERLIN, "2024-02-01", 29, 60), IN_BERLIN, UTF_8, |ps| {
        format!("Prices for February 2024\nDay;{}\n{}", across(&ps[..24], ";", |p| p.number.to_string()), by_day(ps, |day| format!("{};{}", day[0].start.day(), across(day, ";", price))))
    }),
    ("prices 2024-02.csv", (BERLIN, "2024-02-01", 29, 60), IN_BERLIN, UTF_8, |ps| {
        let hour = |hour: usize| format!("{};{}\n", hour + 1, across(&ps.iter().skip(hour).step_by(24).cloned().collect::<Vec<_>>(), ";", price));
        format!("Hour;{}\n{}", (1..=29).map(|day| day.to_string()).collect::<Vec<_>>().join(";"), (0..24).map(hour).collect::<String>())
    }),
    ("padded.txt", (BERLIN, "2024-02-13", 2, 60), IN_BERLIN, UTF_8, |ps| {
        table("Date          Hour    Price (EUR/MWh)", ps, |p| format!("{}    {:>4}    {:>10}", p.local("%F"), p.number, p.comma_price()))
    }),
    ("Excel 2003.xls", (BERLIN, "2024-02-13", 2, 60), IN_BERLIN, UTF_8, |ps| {
        let cell = |kind: &str, text: &str| format!("<Cell><Data ss:Type=\"{kind}\">{text}</Data></Cell>");
        let rows = across(ps, "\n", |p| format!("<Row>{}{}</Row>", cell("DateTime", &p.local("%FT%T.000")), cell("Number", &price(p))));
        format!("<?xml version=\"1.0\"?><Workbook xmlns:ss=\"s\"><Worksheet ss:Name=\"A\"><Table><Row>{}{}</Row>{rows}</Table></Worksheet></Workbook>", cell("String", "Time"), cell("String", "Price"))
    }),
    ("pandas columns.json", (BERLIN, "2024-02-13", 2, 60), "", UTF_8, |ps| {
        let column = |value: fn(&Period) -> String| across(ps, ",", |p| format!("\"{}000\":{}", p.utc("%s"), value(p)));
        format!(r#"{{"price":{{{}}},"load":{{{}}}}}"#, column(price), column(|_| "900".into()))
    }),
    ("named rows.json", (BERLIN, "2024-02-13", 2, 60), "", UTF_8, |ps| {
        format!(r#"{{"columns":["time","load","price"],"data":[{}]}}"#, across(ps, ",", |p| format!(r#"["{}",900,{}]"#, p.utc("%FT%TZ"), p.price)))
    }),
];

fn price(period: &Period) -> String {
    period.price.to_string()
}

fn per_kwh(period: &Period) -> String {
    format!("{:.5}", period.price / 1000.0)
}

fn end_on_the_clock(period: &Period) -> String {
    period.wall_end("%R").replace("00:00", "24:00")
}

fn across(periods: &[Period], separator: &str, cell: impl Fn(&Period) -> String) -> String {
    periods.iter().map(cell).collect::<Vec<_>>().join(separator)
}

fn by_day(periods: &[Period], row: impl Fn(&[Period]) -> String) -> String {
    periods.chunk_by(|a, b| a.start.date() == b.start.date()).map(|day| row(day) + "\n").collect()
}

/// Hours are named by their end: the short day has no 02, and the long one has 02 and 02*.
fn aeso(periods: &[Period]) -> String {
    table("Pool Price\n\n\"\"\n\nDate (HE),Price ($),30Ravg ($),AIL Demand (MW)", periods, |p| {
        let hour = format!("{:02}{}", p.start.hour() + 1, if p.is_second_pass() { "*" } else { "" });
        let hour = if p.end.hour() == 3 { "03".into() } else { hour };
        format!("\"{} {hour}\",\"{}\",\"39.5\",\"9623.0\"", p.local("%m/%d/%Y"), p.price)
    })
}

fn ote(periods: &[Period]) -> String {
    let header = format!(
        "Výsledky denního trhu ČR - {}\n\nIndex;EUR/MWh;Množství (MWh)\nBASE LOAD;91,5;70000,5\nPEAK LOAD;99,5;40000,5\n\n\
         Perioda;Časový interval;\"15 min cena\n(EUR/MWh)\";\"Množství\n(MWh)\";\"60 min cena\n(EUR/MWh)\"\n;;;;",
        periods[0].local("%d.%m.%Y")
    );
    table(&header, periods, |p| {
        format!(
            "{};{}-{};{};800,5;1,5",
            p.number,
            p.local("%R"),
            p.end.strftime("%R").to_string().replace("00:00", "24:00"),
            p.comma_price()
        )
    }) + "Celkem;;;70000,5;\n"
}

fn cenace(day: &str, date_column: &str) -> String {
    format!(
        "\"Centro Nacional de Control de Energia\"\n\"Precios Marginales Locales del MDA\"\n\"{day}\"\n\
         \"Archivo descargado desde el Sistema de Informacion del Mercado (Area Publica) creado el 31/ene/2020 12:25:01 hrs.\"\n\n\
         {date_column}\"Hora\",\"Clave del nodo\",\"Precio marginal local ($/MWh)\",\"Componente de energia ($/MWh)\",\"Componente de perdidas ($/MWh)\""
    )
}

fn netztransparenz(periods: &[Period]) -> String {
    table("Datum;von;Zeitzone von;bis;Zeitzone bis;Spotmarktpreis in ct/kWh", periods, |p| {
        format!(
            "{};{};{}",
            p.local("%d.%m.%Y;%R;%Z"),
            p.end.strftime("%R;%Z"),
            format!("{:.3}", p.price / 10.0).replace('.', ",")
        )
    })
}

/// Each file's name and content, the keys, and the true periods.
pub(crate) fn all() -> impl Iterator<Item = (&'static str, Vec<u8>, &'static str, Vec<Period>)> {
    DOWNLOADS.iter().map(|&(name, (zone, first_day, days, minutes), keys, encoding, write)| {
        let periods = periods(zone, first_day, days, minutes);
        (name, encoding.encode(&write(&periods)).0.into(), keys, periods)
    })
}

#[test]
fn each_download_gives_its_true_prices() {
    let check = |(name, bytes, keys, periods): (&str, Vec<u8>, &str, Vec<Period>)| {
        Some(format!("{name}: {}", compare(&read_files(&[(name, &bytes)], keys, None), &periods).err()?))
    };
    let wrong: Vec<String> = all().filter_map(check).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
