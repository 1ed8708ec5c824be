use std::path::Path;

use flow_io::plot::{Chart, FlowPlot, GridPlot, Map, Plane, Quantity, Role, Scale, View};
use flow_io::{Axis, Field, Grid, Patch, Snapshot};
use grid_core::Polar;

use crate::{cube, shear, snapshot};

const BODY: [u8; 3] = [176, 180, 186];

fn pixels(draw: impl FnOnce(&Path) -> Result<(), flow_io::Error>) -> Vec<[u8; 3]> {
    let file = tempfile::NamedTempFile::new().unwrap();
    draw(file.path()).unwrap();
    let mut reader =
        png::Decoder::new(std::io::Cursor::new(std::fs::read(&file).unwrap())).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut bytes).unwrap();
    bytes.as_chunks().0.to_vec()
}

fn picture<const D: usize>(flow: &Snapshot<D>, view: View<D>, quantity: Quantity) -> Vec<[u8; 3]> {
    pixels(|path| FlowPlot::new(flow, view).write(path, quantity, "title"))
}

fn ring(inner: f64) -> Grid<2> {
    let axes = [
        Axis::uniform(inner, 0.7, 8).unwrap(),
        Axis::uniform(0.0, std::f64::consts::TAU, 200).unwrap(),
    ];
    Grid::mapped(axes, Polar::new([0.0; 2], std::f64::consts::PI))
}

#[test]
fn overlapping_grids_leave_no_seam() {
    let whole = cube::<2>(-1.0, 1.0, 20);
    let in_band = |[x, y]: [f64; 2]| (0.35..0.5).contains(&x.hypot(y));
    let one = snapshot([shear(&whole, |_| false)]);
    let two = snapshot([shear(&whole, in_band), shear(&ring(0.15), |_| false)]);
    let [one, two] = [one, two].map(|flow| picture(&flow, View::whole(), Quantity::Pressure));
    let differs = |(a, b): &(&[u8; 3], &[u8; 3])| (0..3).any(|k| a[k].abs_diff(b[k]) > 4);
    assert_eq!((one.len(), one.iter().zip(&two).filter(differs).count()), (two.len(), 0));
}

#[test]
fn a_body_covers_its_share_of_the_picture() {
    let outer = shear(&cube(-1.0, 1.0, 20), |[x, y]| x.hypot(y) < 0.52);
    let picture =
        picture(&snapshot([outer, shear(&ring(0.5), |_| false)]), View::whole(), Quantity::Speed);
    // The square is 800 pixels wide, and the outline takes the outermost one of the body.
    let radius = (picture.iter().filter(|&&pixel| pixel == BODY).count() as f64
        / std::f64::consts::PI)
        .sqrt();
    assert!((radius - 199.0).abs() < 1.0, "{radius}");
}

#[test]
fn each_plane_cuts_a_hollow_cube_in_a_square() {
    let is_hole = |at: [f64; 3]| at.iter().all(|x| x.abs() < 0.45);
    // The plane lies on a layer of nodes, and between two.
    for (cells, half) in [(8, 0.5), (7, 5.0 / 7.0)] {
        let flow = snapshot([shear(&cube(-1.0, 1.0, cells), is_hole)]);
        for plane in [Plane::Xy, Plane::Xz, Plane::Yz] {
            let picture = picture(&flow, View::whole().in_plane(plane), Quantity::Speed);
            let side = (picture.iter().filter(|&&pixel| pixel == BODY).count() as f64).sqrt();
            assert!((side - (800.0 * half - 2.0)).abs() < 1.5, "{plane:?}: {side}");
        }
    }
}

#[test]
fn any_values_on_any_grid_can_be_drawn() {
    let boxes = [[0.0, 1e-9, 0.0, 1e-9], [1e9, 1e9 + 1.0, -1.0, 0.0], [0.0, 1e4, 0.0, 1e-3]];
    for ([x0, x1, y0, y1], value) in boxes.into_iter().zip([0.0, 1e300, f64::NAN]) {
        let grid =
            Grid::new([Axis::uniform(x0, x1, 1).unwrap(), Axis::uniform(y0, y1, 3).unwrap()]);
        let field = || Field::from_fn(grid.clone(), |_| value);
        let flow = snapshot([Patch::new([field(), field()], field())]);
        let chart = |scale| {
            Chart::new("x", "y", scale)
                .with_curve("a", [[x0, value], [x1, -value]])
                .with_curve("b", [])
        };
        let pictures = [
            picture(&flow, View::between([x0, y0], [x0, y1]), Quantity::Vorticity),
            pixels(|path| {
                GridPlot::default().with_grid("a", &grid, |_| Role::Interpolated).write(
                    path,
                    View::whole(),
                    "",
                )
            }),
            pixels(|path| chart(Scale::Settled).write(path, "")),
            pixels(|path| chart(Scale::Logarithmic).write(path, "")),
        ];
        assert!(
            pictures
                .iter()
                .all(|picture| picture.iter().filter(|pixel| pixel[0] < 100).count() > 1000)
        );
    }
}

#[test]
fn text_in_svg_is_escaped() {
    let text = "<b>&";
    let chart = Chart::log_log(text, text, text)
        .with_curve(text, [[0.1, 1e-2], [0.05, 3e-3], [0.0, f64::NAN]])
        .with_slope(2)
        .with_level(text, 1.0);
    // The title stands twice: in the picture, and as its name for a screen reader.
    for (svg, count) in [(chart.svg(), 6), (Map::new(text).svg(), 2)] {
        assert_eq!(svg.matches("&#60;b&#62;&#38;").count(), count, "{svg}");
        assert!(!svg.contains("<b>") && !svg.contains("NaN") && !svg.contains("inf"), "{svg}");
    }
}
