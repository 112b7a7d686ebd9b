//! Nord Pool's request bodies back to orders.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use offerstack_input::Fault;
use serde::de::DeserializeOwned;

use super::nordpool::{BlockOrder, Request};
use super::order::{MOST_PERIODS, Order};
use crate::{Block, Form, Sign};

/// One JSON object, or a list of them.
pub(super) fn parse_json<T: DeserializeOwned>(file: &Path, text: &str, remedy: &str) -> Result<Vec<T>, Fault> {
    let text = text.trim_start_matches('\u{feff}');
    let parsed = if text.trim_start().starts_with('[') {
        serde_json::from_str(text)
    } else {
        serde_json::from_str(text).map(|one| vec![one])
    };
    parsed.map_err(|error| Fault::new(error.to_string(), remedy).in_file(file).at_line(error.line().max(1)))
}

pub(super) fn read(file: &Path, text: &str, sign: Sign) -> Result<Vec<Order>, Fault> {
    let mut orders = Vec::new();
    for request in parse_json::<Request>(file, text, "give the body of a Nord Pool curve or block order")? {
        let fields =
            [("auctionId", &request.auction_id), ("portfolio", &request.portfolio), ("areaCode", &request.area_code)];
        if let Some((name, _)) = fields.iter().find(|field| field.1.trim().is_empty()) {
            return Err(Fault::new(format!("`{name}` is blank"), "fill it in"));
        }
        let periods = periods(&request)?;
        if !request.curves.is_empty() {
            orders.push(curve_order(&request, &periods, sign));
        }
        orders.extend(block_orders(&request, &periods, sign)?);
    }
    Ok(orders)
}

/// Each contract's period: by the number that ends its id if those tell the contracts apart, else by first mention.
fn periods(request: &Request) -> Result<HashMap<&str, usize>, Fault> {
    let in_blocks = request.blocks.iter().flat_map(|block| &block.periods).map(|period| &period.contract_id);
    let mut ids: Vec<&str> = Vec::new();
    for id in request.curves.iter().map(|curve| &curve.contract_id).chain(in_blocks) {
        if !ids.contains(&id.as_str()) {
            ids.push(id);
        }
        if ids.len() > MOST_PERIODS {
            return Err(Fault::new(format!("an order names more than {MOST_PERIODS} contracts"), "keep it to one day"));
        }
    }
    let number = |id: &str| id.rsplit('-').next()?.parse::<usize>().ok()?.checked_sub(1).filter(|&n| n < MOST_PERIODS);
    let numbered: BTreeMap<usize, &str> = ids.iter().filter_map(|&id| Some((number(id)?, id))).collect();
    Ok(if numbered.len() == ids.len() {
        numbered.into_iter().map(|(period, id)| (id, period)).collect()
    } else {
        ids.into_iter().zip(0..).collect()
    })
}

fn curve_order(request: &Request, periods: &HashMap<&str, usize>, sign: Sign) -> Order {
    let curves = request.curves.iter().map(|curve| {
        let points = curve.curve_points.iter().map(|point| (point.price, sign.apply(point.volume))).collect();
        (periods[curve.contract_id.as_str()], points)
    });
    Order::of_curves(&request.portfolio, curves.collect(), false)
}

/// One order for each exclusive group, and one for each block outside the groups.
fn block_orders(request: &Request, periods: &HashMap<&str, usize>, sign: Sign) -> Result<Vec<Order>, Fault> {
    let count = periods.values().max().map_or(0, |last| last + 1);
    let profile = |order: &BlockOrder| {
        let mut block = Block::new(&order.name, order.price, vec![0.0; count]);
        for period in &order.periods {
            block.mw[periods[period.contract_id.as_str()]] += sign.apply(period.volume);
        }
        block
    };
    let mut blocks: Vec<Option<Block>> = request.blocks.iter().map(|order| Some(profile(order))).collect();
    let unsplit: Vec<String> = blocks.iter().flatten().filter(|b| b.is_two_way()).map(|b| b.name.clone()).collect();
    for (child, order) in request.blocks.iter().enumerate() {
        let Some(name) = order.linked_to.as_ref().filter(|name| !name.is_empty()) else { continue };
        let Some(parent) = request.blocks.iter().position(|other| &other.name == name) else {
            let cause = format!("block {} is linked to {name}, which is not in the order", order.name);
            return Err(Fault::new(cause, "correct `linkedTo`"));
        };
        if let Some(joined) = blocks[parent].as_ref().zip(blocks[child].as_ref()).and_then(|(a, b)| joined(a, b)) {
            (blocks[parent], blocks[child]) = (Some(joined), None);
        }
    }
    let mut groups: Vec<(Option<&String>, Vec<Block>)> = Vec::new();
    for (order, block) in request.blocks.iter().zip(blocks).filter_map(|(order, block)| Some((order, block?))) {
        let label = order.exclusive_group.as_ref().filter(|label| !label.is_empty());
        match groups.iter_mut().find(|group| label.is_some() && group.0 == label) {
            Some(group) => group.1.push(block),
            None => groups.push((label, vec![block])),
        }
    }
    let order = |(_, blocks): (_, Vec<Block>)| {
        let unsplit = unsplit.iter().filter(|&name| blocks.iter().any(|block| &block.name == name)).cloned().collect();
        Order::of_form(&request.portfolio, Form::Blocks(blocks), count, None).with_unsplit(unsplit)
    };
    Ok(groups.into_iter().map(order).collect())
}

/// The profile that a sale and a purchase in different periods make together, under the parent's name.
fn joined(parent: &Block, child: &Block) -> Option<Block> {
    let sells = |block: &Block| block.mw.iter().any(|&mw| mw > 0.0);
    let apart = parent.mw.iter().zip(&child.mw).all(|(a, b)| a * b == 0.0);
    (apart && !parent.is_two_way() && !child.is_two_way() && sells(parent) != sells(child)).then(|| {
        let (sale, purchase) = if sells(parent) { (parent, child) } else { (child, parent) };
        let mw = parent.mw.iter().zip(&child.mw).map(|(a, b)| a + b).collect();
        Block { purchase_limit_price: Some(purchase.limit_price), ..Block::new(&parent.name, sale.limit_price, mw) }
    })
}
