//! Dot products, sums and axpy on slices. They vectorise, and round alike on every processor.

const LANES: usize = 8;

/// Σ (scale·a)(scale·b). The scale keeps the squares of very large and very small numbers finite.
#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64], scale: f64) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..LANES {
            sums[lane] += (scale * a[lane]) * (scale * b[lane]);
        }
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| (scale * a) * (scale * b)).sum();
    rest + sums.iter().sum::<f64>()
}

/// y += factor·x.
#[inline(always)]
pub(crate) fn axpy(y: &mut [f64], factor: f64, x: &[f64]) {
    y.iter_mut().zip(x).for_each(|(y, x)| *y += factor * x);
}

#[inline(always)]
pub(crate) fn sum(values: &[f64]) -> f64 {
    let (chunks, rest) = values.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    chunks.iter().for_each(|chunk| axpy(&mut sums, 1.0, chunk));
    sums.iter().chain(rest).sum()
}
