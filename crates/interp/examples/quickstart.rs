//! From a polar grid to two points: Fourier in the angle, quadratic in the radius.

use std::f64::consts::{PI, TAU};

use interp::{Axis, Donor, Formula, Grid, Polar, Radial, Transfer};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let axes = [Axis::uniform(1.0, 2.0, 10)?, Axis::uniform(0.0, TAU, 12)?];
    let grid = Grid::mapped(axes, Polar::new([0.0, 0.0], PI));
    let values: Vec<f64> = grid.indices().map(|k| grid.node(k)).map(|[x, y]| x * y).collect();

    let donor = Donor::new(grid, Formula::Fourier(Radial::Quadratic))?;
    let transfer = Transfer::new(&donor, [[1.2, 0.5], [-0.4, 1.5]])?;
    let mut products = [0.0; 2];
    transfer.apply(&values, &mut products)?;
    println!("x y = {products:.12?}");
    Ok(())
}
