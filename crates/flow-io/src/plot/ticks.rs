//! The range of an axis, and round numbers along it.

/// Up to about `most` round values within a range, with their labels.
pub(super) fn linear([low, high]: [f64; 2], most: f64) -> Vec<(f64, String)> {
    let rough = (high - low) / most.max(2.0);
    let power = rough.log10().floor();
    let multiple = [1.0, 2.0, 5.0].into_iter().find(|m| m * 10_f64.powf(power) >= rough);
    let (multiple, power) = multiple.map_or((1.0, power + 1.0), |multiple| (multiple, power));
    let step = multiple * 10_f64.powf(power);
    let size = low.abs().max(high.abs()).log10().floor();
    let label = |value: f64| match value {
        0.0 => "0".to_owned(),
        _ if (-3.0..5.0).contains(&size) => format!("{value:.*}", (-power).max(0.0) as usize),
        _ => format!(
            "{value:.*e}",
            (value.abs().log10() + 1e-9 - power).floor().clamp(0.0, 16.0) as usize
        ),
    };
    let first = (low / step - 1e-9).ceil();
    let values = (0..=2 * most as usize + 4).map(|k| (first + k as f64) * step);
    let inside = values.take_while(|&value| value <= high + 1e-9 * step);
    inside.map(|value| (value, label(value).replace('-', "−"))).collect()
}

/// Whole exponents within a range of logarithms, labelled as powers of ten.
pub(super) fn powers([low, high]: [f64; 2], most: f64) -> Vec<(f64, String)> {
    let stride = ((high - low) / most).ceil().max(1.0) as i32;
    let raised = |sign: char| sign.to_digit(10).and_then(|k| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(k as usize));
    let label = |power: i32| {
        power.to_string().chars().map(|sign| raised(sign).unwrap_or('⁻')).collect::<String>()
    };
    let exponents = (low.ceil() as i32..=high.floor() as i32).filter(|power| power % stride == 0);
    exponents.map(|power| (f64::from(power), format!("10{}", label(power)))).collect()
}

/// The least and the greatest of some values.
pub(super) fn extent(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], x| [low.min(x), high.max(x)])
}

/// A range with this fraction of its length added at each end.
pub(super) fn padded([low, high]: [f64; 2], fraction: f64) -> [f64; 2] {
    [low - fraction * (high - low), high + fraction * (high - low)]
}

/// A range with room in it, whatever the values were. Differences at the level of rounding are none.
pub(super) fn opened([low, high]: [f64; 2]) -> [f64; 2] {
    let size = low.abs().max(high.abs());
    if !(high >= low && (high - low).is_finite()) || size < 1e-290 {
        [-1.0, 1.0]
    } else if high - low > 1e-9 * size {
        [low, high]
    } else {
        [low - 0.05 * size, high + 0.05 * size]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(range: [f64; 2]) -> String {
        linear(range, 5.0).into_iter().map(|tick| tick.1).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn labels_have_the_digits_that_tell_them_apart() {
        assert_eq!(labels([-0.21, 0.6]), "−0.2 0 0.2 0.4 0.6");
        assert_eq!(labels([0.0, 2.1e-6]), "0 5e−7 1.0e−6 1.5e−6 2.0e−6");
        assert_eq!(labels([1e6, 1e6 + 5.0]).split(' ').nth(1), Some("1.000001e6"));
        assert_eq!(powers([-12.5, -9.1], 2.0)[0].1, "10⁻¹²");
    }
}
