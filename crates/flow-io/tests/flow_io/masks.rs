use flow_io::{Mask, mask_from_bytes};
use png::{BitDepth, ColorType};

use crate::drawings::assert_warned;

fn mask(bytes: &[u8]) -> Mask {
    mask_from_bytes("mask", bytes).unwrap()
}

#[track_caller]
fn assert_refused(bytes: &[u8], message: &str) {
    let error = mask_from_bytes("mask", bytes).unwrap_err().to_string();
    assert!(error.contains(message), "{error}");
}

/// Two pixels by two, with a palette of white, black and clear black.
fn picture(color: ColorType, depth: BitDepth, pixels: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 2, 2);
    encoder.set_color(color);
    encoder.set_depth(depth);
    if color == ColorType::Indexed {
        encoder.set_palette(vec![255, 255, 255, 0, 0, 0, 0, 0, 0]);
        encoder.set_trns(vec![255, 255, 0]);
    }
    encoder.write_header().unwrap().write_image_data(pixels).unwrap();
    bytes
}

/// Grey, of 8 bits, with its filtered rows stored as they are.
fn raw_picture(side: u32, is_interlaced: bool, rows: &[u8]) -> Vec<u8> {
    let chunk = |body: Vec<u8>| {
        [&(body.len() as u32 - 4).to_be_bytes()[..], &body, &crc32fast::hash(&body).to_be_bytes()]
            .concat()
    };
    let header = [
        &b"IHDR"[..],
        &side.to_be_bytes(),
        &side.to_be_bytes(),
        &[8, 0, 0, 0, is_interlaced.into()],
    ]
    .concat();
    let [a, b] =
        rows.iter().fold([1, 0], |[a, b], &byte| [a + u16::from(byte), b + a + u16::from(byte)]);
    let length = rows.len() as u8;
    let data = [
        &b"IDAT\x78\x01\x01"[..],
        &[length, 0, !length, 255],
        rows,
        &b.to_be_bytes(),
        &a.to_be_bytes(),
    ]
    .concat();
    [b"\x89PNG\r\n\x1a\n".to_vec(), chunk(header), chunk(data), chunk(b"IEND".to_vec())].concat()
}

#[test]
fn every_kind_of_picture_is_dark_at_its_top_left() {
    let pictures = [
        picture(ColorType::Grayscale, BitDepth::One, &[0x40, 0xc0]),
        picture(ColorType::Grayscale, BitDepth::Four, &[0x0f, 0xff]),
        picture(ColorType::Grayscale, BitDepth::Sixteen, &[0, 0, 255, 255, 255, 255, 255, 255]),
        picture(ColorType::GrayscaleAlpha, BitDepth::Eight, &[0, 255, 0, 0, 255, 255, 9, 0]),
        picture(ColorType::Indexed, BitDepth::Two, &[0x60, 0x20]),
        picture(ColorType::Rgb, BitDepth::Eight, &[vec![0; 3], vec![255; 9]].concat()),
        picture(
            ColorType::Rgba,
            BitDepth::Sixteen,
            &[vec![0; 6], vec![255; 18], vec![0; 8]].concat(),
        ),
        raw_picture(2, true, &[0, 0, 0, 255, 0, 255, 255]),
    ];
    for (k, bytes) in pictures.iter().enumerate() {
        assert_eq!(
            (mask(bytes).shape(), mask(bytes).values()),
            (&[2, 2][..], &[0.0, 0.0, 1.0, 0.0][..]),
            "{k}"
        );
    }
    let grey = mask(&picture(ColorType::Grayscale, BitDepth::Eight, &[0, 0, 127, 128]));
    assert!(grey.values()[0] > 0.5 && (0.49..0.5).contains(&grey.values()[1]));
}

#[test]
fn a_bad_picture_is_refused() {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 1, 1);
    encoder.set_color(ColorType::Indexed);
    encoder.set_palette(vec![0; 4]);
    encoder.write_header().unwrap().write_image_data(&[0]).unwrap();
    assert_refused(&bytes, "palette");
    assert_refused(&raw_picture(100_000, false, &[0]), "pixels, which is the limit");
    assert_refused(&raw_picture(8000, false, &[0]), "ends before its pixels");
    assert_refused(&raw_picture(2, false, &[0, 0]), "damaged");
    assert_refused(b"\xff\xd8\xff\xe0", "JPEG is not read");
}

fn array(version: u8, kind: &str, order: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': {kind}, 'fortran_order': {order}, 'shape': {shape}, }}  \n");
    let length = &(header.len() as u32).to_le_bytes()[..if version == 1 { 2 } else { 4 }];
    [&b"\x93NUMPY"[..], &[version, 0], length, header.as_bytes(), data].concat()
}

#[test]
fn arrays_are_indexed_x_first_in_either_order() {
    let solid = |order, shape, count, stored| {
        let mask = mask(&array(
            1,
            "'|b1'",
            order,
            shape,
            &Vec::from_iter((0..count).map(|k| u8::from(k == stored))),
        ));
        (mask.shape().to_vec(), mask.values().iter().position(|&share| share == 1.0).unwrap())
    };
    assert_eq!(solid("False", "(2, 3)", 6, 1), (vec![2, 3], 2));
    assert_eq!(solid("True", "(2, 3)", 6, 1), (vec![2, 3], 1));
    // The value at [1, 1, 3].
    assert_eq!(solid("False", "(2, 3, 4)", 24, 19), (vec![2, 3, 4], 21));
}

#[test]
fn whatever_is_not_zero_is_solid() {
    let kinds = [
        ("'|i1'", vec![0, 0x80]),
        ("'>u2'", vec![0, 0, 1, 0]),
        ("'<i8'", [0, i64::MIN].map(i64::to_le_bytes).concat()),
        ("'<f2'", vec![0, 0x80, 0, 0x3c]),
        ("'>f4'", [-0.0, f32::INFINITY].map(f32::to_be_bytes).concat()),
        ("'<f8'", [-0.0, -1e-300].map(f64::to_le_bytes).concat()),
    ];
    for ((kind, data), version) in kinds.into_iter().zip([1, 2, 3].repeat(2)) {
        assert_eq!(
            mask(&array(version, kind, "False", "(2, 1)", &data)).values(),
            [0.0, 1.0],
            "{kind}"
        );
    }
}

#[test]
fn light_areas_are_warned_of_but_not_soft_edges_or_a_grey_page() {
    let warnings = |tone: fn(u32) -> u32| {
        let mut bytes = Vec::new();
        let pixels = Vec::from_iter((0..60 * 20).map(|k| tone(k % 60).min(255) as u8));
        let encoder = png::Encoder::new(&mut bytes, 60, 20);
        encoder.write_header().unwrap().write_image_data(&pixels).unwrap();
        mask(&bytes).warnings().to_vec()
    };
    assert_warned(&warnings(|x| [0, 220, 255][x as usize / 20]), "light tone");
    assert_warned(&warnings(|x| 10 * x), "");
    assert_warned(&warnings(|x| if x < 20 { 0 } else { 200 }), "");
}

#[test]
fn a_field_is_warned_of_but_not_a_few_labels() {
    let warnings = |value: fn(f32) -> f32| {
        let data = Vec::from_iter((0..40_u8).flat_map(|k| value(k.into()).to_le_bytes()));
        mask(&array(1, "'<f4'", "False", "(8, 5)", &data)).warnings().to_vec()
    };
    assert_warned(&warnings(|k| k / 40.0), "distinct values");
    assert_warned(&warnings(|k| (k - 9.0).signum()), "both signs");
    assert_warned(&warnings(|k| if k == 0.0 { -0.0 } else { k % 4.0 }), "");
    assert_warned(mask(&array(1, "'|u1'", "False", "(3, 1)", &[0, 1, 255])).warnings(), "");
}

#[test]
fn a_bad_array_is_refused_by_name() {
    let faults = [
        ("'<f4'", "(1, 2)", "NaN, at [0, 1]"),
        ("'|O'", "(1, 1)", "Python objects"),
        ("[('a', '<f8')]", "(1, 1)", "structured"),
        ("'<c8'", "(1, 1)", "complex"),
        ("'|u1'", "(8,)", "1-dimensional"),
        ("'|u1'", "(8, 0)", "empty"),
        ("'|u1'", "(3, 3)", "8 bytes where its shape needs 9"),
        ("'|u1'", "(4000000000, 4000000000, 4000000000)", "limit"),
    ];
    for (kind, shape, message) in faults {
        assert_refused(
            &array(1, kind, "False", shape, &[1.0, f32::NAN].map(f32::to_le_bytes).concat()),
            message,
        );
    }
}
