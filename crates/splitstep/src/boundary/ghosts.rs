//! The velocity's ghost values behind one face, by the ghost rule of each point's kind.

use super::face::Face;
use super::kind::{Kind, Unknown};

impl<const D: usize> Face<D> {
    /// Sets the ghosts of one component, before the closure corrects them.
    pub(super) fn fill_ghosts(&self, m: usize, values: &mut [f64]) {
        let rule = |kind: Kind| kind.ghost_rule(Unknown::Velocity(m));
        if let [kind] = self.kinds[..] {
            return self.ghosts.fill(rule(kind), values);
        }
        self.mixed.iter().for_each(|&(slot, kind)| self.ghosts.fill_at(slot, rule(kind), values));
    }

    /// Renews the ghosts that copy other ghosts, across periodic boundaries and planes of symmetry.
    pub(super) fn refresh_images(&self, m: usize, values: &mut [f64]) {
        if matches!(self.kinds[..], [kind] if kind.is_mirror()) {
            return self.fill_ghosts(m, values);
        }
        for &(slot, kind) in self.mixed.iter().filter(|entry| entry.1.is_mirror()) {
            self.ghosts.fill_at(slot, kind.ghost_rule(Unknown::Velocity(m)), values);
        }
        self.ghosts.copy_periodic(values);
    }
}
