//! The peak memory of the paper's largest solve.

use opsplit_adi::{Axis, Condition, Grid, Iteration, Options, Problem, Side, Solver};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let problem =
        Problem::navier_stokes(2e-4).with_boundary(Side::Top, Condition::velocity([1.0, 0.0]));
    let grid = Grid::new([Axis::uniform(0.0, 1.0, 512)?, Axis::uniform(0.0, 2.0, 1024)?]);
    let options = Options::paper().with_iteration(Iteration::Multigrid);
    let mut solved = Ok(());
    let heap = allocation_counter::measure(|| {
        solved =
            Solver::with_options(&problem, &grid, options).and_then(|mut s| s.solve()).map(drop);
    });
    solved?;
    println!("figure: Peak heap, Re 5000 on 512 x 1024 by multigrid: {} MiB", heap.bytes_max >> 20);
    Ok(())
}
