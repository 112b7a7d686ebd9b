//! A model in the LP format, as Pyomo, JuMP, PuLP, CPLEX and Gurobi write it.

use std::collections::HashMap;

use offerstack_input::{Fault, Faults};

use super::fields::{is_one_of, usable};
use super::lp_words::{Section, Token, tokens};
use super::text::Text;
use crate::matrix::{Column, Matrix, NO_LIMIT, Place, Row, Sense};

pub(super) fn read(text: &Text) -> Result<Matrix, Faults> {
    let tokens = tokens(text).map_err(|fault| text.blame(fault))?;
    let mut parser = Parser { tokens: &tokens, at: 0, matrix: Matrix::default(), columns: HashMap::new() };
    let line = |at: usize| tokens.get(at).or(tokens.last()).map_or(1, |token| token.0);
    parser.sections().map_err(|fault| text.blame(fault.at_line(line(parser.at))))?;
    if parser.matrix.columns.is_empty() {
        return Err(text.blame(Fault::new("there are no columns", "check that this is the right file")));
    }
    Ok(parser.matrix)
}

struct Parser<'a> {
    /// With their lines.
    tokens: &'a [(usize, Token<'a>)],
    at: usize,
    matrix: Matrix,
    columns: HashMap<&'a str, usize>,
}

#[derive(Default)]
struct Sum {
    terms: Vec<(usize, f64)>,
    constant: f64,
}

impl<'a> Parser<'a> {
    fn peek(&self, ahead: usize) -> Option<Token<'a>> {
        self.tokens.get(self.at + ahead).map(|token| token.1)
    }

    /// Moves past the next token if `read` makes something of it.
    fn take<T>(&mut self, read: impl FnOnce(Token<'a>) -> Option<T>) -> Option<T> {
        self.peek(0).and_then(read).inspect(|_| self.at += 1)
    }

    fn expected(&self, what: &str) -> Fault {
        let found = match self.peek(0) {
            None => return Fault::new("the file ends without End", "check that it is whole, and end it with End"),
            Some(Token::Name(name)) => format!("`{}`", name.chars().take(40).collect::<String>()),
            Some(Token::Number(number)) => number.to_string(),
            Some(Token::Sign(_)) => "a sign".into(),
            Some(Token::Sense(_)) => "a comparison".into(),
            Some(Token::Colon) => "a colon".into(),
            Some(Token::Section(_)) => "a new section".into(),
        };
        Fault::new(format!("{found} is out of place"), format!("write {what} here"))
    }

    fn section(&mut self) -> Option<Section> {
        self.take(|token| if let Token::Section(section) = token { Some(section) } else { None })
    }

    fn sections(&mut self) -> Result<(), Fault> {
        let Some(Token::Section(Section::Objective { maximises })) = self.peek(0) else {
            return Err(self.expected("Minimize or Maximize"));
        };
        (self.at, self.matrix.maximises) = (1, maximises);
        self.objective()?;
        let mut section = None;
        loop {
            if let Some(opened) = self.section() {
                section = Some(opened);
                if opened != Section::End {
                    continue;
                }
            }
            match section {
                Some(Section::End) => return Ok(()),
                Some(Section::Rows) => self.row()?,
                Some(Section::Bounds) => self.bound()?,
                Some(kind @ (Section::Integers | Section::Binaries)) => self.integer(kind == Section::Binaries)?,
                Some(Section::Unsupported(what)) => {
                    return Err(Fault::new(format!("{what} are not supported"), "restate them with linear rows"));
                }
                None | Some(Section::Objective { .. }) => return Err(self.expected("a sign, or Subject To")),
            }
        }
    }

    fn label(&mut self) -> Option<String> {
        let label = match (self.peek(0)?, self.peek(1)?) {
            (Token::Name(name), Token::Colon) => name.into(),
            (Token::Number(number), Token::Colon) => number.to_string(),
            _ => return None,
        };
        self.at += 2;
        Some(label)
    }

    fn column(&mut self) -> Option<usize> {
        let is_label = self.peek(1) == Some(Token::Colon);
        let name =
            self.take(|token| if let (Token::Name(name), false) = (token, is_label) { Some(name) } else { None })?;
        let column = *self.columns.entry(name).or_insert(self.matrix.columns.len());
        if column == self.matrix.columns.len() {
            self.matrix.columns.push(Column::new(name.into(), 0, false));
        }
        Some(column)
    }

    /// The product of the next signs, if there are any.
    fn sign(&mut self) -> Option<f64> {
        let next = || self.take(|token| if let Token::Sign(sign) = token { Some(sign) } else { None });
        std::iter::from_fn(next).reduce(|a, b| a * b)
    }

    fn size(&mut self) -> Option<f64> {
        self.take(|token| if let Token::Number(number) = token { Some(number) } else { None })
    }

    fn number(&mut self) -> Result<f64, Fault> {
        Ok(self.sign().unwrap_or(1.0) * self.size().ok_or_else(|| self.expected("a number"))?)
    }

    fn sense(&mut self) -> Option<Sense> {
        self.take(|token| if let Token::Sense(sense) = token { Some(sense) } else { None })
    }

    fn needed_sense(&mut self) -> Result<Sense, Fault> {
        self.sense().ok_or_else(|| self.expected("a sign, <=, >= or ="))
    }

    fn sum(&mut self) -> Result<Sum, Fault> {
        let (mut sum, start) = (Sum::default(), self.at);
        loop {
            let is_first = self.at == start;
            let sign = self.sign();
            if sign.is_none() && !is_first {
                return Ok(sum);
            }
            let size = self.size();
            let value = sign.unwrap_or(1.0) * size.unwrap_or(1.0);
            match (self.column(), size) {
                (Some(column), _) => sum.terms.push((column, value)),
                (None, Some(_)) => sum.constant += value,
                (None, None) if sign.is_none() => return Ok(sum),
                (None, None) => return Err(self.expected("a number or a column")),
            }
        }
    }

    /// Adds to the number at a place, since a column may appear twice in a sum.
    fn add(&mut self, place: Place, value: f64) -> Result<(), Fault> {
        self.set(place, self.matrix.value(place) + value)
    }

    fn set(&mut self, place: Place, value: f64) -> Result<(), Fault> {
        self.matrix.number(place).value = usable(place, value)?;
        Ok(())
    }

    fn objective(&mut self) -> Result<(), Fault> {
        self.label();
        let sum = self.sum()?;
        sum.terms.into_iter().try_for_each(|(column, cost)| self.add(Place::Cost(column), cost))?;
        self.set(Place::ObjectiveSide, 0.0 - sum.constant)
    }

    /// `sum <= number`, `number <= sum` or `number <= sum <= number`.
    fn row(&mut self) -> Result<(), Fault> {
        let index = self.matrix.rows.len();
        let name = self.label().unwrap_or_else(|| format!("R{}", index + 1));
        let (left, sense) = (self.sum()?, self.needed_sense()?);
        let is_reversed = left.terms.is_empty() && self.is_sum_next();
        let (sum, sense, side) =
            if is_reversed { (self.sum()?, reversed(sense), left.constant) } else { (left, sense, self.number()?) };
        let mut row = Row::new(name, 0, sense);
        row.side.value = side - sum.constant;
        if let Some(second) = is_reversed.then(|| self.sense()).flatten() {
            let other = self.number()? - sum.constant;
            let (lower, upper) =
                if second == Sense::AtMost { (row.side.value, other) } else { (other, row.side.value) };
            if second != reversed(sense) || second == Sense::Equal || lower > upper {
                self.at -= 1;
                return Err(Fault::new(
                    "the two limits of this row contradict each other",
                    "write lower <= sum <= upper",
                ));
            }
            row = Row::within(row.name, 0, lower, upper);
        }
        self.matrix.rows.push(row);
        sum.terms.into_iter().try_for_each(|(column, value)| self.add(Place::Coefficient(index, column), value))
    }

    /// Whether a column comes on this line before the next label: an empty row has only its right side left.
    fn is_sum_next(&self) -> bool {
        let line = self.tokens.get(self.at).map(|token| token.0);
        let ahead = self.tokens[self.at..].iter().take_while(|token| Some(token.0) == line).count();
        let first_name = (0..ahead).find(|&at| matches!(self.peek(at), Some(Token::Name(_))));
        first_name.is_some_and(|at| self.peek(at + 1) != Some(Token::Colon))
    }

    fn bound(&mut self) -> Result<(), Fault> {
        let before = match self.peek(0) {
            Some(Token::Name(_)) => None,
            _ => Some((self.number()?, reversed(self.needed_sense()?))),
        };
        let column = self.column().ok_or_else(|| self.expected("a column"))?;
        let is_free = |token| matches!(token, Token::Name(word) if is_one_of(word, &["free"])).then_some(());
        let after = match self.sense() {
            Some(sense) => vec![(self.number()?, sense)],
            None if before.is_some() => Vec::new(),
            None if self.take(is_free).is_some() => vec![(-NO_LIMIT, Sense::AtLeast), (NO_LIMIT, Sense::AtMost)],
            None => return Err(self.expected("<=, >=, = or free")),
        };
        for (value, sense) in before.into_iter().chain(after) {
            if sense != Sense::AtMost {
                self.set(Place::Lower(column), value)?;
            }
            if sense != Sense::AtLeast {
                self.set(Place::Upper(column), value)?;
            }
        }
        Ok(())
    }

    fn integer(&mut self, is_binary: bool) -> Result<(), Fault> {
        let column = self.column().ok_or_else(|| self.expected("a column"))?;
        let column = &mut self.matrix.columns[column];
        column.integer = true;
        if is_binary {
            (column.lower.value, column.upper.value) = (column.lower.value.max(0.0), column.upper.value.min(1.0));
        }
        Ok(())
    }
}

fn reversed(sense: Sense) -> Sense {
    match sense {
        Sense::AtMost => Sense::AtLeast,
        Sense::AtLeast => Sense::AtMost,
        Sense::Equal => Sense::Equal,
    }
}
