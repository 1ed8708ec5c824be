//! Observed orders and Richardson extrapolation.

/// One quantity on a sequence of grids, collected from `(spacing, value)` pairs, coarsest first.
///
/// Whatever the data cannot determine is NaN, and so fails every check.
#[derive(Clone, Debug, PartialEq)]
pub struct Refinement {
    samples: Vec<(f64, f64)>,
}

impl Refinement {
    /// The spacings and values.
    pub fn samples(&self) -> &[(f64, f64)] {
        &self.samples
    }

    /// Taking the values as errors, the order between each grid and the next.
    pub fn pairwise_orders(&self) -> Vec<f64> {
        let logs = self.logarithms();
        logs.array_windows().map(|[a, b]| (a.1 - b.1) / (a.0 - b.0)).collect()
    }

    /// Taking the values as errors, the least-squares slope of log error against log spacing.
    pub fn order(&self) -> f64 {
        let logs = self.logarithms();
        let middle = logs.iter().map(|(h, _)| h).sum::<f64>() / logs.len() as f64;
        let covariance: f64 = logs.iter().map(|(h, error)| (h - middle) * error).sum();
        covariance / logs.iter().map(|(h, _)| (h - middle).powi(2)).sum::<f64>()
    }

    fn logarithms(&self) -> Vec<(f64, f64)> {
        let log = |value: f64| if value.is_normal() { value.abs().ln() } else { f64::NAN };
        self.samples.iter().map(|&(spacing, error)| (log(spacing), log(error))).collect()
    }

    /// The order at which the values approach their unknown limit, from the three finest grids.
    /// These must be refined by one ratio, and the values must change monotonically.
    pub fn order_of_differences(&self) -> f64 {
        let Some(&[(h0, f0), (h1, f1), (h2, f2)]) = self.samples.last_chunk() else {
            return f64::NAN;
        };
        let is_geometric = (h0 * h2 / (h1 * h1) - 1.0).abs() < 1e-9;
        if is_geometric { ((f0 - f1) / (f1 - f2)).ln() / (h0 / h1).ln() } else { f64::NAN }
    }

    /// Richardson's limit at zero spacing, if the error is a sum of these powers of the spacing.
    /// It uses the finest grids: one more than there are powers.
    pub fn extrapolate(&self, powers: &[f64]) -> f64 {
        let Some(first) = self.samples.len().checked_sub(powers.len() + 1) else {
            return f64::NAN;
        };
        let row = |&(spacing, value): &(f64, f64)| -> Vec<f64> {
            [value].into_iter().chain(powers.iter().map(|&power| spacing.powf(power))).collect()
        };
        let mut rows: Vec<Vec<f64>> = self.samples[first..].iter().map(row).collect();
        // Each pass combines neighbouring grids so that one power cancels.
        for term in 1..=powers.len() {
            let cancel = |[coarse, fine]: &[Vec<f64>; 2]| {
                let weight = fine[term] / (coarse[term] - fine[term]);
                coarse
                    .iter()
                    .zip(fine)
                    .map(|(coarse, fine)| fine + weight * (fine - coarse))
                    .collect()
            };
            rows = rows.array_windows().map(cancel).collect();
        }
        rows[0][0]
    }
}

impl FromIterator<(f64, f64)> for Refinement {
    fn from_iter<I: IntoIterator<Item = (f64, f64)>>(samples: I) -> Self {
        Self { samples: samples.into_iter().collect() }
    }
}
