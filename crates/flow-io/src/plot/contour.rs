//! Contour lines by marching squares.

use std::collections::BTreeMap;

use grid_core::{Field, Point};

/// A grid edge: its first node, and its direction.
type Edge = ([usize; 2], usize);

/// The lines on which `field` equals `level`. They end at the edge of the grid and at holes.
pub(super) fn contours(field: &Field<2>, level: f64) -> Vec<Vec<Point<2>>> {
    let crossing = |(from, direction): Edge| {
        let mut to = from;
        to[direction] += 1;
        let (a, b) = (field.get(from)? - level, field.get(to)? - level);
        ((a < 0.0) != (b < 0.0)).then(|| {
            let (start, end) = (field.grid().node(from), field.grid().node(to));
            [0, 1].map(|d| start[d] + (end[d] - start[d]) * a / (a - b))
        })
    };
    let mut links = link_crossed_edges(field, level);
    // Open lines are walked from an end; what is left after them are loops.
    let ends = links.iter().filter(|(_, next)| next.len() == 1).map(|(&edge, _)| edge);
    let starts: Vec<Edge> = ends.chain(links.keys().copied()).collect();
    let mut walk = |mut here: Edge| {
        let mut path = vec![here];
        while let Some(next) = links.get_mut(&here).and_then(Vec::pop) {
            links.entry(next).or_default().retain(|&edge| edge != here);
            path.push(next);
            here = next;
        }
        path.into_iter().filter_map(crossing).collect::<Vec<_>>()
    };
    starts.into_iter().map(&mut walk).filter(|line| line.len() > 1).collect()
}

/// For each edge that the level crosses, the edges at which its line goes on.
fn link_crossed_edges(field: &Field<2>, level: f64) -> BTreeMap<Edge, Vec<Edge>> {
    let mut links = BTreeMap::<Edge, Vec<Edge>>::new();
    let values = field.values();
    let [nx, ny] = field.grid().cells();
    for [i, j] in (0..ny).flat_map(|j| (0..nx).map(move |i| [i, j])) {
        let corners = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]];
        let below = corners.map(|corner| values[corner] < level);
        if below == [below[0]; 4] || corners.iter().any(|&corner| field.get(corner).is_none()) {
            continue;
        }
        let edges = [([i, j], 0), ([i + 1, j], 1), ([i, j + 1], 0), ([i, j], 1)];
        let crossed: Vec<Edge> =
            (0..4).filter(|&k| below[k] != below[(k + 1) % 4]).map(|k| edges[k]).collect();
        for &[a, b] in crossed.as_chunks().0 {
            links.entry(a).or_default().push(b);
            links.entry(b).or_default().push(a);
        }
    }
    links
}

#[cfg(test)]
mod tests {
    use grid_core::{Axis, Grid};

    use super::*;

    fn bowl() -> Field<2> {
        let axis = Axis::uniform(-1.0, 1.0, 40).unwrap();
        Field::from_fn(Grid::new([axis.clone(), axis]), |[x, y]| x.hypot(y))
    }

    #[test]
    fn a_circle_is_one_closed_line() {
        let lines = contours(&bowl(), 0.72);
        assert_eq!(lines.len(), 1);
        assert_eq!(lines[0].first(), lines[0].last());
        assert!(lines[0].iter().all(|[x, y]| (x.hypot(*y) - 0.72).abs() < 1e-3));
    }

    #[test]
    fn a_circle_cut_by_the_edges_is_four_open_arcs() {
        let lines = contours(&bowl(), 1.21);
        assert_eq!(lines.len(), 4);
        assert!(lines.iter().flatten().all(|[x, y]| (x.hypot(*y) - 1.21).abs() < 1e-3));
    }
}
