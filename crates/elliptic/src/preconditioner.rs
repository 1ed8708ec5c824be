//! The preconditioner: transforms, multigrid or sparse LU, and the choice among them.

use overset::Order;

use crate::composite::{GlobalCorrection, LocalCorrection};
use crate::direct::Direct;
use crate::system::{BlockSetup, System};
use crate::transforms::Transforms;
use crate::{Method, SetupError};

/// Up to so many points in 2D, one pass of LU is faster than the cycles of multigrid.
const MAX_DIRECT: usize = 8_000;

pub(crate) enum Preconditioner<const D: usize> {
    Transforms(Transforms<D>, LocalCorrection<D>),
    Multigrid(Box<GlobalCorrection<D>>, LocalCorrection<D>),
    Direct(Box<Direct>),
}

impl<const D: usize> Preconditioner<D> {
    pub(crate) fn new(
        system: &System<D>,
        setups: &[BlockSetup<D>],
        method: Option<Method>,
    ) -> Result<Self, SetupError> {
        if matches!(method, None | Some(Method::Transforms)) {
            match Transforms::new(setups) {
                Some(transforms) => {
                    return Ok(Self::Transforms(transforms, LocalCorrection::new(system, setups)?));
                }
                None if method.is_some() => return Err(SetupError::NoTransforms),
                None => {}
            }
        }
        let ranks = system.grid.ranks().count();
        if method == Some(Method::Direct) && ranks > 1 {
            return Err(SetupError::NoDirect { ranks });
        }
        let is_small = D == 2 && ranks == 1 && system.grid.points() <= MAX_DIRECT;
        Ok(if method.map_or(is_small, |method| method == Method::Direct) {
            Self::Direct(Box::new(Direct::new(system)?))
        } else {
            Self::Multigrid(
                Box::new(GlobalCorrection::new(system, setups)?),
                LocalCorrection::new(system, setups)?,
            )
        })
    }

    /// Takes up the system's shift. Needed before the first correction.
    pub(crate) fn update_shift(&mut self, system: &System<D>) -> Result<(), SetupError> {
        match self {
            Self::Transforms(..) => Ok(()),
            Self::Multigrid(global, local) => {
                global.set_shift(system.shift, system.is_singular())?;
                local.set_shift(system.shift)
            }
            Self::Direct(direct) => direct.set_shift(system.shift, system.is_singular()),
        }
    }

    pub(crate) fn method(&self) -> Method {
        match self {
            Self::Transforms(..) => Method::Transforms,
            Self::Multigrid(..) => Method::Multigrid,
            Self::Direct(_) => Method::Direct,
        }
    }

    /// Whether corrections alone are known to converge fast, so that GCR needs no memory.
    pub(crate) fn suffices(&self, setups: &[BlockSetup<D>]) -> bool {
        let is_plain =
            |setup: &BlockSetup<D>| !setup.is_curved() && setup.block.order() == Order::Second;
        matches!(self, Self::Direct(_)) || matches!(setups, [only] if is_plain(only))
    }

    /// Sets `correction` at the equation nodes, and returns its β. The residual ends unchanged.
    pub(crate) fn correct(
        &mut self,
        system: &System<D>,
        residual: &mut [f64],
        correction: &mut [f64],
    ) -> f64 {
        let (beta, local) = match self {
            Self::Transforms(transforms, local) => {
                (transforms.solve(system.shift, residual, correction), local)
            }
            Self::Multigrid(global, local) => (global.correct(residual, correction), local),
            Self::Direct(direct) => return direct.solve(system, residual, correction),
        };
        local.improve(system, residual, correction, beta);
        beta
    }
}
