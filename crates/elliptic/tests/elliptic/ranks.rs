//! Solves on grids that ranks share, against those on one rank.

use std::sync::Arc;

use elliptic::overset::{self, Body, Composite, Order, Ranks};
use elliptic::{Method, SetupError};

use crate::support::{Case, Kind, ORDERS, brick, circle_in_square, describe, distance};

/// Every rank has the solution in all that it holds, after at most one more iteration.
#[track_caller]
fn assert_shared<const D: usize>(parts: &overset::Builder<D>, kind: Kind, counts: &[usize]) {
    let solve = |ranks: Ranks| {
        let grid = Arc::new(parts.build().unwrap().divided(&ranks));
        let (solution, report) = Case::new(&grid, kind, Method::Multigrid).solve();
        (grid, solution, report.iterations)
    };
    let (whole, expected, iterations) = solve(Ranks::default());
    for &count in counts {
        let results = Ranks::on_threads(count, solve);
        let active = results.iter().map(|result| result.0.active().count());
        assert_eq!(active.sum::<usize>(), whole.active().count());
        for (grid, solution, taken) in results {
            let error = distance(&grid, &solution, &expected);
            assert!(error < 1e-7, "{kind:?} on {count} ranks is off by {error}");
            assert!(taken <= iterations + 1, "{kind:?}, {count} ranks: {taken} for {iterations}");
        }
    }
}

#[test]
fn ranks_agree_on_a_circle_in_a_square() {
    for (order, kind) in ORDERS.into_iter().flat_map(|order| Kind::ALL.map(|kind| (order, kind))) {
        assert_shared(&circle_in_square(97).order(order), kind, &[2, 5]);
    }
}

#[test]
fn ranks_agree_on_periodic_boxes_in_slabs_and_in_pencils() {
    for (order, cells) in ORDERS.into_iter().zip([[23, 41, 19], [19, 37, 43]]) {
        let periodic = brick([1.0; 3], cells).with_periodic(1).with_periodic(2);
        assert_shared(&Composite::builder(periodic).order(order), Kind::Neumann, &[2, 3, 8]);
    }
}

#[test]
fn ranks_agree_on_a_sphere() {
    let sphere = Body::sphere("sphere", [0.1, 0.0, 0.05], 0.5).unwrap();
    let parts = Composite::builder(brick([2.0; 3], [33, 35, 31])).body(sphere);
    assert_shared(&parts, Kind::Mixed, &[3, 6]);
    assert_shared(&parts.order(Order::Fourth), Kind::Neumann, &[4]);
}

#[test]
fn more_ranks_than_pieces_leave_some_idle() {
    assert_shared(&Composite::builder(brick([1.0; 2], [17, 17])), Kind::Dirichlet, &[5]);
}

#[test]
fn the_work_is_balanced_and_no_rank_writes_far_from_its_piece() {
    let parts = Composite::builder(brick([1.0; 3], [31, 33, 127]));
    Ranks::on_threads(4, |ranks| {
        let grid = Arc::new(parts.build().unwrap().divided(&ranks));
        assert_eq!(4 * grid.active().count(), grid.points());
        let (solution, _) = Case::new(&grid, Kind::Neumann, Method::Multigrid).solve();
        let written = solution.iter().filter(|&&value| value != 0.0).count();
        // Its own 32 planes of the 130, and two on each side.
        assert!(written <= grid.held_count() && 130 * grid.held_count() <= 36 * grid.slots());
    });
}

#[test]
fn methods_that_need_the_whole_grid_are_refused() {
    Ranks::on_threads(2, |ranks| {
        let grid = Composite::builder(brick([1.0; 2], [32; 2])).build().unwrap().divided(&ranks);
        let builder = describe(&Arc::new(grid), Kind::Dirichlet);
        let refusal = |method| builder.clone().method(method).build().unwrap_err();
        assert_eq!(refusal(Method::Transforms), SetupError::NoTransforms);
        assert!(matches!(refusal(Method::Direct), SetupError::NoDirect { ranks: 2, .. }));
        assert_eq!(builder.build().unwrap().method(), Method::Multigrid);
    });
}
