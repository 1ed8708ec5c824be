//! The XML of an SVG file, within limits, and the references inside it.

use std::collections::{HashMap, HashSet};

use roxmltree::{Node, ParsingOptions};

use crate::shapes::fault::{Fault, quoted};
use crate::shapes::limits::{ATTRIBUTES, ELEMENTS, ENTITIES, EXPANDED_BYTES, PREFIXES};

const SVG: &str = "http://www.w3.org/2000/svg";
const XLINK: &str = "http://www.w3.org/1999/xlink";

pub(super) fn parse(text: &str) -> Result<roxmltree::Document<'_>, Fault> {
    check_entities(text)?;
    // The parser compares each attribute and each prefix of an element with every other.
    ATTRIBUTES.check(text.split('<').map(attributes).max().unwrap_or(0))?;
    let prefixes = text.split("xmlns:").skip(1).filter_map(|rest| rest.split('=').next());
    PREFIXES.check(prefixes.collect::<HashSet<_>>().len())?;
    ELEMENTS.check(text.matches('<').count())?;
    // Illustrator names its namespaces by entities. With no resolver, external ones are never fetched.
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    roxmltree::Document::parse_with_options(text, options).map_err(|error| {
        let fault = Fault::malformed(format!(
            "the XML is damaged ({})",
            error.to_string().chars().take(120).collect::<String>()
        ));
        match error {
            roxmltree::Error::UnexpectedEndOfStream | roxmltree::Error::UnclosedRootNode => {
                fault.at(text.lines().count())
            }
            _ => fault.at(error.pos().row as usize),
        }
    })
}

/// In the tag that starts some text.
fn attributes(text: &str) -> usize {
    let (mut quote, mut count) = (None, 0);
    for sign in text.bytes() {
        match (quote, sign) {
            (None, b'>') => break,
            (None, b'"' | b'\'') => quote = Some(sign),
            (None, b'=') => count += 1,
            _ if quote == Some(sign) => quote = None,
            _ => {}
        }
    }
    if text.starts_with(['!', '?']) { 0 } else { count }
}

fn check_entities(text: &str) -> Result<(), Fault> {
    ENTITIES.check(text.matches("<!ENTITY").count())?;
    let mut longest = 0;
    for (start, _) in text.match_indices("<!ENTITY") {
        let Some(quote) = text[start..].find(['"', '\'']).map(|k| start + k) else { break };
        let value = text[quote + 1..].split(&text[quote..=quote]).next().unwrap_or_default();
        let refused = |what| {
            Fault::unsupported(what, "save the file as plain SVG")
                .at(text[..=start].lines().count())
        };
        if text[start..quote].split_whitespace().any(|word| word == "SYSTEM" || word == "PUBLIC") {
            return Err(refused("an external XML entity"));
        }
        if value.split('&').skip(1).any(|rest| !rest.starts_with('#')) || value.contains('<') {
            return Err(refused("an XML entity that holds elements or other entities"));
        }
        longest = value.len().max(longest);
    }
    EXPANDED_BYTES.check(longest.saturating_mul(text.matches('&').count()))
}

/// The name of an element, unless it is in the namespace of some editor.
pub(super) fn name<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    let tag = node.tag_name();
    (node.is_element() && tag.namespace().is_none_or(|space| space == SVG)).then(|| tag.name())
}

/// One in no namespace.
pub(super) fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.attributes()
        .find(|own| own.name() == name && own.namespace().is_none())
        .map(|own| own.value().trim())
}

pub(super) fn invalid(name: &str, value: &str) -> Fault {
    Fault::malformed(format!("{} is no valid {name}", quoted(value)))
}

pub(super) struct Document<'a> {
    pub(super) root: Node<'a, 'a>,
    ids: HashMap<&'a str, Node<'a, 'a>>,
    line_ends: Vec<usize>,
}

impl<'a> Document<'a> {
    pub(super) fn new(xml: &'a roxmltree::Document<'a>) -> Result<Self, Fault> {
        let root = xml.root_element();
        if name(root) != Some("svg") {
            let what = format!("XML whose root is {}", quoted(root.tag_name().name()));
            return Err(Fault::unsupported(
                what,
                "export the outline as SVG, ASCII DXF or a table of points",
            ));
        }
        // Of two elements with one id, the first counts.
        let ids = root
            .descendants()
            .rev()
            .filter_map(|node| Some((attribute(node, "id")?, node)))
            .collect();
        Ok(Self {
            root,
            ids,
            line_ends: xml.input_text().match_indices('\n').map(|found| found.0).collect(),
        })
    }

    pub(super) fn line(&self, node: Node) -> usize {
        1 + self.line_ends.partition_point(|&end| end < node.range().start)
    }

    /// The element that a link such as `#wing` names.
    pub(super) fn find(&self, link: &str) -> Result<Node<'a, 'a>, Fault> {
        let external = || {
            Fault::unsupported(
                format!("the external reference {}", quoted(link)),
                "copy what it names into this file",
            )
        };
        let id = link.strip_prefix('#').ok_or_else(external)?;
        self.ids
            .get(id)
            .copied()
            .ok_or_else(|| Fault::malformed(format!("no element has the id {}", quoted(id))))
    }

    /// What a `use` copies.
    pub(super) fn original(&self, node: Node) -> Result<Node<'a, 'a>, Fault> {
        let link = attribute(node, "href").or(node.attribute((XLINK, "href")));
        self.find(link.ok_or_else(|| Fault::malformed("this <use> has no href"))?.trim())
    }
}
