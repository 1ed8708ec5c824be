//! The files for ParaView, integrated as it would.

use std::f64::consts::PI;

use base64::prelude::{BASE64_STANDARD, Engine};
use grid_core::indices;
use grid_core::vector::determinant;

use crate::support::*;

pub(crate) fn attributes<'a>(text: &'a str, name: &str) -> Vec<&'a str> {
    let start = format!(" {name}=\"");
    text.split(&start).skip(1).map(|rest| rest.split('"').next().unwrap()).collect()
}

/// The last array of this name.
fn array<const N: usize>(piece: &str, name: &str) -> Vec<[u8; N]> {
    let rest = piece.rsplit_once(&format!("Name=\"{name}\"")).unwrap().1;
    let bytes = BASE64_STANDARD.decode(rest.split(['>', '<']).nth(1).unwrap()).unwrap();
    bytes[8..].as_chunks().0.to_vec()
}

/// The integral of `share` over the cells that are shown, none of which may be left-handed.
fn integral<const D: usize>(piece: &str) -> f64 {
    let extent: Vec<usize> =
        attributes(piece, "Extent")[0].split(' ').map(|end| end.parse().unwrap()).collect();
    let cells: [usize; D] = std::array::from_fn(|d| extent[2 * d + 1]);
    let (positions, shares) = (array(piece, "position"), array(piece, "share"));
    let shown = indices(cells).zip(array::<1>(piece, "vtkGhostType")).filter(|cell| cell.1 == [0]);
    let part = |(cell, _): ([usize; D], _)| {
        let (mut edges, mut share) = ([[0.0; D]; D], 0.0);
        for corner in indices([2; D]) {
            let k = (0..D).rev().fold(0, |k, d| k * (cells[d] + 1) + cell[d] + corner[d]);
            share += f64::from(f32::from_le_bytes(shares[k])) / f64::from(1 << D);
            for [a, d] in indices([D; 2]) {
                let x = f64::from_le_bytes(positions[3 * k + d]);
                edges[a][d] += [-x, x][corner[a]] / f64::from(1 << (D - 1));
            }
        }
        assert!(determinant(edges) > 0.0);
        share * determinant(edges)
    };
    shown.map(part).sum()
}

/// That of the fluid in the last frame.
pub(crate) fn volume<const D: usize>(desk: &Desk) -> f64 {
    let index = desk.text("case.out/flow.pvd");
    let (times, files) = (attributes(&index, "timestep"), attributes(&index, "file"));
    let last = times.iter().zip(files).filter(|entry| Some(entry.0) == times.last());
    last.map(|(_, file)| integral::<D>(&desk.text(&format!("case.out/{file}")))).sum()
}

#[test]
fn shares_count_each_part_of_the_fluid_once() {
    let desk = Desk::new(CYLINDER);
    let pair = "body=[{shape='circle',center=[0.28,0.2],radius=0.05},\
                {shape='ellipse',center=[0.5,0.12],radii=[0.0625,0.04],angle=30}]";
    let cases = [
        ("", 1.0),
        ("solve.order=4 domain.spacing=0.015", 1.0),
        ("patch=[{center=[0.7,0.2],size=[0.2,0.15],spacing=0.007,angle=20}]", 1.0),
        ("patch=[{center=[0.25,0.2],size=[0.4,0.3],spacing=0.01}]", 1.0),
        ("body.center=['0.2+t',0.2] output.every=0.025 solve.end_time=0.05", 1.0),
        ("solve={steady=true,equations='stokes',method='stokes-sor'} boundary={}", 1.0),
        (pair, 2.0),
    ];
    for (words, bodies) in cases {
        desk.solve(&format!("solve.end_time=1e-3 output.probes=[] {words}"));
        assert_near(volume::<2>(&desk), 0.41 - bodies * PI * 0.05 * 0.05, 2e-3);
    }
}

#[test]
fn the_caps_of_an_ellipsoid_are_right_handed_named_and_counted_once() {
    let desk = Desk::new(
        r#"fluid.viscosity = 1
        domain = { x = [-2, 2], y = [-2, 2], z = [-2, 2], cells = 24 }
        body = [{ name = "egg", shape = "ellipsoid", center = [0, 0.1, 0], radii = [0.6, 0.5, 0.4] }]
        solve.end_time = 1e-3
        output.plots = false"#,
    );
    desk.solve("");
    assert_near(volume::<3>(&desk), 64.0 - 0.16 * PI, 2e-3);
    assert_eq!(
        attributes(&desk.text("case.out/flow.pvd"), "name"),
        ["domain", "egg (lower cap)", "egg (upper cap)"]
    );
}
