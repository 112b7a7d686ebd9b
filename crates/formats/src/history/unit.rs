//! The unit that a file states for its values, and the conversion of prices per kWh.

use offerstack_input::Fault;

use super::frame::Frame;
use super::names::{currency, is_cents, is_price_name, is_quantity_name, measure};
use crate::notices::Notices;
use crate::words::{Words, quoted};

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
        let words = words.words();
        let is_money = |at: usize| currency(&words[at..]).is_some() || is_cents(&words[at]);
        let money_before =
            |at: usize| (0..at).rev().filter(|&at| words[at] != "per").take_while(move |&at| is_money(at));
        // Where a title gives several measures, the price's is the one after its currency.
        let measures = || (0..words.len()).filter(|&at| measure(&words[at]).is_some());
        let own = measures().find(|&at| money_before(at).next().is_some()).or_else(|| measures().next());
        let mut places = own.into_iter().flat_map(money_before).chain(0..words.len());
        self.currency = self.currency.or_else(|| places.find_map(|at| currency(&words[at..])));
        if self.measure.is_none() {
            let run_together = words.iter().any(|word| word.contains("kwh")).then_some("kWh");
            self.measure = own.and_then(|at| measure(&words[at])).or(run_together);
            self.in_cents = own.into_iter().flat_map(money_before).any(|at| is_cents(&words[at]));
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
    let is_quantity = is_quantity_name(name) || labels.iter().any(|label| is_quantity_name(&Words::new(label)));
    if stated.measure.is_none() && (is_price || !is_quantity && !name.has_part("forecast")) {
        // The nearest line that gives a whole unit, or else what all of them give together.
        let is_whole =
            |line: &&str| matches!(Stated::default().add(line), Stated { currency: Some(_), measure: Some(_), .. });
        stated = stated.add(frame.footer.lines().chain(frame.title.lines()).rfind(is_whole).unwrap_or(&frame.title));
        if is_price || frame.publisher.gives_only_prices {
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
