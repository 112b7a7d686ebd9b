//! The unit that a file states for its values, and the conversion of prices per kWh.

use offerstack_input::Fault;

use super::columns::is_price_name;
use super::frame::Frame;
use super::reading::Notices;
use crate::words::{Words, quoted};

const CURRENCIES: &str = "eur euro euros gbp usd dollar aud cad nzd chf dkk nok sek kr pln czk huf ron bgn jpy inr";
/// Hundredths of a currency.
const CENTS: &str = "cent cents ct c p pence ore rp snt";

pub(super) fn is_unit_column(name: &Words) -> bool {
    name.has_word("unit units currency einheit unidad uom")
}

/// Whether a cell is a unit and nothing else, as in a row of units under a header.
pub(super) fn is_only_a_unit(cell: &str) -> bool {
    let is_unit_word = |word: &String| {
        let mut known = CURRENCIES.split(' ').chain(CENTS.split(' ')).chain(["mw", "mwh", "kw", "kwh", "per"]);
        known.any(|unit| unit == word)
    };
    let words = Words::new(cell);
    !words.words().is_empty() && words.words().iter().all(is_unit_word)
}

/// What some texts say about a unit.
#[derive(Default)]
struct Stated {
    currency: Option<String>,
    in_cents: bool,
    /// `MWh`, `kWh` or `MW`.
    measure: Option<&'static str>,
}

impl Stated {
    /// Fills in what is still unknown from another text.
    fn add(mut self, text: &str) -> Self {
        let words = Words::new(text);
        let is_in = |list: &str, word: &str| list.split(' ').any(|known| known == word);
        let currency = words.words().iter().find(|word| is_in(CURRENCIES, word)).map(|word| match word.as_str() {
            "dollar" => "$".into(),
            "euro" | "euros" => "EUR".into(),
            code => code.to_uppercase(),
        });
        self.currency = self.currency.or(currency);
        if self.measure.is_none() {
            let measures = [("mwh mwhr", "MWh"), ("kwh", "kWh"), ("mw", "MW")];
            self.measure = measures
                .iter()
                .find(|measure| words.has_word(measure.0))
                .map(|measure| measure.1)
                .or(words.has_part("kwh").then_some("kWh"));
            let before = words.words().iter().rev().skip_while(|word| *word != "kwh").skip(1);
            let mut money = before.take_while(|word| is_in(CURRENCIES, word) || is_in(CENTS, word) || *word == "per");
            self.in_cents = money.any(|word| is_in(CENTS, word)) || words.has_word("eurocent eurocents");
        }
        self
    }
}

/// The unit of the values in `column` after conversion, and the factor that converts them.
pub(super) fn unit_and_factor(
    frame: &Frame,
    column: usize,
    labels: &[&str],
    scale: Option<f64>,
    notices: &mut Notices,
) -> Result<(Option<String>, f64), Fault> {
    if let Some(scale) = scale {
        notices.tell(format!("multiplied the values by {scale}"));
        return Ok((None, scale));
    }
    let name = &frame.words[column];
    let mut stated = labels.iter().fold(Stated::default().add(&frame.names[column]), |stated, label| stated.add(label));
    let is_price = is_price_name(name) || frame.publisher.is_price(name);
    if stated.measure.is_none() && !name.has_part("load demand volume forecast") {
        stated = stated.add(&frame.title);
        if is_price || frame.publisher.name == "OMIE" {
            stated = stated.add(frame.publisher.unit.unwrap_or_default());
        }
    } else if frame.publisher.is_price(name) && stated.currency.is_none() {
        stated = Stated::default().add(frame.publisher.unit.unwrap_or_default());
    }
    let unit = match (stated.currency, stated.measure) {
        (currency, Some("kWh")) if currency.is_some() || stated.in_cents => {
            let (money, factor) = if stated.in_cents { ("cents", 10.0) } else { ("whole currency", 1000.0) };
            notices.tell(format!("the file gives {money} per kWh: multiplied by {factor} for prices per MWh"));
            return Ok((currency.map(|currency| format!("{currency}/MWh")), factor));
        }
        (None, Some("kWh")) if is_price => {
            let cause = format!("column {} is per kWh, but may be in cents or not", quoted(&frame.names[column]));
            return Err(frame.fault(cause, "set `scale` (`--scale`) to 10 for cents, or else to 1000"));
        }
        (Some(currency), Some(measure)) => Some(format!("{currency}/{measure}")),
        (currency, measure) => currency.or(measure.map(String::from)),
    };
    Ok((unit, 1.0))
}
