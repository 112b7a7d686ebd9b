//! The lines of the stoch file: what is random, and how it is distributed.

use std::collections::HashMap;

use offerstack_input::{Fault, Faults, suggest};

use super::core::Core;
use super::draft::{Case, Draft, Entry, Source, Spread, assemble};
use super::fields::{is_one_of, misshapen, number, usable};
use super::names::Names;
use super::records::{Reader, feed};
use super::text::Text;
use super::time::check_order;
use crate::factor::Shape;
use crate::matrix::Place;
use crate::problem::Problem;

struct Stoch<'a> {
    core: &'a Core,
    drafts: Vec<Draft>,
    by_source: HashMap<Source, usize>,
    scenarios: Names<usize>,
    /// The draft whose last case the next entries belong to.
    open: Option<usize>,
    /// The section's distribution, unless it is discrete.
    shape: Option<Shape>,
    change: Change,
}

/// What a section's values do to the core file's.
#[derive(Clone, Copy)]
enum Change {
    Replace,
    Add,
    Multiply,
}

pub(super) fn read(text: &Text, core: &Core) -> Result<Problem, Faults> {
    let (stoch, note) = feed(text, || Stoch {
        core,
        drafts: Vec::new(),
        by_source: HashMap::new(),
        scenarios: Names::new("scenario"),
        open: None,
        shape: None,
        change: Change::Replace,
    })?;
    assemble(core.matrix.clone(), core.notes.iter().cloned().chain(note).collect(), &stoch.drafts)
        .map_err(|fault| text.blame(fault))
}

impl Reader for Stoch<'_> {
    const SECTIONS: &'static [&'static str] = &["STOCH", "NAME", "INDEP", "BLOCKS", "SCENARIOS"];
    const UNSUPPORTED: &'static [&'static str] = &["SIMPLE", "ROBUST", "PLINQUAD", "CHANCE", "ICC", "NODES", "DISTRIB"];

    fn open(&mut self, section: &'static str, rest: &[&str]) -> Result<(), Fault> {
        (self.open, self.shape, self.change) = (None, None, Change::Replace);
        for word in rest.iter().filter(|_| !matches!(section, "STOCH" | "NAME")) {
            match (section, word.to_ascii_uppercase().as_str()) {
                (_, "DISCRETE" | "REPLACE") => {}
                (_, "ADD") => self.change = Change::Add,
                (_, "MULTIPLY") => self.change = Change::Multiply,
                ("INDEP", "UNIFORM") => self.shape = Some(Shape::Uniform),
                ("INDEP", "NORMAL") => self.shape = Some(Shape::Normal),
                _ => {
                    let remedy = "use DISCRETE, or under INDEP also UNIFORM or NORMAL";
                    return Err(Fault::new(format!("{section} {word} is not supported"), remedy));
                }
            }
        }
        Ok(())
    }

    fn record(&mut self, section: &'static str, fields: &[&str], line: usize) -> Result<(), Fault> {
        let fields = &self.with_whole_period(fields)[..];
        let opens = |word: &str| is_one_of(fields[0], &[word]) && !self.is_entry(fields);
        match (section, fields) {
            ("INDEP", _) => self.add_independent(fields, line),
            ("BLOCKS", [_, name, period @ .., probability]) if opens("BL") && period.len() <= 1 => {
                let stage = period.first().map(|period| self.stage(period)).transpose();
                self.open_case(Source::Block((*name).into()), line, stage, probability)
            }
            ("BLOCKS", _) if opens("BL") => {
                Err(misshapen(section, "BL, the block's name, its period and the probability"))
            }
            ("SCENARIOS", [_, name, parent, probability, period]) if opens("SC") => {
                self.open_case(Source::Scenarios, line, self.stage(period).map(Some), probability)?;
                self.name_scenario(name, parent)
            }
            ("SCENARIOS", _) if opens("SC") => Err(misshapen(
                section,
                "SC, the scenario's name, its parent or ROOT, its probability and its first own period",
            )),
            ("BLOCKS" | "SCENARIOS", _) => self.add_entries(section, fields, line),
            _ => Err(misshapen(section, "INDEP, BLOCKS or SCENARIOS above the data")),
        }
    }
}

impl<'a> Stoch<'a> {
    /// The fields, with those that spell a period's name of several words as one.
    fn with_whole_period<'b>(&self, fields: &[&'b str]) -> Vec<&'b str>
    where
        'a: 'b,
    {
        for period in self.core.matrix.periods.iter().filter(|period| period.contains(' ')) {
            let words: Vec<&str> = period.split_whitespace().collect();
            if let Some(at) = fields.windows(words.len()).rposition(|window| window == words).filter(|&at| at >= 2) {
                return [&fields[..at], &[period.as_str()], &fields[at + words.len()..]].concat();
            }
        }
        fields.into()
    }

    /// Whether the fields start with a column and a row, even a column named like a keyword.
    fn is_entry(&self, fields: &[&str]) -> bool {
        let Core { columns, rows, .. } = self.core;
        matches!(fields, [column, row, ..] if columns.get(column).is_some() && rows.get(row).is_some())
    }

    fn is_bound(&self, fields: &[&str]) -> bool {
        fields.len() >= 4 && is_one_of(fields[0], &["UP", "LO", "FX", "UI", "LI"]) && !self.is_entry(fields)
    }

    /// Two stages leave no choice of when to branch, and published files do misname the second.
    fn stage(&self, period: &str) -> Result<usize, Fault> {
        let periods = &self.core.matrix.periods;
        let stage = periods.iter().position(|known| known == period).or((periods.len() == 2).then_some(1));
        stage.ok_or_else(|| Fault::new(format!("the time file has no period `{period}`"), suggest(period, periods)))
    }

    fn bound_places(&self, kind: &str, column: &str) -> Result<Vec<Place>, Fault> {
        let column = self.core.columns.find(column)?;
        let lower = is_one_of(kind, &["LO", "LI", "FX"]).then_some(Place::Lower(column));
        Ok(lower.into_iter().chain(is_one_of(kind, &["UP", "UI", "FX"]).then_some(Place::Upper(column))).collect())
    }

    /// The place that a column or a set has in a row; none in a free row.
    fn row_place(&self, name: &str, row: &str) -> Result<Option<Place>, Fault> {
        let (core, row) = (self.core, self.core.rows.find(row)?);
        let place = match core.columns.get(name) {
            Some(column) => row.entry(column),
            None if core.side_sets.contains(name) => row.side(),
            None if core.range_sets.contains(name) || is_one_of(name, &["RANGES", "RANGE"]) => row.range(),
            None if is_one_of(name, &["RHS", "RHS1", "RIGHT"]) => row.side(),
            None => row.entry(core.columns.find(name)?),
        };
        match place {
            Some(Place::Coefficient(row, column)) => check_order(core, row, column)?,
            Some(Place::Range(row)) if core.matrix.rows[row].range.is_none() => {
                return Err(Fault::new(
                    format!("`{}` has no range in the core file", core.matrix.rows[row].name),
                    "give it one",
                ));
            }
            _ => {}
        }
        Ok(place)
    }

    fn entry(&self, place: Place, value: f64, line: usize) -> Result<Entry, Fault> {
        let value = match self.change {
            Change::Replace => value,
            Change::Add => self.core.matrix.value(place) + value,
            Change::Multiply => self.core.matrix.value(place) * value,
        };
        Ok(Entry { place, value: usable(place, value)?, line })
    }

    /// Starts a case even if its line is faulty, so that its entries are not faulted as well.
    fn open_case(
        &mut self,
        source: Source,
        line: usize,
        stage: Result<Option<usize>, Fault>,
        probability: &str,
    ) -> Result<(), Fault> {
        let index = *self.by_source.entry(source.clone()).or_insert(self.drafts.len());
        if index == self.drafts.len() {
            self.drafts.push(Draft { source, cases: Vec::new(), continuous: None });
        }
        self.open = Some(index);
        let probability = number(probability).and_then(|value| match value {
            0.0..=1.0 => Ok(value),
            _ => Err(Fault::new(format!("{value} is no probability"), "give a number from 0 to 1")),
        });
        self.drafts[index].cases.push(Case {
            line,
            stage: stage.clone().unwrap_or_default(),
            probability: probability.clone().unwrap_or_default(),
            ..Case::default()
        });
        stage.and(probability).map(drop)
    }

    fn open_case_mut(&mut self) -> Option<&mut Case> {
        self.drafts[self.open?].cases.last_mut()
    }

    fn name_scenario(&mut self, name: &str, parent: &str) -> Result<(), Fault> {
        let is_root = is_one_of(parent.trim_matches(['\'', '"']), &["ROOT"]) && self.scenarios.get(parent).is_none();
        let parent = if is_root { Ok(None) } else { self.scenarios.find(parent).map(Some) };
        let index = self.open.map_or(0, |draft| self.drafts[draft].cases.len() - 1);
        self.scenarios.add(name, index)?;
        let parent = parent?;
        if let Some(case) = self.open_case_mut() {
            (case.name, case.parent) = (name.into(), parent);
        }
        Ok(())
    }

    fn add_entries(&mut self, section: &str, fields: &[&str], line: usize) -> Result<(), Fault> {
        let mut entries = Vec::new();
        match fields {
            [kind, _, column, value] if self.is_bound(fields) => {
                for place in self.bound_places(kind, column)? {
                    entries.push(self.entry(place, number(value)?, line)?);
                }
            }
            [name, pairs @ ..] if matches!(pairs.len(), 2 | 4) => {
                for [row, value] in pairs.as_chunks().0 {
                    let value = number(value)?;
                    entries.extend(self.row_place(name, row)?.map(|place| self.entry(place, value, line)).transpose()?);
                }
            }
            _ => return Err(misshapen(section, "the column or RHS, then one or two pairs of row and value")),
        }
        let no_case = || Fault::new("these values belong to no block or scenario", "put a BL or SC line above them");
        self.open_case_mut().ok_or_else(no_case)?.entries.extend(entries);
        Ok(())
    }

    fn add_independent(&mut self, fields: &[&str], line: usize) -> Result<(), Fault> {
        let shape_fault =
            || misshapen("INDEP", "the column or RHS, the row, the value, the period and the probability");
        let (places, rest) = match fields {
            [kind, _, column, rest @ ..] if self.is_bound(fields) => (self.bound_places(kind, column)?, rest),
            [name, row, rest @ ..] => (self.row_place(name, row)?.into_iter().collect(), rest),
            _ => return Err(shape_fault()),
        };
        let (first, stage, second) = match rest {
            [first, second] => (number(first)?, None, second),
            [first, period, second] => (number(first)?, Some(self.stage(period)?), second),
            _ => return Err(shape_fault()),
        };
        let Some(&place) = places.first() else { return Ok(()) };
        let entries = places.iter().map(|&place| self.entry(place, first, line)).collect::<Result<_, _>>()?;
        let continuous = self.shape.map(|shape| self.spread(shape, place, first, number(second)?)).transpose()?;
        self.open_case(Source::Independent(place), line, Ok(stage), if continuous.is_some() { "1" } else { second })?;
        let draft = &mut self.drafts[self.by_source[&Source::Independent(place)]];
        if draft.cases.len() > 1 && continuous.or(draft.continuous).is_some() {
            return Err(Fault::new(format!("{} has two distributions", self.core.matrix.describe(place)), "keep one"));
        }
        draft.continuous = continuous;
        if let Some(case) = draft.cases.last_mut() {
            case.entries = entries;
        }
        Ok(())
    }

    /// How far a continuous draw reaches from the first parameter: a uniform one to the second, and a
    /// normal one by the root of the second, which is its variance.
    fn spread(&self, shape: Shape, place: Place, first: f64, second: f64) -> Result<Spread, Fault> {
        let scale = match shape {
            Shape::Uniform if second >= first => second - first,
            Shape::Normal if second >= 0.0 => second.sqrt(),
            Shape::Uniform => return Err(Fault::new("the interval ends below its start", "give the lower end first")),
            Shape::Normal => return Err(Fault::new("the variance is negative", "give the mean, then the variance")),
        };
        let factor = if matches!(self.change, Change::Multiply) { self.core.matrix.value(place) } else { 1.0 };
        Ok(Spread { shape, scale: scale * factor })
    }
}
