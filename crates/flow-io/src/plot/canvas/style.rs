//! Colours and line styles.

/// Red, green, blue and opacity.
pub(crate) type Color = [u8; 4];

pub(crate) const INK: Color = [28, 33, 38, 255];
pub(crate) const WHITE: Color = [255; 4];
/// Colours that stay apart in any kind of colour blindness (Okabe and Ito 2008).
const PALETTE: [[u8; 3]; 6] =
    [[0, 114, 178], [213, 94, 0], [0, 158, 115], [204, 121, 167], [230, 159, 0], [86, 180, 233]];

/// The style of a line on a map. Each pattern has a colour of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Stroke {
    Solid,
    Dashed,
    DashDotted,
    Dotted,
    /// Pale, in the colour of the grid of this index.
    Grid(usize),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pen {
    pub(crate) width: f32,
    pub(crate) color: Color,
    /// The lengths of dashes and gaps by turns, or none for a solid line.
    pub(crate) dashes: &'static [f32],
}

impl Pen {
    pub(crate) const AXIS: Self = Self::thin(INK);
    pub(crate) const GUIDE: Self = Self { width: 1.5, color: INK, dashes: &[9.0, 4.5] };

    pub(crate) const fn thin(color: Color) -> Self {
        Self { width: 1.0, color, dashes: &[] }
    }

    /// For the curve or the grid of this index.
    pub(crate) fn series(index: usize) -> Self {
        let [red, green, blue] = PALETTE[index % PALETTE.len()];
        Self { width: 2.0, color: [red, green, blue, 255], dashes: &[] }
    }

    /// Thin, and as opaque as this.
    pub(crate) fn pale(self, opacity: u8) -> Self {
        let [red, green, blue, _] = self.color;
        Self::thin([red, green, blue, opacity])
    }
}

impl Stroke {
    pub(crate) fn pen(self) -> Pen {
        let colored = |index, dashes| Pen { color: Pen::series(index).color, dashes, ..Pen::GUIDE };
        match self {
            Self::Solid => Pen { dashes: &[], ..Pen::GUIDE },
            Self::Dashed => colored(0, Pen::GUIDE.dashes),
            Self::DashDotted => colored(1, &[10.0, 3.0, 2.0, 3.0]),
            Self::Dotted => colored(2, &[2.0, 3.0]),
            Self::Grid(index) => Pen::series(index).pale(170),
        }
    }
}
