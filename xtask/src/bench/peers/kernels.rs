//! The stencils of `overset`, on which `elliptic` and `splitstep` are built, beside the STREAM triad.
//! Both count each array once, and not the reading of a line that is about to be written.

use std::hint::black_box;
use std::time::Instant;

use overset::discrete::{Gradient, Laplacian};
use overset::{Axis, Component, Composite, Order};

use super::page::{Page, brief};
use super::process::{self, Folder};
use crate::study::StudyError;

/// Each array then has 128 MiB.
const CELLS: [usize; 2] = [4096, 256];
const PASSES: usize = 10;

pub(super) fn run() -> Result<Page, StudyError> {
    let mut page =
        Page::new("Cartesian stencils on 17 million points, and the bandwidth of memory");
    let folder = Folder::new("kernels")?;
    folder.run(&mut process::probe(&["kernels"])?)?;
    page.paragraph(folder.read("log")?);
    Ok(page)
}

pub(super) fn probe() -> Result<String, StudyError> {
    let mut rows = Vec::new();
    for order in [Order::Second, Order::Fourth] {
        rows.extend(measure::<2>(order)?);
        rows.extend(measure::<3>(order)?);
    }
    let mut page = Page::new("");
    page.table(&["Kernel", "Dimensions", "Order", "GB/s", "Triad's GB/s", "Share"], &rows);
    Ok(page.body)
}

/// In GB/s, for the fastest of some passes over so many arrays of so many numbers.
fn bandwidth(arrays: usize, numbers: usize, mut pass: impl FnMut()) -> f64 {
    let seconds = (0..PASSES).map(|_| {
        let start = Instant::now();
        pass();
        start.elapsed().as_secs_f64()
    });
    8e-9 * (arrays * numbers) as f64 / seconds.fold(f64::INFINITY, f64::min)
}

fn measure<const D: usize>(order: Order) -> Result<[Vec<String>; 2], StudyError> {
    let axis = Axis::uniform(0.0, 1.0, CELLS[D - 2])?;
    let component = Component::cartesian("box", std::array::from_fn(|_| axis.clone()));
    let grid = Composite::<D>::builder(component).order(order).build()?;
    let (block, nodes) = (&grid.blocks()[0], grid.active());
    let (laplacian, gradient) = (Laplacian::new(block, &[]), Gradient::new(block, &[]));
    let [u, f] = [1.0, 2.0].map(|value| black_box(vec![value; grid.slots()]));
    let mut out: [Vec<f64>; D] = std::array::from_fn(|_| f.clone());

    let triad = bandwidth(3, u.len(), || {
        let terms = black_box(&mut out[0]).iter_mut().zip(u.iter().zip(&f));
        algebra::vectorized(
            #[inline(always)]
            || terms.for_each(|(out, (u, f))| *out = u + 3.0 * f),
        );
    });
    let residual = bandwidth(3, nodes.count(), || {
        nodes.reduce(
            [black_box(&mut out[0][..])],
            #[inline(always)]
            |run, [out]| {
                let f = &f[run.start..][..out.len()];
                laplacian.subtract(run, &u, out, |i, _| f[i]);
                []
            },
        );
    });
    let slopes = bandwidth(1 + D, nodes.count(), || {
        nodes.reduce(
            black_box(&mut out).each_mut().map(Vec::as_mut_slice),
            #[inline(always)]
            |run, mut out| {
                gradient.apply(run, &u, &mut out);
                []
            },
        );
    });
    Ok([("Residual of the Laplacian", residual), ("Gradient", slopes)].map(|(name, rate)| {
        let (order, share) = (2 * order.reach(), format!("{:.0} %", 100.0 * rate / triad));
        vec![name.into(), D.to_string(), order.to_string(), brief(rate), brief(triad), share]
    }))
}
