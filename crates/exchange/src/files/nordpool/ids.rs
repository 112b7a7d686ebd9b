//! The pattern of Nord Pool's ids: `PRODUCT-YYYYMMDD` for an auction, and `PRODUCT-YYYYMMDD-NN_QH` for a contract.

use jiff::civil::{Date, date};

/// The first day of delivery on which one auction held quarter-hours, half-hours and hours.
const FIRST_JOINT_DAY: Date = date(2025, 10, 1);

/// The Nordic product that trades periods of this length on a day, if one does.
pub(super) fn usual_product(day: Date, minutes: u32) -> Option<&'static str> {
    match minutes {
        60 if day < FIRST_JOINT_DAY => Some("NOR_H_DA_1"),
        30 if day < FIRST_JOINT_DAY => None,
        _ => Some("NOR_QH_DA_1"),
    }
}

/// Whether a product is one of the hourly auctions, and the day is after their end.
pub(super) fn has_ended(product: &str, day: Date) -> bool {
    product.contains("_H_DA_") && day >= FIRST_JOINT_DAY
}

pub(super) fn contract_id(product: &str, day: Date, number: i64, minutes: u32) -> String {
    let ending = match minutes {
        _ if day < FIRST_JOINT_DAY => "",
        15 => "_QH",
        30 => "_HH",
        _ => "_H",
    };
    format!("{product}-{}-{number:02}{ending}", day.strftime("%Y%m%d"))
}

/// The number that ends a contract's id, from 1.
pub(super) fn contract_number(id: &str) -> Option<usize> {
    id.rsplit('-').next()?.split('_').next()?.parse().ok()
}

/// The cause and the remedy if an id has the pattern of a day-ahead contract, but not the form for its day and auction.
pub(super) fn mistake_in(id: &str, auction: &str) -> Option<(String, String)> {
    let mut parts = id.rsplitn(3, '-');
    let (number, day, product) =
        (parts.next()?, parts.next()?, parts.next().filter(|product| product.contains("_DA_"))?);
    let day = Date::strptime("%Y%m%d", day).ok()?;
    let own_auction = format!("{product}-{}", day.yesterday().ok()?.strftime("%Y%m%d"));
    let (cause, remedy) = if has_ended(product, day) {
        (
            format!("the hourly auction {product} ended before {FIRST_JOINT_DAY}"),
            format!("use {}", product.replace("_H_", "_QH_")),
        )
    } else if day >= FIRST_JOINT_DAY && !number.contains('_') {
        ("the contracts' ids do not end in their length".into(), "add _QH, _HH or _H".into())
    } else if auction != own_auction {
        (format!("contracts for {day} are not in auction {auction}"), format!("use {own_auction}"))
    } else {
        return None;
    };
    Some((cause, remedy))
}
