//! Writing a model as free-format MPS.

use std::collections::HashSet;
use std::io::{self, Write};

use crate::Model;
use crate::label::Name;
use crate::model::{Column, Row};

const OBJECTIVE: &str = "profit";

impl Model {
    /// Writes the model as free-format MPS, with names such as `ramp_up(s3,ccgt,7)`.
    ///
    /// Squares are written as quadratic rows (`QCMATRIX`), which not every solver reads.
    pub fn write_mps(&self, title: &str, out: &mut impl Write) -> io::Result<()> {
        self.with_named_bases().write_sections(title, "MAX", out)
    }

    /// Writes the model as [`Self::write_mps`] does, but as the minimisation of minus its objective.
    pub fn write_mps_as_cost(&self, title: &str, out: &mut impl Write) -> io::Result<()> {
        let mut model = self.with_named_bases();
        model.objective = -1.0 * model.objective;
        model.write_sections(title, "MIN", out)
    }

    /// Writes a model whose squares have named bases.
    fn write_sections(&self, title: &str, sense: &str, out: &mut impl Write) -> io::Result<()> {
        let rows = self.unique_names(self.rows.iter().map(|row| &row.name));
        let columns = self.unique_names(self.columns.iter().map(|column| &column.name));
        writeln!(out, "NAME {}\nOBJSENSE\n    {sense}\nROWS\n N {OBJECTIVE}", inert(title))?;
        for (row, name) in self.rows.iter().zip(&rows) {
            writeln!(out, " {} {name}", sense_and_side(row).0)?;
        }
        self.write_columns(&rows, &columns, out)?;
        self.write_sides(&rows, out)?;
        writeln!(out, "BOUNDS")?;
        for (column, name) in self.columns.iter().zip(&columns) {
            write_bounds(column, name, out)?;
        }
        let first_square_row = self.rows.len() - self.squares.len();
        for (row, base) in rows[first_square_row..].iter().zip(&columns[columns.len() - self.squares.len()..]) {
            writeln!(out, "QCMATRIX {row}\n {base} {base} -1")?;
        }
        writeln!(out, "ENDATA")
    }

    /// Gives each square's base a variable, and ends with the linear parts of `square - base² >= 0`.
    fn with_named_bases(&self) -> Self {
        let mut model = self.clone();
        for (index, (_, base)) in self.squares.iter().enumerate() {
            let var = model.continuous(("square_base", index), f64::NEG_INFINITY, f64::INFINITY);
            model.add(("square_base", index), var.equals(base));
        }
        for (index, (square, _)) in self.squares.iter().enumerate() {
            model.add(("square", index), square.geq(0.0));
        }
        model
    }

    /// A name as one word, without its `skipped` outermost scopes.
    pub(crate) fn word(&self, name: &Name, skipped: usize) -> String {
        let counters = [name.label.period, name.label.part].into_iter().flatten().map(|count| (count + 1).to_string());
        let parts: Vec<String> =
            self.scopes[name.scope].iter().skip(skipped).map(|scope| inert(scope)).chain(counters).collect();
        let family = inert(&name.label.family);
        if parts.is_empty() { family } else { format!("{family}({})", parts.join(",")) }
    }

    fn unique_names<'a>(&self, names: impl Iterator<Item = &'a Name>) -> Vec<String> {
        let mut taken = HashSet::from([OBJECTIVE.to_owned()]);
        let unique = |(index, name): (usize, &Name)| {
            let text = self.word(name, 0);
            if taken.insert(text.clone()) { text } else { format!("{text}#{index}") }
        };
        names.enumerate().map(unique).collect()
    }

    fn write_columns(&self, rows: &[String], columns: &[String], out: &mut impl Write) -> io::Result<()> {
        let mut entries: Vec<Vec<(&str, f64)>> = vec![Vec::new(); columns.len()];
        let named_rows = self.rows.iter().zip(rows).map(|(row, name)| (name.as_str(), &row.terms));
        for (name, terms) in [(OBJECTIVE, &self.objective.terms)].into_iter().chain(named_rows) {
            for (var, value) in terms {
                entries[var.index()].push((name, *value));
            }
        }
        writeln!(out, "COLUMNS")?;
        let mut in_integers = false;
        for ((column, name), entries) in self.columns.iter().zip(columns).zip(&entries) {
            if column.integer != in_integers {
                in_integers = column.integer;
                writeln!(out, " MARKER 'MARKER' '{}'", if in_integers { "INTORG" } else { "INTEND" })?;
            }
            if entries.is_empty() {
                writeln!(out, " {name} {OBJECTIVE} 0")?;
            }
            for (row, value) in entries {
                writeln!(out, " {name} {row} {value}")?;
            }
        }
        if in_integers {
            writeln!(out, " MARKER 'MARKER' 'INTEND'")?;
        }
        Ok(())
    }

    fn write_sides(&self, rows: &[String], out: &mut impl Write) -> io::Result<()> {
        // By convention the objective's right-hand side is minus its constant.
        writeln!(out, "RHS\n RHS {OBJECTIVE} {}", 0.0 - self.objective.constant)?;
        for (row, name) in self.rows.iter().zip(rows) {
            let side = sense_and_side(row).1;
            if side != 0.0 {
                writeln!(out, " RHS {name} {side}")?;
            }
        }
        writeln!(out, "RANGES")?;
        for (row, name) in self.rows.iter().zip(rows) {
            let width = row.upper - row.lower;
            if width.is_finite() && width != 0.0 {
                writeln!(out, " RANGE {name} {width}")?;
            }
        }
        Ok(())
    }
}

fn sense_and_side(row: &Row) -> (char, f64) {
    match (row.lower.is_finite(), row.upper.is_finite()) {
        _ if row.lower == row.upper => ('E', row.lower),
        (true, _) => ('G', row.lower),
        (false, true) => ('L', row.upper),
        (false, false) => ('N', 0.0),
    }
}

/// Both bounds are always written, because readers disagree on the defaults of an integer.
fn write_bounds(column: &Column, name: &str, out: &mut impl Write) -> io::Result<()> {
    match (column.lower.is_finite(), column.upper.is_finite()) {
        _ if column.lower == column.upper => writeln!(out, " FX BOUND {name} {}", column.lower),
        (true, true) => writeln!(out, " LO BOUND {name} {}\n UP BOUND {name} {}", column.lower, column.upper),
        (true, false) => writeln!(out, " LO BOUND {name} {}\n PL BOUND {name}", column.lower),
        (false, true) => writeln!(out, " MI BOUND {name}\n UP BOUND {name} {}", column.upper),
        (false, false) => writeln!(out, " FR BOUND {name}"),
    }
}

/// A user's text as one short MPS word.
fn inert(text: &str) -> String {
    let safe = |c: char| if c.is_ascii_alphanumeric() || c == '.' { c } else { '_' };
    text.chars().take(60).map(safe).collect()
}
