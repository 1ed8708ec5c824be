//! Style sheets whose selectors are a tag, an id and classes, and the cascade.

use std::collections::HashMap;

use roxmltree::Node;

use super::document::{Document, attribute, name};
use crate::shapes::fault::{Fault, quoted};
use crate::shapes::limits::Budget;
use crate::shapes::notes::Notes;

/// The properties that bear on the shape. The first may be attributes too.
const PROPERTIES: [&str; 31] = [
    "fill",
    "fill-rule",
    "fill-opacity",
    "stroke",
    "stroke-opacity",
    "stroke-width",
    "stop-color",
    "stop-opacity",
    "opacity",
    "color",
    "display",
    "visibility",
    "overflow",
    "clip-path",
    "mask",
    "filter",
    "marker",
    "marker-start",
    "marker-mid",
    "marker-end",
    "transform-origin",
    "transform",
    "translate",
    "rotate",
    "scale",
    "d",
    "r",
    "rx",
    "ry",
    "cx",
    "cy",
];
const ATTRIBUTES: usize = 21;

/// Those that an element sets. Of two with one name the later holds.
pub(super) struct Properties<'a>(Vec<Declaration<'a>>);

#[derive(Clone, Copy)]
struct Declaration<'a> {
    name: &'static str,
    value: &'a str,
    is_important: bool,
}

impl<'a> Properties<'a> {
    pub(super) fn get(&self, name: &str) -> Option<&'a str> {
        self.0
            .iter()
            .rfind(|own| own.name == name)
            .map(|own| own.value)
            .filter(|&value| value != "inherit")
    }

    /// The value of one that is off by default.
    pub(super) fn effect(&self, name: &str) -> Option<&'a str> {
        self.get(name).filter(|&value| value != "none")
    }

    /// One that moves or sizes the element, which only attributes may do here.
    pub(super) fn geometric(&self) -> Option<&'static str> {
        let is_origin =
            |value: &str| value.split_whitespace().all(|word| word.trim_end_matches("px") == "0");
        let origin = self
            .get("transform-origin")
            .filter(|value| !is_origin(value))
            .map(|_| "transform-origin");
        PROPERTIES[ATTRIBUTES..].iter().copied().find(|name| self.effect(name).is_some()).or(origin)
    }
}

struct Rule<'a> {
    /// As `path`, `.a` and `#b`.
    parts: Vec<&'a str>,
    /// Its specificity, and then its place.
    rank: [usize; 4],
    block: usize,
}

#[derive(Default)]
pub(super) struct Sheet<'a> {
    /// By the last part of their selectors.
    rules: HashMap<&'a str, Vec<Rule<'a>>>,
    blocks: Vec<Vec<Declaration<'a>>>,
}

/// The line of each `style` element, and its text less comments.
pub(super) fn sources(document: &Document) -> Vec<(usize, String)> {
    let source = |node: Node| {
        let text: String =
            node.children().filter(Node::is_text).filter_map(|child| child.text()).collect();
        let mut parts = text.split("/*");
        let start = parts.next().into_iter();
        (
            document.line(node),
            start.chain(parts.filter_map(|part| Some(part.split_once("*/")?.1))).collect(),
        )
    };
    document.root.descendants().filter(|&node| name(node) == Some("style")).map(source).collect()
}

impl<'a> Sheet<'a> {
    pub(super) fn new(sources: &'a [(usize, String)], notes: &mut Notes) -> Result<Self, Fault> {
        let mut sheet = Self::default();
        for (line, source) in sources {
            let mut depth = 0_usize;
            let statements = source.split_inclusive(|sign| {
                depth = (depth + usize::from(sign == '{')).saturating_sub(usize::from(sign == '}'));
                depth == 0 && "};".contains(sign)
            });
            for statement in statements.map(str::trim) {
                if statement.starts_with("@import") || statement.starts_with("@media") {
                    notes.passed_over(*line, "an imported or conditional style sheet");
                } else if let Some((selectors, block)) =
                    statement.split_once('{').filter(|_| !statement.starts_with('@'))
                {
                    sheet
                        .add(selectors, block.trim_end_matches('}'))
                        .map_err(|fault| fault.at(*line))?;
                }
            }
        }
        Ok(sheet)
    }

    fn add(&mut self, selectors: &'a str, block: &'a str) -> Result<(), Fault> {
        let declarations: Vec<_> = declarations(block).collect();
        let is_static = |selector: &&str| !selector.contains(":hover") && !declarations.is_empty();
        for selector in selectors.split(',').map(str::trim).filter(is_static) {
            if !selector.chars().all(|sign| sign.is_alphanumeric() || "*.#-_".contains(sign)) {
                let remedy =
                    "save the file with presentation attributes, or with one class to a rule";
                return Err(Fault::unsupported(
                    format!("the CSS selector {}", quoted(selector)),
                    remedy,
                ));
            }
            let starts = selector.match_indices(['.', '#']).map(|found| found.0);
            let bounds: Vec<usize> =
                [0].into_iter().chain(starts).chain([selector.len()]).collect();
            let parts = bounds.array_windows().map(|&[start, end]| &selector[start..end]);
            let parts: Vec<&str> = parts.filter(|part| !matches!(*part, "" | "*")).collect();
            let count = |sign: char| parts.iter().filter(|part| part.starts_with(sign)).count();
            let (block, key) = (self.blocks.len(), parts.last().copied().unwrap_or("*"));
            let rank = [count('#'), count('.'), parts.len(), block];
            self.rules.entry(key).or_default().push(Rule { parts, rank, block });
        }
        self.blocks.push(declarations);
        Ok(())
    }

    pub(super) fn properties(
        &self,
        node: Node<'a, 'a>,
        budget: &mut Budget,
    ) -> Result<Properties<'a>, Fault> {
        budget.element(node.attributes().map(|own| own.value().len() + 4).sum())?;
        let classes = attribute(node, "class")
            .unwrap_or_default()
            .split_whitespace()
            .map(|class| format!(".{class}"));
        let id = attribute(node, "id").map(|id| format!("#{id}"));
        let mut keys: Vec<String> =
            classes.chain(id).chain(["*", node.tag_name().name()].map(String::from)).collect();
        keys.sort_unstable();
        let mut rules = Vec::new();
        for rule in keys.iter().filter_map(|key| self.rules.get(key.as_str())).flatten() {
            let values = self.blocks[rule.block].iter().map(|own| own.value);
            budget
                .bytes(values.chain(rule.parts.iter().copied()).map(|text| text.len() + 4).sum())?;
            if rule
                .parts
                .iter()
                .all(|part| keys.binary_search_by(|key| key.as_str().cmp(part)).is_ok())
            {
                rules.push(rule);
            }
        }
        rules.sort_by_key(|rule| rule.rank);
        let presented = |&name: &&'static str| {
            Some(Declaration { name, value: attribute(node, name)?, is_important: false })
        };
        let mut all: Vec<_> = PROPERTIES[..ATTRIBUTES].iter().filter_map(presented).collect();
        all.extend(rules.iter().flat_map(|rule| &self.blocks[rule.block]));
        all.extend(declarations(attribute(node, "style").unwrap_or_default()));
        all.sort_by_key(|own| own.is_important);
        Ok(Properties(all))
    }
}

fn declarations(block: &str) -> impl Iterator<Item = Declaration<'_>> {
    block.split(';').filter_map(|declaration| {
        let (name, value) = declaration
            .rsplit("*/")
            .find(|part| part.contains(':'))?
            .split("/*")
            .next()?
            .split_once(':')?;
        let name = PROPERTIES.into_iter().find(|known| known.eq_ignore_ascii_case(name.trim()))?;
        let plain = value.trim().strip_suffix("!important");
        Some(Declaration {
            name,
            value: plain.unwrap_or(value).trim(),
            is_important: plain.is_some(),
        })
    })
}
