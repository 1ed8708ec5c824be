//! The crates that serve any solver.

use std::f64::consts::{PI, TAU};

use super::assert_near;

type Outcome = Result<(), Box<dyn std::error::Error>>;

#[test]
fn grid_core() -> Outcome {
    use grid_core::*;
    let axes = [Axis::from_nodes([1.0, 1.2, 1.5, 2.0])?, Axis::uniform(0.0, TAU, 64)?];
    let field = Field::from_fn(Grid::mapped(axes, Polar::new([0.0; 2], PI)), |[x, y]| x * y);
    assert_near(field.at([1.0, 1.0])?, 1.0, 1e-3);
    assert_near(field.gradient_at([1.0, 1.2])?[0], 1.2, 1e-2);
    assert_eq!((field.grid().cells(), field.points().count()), ([3, 64], 4 * 65));
    assert!(matches!(Axis::uniform(1.0, 0.0, 4), Err(AxisError::Interval { .. })));
    Ok(())
}

#[test]
fn interp() -> Outcome {
    use interp::*;
    let axis = Axis::uniform(0.0, 1.0, 8)?;
    let grid = Grid::new([axis.clone(), axis]);
    let values: Vec<f64> = grid.indices().map(|k| grid.node(k)).map(|[x, y]| x * y).collect();
    let mut found = [0.0];
    Transfer::new(&Donor::new(grid, Formula::SixPoint)?, [[0.3, 0.6]])?
        .apply(&values, &mut found)?;
    assert_near(found[0], 0.18, 1e-14);
    Ok(())
}

#[test]
fn overset_and_elliptic() -> Outcome {
    use elliptic::{Condition, Method, Solver};
    use overset::*;
    let axis = Axis::uniform(-2.0, 2.0, 48)?;
    let body = Body::ellipse("vane", [0.0; 2], [0.5, 0.3])?.turned(0.4).with_clustering(3.0);
    let builder = Composite::builder(Component::cartesian("tank", [axis.clone(), axis]));
    let grid = builder.body(body).order(Order::Fourth).refinement(1.0).build()?;
    assert_eq!((grid.blocks().len(), grid.bodies().collect::<Vec<_>>()), (2, vec!["vane"]));
    assert!(grid.status().contains(&Status::Interpolated) && grid.points() < grid.slots());
    assert_near(grid.volume_quadrature()?.measure(), 16.0 - 0.15 * PI, 1e-4);
    let outward = grid.surface_quadrature(Surface::Body(0), |_, normal| -normal[0])?;
    assert_near(outward.integral(&grid.values(|[x, _]| x)), 0.15 * PI, 1e-4);
    assert!(grid.moved(&[("vane", Frame::at([0.1, 0.0]))])?.probe([0.1, 0.0]).is_err());

    let builder = Solver::builder(grid).boundaries(Condition::Dirichlet).shift(1.0);
    let mut solver = builder.method(Method::Multigrid).max_iterations(30).build()?;
    let right_side = solver.right_side(|[x, _]| -x, |node| node.position[0]);
    let mut solution = vec![0.0; right_side.len()];
    assert!(solver.solve(&right_side, &mut solution)?.residual < 1e-9);
    assert_near(solver.grid().probe([0.7, 0.2])?.value(&solution), 0.7, 1e-4);
    Ok(())
}

#[test]
fn validate() {
    use validate::*;
    let samples: Refinement = [0.4, 0.2, 0.1].into_iter().map(|h: f64| (h, h * h)).collect();
    let check = Check::figure("order", "2", samples.order(), Tolerance::Rate(0.01));
    assert_eq!(check.verdict(), Verdict::Reproduced);
    assert_eq!(Check::claim("error", f64::NAN, Bound::AtMost(1.0)).verdict(), Verdict::Failed);
    assert_eq!(Norms::of([1.0, -3.0]).max, 3.0);
    let exact = ExactSolution::steady(|[x, y]| ([x, -y], x * y));
    assert_eq!(exact.velocity([2.0, 3.0], 0.0), [2.0, -3.0]);
}

#[test]
fn flow_io() -> Outcome {
    use flow_io::plot::{FlowPlot, Quantity, View};
    use flow_io::*;
    let folder = tempfile::tempdir()?;
    let path = |name: &str| folder.path().join(name);
    let axis = Axis::uniform(0.0, 1.0, 8)?;
    let field = Field::from_fn(Grid::new([axis.clone(), axis]), |[x, y]| x - y);
    let snapshot =
        Snapshot::new(&Flow::new([Patch::new([field.clone(), field.clone()], field)], 0.0));
    vtk::Series::new(path("flow.pvd")).push(0.0, &snapshot)?;
    write_npz(path("flow.npz"), &snapshot)?;
    FlowPlot::new(&snapshot, View::whole()).write(path("flow.png"), Quantity::Speed, "Shear")?;
    assert!(read_text(path("flow.pvd"))?.contains("<DataSet"));
    std::fs::write(path("wedge.csv"), "x,y\n0,0\n1,0\n0,1\n")?;
    assert_eq!(read_outline(path("wedge.csv"))?.len(), 3);
    Ok(())
}

/// `cargo-semver-checks` does not follow a type into the crate that it has moved to.
#[test]
fn frames_are_still_those_of_overset() {
    use overset::{Frame, Mapping};
    fn same<T: Copy + PartialEq + std::fmt::Debug + Send + Sync>(a: T, b: T) {
        assert_eq!(a, b);
    }
    let plane: splitstep::Frame<2> = Frame::at([1.0, 0.0]).turned(0.5 * PI);
    same(plane, Frame::at([1.0, 0.0]).rotated([0.0, 0.0, 0.5 * PI]));
    assert_near(plane.position([2.0, 0.0])[1], 2.0, 1e-15);
    let solid = Frame::at([0.0; 3]).turned_about([3.0, 0.0, 0.0], 0.5 * PI);
    assert_near(solid.position([0.0, 1.0, 0.0])[2], 1.0, 1e-15);
}
