//! Request bodies for Nord Pool's Auction API.

use offerstack_input::Fault;

use super::auction::Ids;
use super::ids::{has_ended, usual_product};
use super::json::{BlockOrder, ContractCurve, ContractVolume, Point, Request};
use crate::files::day::Day;
use crate::files::draft::Draft;
use crate::{Block, Form, Rules, Stack, curve};

/// The label that the blocks of the exclusive group share.
const GROUP: &str = "offerstack";

pub(in crate::files) fn write(draft: &mut Draft<'_>, day: &Day) -> Result<(), Fault> {
    let rules = draft.rules;
    let ids = ids(draft, day)?;
    let mut request = Request {
        auction_id: ids.auction.clone(),
        portfolio: draft.detail("portfolio", draft.unit().or(rules.details.portfolio.as_deref())),
        area_code: draft.detail("area", rules.details.area.as_deref()),
        ..Request::default()
    };
    // The file is named after the route that takes it.
    let route = match &draft.offer.form {
        Form::Stacks(stacks) => {
            request.curves = curves(stacks, rules, day, &ids);
            "curveorders"
        }
        Form::Blocks(blocks) if blocks.is_empty() => {
            draft.note("there is no block to submit");
            return Ok(());
        }
        Form::Blocks(_) if day.periods.len() < draft.horizon.periods() => {
            let remedy = "bid for one day, in the exchange's time zone";
            return Err(draft.fault("a block cannot run over two of the exchange's delivery days", remedy));
        }
        Form::Blocks(blocks) => {
            request.blocks = group(blocks, rules, &ids);
            match (&mut request.blocks[..], blocks.len()) {
                (orders, count) if orders.len() == count => "blockorders",
                ([parent, child], _) => {
                    make_spread_pair(parent, child);
                    "blockorders"
                }
                _ => "linkedegorders",
            }
        }
    };
    if route == "linkedegorders" {
        draft.note("profiles that buy and sell are written as a linked exclusive group, whose children trade opposite their parents, which no source confirms that Nord Pool allows; try it on their test system, or set `max_blocks = 1` for a spread pair");
    }
    let mut content = serde_json::to_vec_pretty(&request).expect("the request has only text keys");
    content.push(b'\n');
    draft.add_file(&format!("nordpool-{route}"), day, "json", content);
    Ok(())
}

fn ids(draft: &mut Draft<'_>, day: &Day) -> Result<Ids, Fault> {
    let details = &draft.rules.details;
    if let Some(file) = &details.auction {
        return Ids::saved(file, draft.rules, day, draft.currency).map_err(|fault| fault.in_file(file));
    }
    draft.note("contract ids follow Nord Pool's usual pattern; `auction` in the `exchange` table takes the real ones from a saved response");
    let minutes = draft.horizon.period_minutes();
    let product = draft.detail("product", details.product.as_deref().or(usual_product(day.date, minutes)));
    if has_ended(&product, day.date) {
        let remedy = format!("set `product` to \"{}\", which trades hours too", product.replace("_H_", "_QH_"));
        return Err(draft.fault(&format!("the hourly auction {product} no longer runs"), &remedy));
    }
    Ok(Ids::built(&product, day, minutes))
}

fn curves(stacks: &[Stack], rules: &Rules, day: &Day, ids: &Ids) -> Vec<ContractCurve> {
    let mut curves = Vec::new();
    for (period, contracts) in day.periods.iter().zip(&ids.contracts) {
        let points = curve::points(&stacks[period.index], rules);
        curves.extend(contracts.iter().map(|id| ContractCurve {
            contract_id: id.clone(),
            curve_points: points.iter().map(|&(price, mw)| Point { price, volume: rules.sign.apply(mw) }).collect(),
        }));
    }
    curves
}

fn group(blocks: &[Block], rules: &Rules, ids: &Ids) -> Vec<BlockOrder> {
    let order = |name: &str, price: f64, mw: &[f64], parent: Option<&str>| BlockOrder {
        name: name.into(),
        price,
        minimum_acceptance_ratio: 1.0,
        linked_to: parent.map(String::from),
        exclusive_group: Some(GROUP.into()),
        is_spread_block: None,
        periods: volumes(mw, rules, ids),
    };
    let mut orders: Vec<BlockOrder> = Vec::new();
    for block in blocks {
        let Some(legs) = block.legs(rules) else {
            let buys = block.mw.iter().any(|&mw| mw < 0.0);
            let price = if buys { block.purchase_limit() } else { block.limit_price };
            orders.push(order(&block.name, price, &block.mw, None));
            continue;
        };
        let sale = (legs.sale_price, block.mw.iter().map(|mw| mw.max(0.0)).collect::<Vec<_>>());
        let purchase = (legs.purchase_price, block.mw.iter().map(|mw| mw.min(0.0)).collect());
        let (parent, child, suffix) =
            if legs.sale_is_parent { (sale, purchase, "_buy") } else { (purchase, sale, "_sell") };
        let mut name = format!("{}{suffix}", block.name);
        while blocks.iter().any(|other| other.name == name) || orders.iter().any(|other| other.name == name) {
            name.push('_');
        }
        orders.push(order(&block.name, parent.0, &parent.1, None));
        orders.push(order(&name, child.0, &child.1, Some(&block.name)));
    }
    orders
}

/// One profile needs no group, so it takes the form that Nord Pool documents for storage: both blocks or neither.
fn make_spread_pair(parent: &mut BlockOrder, child: &mut BlockOrder) {
    parent.linked_to = Some(child.name.clone());
    for order in [parent, child] {
        (order.exclusive_group, order.is_spread_block) = (None, Some(true));
    }
}

/// A block covers consecutive contracts, so the idle periods between its first and last are written as 0.
fn volumes(mw: &[f64], rules: &Rules, ids: &Ids) -> Vec<ContractVolume> {
    let first = mw.iter().position(|&mw| mw != 0.0).unwrap_or(0);
    let last = mw.iter().rposition(|&mw| mw != 0.0).unwrap_or(0);
    let volume =
        |period: usize, id: &String| ContractVolume { contract_id: id.clone(), volume: rules.sign.apply(mw[period]) };
    (first..=last).flat_map(|period| ids.contracts[period].iter().map(move |id| volume(period, id))).collect()
}
