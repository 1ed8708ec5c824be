//! How much a file may ask for. `docs/shape-files.md` states each limit.

use super::fault::Fault;
use crate::ShapeFault;

pub(super) struct Limit {
    pub(super) most: usize,
    what: &'static str,
}

pub(super) const LOOPS: Limit = Limit { most: 20_000, what: "loops" };
pub(super) const SEGMENTS: Limit = Limit { most: 500_000, what: "segments, with all copies" };
pub(super) const ELEMENTS: Limit = Limit { most: 1_000_000, what: "elements, with all copies" };
pub(super) const NESTING: Limit = Limit { most: 64, what: "levels of groups, copies or blocks" };
pub(super) const OVERLAPS: Limit =
    Limit { most: 5_000_000, what: "comparisons between segments of overlapping loops" };
pub(super) const EXPANDED_BYTES: Limit =
    Limit { most: 64 << 20, what: "bytes, with all entities, styles and copies written out" };
pub(super) const ATTRIBUTES: Limit = Limit { most: 256, what: "attributes in one element" };
pub(super) const ENTITIES: Limit = Limit { most: 256, what: "XML entities" };
pub(super) const PREFIXES: Limit = Limit { most: 64, what: "prefixes of XML namespaces" };
pub(super) const DEGREE: Limit = Limit { most: 11, what: "degrees in a spline" };
pub(super) const PIXELS: Limit = Limit { most: 1 << 26, what: "pixels" };
pub(super) const VALUES: Limit = Limit { most: 1 << 27, what: "values" };
pub(super) const MASK_BYTES: Limit = Limit { most: (1 << 30) + (1 << 20), what: "bytes" };

impl Limit {
    pub(super) fn check(&self, count: usize) -> Result<(), Fault> {
        let fault = ShapeFault::Limit { what: self.what, most: self.most };
        if count > self.most { Err(fault.into()) } else { Ok(()) }
    }

    /// Adds to a running count.
    pub(super) fn spend(&self, count: &mut usize, more: usize) -> Result<(), Fault> {
        *count = count.saturating_add(more);
        self.check(*count)
    }
}

/// What a drawing has cost so far, with every copy counted.
#[derive(Default)]
pub(super) struct Budget {
    elements: usize,
    segments: usize,
    bytes: usize,
}

impl Budget {
    pub(super) fn element(&mut self, bytes: usize) -> Result<(), Fault> {
        ELEMENTS.spend(&mut self.elements, 1)?;
        self.bytes(bytes)
    }

    pub(super) fn segments(&mut self, count: usize) -> Result<(), Fault> {
        SEGMENTS.spend(&mut self.segments, count)
    }

    pub(super) fn bytes(&mut self, count: usize) -> Result<(), Fault> {
        EXPANDED_BYTES.spend(&mut self.bytes, count)
    }
}
