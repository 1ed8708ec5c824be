//! Tools for verifying an incompressible-flow solver, Lapwing's or anyone's.
//!
//! Write down an [`ExactSolution`]; its derivatives and forcing follow by automatic
//! differentiation. Measure [`Norms`] of the error on several grids, take the observed order from a
//! [`Refinement`], and hold it to a [`Check`]. Where no exact solution is known, three
//! grids give an [`Estimate`] with an error bar. A NaN anywhere ends in [`Judgement::Failed`].
//!
//! ```
//! use validate::{Check, Judgement, Refinement, Tolerance};
//!
//! let central_difference_error = |h: f64| (h.exp() - (-h).exp()) / (2.0 * h) - 1.0;
//! let errors: Refinement =
//!     [0.1, 0.05, 0.025].into_iter().map(|h| (h, central_difference_error(h))).collect();
//! let check = Check::figure("order", "2", errors.order(), Tolerance::Rate(0.01));
//! assert_eq!(check.judgement(), Judgement::Reproduced);
//! ```

mod bound;
mod check;
mod estimate;
mod exact;
mod norms;
mod oscillation;
mod refinement;
pub mod solutions;
pub mod spectrum;
mod verdict;

pub use bound::{Bound, Tolerance};
pub use check::Check;
pub use estimate::{Estimate, Trend};
pub use exact::{Derivatives, Errors, ExactSolution, Number};
pub use norms::Norms;
/// The elementary functions of a [`Number`].
pub use num_dual::DualNum;
pub use oscillation::Cycle;
pub use refinement::Refinement;
pub use verdict::{Judgement, Kind, Verdict};
