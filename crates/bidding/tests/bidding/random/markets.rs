//! Random markets, imbalance, contracts and risk.

use super::Dice;

const BLOCKS: [&str; 2] = ["offer = 'exclusive_blocks'\nmax_blocks = 1", "offer = 'exclusive_blocks'\nmax_blocks = 2"];
const SLOPE: &str = "price_slope = 0.3\nmin_mw = -20\nmax_mw = 20\nsegments = 4";
const RESERVES: [&str; 7] = [
    "kind = 'regulation'",
    "kind = 'regulation'\ndirection = 'down'",
    "kind = 'spinning'\nresponse_minutes = 10",
    "kind = 'spinning'\ndirection = 'both'\nduration_h = 0.25",
    "kind = 'spinning'",
    "kind = 'non_spinning'",
    "kind = 'operating'",
];

impl Dice {
    /// All of a case but its plants.
    pub(super) fn trading(&mut self) -> String {
        let mut case = self.markets();
        let prices = ["shortfall_price = 130\nsurplus_price = -20", "shortfall_price = 'b'\nsurplus_price = 'wind'"];
        let imbalance = self.mostly(&["", "penalty = 25"], &[prices[0], prices[1], "penalty = 0"]);
        if !imbalance.is_empty() {
            case += &format!("[imbalance]\n{imbalance}\n");
        }
        let contract = self.mostly(&["", "", "mw = 3"], &["mw = -4.25", "mw = 'wind'"]);
        let per_unit = !["exclusive_blocks", "price_slope", "price_quota"].iter().any(|key| case.contains(key));
        if per_unit && self.has_extra() {
            case = case.replace("[[market]]\n", "[[market]]\nper_unit = true\n");
        } else if !contract.is_empty() {
            case += &format!("[[contract]]\nname = 'retail'\nprice = 55\n{contract}\n");
        }
        case + self.mostly(
            &["", "", "", "[risk]\nmeasure = 'cvar'\nconfidence = 0.7\nweight = 0.5\n"],
            &[
                "[risk]\nmeasure = 'cvar'\nconfidence = 0.9\nweight = 1\n",
                "[risk]\nmeasure = 'variance'\nweight = 2e-4\n",
            ],
        )
    }

    fn markets(&mut self) -> String {
        let forms = ["", "", "offer = 'quantity'", "price_levels = [30, 60]"];
        let offer = self.mostly(&forms, &[BLOCKS[0], BLOCKS[1], "offer = 'free'"]);
        let usual = ["'omie'", "'epex'", "{ name = 'omie', max_steps = 2 }"];
        let exchange =
            self.mostly(&usual, &["'generic'", "'nordpool'", "{ floor = 0, cap = 100, volume_tick_mw = 1 }"]);
        let has_blocks = BLOCKS.contains(&offer);
        // Where an exchange has no block that both buys and sells, `bid` refuses such a profile.
        let two_way = ["'generic'", "'nordpool'", "{ name = 'epex', blocks = 'two_way' }"];
        let exchange = if has_blocks { self.pick(&two_way) } else { exchange };
        let mut pricing = "price = 'a'\n".to_owned();
        if !has_blocks && self.has_extra() {
            pricing = "price_quota = 'curves.csv'\n".into();
        } else if !has_blocks {
            pricing += &self.extra(&[SLOPE, SLOPE, "buy_price = 120", "buy_price = 40"]);
        }
        if !pricing.contains(SLOPE) {
            pricing += &self.extra(&["max_mw = 35.55", "min_mw = 0", "weight = 0.9"]);
        }
        let mut case = format!("[[market]]\nname = 'first'\nexchange = {exchange}\n{pricing}{offer}\n");
        for name in ["fast", "slow"] {
            if self.has_extra() {
                case += &self.reserve_market(name, !has_blocks);
            }
        }
        let second = self.mostly(&["-", "-", "", SLOPE], &["offer = 'quantity'", "offer = 'free'", "buy_price = 70"]);
        if second != "-" {
            case += &format!("[[market]]\nname = 'second'\nprice = 'b'\n{second}\n");
        }
        case
    }

    fn reserve_market(&mut self, name: &'static str, may_clear_first: bool) -> String {
        let (product, price) = (self.pick(&RESERVES), self.pick(&["12", "30", "'wind'"]));
        let mut table =
            format!("[[market]]\nname = '{name}'\nproduct = 'reserve'\nprice = {price}\nmax_mw = 12\n{product}\n");
        match self.reserves.first() {
            Some(earlier) => table += &self.extra(&[&format!("counts_towards = '{earlier}'")]),
            None if may_clear_first => table += self.pick(&["", "clears_with = 'first'\n"]),
            None => {}
        }
        self.reserves.push(name);
        table + &self.extra(&["offer = 'quantity'"])
    }
}
