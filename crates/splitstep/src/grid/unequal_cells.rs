//! The quadratures w and v of [`telescoping`](super::telescoping), on a line of unequal cells.
//!
//! They have no closed form there. Each is the solution of a banded system that equates the coefficient
//! of every node's value in its telescoping sum.

use algebra::BandMatrix;
use overset::Block;

/// The weight of a node or a ghost in a difference.
type Term = (isize, f64);

/// w and v as lengths, at each node along a direction. An end is a wall, or else a mirror. Nothing, if
/// the cells are equal or the line has no ends.
pub(crate) fn line_quadratures<const D: usize>(
    block: &Block<D>,
    d: usize,
    walls: [bool; 2],
) -> Option<[Vec<f64>; 2]> {
    let (line, width) = (&block.lines()[d], block.order().width());
    if line.uniform_spacing().is_some() || line.is_periodic() || line.count() < 2 * width {
        return None;
    }
    let (count, reach) = (line.count(), block.order().reach() as isize);
    let (last, middle) = (count as isize - 1, count / 2);
    // The terms that a ghost stands for: in the pressure, whose ∂/∂n vanishes, or in the normal velocity.
    let ghost = |node: isize, is_pressure: bool| -> Vec<Term> {
        let (end, is_wall) = if node < 0 { (0, walls[0]) } else { (last, walls[1]) };
        let first = if node < 0 { node + 1 } else { node - width as isize };
        match (is_wall, is_pressure) {
            (false, true) => vec![(2 * end - node, 1.0)],
            (false, false) => vec![(2 * end - node, -1.0), (end, 2.0)],
            (true, true) if (node - end).abs() == 1 => {
                let first = first + node.signum();
                let [weights, _] = line.differences(first, width, end);
                let terms = (first..).zip(&weights[..width]).filter(|term| term.0 != node);
                terms.map(|(k, weight)| (k, -weight / weights[(node - first) as usize])).collect()
            }
            (true, _) => {
                (first..).zip(line.values(first, width, line.node(node))).take(width).collect()
            }
        }
    };
    // The equation of the middle node follows from the others, so one that picks a solution replaces it.
    let solve = |degree: usize, choice: [f64; 3], mut right_side: Vec<f64>| {
        let mut matrix = BandMatrix::zeros(count, width);
        for row in 0..=last {
            let weights = line.differences(row - reach, width, row)[degree - 1];
            let mut terms: Vec<Term> = (row - reach..).zip(weights).take(width).collect();
            while let Some((node, weight)) = terms.pop() {
                if !(0..=last).contains(&node) {
                    terms
                        .extend(ghost(node, degree == 2).into_iter().map(|(k, w)| (k, w * weight)));
                } else if node as usize != middle {
                    matrix[[node as usize, row as usize]] += weight;
                }
            }
        }
        (0..3).for_each(|k| matrix[[middle, middle + k - 1]] = choice[k]);
        matrix.factor().ok()?;
        matrix.solve(&mut right_side);
        Some(right_side)
    };
    let unit = |node: usize| (0..count).map(move |k| f64::from(k == node));
    let w = solve(2, [0.0, 1.0, 0.0], unit(middle).collect())?;
    let scale = line.axis().length() / w.iter().sum::<f64>();
    let w: Vec<_> = w.into_iter().map(|weight| scale * weight).collect();
    // Any sawtooth could be added to v. This one has none.
    let smooth = [1.0 / w[middle - 1], -2.0 / w[middle], 1.0 / w[middle + 1]];
    let v = solve(1, smooth, unit(count - 1).zip(unit(0)).map(|(high, low)| high - low).collect())?;
    w.iter().chain(&v).all(|&weight| weight > 0.0).then_some([w, v])
}
