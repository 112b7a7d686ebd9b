//! Problems from TOML text, and seeded random ones.

use offerstack_bidding::{Portfolio, Problem};
use offerstack_input::Document;
use offerstack_milp::Settings;
use offerstack_series::{Horizon, Scenarios};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

pub(crate) fn exactly() -> Settings {
    Settings::default().with_gap(1e-8)
}

pub(crate) fn problem(case: &str, period_minutes: u32, scenarios: Scenarios) -> Problem {
    let document = Document::parse("case.toml", case).unwrap();
    let portfolio = Portfolio::read(document.root());
    document.finish().unwrap_or_else(|faults| panic!("{faults}\n{case}"));
    Problem::new(Horizon::undated(scenarios.periods(), period_minutes).unwrap(), scenarios, portfolio)
}

struct Dice(ChaCha8Rng);

impl Dice {
    /// Two decimals, so that sizes fall between the volume ticks.
    fn amount(&mut self, low: f64, high: f64) -> f64 {
        (self.0.random_range(low..high) * 100.0).round() / 100.0
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.0.random_range(0..options.len())]
    }

    fn thermal(&mut self, name: &str) -> String {
        let (least, most) = (self.amount(5.0, 20.0), self.amount(30.0, 60.0));
        let initial = format!("initial = {{ on = true, hours = 1, mw = {} }}", least.ceil());
        format!(
            "[[thermal]]\nname = \"{name}\"\nmin_mw = {least}\nmax_mw = {most}\nno_load_cost = {}\nstartup_cost = {}
            marginal_cost = [{{ up_to_mw = 25, cost = {} }}, {{ up_to_mw = {most}, cost = {} }}]
            ramp_up_mw_per_h = {}\nmin_up_h = {}\nmin_down_h = {}\ncommitment = \"{}\"\n{}\n",
            self.amount(0.0, 150.0),
            self.amount(0.0, 500.0),
            self.amount(20.0, 70.0),
            self.amount(20.0, 70.0),
            self.amount(10.0, 50.0),
            self.pick(&[0, 1, 2]),
            self.pick(&[0, 1, 2]),
            self.pick(&["recourse", "recourse", "before_offers"]),
            self.pick(&["", &initial]),
        )
    }

    fn storage(&mut self) -> String {
        format!(
            "[[storage]]\nname = \"store\"\ncharge_mw = {}\ndischarge_mw = {}\ncapacity_mwh = {}\ninitial_mwh = 5
            charge_efficiency = {}\ndischarge_efficiency = {}\n",
            self.amount(5.0, 20.0),
            self.amount(5.0, 20.0),
            self.amount(10.0, 30.0),
            self.amount(0.8, 1.0),
            self.amount(0.8, 1.0),
        )
    }
}

/// One to three plants, one or two markets, four periods and a tree of three nodes with two leaves each.
pub(crate) fn random_problem(seed: u64) -> (Problem, String) {
    let mut dice = Dice(ChaCha8Rng::seed_from_u64(seed));
    let offer = dice.pick(&["", "", "offer = \"quantity\"", "price_levels = [30, 60]"]);
    let exchange = dice.pick(&["\"omie\"", "\"epex\"", "{ name = \"omie\", max_steps = 2 }"]);
    let mut case = format!("[[market]]\nname = \"first\"\nprice = \"a\"\nexchange = {exchange}\n{offer}\n");
    case += dice.pick(&[
        "",
        "",
        "[[market]]\nname = \"second\"\nprice = \"b\"\n",
        "[[market]]\nname = \"second\"\nprice = \"b\"\nprice_slope = 0.3\nmin_mw = -20\nmax_mw = 20\nsegments = 4\n",
    ]);
    case += dice.pick(&["", "[imbalance]\npenalty = 25\n"]);
    case += dice.pick(&["", "", "[[contract]]\nname = \"retail\"\nmw = 3\nprice = 55\n"]);
    case += dice.pick(&["", "", "", "[risk]\nmeasure = \"cvar\"\nconfidence = 0.7\nweight = 0.5\n"]);
    case += dice.pick(&["", "", "[[renewable]]\nname = \"farm\"\nmax_mw = 15\navailable_mw = \"wind\"\n"]);
    case += &match dice.pick(&[0, 1, 2, 3]) {
        0 => dice.thermal("one"),
        1 => dice.storage(),
        2 => dice.thermal("one") + &dice.storage(),
        _ => dice.thermal("one") + &dice.thermal("two"),
    };
    let (mut weights, mut values) = (Vec::new(), Vec::new());
    for _ in 0..3 {
        // Coarse prices, so that ties are common.
        let first: Vec<f64> = (0..4).map(|_| dice.pick(&[-15.0, 0.0, 25.0, 45.0, 60.0, 80.0, 110.0])).collect();
        for _ in 0..2 {
            weights.push(dice.amount(0.1, 1.0));
            values.extend(&first);
            values.extend(first.iter().map(|price| price + dice.amount(-20.0, 20.0)));
            values.extend((0..4).map(|_| dice.amount(0.0, 18.0)));
        }
    }
    let scenarios = Scenarios::new(["a", "b", "wind"].map(String::from).into(), 4, weights, values).unwrap();
    (problem(&case, dice.pick(&[60, 15]), scenarios), case)
}
