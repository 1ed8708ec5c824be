//! The mean and deviation of a stream of values.

/// A running mean and standard deviation, by West's updating algorithm (Comm. ACM 22, 1979), which
/// stays accurate when the mean is much larger than the deviation. Both are NaN if there are no
/// values.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moments {
    weight: f64,
    mean: f64,
    squares: f64,
}

impl Moments {
    /// Includes a value with a positive weight.
    pub fn add(&mut self, value: f64, weight: f64) {
        let (departure, total) = (value - self.mean, self.weight + weight);
        let shift = departure * weight / total;
        self.squares += self.weight * departure * shift;
        (self.mean, self.weight) = (self.mean + shift, total);
    }

    /// The sum of the weights.
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// The weighted mean.
    pub fn mean(&self) -> f64 {
        if self.weight > 0.0 { self.mean } else { f64::NAN }
    }

    /// The weighted root mean square of the departures from the mean.
    pub fn deviation(&self) -> f64 {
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
