//! The mean and deviation of a stream of values.

/// A running mean and standard deviation, by West's updating algorithm (Comm. ACM 22, 1979), which
/// stays accurate when the mean is much larger than the deviation. Both are NaN if there are no
/// values.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Moments {
    weight: f64,
    mean: f64,
    squares: f64,
}

impl Moments {
    /// Includes a value with a positive weight.
    pub(crate) fn add(&mut self, value: f64, weight: f64) {
        let (departure, total) = (value - self.mean, self.weight + weight);
        let shift = departure * weight / total;
        self.squares += self.weight * departure * shift;
        (self.mean, self.weight) = (self.mean + shift, total);
    }

    /// The sum of the weights.
    pub(crate) fn weight(&self) -> f64 {
        self.weight
    }

    /// The weighted mean.
    pub(crate) fn mean(&self) -> f64 {
        if self.weight > 0.0 { self.mean } else { f64::NAN }
    }

    /// The weighted root mean square of the departures from the mean.
    pub(crate) fn deviation(&self) -> f64 {
        (self.squares / self.weight).sqrt()
    }
}

/// From pairs of a value and its weight.
impl FromIterator<(f64, f64)> for Moments {
    fn from_iter<I: IntoIterator<Item = (f64, f64)>>(samples: I) -> Self {
        let mut moments = Self::default();
        samples.into_iter().for_each(|(value, weight)| moments.add(value, weight));
        moments
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn moments_keep_a_small_deviation_under_a_large_mean() {
        let moments: Moments = [(1e9 + 1.0, 3.0), (1e9 + 5.0, 1.0)].into_iter().collect();
        assert_eq!((moments.mean(), moments.weight()), (1e9 + 2.0, 4.0));
        assert!((moments.deviation() - 3_f64.sqrt()).abs() < 1e-12);
        assert!(Moments::default().mean().is_nan());
    }
}
