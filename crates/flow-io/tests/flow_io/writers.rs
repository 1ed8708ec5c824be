use std::fs;
use std::io::{Read, Write};
use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine};
use flow_io::{Axis, Checkpoint, Grid, vtk, write_atomically, write_csv, write_npz};
use grid_core::Polar;
use grid_core::vector::{cross, sub};

use crate::{cube, shear, snapshot};

fn doubles(bytes: &[u8]) -> Vec<f64> {
    bytes.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect()
}

/// The bytes of each array of a `.vts` file.
fn arrays(path: &Path) -> Vec<Vec<u8>> {
    let decoded = |rest: &str| {
        let bytes = BASE64_STANDARD.decode(rest.split('<').next().unwrap()).unwrap();
        assert_eq!(bytes[..8], (bytes.len() as u64 - 8).to_le_bytes());
        bytes[8..].to_vec()
    };
    fs::read_to_string(path).unwrap().split(r#"format="binary">"#).skip(1).map(decoded).collect()
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    write_atomically(&path, |out| out.write_all(b"old")).unwrap();
    let full = |out: &mut dyn Write| {
        out.write_all(&[0; 1 << 20]).and(Err(std::io::ErrorKind::StorageFull.into()))
    };
    let error = write_atomically(&path, |out| full(out)).unwrap_err();
    assert!(error.to_string().contains("free some disk space"));
    assert_eq!(fs::read(&path).unwrap(), b"old");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_checkpoint_comes_back_whole_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("checkpoint");
    Checkpoint::write(&path, "étape", &[&[0.1, -0.0, f64::MIN_POSITIVE], &[]]).unwrap();
    let mut opened = Checkpoint::open(&path).unwrap();
    let (arrays, description) = ([0, 1].map(|k| opened.array(k).unwrap()), opened.description());
    assert_eq!(
        format!("{description} {arrays:?}"),
        "étape [[0.1, -0.0, 2.2250738585072014e-308], []]"
    );
    assert_eq!(opened.parts(0, &[2..3, 0..1]).unwrap(), [f64::MIN_POSITIVE, 0.1]);
    assert!(opened.parts(0, &[0..1, 2..4]).is_err() && opened.array(2).is_err());
    let whole = fs::read(&path).unwrap();
    assert!(Checkpoint::write_from(&path, "", [3].into_iter(), [[1.0, 2.0]]).is_err());
    assert_eq!(fs::read(&path).unwrap(), whole);
    for k in 0..whole.len() {
        let mut flipped = whole.clone();
        flipped[k] ^= 1 << (k % 8);
        for damaged in [&flipped, &whole[..k]] {
            fs::write(&path, damaged).unwrap();
            assert!(
                Checkpoint::open(&path).unwrap_err().to_string().contains("damaged"),
                "byte {k}"
            );
        }
    }
}

#[test]
fn a_table_keeps_its_numbers_and_its_headings_stay_text() {
    let file = tempfile::NamedTempFile::new().unwrap();
    write_csv(&file, ["=1+1", "a,\"b\"", "c"], [[0.1 + 0.2, 3.0, -1e-300]]).unwrap();
    assert_eq!(
        fs::read_to_string(&file).unwrap(),
        "'=1+1,\"a,\"\"b\"\"\",c\n0.30000000000000004,3,-1e-300\n"
    );
}

#[test]
fn a_series_blanks_its_holes_and_keeps_them_in_range() {
    let folder = tempfile::tempdir().unwrap();
    let mut series = vtk::Series::new(folder.path().join("a&b.pvd"));
    let flow = snapshot([shear(&cube::<2>(0.0, 1.0, 4), |at| at == [0.5, 0.5])]);
    [0.0, 0.25].into_iter().try_for_each(|time| series.push(time, &flow)).unwrap();
    let index = fs::read_to_string(folder.path().join("a&b.pvd")).unwrap();
    assert!(index.contains(r#"timestep="0.25" part="0" file="a&#38;b/00001_0.vts""#), "{index}");

    let arrays = arrays(&folder.path().join(series.piece_name(1, 0)));
    let [velocity, pressure, vorticity, points, cells, positions] = &arrays[..] else { panic!() };
    assert_eq!(
        (&doubles(positions)[21..24], &doubles(velocity)[21..24]),
        (&[0.5, 0.25, 0.0][..], &[1.25, 0.0, 0.0][..])
    );
    assert!(doubles(pressure).iter().all(|p| (5.0..=6.0).contains(p)));
    assert!(
        doubles(vorticity)
            .chunks(3)
            .all(|curl| curl[..2] == [0.0; 2] && (curl[2] + 1.0).abs() < 1e-12)
    );
    let hidden = |flags: &[u8]| (0..flags.len()).filter(|&k| flags[k] != 0).collect::<Vec<_>>();
    assert_eq!((hidden(points), hidden(cells)), (vec![12], vec![5, 6, 9, 10]));
}

#[test]
fn a_left_handed_grid_is_mirrored_with_its_values_and_holes() {
    let folder = tempfile::tempdir().unwrap();
    for [low, high] in [[1.0, 2.0], [-2.0, -1.0]] {
        // A negative radius reverses the hand.
        let axes = [Axis::uniform(low, high, 4), Axis::uniform(0.0, 1.0, 4)].map(Result::unwrap);
        let grid = Grid::mapped(axes, Polar::new([0.0; 2], 0.0));
        let hole = grid.node([0, 0]);
        let mut series = vtk::Series::new(folder.path().join("flow.pvd"));
        series.push(0.0, &snapshot([shear(&grid, |at| at == hole)])).unwrap();
        let arrays = arrays(&folder.path().join(series.piece_name(0, 0)));
        let [_, pressure, _, points, cells, positions] = &arrays[..] else { panic!() };
        let at: Vec<_> = doubles(positions).chunks(3).map(|x| [x[0], x[1]]).collect();
        for (k, p) in doubles(pressure).into_iter().enumerate() {
            assert_eq!(points[k] != 0, at[k] == hole);
            assert!(at[k] == hole || p == 5.0 + at[k][0]);
        }
        for (cell, &flag) in cells.iter().enumerate() {
            let [a, b, c, d] = [0, 1, 5, 6].map(|corner| at[cell + cell / 4 + corner]);
            assert!(cross(sub(b, a), sub(c, a)) > 0.0);
            assert_eq!(flag != 0, [a, b, c, d].contains(&hole));
        }
    }
}

#[test]
fn an_index_that_grows_is_the_one_written_whole_whatever_befalls_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("flow.pvd");
    let (mut series, flow) =
        (vtk::Series::new(&path), snapshot([shear(&cube::<2>(0.0, 1.0, 2), |_| false)]));
    for frame in 0..9 {
        match frame {
            2 => series.name_grids(vec!["<é\u{1}>".to_owned()]),
            4 => fs::remove_file(&path).unwrap(),
            6 => series.clone().push(99.0, &flow).unwrap(),
            _ => {}
        }
        series.push(frame.into(), &flow).unwrap();
        let grown = fs::read_to_string(&path).unwrap();
        series.write_index().unwrap();
        assert_eq!(grown, fs::read_to_string(&path).unwrap());
    }
    let index = fs::read_to_string(&path).unwrap();
    let count = |name: &str| index.matches(&format!("name=\"{name}\"")).count();
    assert_eq!([count("grid 0"), count("&#60;é\u{fffd}&#62;")], [2, 7]);
}

#[test]
fn an_archive_holds_each_grid_with_x_first() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let grids = [cube::<3>(0.0, 1.0, 4), cube(0.0, 0.5, 2)];
    write_npz(&file, &snapshot(grids.iter().map(|grid| shear(grid, |_| false)))).unwrap();
    let mut archive = zip::ZipArchive::new(fs::File::open(&file).unwrap()).unwrap();
    assert_eq!(archive.len(), 18);
    let mut bytes = Vec::new();
    archive.by_name("p_1.npy").unwrap().read_to_end(&mut bytes).unwrap();
    assert!(
        String::from_utf8_lossy(&bytes[..128]).contains("'fortran_order': True, 'shape': (3,3,3,)")
    );
    assert_eq!(doubles(&bytes[128..]), [5.0, 5.25, 5.5].repeat(9));
}
