//! A small tree to write XML from, and look-ups that name the line of what is wrong.

use std::fmt::Display;
use std::io;
use std::str::FromStr;

use offerstack_input::{Fault, LARGEST_NUMBER};
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};
use roxmltree::{Document, Node};

/// An element with text or with children.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Element {
    name: &'static str,
    attribute: Option<(&'static str, &'static str)>,
    text: Option<String>,
    children: Vec<Element>,
}

pub(super) fn leaf(name: &'static str, value: impl Display) -> Element {
    // XML has no way to hold most control characters, escaped or not.
    let text = value.to_string().replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
    Element { name, attribute: None, text: Some(text), children: Vec::new() }
}

pub(super) fn branch(name: &'static str, children: impl IntoIterator<Item = Element>) -> Element {
    Element { name, attribute: None, text: None, children: children.into_iter().collect() }
}

impl Element {
    pub(super) fn with(self, attribute: &'static str, value: &'static str) -> Self {
        Self { attribute: Some((attribute, value)), ..self }
    }

    /// The text of the first child of that name.
    pub(super) fn text_of(&self, name: &str) -> Option<&str> {
        self.children.iter().find(|child| child.name == name)?.text.as_deref()
    }

    pub(super) fn set_text(&mut self, name: &str, text: String) {
        self.children.iter_mut().filter(|child| child.name == name).for_each(|child| child.text = Some(text.clone()));
    }

    /// Takes in the bids of another document with the same heading. Children for the same time are joined in turn.
    pub(super) fn absorb(&mut self, other: Self) {
        for child in
            other.children.into_iter().filter(|child| child.text.is_none() && !child.name.ends_with("timeInterval"))
        {
            let start = child.text_of("startTime");
            let is_same =
                |own: &&mut Self| own.name == child.name && start.is_some() && own.text_of("startTime") == start;
            match self.children.iter_mut().find(is_same) {
                Some(own) => own.absorb(child),
                None => self.children.push(child),
            }
        }
    }

    /// The most children with a field of this name that any element within has.
    pub(super) fn most_siblings(&self, field: &str) -> usize {
        let own = self.children.iter().filter(|child| child.text_of(field).is_some()).count();
        self.children.iter().map(|child| child.most_siblings(field)).fold(own, usize::max)
    }

    pub(super) fn into_document(self) -> Vec<u8> {
        let mut writer = Writer::new_with_indent(Vec::new(), b' ', 2);
        let declared = writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)));
        declared.and_then(|()| self.write(&mut writer)).expect("writing to memory succeeds");
        let mut bytes = writer.into_inner();
        bytes.push(b'\n');
        bytes
    }

    fn write(&self, writer: &mut Writer<Vec<u8>>) -> io::Result<()> {
        let element = writer.create_element(self.name).with_attributes(self.attribute);
        match &self.text {
            Some(text) => element.write_text_content(BytesText::new(text))?,
            None => {
                element.write_inner_content(|inner| self.children.iter().try_for_each(|child| child.write(inner)))?
            }
        };
        Ok(())
    }
}

pub(super) fn parse(text: &str) -> Result<Document<'_>, Fault> {
    Document::parse(text).map_err(|error| {
        Fault::new(format!("this is not sound XML: {error}"), "correct the line").at_line(error.pos().row as usize)
    })
}

pub(super) fn fault(node: Node<'_, '_>, cause: impl Into<String>, remedy: &str) -> Fault {
    Fault::new(cause, remedy).at_line(node.document().text_pos_at(node.range().start).row as usize)
}

pub(super) fn children<'a, 'x>(node: Node<'a, 'x>, name: &'a str) -> impl Iterator<Item = Node<'a, 'x>> {
    node.children().filter(move |child| child.tag_name().name() == name)
}

pub(super) fn child<'a, 'x>(node: Node<'a, 'x>, name: &'a str) -> Result<Node<'a, 'x>, Fault> {
    children(node, name)
        .next()
        .ok_or_else(|| fault(node, format!("<{}> has no <{name}>", node.tag_name().name()), "add it"))
}

/// The children of that name, of which there must be one at least.
pub(super) fn some_children<'a, 'x>(
    node: Node<'a, 'x>,
    name: &'a str,
) -> Result<impl Iterator<Item = Node<'a, 'x>>, Fault> {
    child(node, name).map(|_| children(node, name))
}

pub(super) fn text<'a>(node: Node<'a, '_>, name: &'a str) -> Option<&'a str> {
    children(node, name).next()?.text().map(str::trim)
}

/// The value of a child; `expected` puts its type in words.
pub(super) fn value<T: FromStr>(node: Node<'_, '_>, name: &str, expected: &str) -> Result<T, Fault> {
    let child = child(node, name)?;
    let text = child.text().unwrap_or_default().trim();
    text.parse().map_err(|_| fault(child, format!("<{name}> cannot be {text:?}"), &format!("give {expected}")))
}

pub(super) fn number(node: Node<'_, '_>, name: &str) -> Result<f64, Fault> {
    let number: f64 = value(node, name, "a number")?;
    (number.abs() <= LARGEST_NUMBER)
        .then_some(number)
        .ok_or_else(|| fault(node, format!("<{name}> cannot be {number}"), "give a number"))
}
