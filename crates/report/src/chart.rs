//! Plots as data, which `assets/report.js` hands to uPlot.

use serde::Serialize;

use crate::html::Html;

/// How a series is drawn.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Style {
    Line,
    /// A thin line that stays out of the legend.
    Faint,
    /// Each value holds until the next x.
    Steps,
    /// Steps, filled down to zero.
    Area,
    Points,
    /// A line through visible points.
    Marked,
    /// The area between `values` and `upper`.
    Band,
}

#[derive(Serialize)]
struct Series {
    name: String,
    style: Style,
    colour: usize,
    /// A value that is not finite becomes `null`, which leaves a gap.
    values: Vec<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    upper: Vec<f64>,
}

/// One plot. Its series share the rising `x`.
#[derive(Default, Serialize)]
pub(crate) struct Chart {
    x_title: String,
    y_title: String,
    x: Vec<f64>,
    /// With names, x counts periods or days.
    x_names: Vec<String>,
    /// A word to draw beside each point of the first series.
    point_names: Vec<String>,
    series: Vec<Series>,
    /// Named upright lines.
    marks: Vec<(f64, String)>,
}

impl Chart {
    pub(crate) fn new(x_title: &str, y_title: &str, x: Vec<f64>) -> Self {
        Self { x_title: x_title.into(), y_title: y_title.into(), x, ..Self::default() }
    }

    /// A plot over named periods or days.
    pub(crate) fn along(x_title: &str, y_title: &str, names: &[String]) -> Self {
        Self { x_names: names.to_vec(), ..Self::new(x_title, y_title, (0..names.len()).map(|x| x as f64).collect()) }
    }

    pub(crate) fn with(
        mut self,
        name: &str,
        style: Style,
        colour: usize,
        values: impl IntoIterator<Item = f64>,
    ) -> Self {
        self.series.push(Series { name: name.into(), style, colour, values: self.fitted(values), upper: Vec::new() });
        self
    }

    pub(crate) fn with_band(mut self, name: &str, lower: Vec<f64>, upper: Vec<f64>) -> Self {
        let (values, upper) = (self.fitted(lower), self.fitted(upper));
        self.series.push(Series { name: name.into(), style: Style::Band, colour: 0, values, upper });
        self
    }

    pub(crate) fn with_mark(mut self, x: f64, name: &str) -> Self {
        self.marks.extend(x.is_finite().then(|| (x, name.into())));
        self
    }

    pub(crate) fn with_point_names(self, point_names: Vec<String>) -> Self {
        Self { point_names, ..self }
    }

    /// The markup, or nothing if there is nothing to draw.
    pub(crate) fn html(&self) -> Html {
        if !self.series.iter().flat_map(|series| &series.values).any(|value| value.is_finite()) {
            return Html::default();
        }
        // With `<` escaped, no name can end the script element.
        let json = serde_json::to_string(self).expect("a chart has only text keys").replace('<', "\\u003c");
        let title = Html::from(&self.y_title);
        Html::trusted(format!(
            "<figure class=\"chart\"><figcaption>{title}</figcaption><script type=\"application/json\">{json}</script></figure>\n"
        ))
    }

    /// One value for each x, to three decimals, which keeps the file small.
    fn fitted(&self, values: impl IntoIterator<Item = f64>) -> Vec<f64> {
        let values = values.into_iter().map(|value| (value * 1e3).round() / 1e3 + 0.0);
        values.chain(std::iter::repeat(f64::NAN)).take(self.x.len()).collect()
    }
}
