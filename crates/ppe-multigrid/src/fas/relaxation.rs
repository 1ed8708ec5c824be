//! The orders in which a sweep visits the nodes.

use grid_core::indices;

use crate::cycle::Ordering;
use crate::scheme::{Output, PpeLevel, SideKind};

impl PpeLevel {
    pub(super) fn relax(&mut self, ordering: Ordering) {
        let _span = tracing::trace_span!("relaxation").entered();
        match ordering {
            Ordering::RedBlack => self.sweep_red_black(),
            Ordering::RedBlackWithWalls => {
                self.sweep_walls();
                self.sweep_red_black();
                self.sweep_walls();
            }
            Ordering::Downstream => self.sweep_downstream(),
        }
    }

    /// All changes of one colour are found before any is made, so threads cannot affect them.
    fn sweep_red_black(&mut self) {
        for color in 0..2 {
            self.sweep_rows(Output::Changes);
            self.apply_changes(color);
            self.sweep_rings(color, 1);
        }
    }

    fn sweep_walls(&mut self) {
        (0..2).for_each(|color| self.sweep_rings(color, 2));
    }

    fn sweep_rings(&mut self, color: usize, deepest: usize) {
        let outermost = usize::from(self.operator.sides == [[SideKind::Velocity; 2]; 2]);
        for depth in (outermost..=deepest).rev() {
            let nodes = self.operator.ring(depth).filter(|[i, j]| (i + j) % 2 == color);
            nodes.for_each(|node| self.relax_node(node));
        }
        self.operator.copy_to_images(&mut self.state);
    }

    fn sweep_downstream(&mut self) {
        let cells = self.operator.cells;
        let is_reversed = [0, 1].map(|d| self.state[d].iter().sum::<f64>() < 0.0);
        for counted in indices(cells.map(|cells| cells + 1)) {
            self.relax_node(
                [0, 1].map(|d| if is_reversed[d] { cells[d] - counted[d] } else { counted[d] }),
            );
        }
        self.operator.copy_to_images(&mut self.state);
    }
}
