//! The figures of a study. `flow_io` draws them.

use flow_io::plot::{Chart, Map};

/// Panels side by side under one caption.
#[derive(Clone, Debug)]
pub struct Figure {
    pub(crate) caption: String,
    pub(crate) panels: Vec<Panel>,
}

impl Figure {
    pub(crate) fn of_charts(caption: &str, charts: impl IntoIterator<Item = Chart>) -> Self {
        Self { caption: caption.into(), panels: charts.into_iter().map(Panel::Chart).collect() }
    }
}

/// One plot of a [`Figure`].
#[derive(Clone, Debug)]
pub enum Panel {
    /// Curves through points.
    Chart(Chart),
    /// Lines in the plane of the flow.
    Map(Map),
}
