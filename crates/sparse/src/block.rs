//! The unknowns of one node, and the blocks that couple two nodes.

use algebra::block;

/// The most unknowns at a node. The solvers take any number; four fill an AVX register.
pub const WIDTH: usize = 4;

/// The unknowns, or the equations, of one node. Those not in use are zero.
pub type Values = [f64; WIDTH];

/// Entry `[unknown][equation]` is the weight of one node's unknown in another node's equation.
pub type Coupling = block::Block<WIDTH>;

/// A [`Coupling`] as it is stored: in single precision, aligned to the lines of the cache.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct Block(pub(crate) block::Block<WIDTH, f32>);

impl Block {
    pub(crate) fn new(coupling: &Coupling) -> Self {
        Self(coupling.map(|column| column.map(|x| x as f32)))
    }

    pub(crate) fn coupling(&self) -> Coupling {
        self.0.map(|column| column.map(f64::from))
    }

    #[inline(always)]
    pub(crate) fn times(&self, x: &Values) -> Values {
        block::times(&self.0, x)
    }
}

/// An unknown with no diagonal is not in use, and gets a diagonal of 1.
pub(crate) fn completed(mut diagonal: Coupling) -> Coupling {
    for k in 0..WIDTH {
        if diagonal[k][k] == 0.0 {
            diagonal[k][k] = 1.0;
        }
    }
    diagonal
}
