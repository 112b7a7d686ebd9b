//! Each publisher's layout, filled with made-up prices.

use crate::support::{Period, periods, table};

pub(crate) struct Fixture {
    pub(crate) name: &'static str,
    pub(crate) text: String,
    pub(crate) keys: &'static str,
    pub(crate) periods: Vec<Period>,
}

/// A name, the true zone and period length, the keys that a user must give, and the writer.
type Layout = (&'static str, &'static str, u32, &'static str, fn(&[Period]) -> String);

const CET: &str = "Europe/Berlin";
const IN_CET: &str = "timezone = 'Europe/Berlin'";
const NEW_YORK: &str = "America/New_York";

/// Every layout over three days with the spring clock change, and three with the autumn one.
pub(crate) fn all() -> Vec<Fixture> {
    let mut fixtures = Vec::new();
    for &(name, zone, minutes, keys, write) in EUROPE.iter().chain(ELSEWHERE).chain(DOCUMENTS) {
        let first_days =
            if zone.starts_with("America") { ["2025-03-08", "2025-11-01"] } else { ["2025-03-29", "2025-10-25"] };
        for first_day in first_days {
            let periods = periods(zone, first_day, 3, minutes);
            fixtures.push(Fixture { name, text: write(&periods), keys, periods });
        }
    }
    fixtures
}

#[rustfmt::skip]
const EUROPE: &[Layout] = &[
    ("plain UTC", CET, 60, "", |ps| table("time,price", ps, |p| format!("{},{}", p.utc("%FT%TZ"), p.price))),
    ("plain local", CET, 15, IN_CET, |ps| table("time,price", ps, |p| format!("{},{}", p.local("%F %R"), p.price))),
    ("no header", CET, 60, IN_CET, |ps| table("", ps, |p| format!("{};{};{}", p.local("%F"), p.number, p.price))),
    ("data frame", CET, 30, "", |ps| table(",0", ps, |p| format!("{},{}", p.local("%F %T%:z"), p.price))),
    ("Unix time", CET, 60, "", |ps| table("timestamp,price", ps, |p| format!("{},{}", p.utc("%s"), p.price))),
    ("true ends", CET, 15, IN_CET, |ps| {
        table("Interval end,Price", ps, |p| format!("{},{}", p.end.strftime("%F %R"), p.price))
    }),
    ("hours from 0", CET, 60, IN_CET, |ps| {
        table("year,month,day,hour,price", ps, |p| format!("{},{}", p.local("%Y,%-m,%-d,%-H"), p.price))
    }),
    ("ENTSO-E old", CET, 60, "column = 'PL'", |ps| {
        table(r#""MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|PL""#, ps, |p| {
            format!(r#""{} - {}","{}","EUR""#, p.local("%d.%m.%Y %R"), p.wall_end("%d.%m.%Y %R"), p.price)
        })
    }),
    ("ENTSO-E new", CET, 15, "column = 'Sequence 1'", |ps| {
        table("MTU (CET/CEST),Area,Sequence,Day-ahead Price (EUR/MWh),Intraday Price (EUR/MWh)", ps, |p| {
            let format = if (1..3).contains(&p.start.hour()) { "%d/%m/%Y %T (%Z)" } else { "%d/%m/%Y %T" };
            let range = format!("{} - {}", p.local(format), p.end.strftime(format));
            format!("{range},BZN|AT,Sequence 1,{},\n{range},BZN|AT,Sequence 2,1.5,", p.price)
        })
    }),
    ("OMIE daily", CET, 15, "column = 'Spain'", |ps| {
        table("MARGINALPDBC;", ps, |p| format!("{};{};1.5;{};", p.local("%Y;%m;%d"), p.number, p.price)) + "*\n"
    }),
    ("numbered hours", CET, 60, "column = 'ES'\ntimezone = 'Europe/Madrid'", |ps| {
        let header = "Units: €/MW\nAccessed on: 01/12/2025 10:00:00\nDate;Hour;Portugal;Spain";
        table(header, ps, |p| format!("{};{};1.5;{}", p.local("%F"), p.number, p.price))
    }),
    ("ESIOS", CET, 60, "column = 'España'", |ps| {
        table("id;name;geoid;geoname;value;datetime", ps, |p| {
            let time = p.local("%FT%T%:z");
            format!("600;Precio SPOT;1;Portugal;1.5;{time}\n600;Precio SPOT;3;España;{};{time}", p.price)
        })
    }),
    ("SMARD", CET, 15, "column = 'Luxemburg'\ntimezone = 'Europe/Berlin'", |ps| {
        table("Datum von;Datum bis;Deutschland/Luxemburg [€/MWh];Belgien [€/MWh];DE/AT/LU [€/MWh]", ps, |p| {
            format!("{};{};{};1.001,50;-", p.local("%d.%m.%Y %R"), p.wall_end("%d.%m.%Y %R"), p.comma_price())
        })
    }),
    ("SMARD English", CET, 60, IN_CET, |ps| {
        table("Date;Start;End;Germany/Luxembourg [€/MWh]", ps, |p| {
            format!("{};{};{}", p.local("%b %-d, %Y;%-I:%M %p"), p.wall_end("%-I:%M %p"), p.price)
        })
    }),
    ("Nord Pool old", CET, 60, "column = 'Tromsø'", |ps| {
        table("Elspot Prices in EUR/MWh;;;\nData was last updated 01-12-2025;;;\n;Hours;SYS;Tromsø", ps, |p| {
            format!("{}\u{a0}-\u{a0}{};1,5;{}", p.local("%d-%m-%Y;%H"), p.wall_end("%H"), p.comma_price())
        })
    }),
    ("Nord Pool portal", CET, 15, "column = 'NO1'", |ps| {
        table("Delivery Start (CET);Delivery End (CET);NO1 Price (EUR);NO2 Price (EUR)", ps, |p| {
            format!("{};{};{};1.5", p.local("%d.%m.%Y %T"), p.end.strftime("%d.%m.%Y %T"), p.price)
        })
    }),
    ("Energinet", CET, 60, "column = 'EUR'\nfilter = { area = 'DK2' }", |ps| {
        let newest_first: Vec<Period> = ps.iter().rev().cloned().collect();
        table("HourUTC;HourDK;PriceArea;SpotPriceDKK;SpotPriceEUR", &newest_first, |p| {
            let times = format!("{};{}", p.utc("%F %R"), p.local("%F %R"));
            format!("{times};DK1;7,5;1,5\n{times};DK2;7,5;{}", p.comma_price())
        })
    }),
    ("EPEX hours", CET, 60, IN_CET, |ps| epex(ps, &[""])),
    ("EPEX quarters", CET, 15, IN_CET, |ps| epex(ps, &[" Q1", " Q2", " Q3", " Q4"])),
    ("GME", CET, 15, "timezone = 'Europe/Rome'", |ps| {
        table("Data;Ora;Periodo;€/MWh", ps, |p| {
            format!("{};{};{};{}", p.local("%d/%m/%Y"), p.number.div_ceil(4), p.number, p.comma_price())
        })
    }),
    ("Energy-Charts", CET, 60, "", |ps| {
        table("Date (GMT+1),Day Ahead Auction\n,Price (EUR/MWh)", ps, |p| format!("{},{}", p.local("%FT%R%:z"), p.price))
    }),
    ("Elexon", "Europe/London", 30, "column = 'sell'", |ps| {
        table("SettlementDate,SettlementPeriod,CreatedDateTime,SystemSellPrice,SystemBuyPrice", ps, |p| {
            format!("{},{},{},{},1.5", p.local("%F"), p.number, p.utc("2026-01-01T%TZ"), p.price)
        })
    }),
];

#[rustfmt::skip]
const ELSEWHERE: &[Layout] = &[
    ("NYISO", NEW_YORK, 60, "column = 'NYC'", |ps| {
        table("Time Stamp,Name,PTID,LBMP ($/MWHr),Marginal Cost Losses ($/MWHr)", ps, |p| {
            format!("{0},WEST,11,1.5,0.1\n{0},N.Y.C.,12,{1},0.2", p.local("%m/%d/%Y %R"), p.price)
        })
    }),
    ("ERCOT day-ahead", "America/Chicago", 60, "column = 'north'", |ps| {
        table("Delivery Date,Hour Ending,Repeated Hour Flag,Settlement Point,Settlement Point Price", ps, |p| {
            let time = format!("{},{:02}:00,{}", p.local("%m/%d/%Y"), p.start.hour() + 1, flag(p));
            format!("{time},HB_NORTH,{}\n{time},HB_WEST,1.5", p.price)
        })
    }),
    ("ERCOT real time", "America/Chicago", 15, "", |ps| {
        table("DeliveryDate,DeliveryHour,DeliveryInterval,SettlementPointName,SettlementPointPrice,DSTFlag", ps, |p| {
            let (hour, interval) = (p.start.hour() + 1, p.start.minute() / 15 + 1);
            format!("{},{hour},{interval},HB_WEST,{},{}", p.local("%m/%d/%Y"), p.price, flag(p))
        })
    }),
    ("PJM", NEW_YORK, 60, "", |ps| {
        table("datetime_beginning_utc,datetime_beginning_ept,pnode_id,total_lmp_da,congestion_price_da,row_is_current", ps, |p| {
            let format = "%-m/%-d/%Y %-I:%M:%S %p";
            format!("{0},{1},1,{2},0.5,True\n{0},{1},1,1.5,0.5,False", p.utc(format), p.local(format), p.price)
        })
    }),
    ("CAISO", "America/Los_Angeles", 60, "column = 'NP15'", |ps| {
        table("INTERVALSTARTTIME_GMT,INTERVALENDTIME_GMT,OPR_DT,OPR_HR,NODE_ID,NODE,LMP_TYPE,POS,MW,GROUP", ps, |p| {
            let (start, end) = (p.utc("%FT%T-00:00"), p.end.timestamp().strftime("%FT%T-00:00"));
            let time = format!("{start},{end},{},{}", p.local("%F"), p.number);
            format!("{time},A_NP15,A_NP15,MCC,1,0.5,1\n{time},A_NP15,A_NP15,LMP,1,{},2\n{time},B,B,LMP,1,1.5,3", p.price)
        })
    }),
    ("ISO New England", NEW_YORK, 60, "timezone = 'America/New_York'", |ps| {
        table("Date,Hr_End,DA_LMP", ps, |p| {
            format!("{},{:02}{},{}", p.local("%F"), p.start.hour() + 1, if p.is_second_pass() { "X" } else { "" }, p.price)
        })
    }),
    ("AEMO", "+10:00", 5, "", |ps| {
        table("REGION,SETTLEMENTDATE,TOTALDEMAND,RRP,PERIODTYPE", ps, |p| {
            format!("SA1,{},1200.5,{},TRADE", p.end.strftime("%Y/%m/%d %T"), p.price)
        })
    }),
];

#[rustfmt::skip]
const DOCUMENTS: &[Layout] = &[
    ("ENTSO-E XML", CET, 15, "", |ps| {
        let point = |(position, p): (usize, &Period)| {
            format!("<Point><position>{position}</position><price.amount>{}</price.amount></Point>\n", p.price)
        };
        let end = ps[ps.len() - 1].end.timestamp().strftime("%FT%RZ").to_string();
        a44(&ps[0].utc("%FT%RZ"), &end, "A01", &(1..).zip(ps).map(point).collect::<String>())
    }),
    ("GME XML", CET, 60, "column = 'NORD'\ntimezone = 'Europe/Rome'", |ps| {
        table("<NewDataSet>", ps, |p| {
            let time = format!("<Data>{}</Data><Ora>{}</Ora>", p.local("%Y%m%d"), p.number);
            format!("<Prezzi>{time}<PUN>1,5</PUN><NORD>{}</NORD></Prezzi>", p.comma_price())
        }) + "</NewDataSet>"
    }),
    ("Nord Pool JSON", CET, 60, "column = 'SE4'", |ps| {
        let prices = joined(ps, |p| {
            format!(r#"{{"price":{},"deliveryStart":"{}","deliveryEnd":"{}"}}"#, p.price, p.utc("%FT%TZ"), p.end.timestamp())
        });
        format!(r#"[{{"deliveryArea":"SE4","unit":"EUR/MWh","averagePrice":1.5,"prices":[{prices}]}}]"#)
    }),
    ("JSON columns", CET, 15, "", |ps| {
        let (times, prices) = (joined(ps, |p| p.utc("%s")), joined(ps, |p| p.price.to_string()));
        format!(r#"{{"unix_seconds":[{times}],"price":[{prices}],"unit":"EUR / MWh"}}"#)
    }),
    ("HTML as xls", CET, 60, "", |ps| {
        let header = "<html><table><tr><td colspan=\"3\">Elspot Prices</td></tr>\n<tr><td></td><td>Hours</td><td>SYS</td></tr>";
        table(header, ps, |p| {
            let hours = format!("{}&nbsp;-&nbsp;{}", p.local("%H"), p.wall_end("%H"));
            format!("<tr><td>{}</td><td>{hours}</td><td><b>{}</b></td></tr>", p.local("%d-%m-%Y"), p.comma_price())
        }) + "</table></html>"
    }),
];

fn flag(period: &Period) -> &'static str {
    if period.is_second_pass() { "Y" } else { "N" }
}

fn joined(periods: &[Period], item: impl Fn(&Period) -> String) -> String {
    periods.iter().map(item).collect::<Vec<_>>().join(",")
}

pub(crate) fn a44(start: &str, end: &str, curve: &str, points: &str) -> String {
    format!(
        "<?xml version=\"1.0\"?>\n<Publication_MarketDocument><TimeSeries><currency_Unit.name>EUR</currency_Unit.name>\
         <curveType>{curve}</curveType>\n<Period><timeInterval><start>{start}</start><end>{end}</end></timeInterval>\
         <resolution>PT15M</resolution>\n{points}</Period></TimeSeries></Publication_MarketDocument>"
    )
}

/// A row for each day, newest first, with the third hour in two columns and averages at the end.
fn epex(periods: &[Period], parts: &[&str]) -> String {
    let hours =
        (1..=24).flat_map(|hour| if hour == 3 { vec!["3A".into(), "3B".into()] } else { vec![hour.to_string()] });
    let slots: Vec<String> =
        hours.flat_map(|hour| parts.iter().map(move |part| format!("Hour {hour}{part}"))).collect();
    let slot_of = |p: &Period| {
        let pass = [["", ""], ["A", "B"]][usize::from(p.start.hour() == 2)][usize::from(p.is_second_pass())];
        format!("Hour {}{pass}{}", p.start.hour() + 1, parts[p.start.minute() as usize / 15])
    };
    let mut text = format!("# Prices - EPEX Spot\nDelivery day,{},Baseload,Rush Hour\n", slots.join(","));
    for day in periods.chunk_by(|a, b| a.start.date() == b.start.date()).rev() {
        let cell =
            |slot: &String| day.iter().find(|p| slot_of(p) == *slot).map_or(String::new(), |p| p.price.to_string());
        text +=
            &format!("{},{},1.5,2.5\n", day[0].local("%d/%m/%Y"), slots.iter().map(cell).collect::<Vec<_>>().join(","));
    }
    text
}
