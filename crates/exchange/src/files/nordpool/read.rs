//! Nord Pool's request bodies back to orders.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use offerstack_input::Fault;

use super::ids::{contract_number, mistake_in};
use super::json::{self, BlockOrder, Request};
use crate::files::order::{MOST_PERIODS, Order};
use crate::rules::Sign;
use crate::violations::Rise;
use crate::{Block, Form, Rules};

/// Each contract's period, counted from 0, by its id.
type Periods<'a> = HashMap<&'a str, usize>;

pub(in crate::files) fn read(text: &str, rules: &Rules) -> Result<Vec<Order>, Fault> {
    let (mut orders, sign) = (Vec::new(), rules.sign);
    for request in json::parse::<Request>(text, "give the body of a Nord Pool curve or block order")? {
        let fields =
            [("auctionId", &request.auction_id), ("portfolio", &request.portfolio), ("areaCode", &request.area_code)];
        if let Some((name, _)) = fields.iter().find(|field| field.1.trim().is_empty()) {
            return Err(Fault::new(format!("`{name}` is blank"), "fill it in"));
        }
        let (periods, first) = (periods(&request)?, orders.len());
        if !request.curves.is_empty() {
            orders.push(curve_order(&request, &periods, sign));
        }
        orders.extend(block_orders(&request, &periods, sign)?);
        if let Some(order) = orders.get_mut(first) {
            // The ids in a saved auction are Nord Pool's own, whatever their pattern.
            let ids: BTreeSet<&str> = periods.keys().copied().filter(|_| rules.details.auction.is_none()).collect();
            for (cause, remedy) in ids.into_iter().filter_map(|id| mistake_in(id, &request.auction_id)) {
                order.breach("contract_id", None, cause, remedy);
            }
            check_links(order, &request.blocks);
        }
    }
    Ok(orders)
}

fn check_links(order: &mut Order, blocks: &[BlockOrder]) {
    const MOST_SPREAD_PAIRS: usize = 3;
    let by_name: HashMap<&str, &BlockOrder> = blocks.iter().map(|block| (block.name.as_str(), block)).collect();
    let is_spread = |block: &BlockOrder| block.is_spread_block == Some(true);
    let group = |block: &BlockOrder| block.exclusive_group.clone().filter(|label| !label.is_empty());
    let net = |block: &BlockOrder| block.periods.iter().map(|period| period.volume).sum::<f64>();
    for block in blocks {
        let other = block.linked_to.as_deref().and_then(|name| by_name.get(name).copied());
        let is_partner = |other: &BlockOrder| {
            is_spread(other) && other.linked_to.as_ref() == Some(&block.name) && net(other) * net(block) < 0.0
        };
        if is_spread(block) && (group(block).is_some() || !other.is_some_and(is_partner)) {
            let remedy = "link one purchase and one sale to each other, outside any group";
            order.breach("spread_pair", None, format!("block {} is not one of a spread pair", block.name), remedy);
        } else if let Some(parent) = other.filter(|parent| group(parent).is_some() && group(parent) != group(block)) {
            let cause = format!("block {} is not in the group of its parent {}", block.name, parent.name);
            order.breach("exclusive_group", None, cause, "give it the same `exclusiveGroup`");
        }
    }
    if blocks.iter().filter(|block| is_spread(block)).count() > 2 * MOST_SPREAD_PAIRS {
        order.breach(
            "spread_pair",
            None,
            format!("a portfolio may have {MOST_SPREAD_PAIRS} spread pairs"),
            "use fewer",
        );
    }
}

/// Each contract's period: by the number that ends its id if those tell the contracts apart, else by first mention.
fn periods(request: &Request) -> Result<Periods<'_>, Fault> {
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
    let number = |id: &str| contract_number(id)?.checked_sub(1).filter(|&n| n < MOST_PERIODS);
    let numbered: BTreeMap<usize, &str> = ids.iter().filter_map(|&id| Some((number(id)?, id))).collect();
    Ok(if numbered.len() == ids.len() {
        numbered.into_iter().map(|(period, id)| (id, period)).collect()
    } else {
        ids.into_iter().zip(0..).collect()
    })
}

fn curve_order(request: &Request, periods: &Periods<'_>, sign: Sign) -> Order {
    let curves = request.curves.iter().map(|curve| {
        let points = curve.curve_points.iter().map(|point| (point.price, sign.apply(point.volume))).collect();
        (periods[curve.contract_id.as_str()], points)
    });
    Order::of_curves(&request.portfolio, curves.collect(), Rise::Strict)
}

/// One order for each exclusive group, and one for each block outside the groups.
fn block_orders(request: &Request, periods: &Periods<'_>, sign: Sign) -> Result<Vec<Order>, Fault> {
    let count = periods.values().max().map_or(0, |last| last + 1);
    let profiles = request.blocks.iter().map(|order| profile(order, periods, count, sign));
    let blocks = profiles.collect::<Result<Vec<_>, _>>()?;
    let unsplit: HashSet<String> = blocks.iter().filter(|b| b.is_two_way()).map(|b| b.name.clone()).collect();

    let mut groups: Vec<Vec<Block>> = Vec::new();
    let mut labelled: HashMap<&str, usize> = HashMap::new();
    for (order, block) in request.blocks.iter().zip(with_pairs_joined(&request.blocks, blocks)?) {
        let Some(block) = block else { continue };
        let label = order.exclusive_group.as_deref().filter(|label| !label.is_empty());
        let position = label.map_or(groups.len(), |label| *labelled.entry(label).or_insert(groups.len()));
        match groups.get_mut(position) {
            Some(group) => group.push(block),
            None => groups.push(vec![block]),
        }
    }
    let order = |blocks: Vec<Block>| {
        let unsplit = blocks.iter().filter_map(|block| unsplit.get(&block.name)).cloned().collect();
        Order::of_blocks(&request.portfolio, Form::Blocks(blocks), count, unsplit)
    };
    Ok(groups.into_iter().map(order).collect())
}

/// A block over `count` periods.
fn profile(order: &BlockOrder, periods: &Periods<'_>, count: usize, sign: Sign) -> Result<Block, Fault> {
    let BlockOrder { name, minimum_acceptance_ratio: ratio, .. } = order;
    if !(0.0..=1.0).contains(ratio) {
        let cause = format!("block {name} has a `minimumAcceptanceRatio` of {ratio}");
        return Err(Fault::new(cause, "give a share from 0 to 1, not a percentage"));
    }
    let mut mw = vec![None; count];
    for period in &order.periods {
        if mw[periods[period.contract_id.as_str()]].replace(sign.apply(period.volume)).is_some() {
            return Err(Fault::new(format!("block {name} has contract {} twice", period.contract_id), "remove one"));
        }
    }
    Ok(Block::new(name, order.price, mw.into_iter().map(Option::unwrap_or_default).collect()))
}

/// The orders' blocks, with `None` for each child that makes one profile with its parent.
fn with_pairs_joined(orders: &[BlockOrder], blocks: Vec<Block>) -> Result<Vec<Option<Block>>, Fault> {
    let positions: HashMap<&String, usize> = orders.iter().map(|order| &order.name).zip(0..).collect();
    let mut blocks: Vec<Option<Block>> = blocks.into_iter().map(Some).collect();
    for (child, order) in orders.iter().enumerate() {
        let Some(name) = order.linked_to.as_ref().filter(|name| !name.is_empty()) else { continue };
        let Some(&parent) = positions.get(name) else {
            let cause = format!("block {} is linked to {name}, which is not in the order", order.name);
            return Err(Fault::new(cause, "correct `linkedTo`"));
        };
        if let Some(joined) = blocks[parent].as_ref().zip(blocks[child].as_ref()).and_then(|(a, b)| joined(a, b)) {
            (blocks[parent], blocks[child]) = (Some(joined), None);
        }
    }
    Ok(blocks)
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
