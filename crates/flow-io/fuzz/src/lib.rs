//! What must hold of any file that a reader accepts.

use geometry::Smoothing;

/// Reads a drawing as far as its outline.
pub fn drawing(name: &str, bytes: &[u8]) {
    match flow_io::drawing_from_bytes(name, bytes) {
        Ok(drawing) => {
            assert!(drawing.points().as_flattened().iter().all(|x| x.is_finite()));
            for smoothing in [Smoothing::Never, Smoothing::Automatic, Smoothing::Always] {
                assert!(drawing.outline(smoothing).area().is_finite());
            }
        }
        Err(error) => assert!(error.to_string().starts_with(name)),
    }
}

/// Reads a mask.
pub fn mask(name: &str, bytes: &[u8]) {
    match flow_io::mask_from_bytes(name, bytes) {
        Ok(mask) => {
            assert_eq!(mask.shape().iter().product::<usize>(), mask.values().len());
            assert!(mask.values().iter().all(|share| (0.0..=1.0).contains(share)));
        }
        Err(error) => assert!(error.to_string().starts_with(name)),
    }
}
