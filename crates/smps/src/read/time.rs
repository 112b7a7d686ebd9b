//! The time file, which gives each row and column its stage.

use offerstack_input::{Fault, Faults};

use super::core::{Core, Role};
use super::fields::misshapen;
use super::names::Names;
use super::records::{Reader, feed};
use super::text::Text;

struct Time<'a> {
    core: &'a Core,
    /// Whether a period's name may be several words.
    allows_spaces: bool,
    periods: Vec<String>,
    stages: Names<usize>,
    /// In an implicit file, where each period starts.
    starts: Vec<Start>,
    /// In an explicit file, the stage of each row and column.
    rows: Vec<Option<usize>>,
    columns: Vec<Option<usize>>,
}

/// The first column and the first row of a period.
struct Start {
    column: usize,
    row: usize,
}

pub(super) fn read(text: &Text, core: &mut Core) -> Result<(), Faults> {
    let new = |allows_spaces| Time {
        core,
        allows_spaces,
        periods: Vec::new(),
        stages: Names::new("period"),
        starts: Vec::new(),
        rows: vec![None; core.matrix.rows.len()],
        columns: vec![None; core.matrix.columns.len()],
    };
    // Tried last, so that a card number in fixed format does not become part of a name.
    let (Time { periods, starts, rows, columns, .. }, note) =
        feed(text, || new(false)).or_else(|faults| feed(text, || new(true)).map_err(|_| faults))?;
    core.notes.extend(note);
    if periods.is_empty() {
        return Err(text.blame(Fault::new("there are no periods", "list them under PERIODS")));
    }
    let stage = |name: &str, listed: Option<usize>, has_begun: &dyn Fn(&Start) -> bool| {
        let implied = (starts.len() == periods.len()).then(|| starts[1..].partition_point(has_begun));
        listed
            .or(implied)
            .ok_or_else(|| text.blame(Fault::new(format!("`{name}` has no period"), "list it under ROWS or COLUMNS")))
    };
    for (index, column) in core.matrix.columns.iter_mut().enumerate() {
        column.stage = stage(&column.name, columns[index], &|start| start.column <= index)?;
    }
    for (index, row) in core.matrix.rows.iter_mut().enumerate() {
        row.stage = stage(&row.name, rows[index], &|start| start.row <= index)?;
        row.terms.retain(|_, number| number.value != 0.0);
    }
    core.matrix.periods = periods;
    for (index, row) in core.matrix.rows.iter().enumerate() {
        row.terms.keys().try_for_each(|&column| check_order(core, index, column)).map_err(|fault| text.blame(fault))?;
    }
    Ok(())
}

/// Refuses a row that holds a decision of a later period, which has no single value there.
pub(super) fn check_order(core: &Core, row: usize, column: usize) -> Result<(), Fault> {
    let (row, column, periods) = (&core.matrix.rows[row], &core.matrix.columns[column], &core.matrix.periods);
    if column.stage <= row.stage {
        return Ok(());
    }
    let (early, late) = (&periods[row.stage], &periods[column.stage]);
    let cause = format!("row `{}` of `{early}` holds column `{}` of the later `{late}`", row.name, column.name);
    Err(Fault::new(cause, format!("put the row in `{late}`")))
}

impl Reader for Time<'_> {
    const SECTIONS: &'static [&'static str] = &["TIME", "NAME", "PERIODS", "ROWS", "COLUMNS"];
    const UNSUPPORTED: &'static [&'static str] = &[];

    fn open(&mut self, _: &'static str, _: &[&str]) -> Result<(), Fault> {
        Ok(())
    }

    fn record(&mut self, section: &'static str, fields: &[&str], _: usize) -> Result<(), Fault> {
        let names_start = section == "PERIODS" && fields.len() > 2 && self.core.columns.get(fields[0]).is_some();
        let before_period = if names_start { 2 } else { usize::from(section != "PERIODS") };
        let is_spaced = self.allows_spaces
            && fields.len() > before_period + 1
            && (names_start || before_period > 0 || self.core.columns.get(fields[0]).is_none());
        let period = fields[before_period.min(fields.len())..].join(" ");
        let fields = if is_spaced { [&fields[..before_period], &[&period]].concat() } else { fields.into() };
        match (section, &fields[..]) {
            ("PERIODS", [period]) if self.starts.is_empty() => self.add_period(period),
            ("PERIODS", [column, row, period]) if self.starts.len() == self.periods.len() => {
                self.add_start(column, row)?;
                self.add_period(period)
            }
            ("PERIODS", _) => {
                Err(misshapen(section, "each period's first column, first row and name, or else only names"))
            }
            ("ROWS", [name, period]) => {
                let (row, stage) = (self.core.rows.find(name)?, self.stages.find(period)?);
                if row.role == Role::Constraint { assign(&mut self.rows[row.position], stage, name) } else { Ok(()) }
            }
            ("COLUMNS", [name, period]) => {
                assign(&mut self.columns[self.core.columns.find(name)?], self.stages.find(period)?, name)
            }
            ("ROWS" | "COLUMNS", _) => Err(misshapen(section, "the name, then its period")),
            _ => Err(misshapen(section, "PERIODS above the list of periods")),
        }
    }
}

impl Time<'_> {
    fn add_period(&mut self, name: &str) -> Result<(), Fault> {
        self.periods.push(name.into());
        self.stages.add(name, self.periods.len() - 1)
    }

    fn add_start(&mut self, column: &str, row: &str) -> Result<(), Fault> {
        let (column, row) = (self.core.columns.find(column)?, self.core.rows.find(row)?.position);
        // The first period starts at the top, wherever the objective row that it often names may stand.
        let start = Start { column, row: if self.starts.is_empty() { 0 } else { row } };
        if self.starts.last().is_some_and(|before| start.column < before.column || start.row < before.row) {
            let remedy = "list the periods in the core file's order, or write an explicit time file";
            return Err(Fault::new("this period starts above the one before it", remedy));
        }
        self.starts.push(start);
        Ok(())
    }
}

fn assign(slot: &mut Option<usize>, stage: usize, name: &str) -> Result<(), Fault> {
    match slot.replace(stage) {
        Some(earlier) if earlier != stage => Err(Fault::new(format!("`{name}` has two periods"), "keep one")),
        _ => Ok(()),
    }
}
