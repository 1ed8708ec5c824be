//! The sections of a DXF file: its unit, layers, blocks and entities.

use std::collections::HashMap;

use super::record::Record;
use crate::shapes::fault::Fault;

/// Those of `$INSUNITS`, from 1.
const UNITS: [&str; 24] = [
    "in",
    "ft",
    "mi",
    "mm",
    "cm",
    "m",
    "km",
    "µin",
    "mil",
    "yd",
    "Å",
    "nm",
    "µm",
    "dm",
    "dam",
    "hm",
    "Gm",
    "au",
    "ly",
    "parsec",
    "US survey ft",
    "US survey in",
    "US survey yd",
    "US survey mi",
];

#[derive(Default)]
pub(super) struct Document<'a> {
    pub(super) unit: Option<&'static str>,
    pub(super) layers: HashMap<String, Layer>,
    /// The head of each, and its entities.
    pub(super) blocks: HashMap<String, (&'a Record<'a>, &'a [Record<'a>])>,
    pub(super) entities: Vec<&'a [Record<'a>]>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Layer {
    pub(super) is_frozen: bool,
    pub(super) is_off: bool,
    pub(super) has_centre_lines: bool,
}

/// Whether a linetype is one of those that draughtsmen keep for axes and construction.
pub(super) fn is_centre_line(linetype: &str) -> bool {
    ["CENTER", "CENTRE", "PHANTOM", "DASHDOT"].iter().any(|name| linetype.starts_with(name))
}

impl<'a> Document<'a> {
    pub(super) fn new(records: &'a [Record<'a>]) -> Result<Self, Fault> {
        let mut document = Self::default();
        for section in records.split_inclusive(|record| record.kind == "ENDSEC") {
            let (head, body) = match section {
                [head, body @ .., end] if head.kind == "SECTION" && end.kind == "ENDSEC" => {
                    (head, body)
                }
                [head, ..] if head.kind == "SECTION" => {
                    return Err(Fault::malformed(
                        "the file is cut short, within the section that starts here",
                    )
                    .at(head.line));
                }
                _ => {
                    return Err(
                        Fault::malformed("this stands outside any section").at(section[0].line)
                    );
                }
            };
            if let Some(inner) = body
                .iter()
                .find(|record| record.kind == "SECTION" && record.text(2) == Some("ENTITIES"))
            {
                return Err(
                    Fault::malformed("the section before this one has no end").at(inner.line)
                );
            }
            match head.text(2) {
                Some("HEADER") => document.unit = unit(head),
                Some("TABLES") => body
                    .iter()
                    .filter(|record| record.kind == "LAYER")
                    .try_for_each(|layer| document.add_layer(layer))?,
                Some("BLOCKS") => {
                    let blocks =
                        body.split(|record| record.kind == "ENDBLK").filter_map(<[_]>::split_first);
                    document.blocks.extend(blocks.map(|block| (block.0.name(2), block)));
                }
                Some("ENTITIES") => document.entities.push(body),
                _ => {}
            }
        }
        Ok(document)
    }

    fn add_layer(&mut self, record: &Record) -> Result<(), Fault> {
        let (is_frozen, is_off) = (record.integer(70)? & 1 != 0, record.integer(62)? < 0);
        self.layers.insert(
            record.name(2),
            Layer { is_frozen, is_off, has_centre_lines: is_centre_line(&record.name(6)) },
        );
        Ok(())
    }
}

fn unit(header: &Record) -> Option<&'static str> {
    let [_, value] = header.groups.array_windows().find(|[name, _]| name.value == "$INSUNITS")?;
    UNITS.get(value.value.parse::<usize>().ok()?.checked_sub(1)?).copied()
}
