//! The core file, in MPS format.

use std::collections::{HashMap, HashSet};

use offerstack_input::{Fault, Faults};

use super::fields::{is_one_of, misshapen, number, unsupported, usable};
use super::names::Names;
use super::records::{Reader, feed};
use super::text::Text;
use crate::matrix::{Column, Matrix, NO_LIMIT, Place, Row, Sense};

/// The core file, with the names by which the other two refer to it.
pub(super) struct Core {
    pub(super) matrix: Matrix,
    pub(super) rows: Names<Listed>,
    pub(super) columns: Names<usize>,
    pub(super) side_sets: HashSet<String>,
    pub(super) range_sets: HashSet<String>,
    pub(super) notes: Vec<String>,
    /// The objective's name, from `OBJNAME` or the first `N` row.
    objective: Option<String>,
    has_sense: bool,
    in_integers: bool,
    given: HashSet<Place>,
    /// The set that each bound came from.
    bounds: HashMap<Place, String>,
}

/// A line of `ROWS`.
#[derive(Clone, Copy)]
pub(super) struct Listed {
    pub(super) role: Role,
    /// The constraints above it, which is its index if it is one.
    pub(super) position: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Objective,
    Constraint,
    /// A further `N` row, which limits nothing.
    Free,
}

impl Listed {
    /// Where a column's entry in this row goes.
    pub(super) fn entry(self, column: usize) -> Option<Place> {
        self.place(Place::Coefficient(self.position, column), Some(Place::Cost(column)))
    }

    pub(super) fn side(self) -> Option<Place> {
        self.place(Place::Side(self.position), Some(Place::ObjectiveSide))
    }

    pub(super) fn range(self) -> Option<Place> {
        self.place(Place::Range(self.position), None)
    }

    fn place(self, in_constraint: Place, in_objective: Option<Place>) -> Option<Place> {
        match self.role {
            Role::Constraint => Some(in_constraint),
            Role::Objective => in_objective,
            Role::Free => None,
        }
    }
}

pub(super) fn read(text: &Text) -> Result<Core, Faults> {
    let (mut core, note) = feed(text, Core::new)?;
    core.notes.extend(note);
    // PuLP keeps the sense in a comment, and the costs as they are.
    let says_maximise = |(_, line): (usize, &str)| line.trim_end().eq_ignore_ascii_case("*SENSE:Maximize");
    if !core.has_sense && text.all_lines().take(3).any(says_maximise) {
        core.matrix.maximises = true;
        core.notes.push("the objective is maximised, as the comment `*SENSE:Maximize` says".into());
    }
    let objective = core.objective.as_ref().and_then(|name| core.rows.get(name));
    if objective.is_none_or(|row| row.role != Role::Objective) {
        return Err(text.blame(Fault::new("there is no objective row", "list it under ROWS with the type N")));
    }
    if core.matrix.columns.is_empty() {
        return Err(text.blame(Fault::new("there are no columns", "list them under COLUMNS")));
    }
    core.apply_default_bounds();
    Ok(core)
}

impl Reader for Core {
    const SECTIONS: &[&str] = &["NAME", "OBJSENSE", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS"];
    const UNSUPPORTED: &[&str] = &["QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "SOS", "INDICATORS", "ARCS", "NODES"];
    const MUST_END: bool = true;

    fn open(&mut self, section: &'static str, rest: &[&str]) -> Result<(), Fault> {
        self.has_sense |= section == "OBJSENSE";
        match (section, rest) {
            ("NAME", [name, ..]) => self.matrix.name = (*name).into(),
            ("OBJSENSE" | "OBJNAME", [_, ..]) => return self.record(section, rest, 0),
            _ => {}
        }
        Ok(())
    }

    fn record(&mut self, section: &'static str, fields: &[&str], _: usize) -> Result<(), Fault> {
        match (section, fields) {
            ("OBJSENSE", [sense]) if is_one_of(sense, &["MAX", "MAXIMIZE", "MAXIMISE"]) => self.matrix.maximises = true,
            ("OBJSENSE", [sense]) if is_one_of(sense, &["MIN", "MINIMIZE", "MINIMISE"]) => {
                self.matrix.maximises = false
            }
            ("OBJSENSE", _) => return Err(misshapen(section, "MIN or MAX")),
            ("OBJNAME", [name]) => self.objective = Some((*name).into()),
            ("ROWS", [kind, name]) => self.add_row(kind, name)?,
            ("ROWS", _) => return Err(misshapen(section, "N, L, G or E, then the row's name")),
            ("COLUMNS", [.., marker, kind])
                if is_one_of(marker.trim_matches('\''), &["MARKER"]) && number(kind).is_err() =>
            {
                self.mark(kind.trim_matches('\''))?;
            }
            ("COLUMNS", [column, pairs @ ..]) if matches!(pairs.len(), 2 | 4) => self.add_entries(column, pairs)?,
            ("COLUMNS", _) => return Err(misshapen(section, "the column, then one or two pairs of row and value")),
            ("RHS" | "RANGES", _) => self.add_sides(section, fields)?,
            ("BOUNDS", _) => self.add_bound(fields)?,
            _ => return Err(misshapen(section, "ROWS above the list of rows")),
        }
        Ok(())
    }
}

impl Core {
    fn new() -> Self {
        Self {
            matrix: Matrix::default(),
            rows: Names::new("row"),
            columns: Names::new("column"),
            side_sets: HashSet::new(),
            range_sets: HashSet::new(),
            notes: Vec::new(),
            objective: None,
            has_sense: false,
            in_integers: false,
            given: HashSet::new(),
            bounds: HashMap::new(),
        }
    }

    fn add_row(&mut self, kind: &str, name: &str) -> Result<(), Fault> {
        let position = self.matrix.rows.len();
        let sense = match kind {
            "L" | "l" => Sense::AtMost,
            "G" | "g" => Sense::AtLeast,
            "E" | "e" => Sense::Equal,
            "N" | "n" => {
                let is_objective = self.objective.get_or_insert_with(|| name.into()) == name;
                let role = if is_objective { Role::Objective } else { Role::Free };
                return self.rows.add(name, Listed { role, position });
            }
            _ => return Err(Fault::new(format!("`{kind}` is no type of row"), "use N, L, G or E")),
        };
        self.matrix.rows.push(Row::new(name.into(), 0, sense));
        self.rows.add(name, Listed { role: Role::Constraint, position })
    }

    fn mark(&mut self, kind: &str) -> Result<(), Fault> {
        if !is_one_of(kind, &["INTORG", "INTEND"]) {
            return Err(unsupported(&format!("the marker `{kind}`")));
        }
        self.in_integers = is_one_of(kind, &["INTORG"]);
        Ok(())
    }

    fn add_entries(&mut self, name: &str, pairs: &[&str]) -> Result<(), Fault> {
        let column = self.columns.get(name).unwrap_or(self.matrix.columns.len());
        if column == self.matrix.columns.len() {
            self.columns.add(name, column)?;
            self.matrix.columns.push(Column::new(name.into(), 0, self.in_integers));
        }
        self.set_pairs(pairs, |row| row.entry(column))
    }

    /// The set's name may be left out.
    fn add_sides(&mut self, section: &str, fields: &[&str]) -> Result<(), Fault> {
        if !(2..=5).contains(&fields.len()) {
            return Err(misshapen(section, "the set's name, then one or two pairs of row and value"));
        }
        let (set, pairs) = fields.split_at(fields.len() % 2);
        let sets = if section == "RHS" { &mut self.side_sets } else { &mut self.range_sets };
        sets.extend(set.iter().map(|&name| name.to_owned()));
        self.set_pairs(pairs, if section == "RHS" { Listed::side } else { Listed::range })
    }

    fn set_pairs(&mut self, pairs: &[&str], place: impl Fn(Listed) -> Option<Place>) -> Result<(), Fault> {
        for [row, value] in pairs.as_chunks().0 {
            let (row, value) = (self.rows.find(row)?, number(value)?);
            let Some(place) = place(row) else { continue };
            if !self.given.insert(place) && self.matrix.value(place) != value {
                return Err(self.given_twice(place));
            }
            self.matrix.number(place).value = usable(place, value)?;
        }
        Ok(())
    }

    fn given_twice(&self, place: Place) -> Fault {
        Fault::new(format!("{} is given twice with different values", self.matrix.describe(place)), "keep one")
    }

    fn add_bound(&mut self, fields: &[&str]) -> Result<(), Fault> {
        let kind = fields[0].to_ascii_uppercase();
        let (set, name, value) = self.bound_fields(&kind, &fields[1..])?;
        let (lower, upper) = match kind.as_str() {
            "LO" | "LI" => (Some(value), None),
            "UP" | "UI" => (None, Some(value)),
            "FX" => (Some(value), Some(value)),
            "FR" => (Some(-NO_LIMIT), Some(NO_LIMIT)),
            "MI" => (Some(-NO_LIMIT), None),
            "PL" => (None, Some(NO_LIMIT)),
            "BV" => (Some(0.0), Some(1.0)),
            "SC" | "SI" => return Err(unsupported("a semi-continuous column")),
            _ => {
                let remedy = "use LO, UP, FX, FR, MI, PL, BV, LI or UI";
                return Err(Fault::new(format!("`{kind}` is no type of bound"), remedy));
            }
        };
        let column = self.columns.find(name)?;
        self.matrix.columns[column].integer |= matches!(kind.as_str(), "BV" | "LI" | "UI");
        for (place, value) in [(Place::Lower(column), lower), (Place::Upper(column), upper)] {
            let Some(value) = value else { continue };
            // Within a set a later line refines an earlier one. Two sets are two different problems.
            let is_other_set = self.bounds.insert(place, set.into()).is_some_and(|earlier| earlier != set);
            if is_other_set && self.matrix.value(place) != value {
                return Err(self.given_twice(place));
            }
            self.matrix.number(place).value = usable(place, value)?;
        }
        Ok(())
    }

    /// The set, the column and the value of a bound. The set may be left out, and a needless value may be given.
    fn bound_fields<'a>(&self, kind: &str, fields: &[&'a str]) -> Result<(&'a str, &'a str, f64), Fault> {
        let takes_value = !matches!(kind, "FR" | "MI" | "PL" | "BV");
        Ok(match *fields {
            [set, name, value] => (set, name, number(value)?),
            [name, value] if takes_value && self.columns.get(value).is_none_or(|_| number(value).is_ok()) => {
                ("", name, number(value)?)
            }
            [name, value] if !takes_value && self.columns.get(value).is_none() && number(value).is_ok() => {
                ("", name, 0.0)
            }
            [set, name] if !takes_value => (set, name, 0.0),
            [name] if !takes_value => ("", name, 0.0),
            _ => return Err(misshapen("BOUNDS", "the type, the set's name, the column and the value")),
        })
    }

    /// Two old conventions on which solvers differ, so each gets a note.
    fn apply_default_bounds(&mut self) {
        let (mut binary, mut unbounded) = (Vec::new(), Vec::new());
        for (index, column) in self.matrix.columns.iter_mut().enumerate() {
            let [has_lower, has_upper] =
                [Place::Lower(index), Place::Upper(index)].map(|place| self.bounds.contains_key(&place));
            if column.integer && !has_lower && !has_upper {
                column.upper.value = 1.0;
                binary.push(&column.name);
            } else if column.upper.value < 0.0 && !has_lower {
                column.lower.value = -NO_LIMIT;
                unbounded.push(&column.name);
            }
        }
        let readings = [
            (binary, "integer columns without bounds are read as binary"),
            (unbounded, "columns with only a negative upper bound are read as unbounded below"),
        ];
        for (names, reading) in readings.iter().filter(|(names, _)| !names.is_empty()) {
            self.notes.push(format!("{reading}: {} in all, `{}` first", names.len(), names[0]));
        }
    }
}
