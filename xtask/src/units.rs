//! Quantities as people read them, and the two statistics that the reports use.

/// A duration, such as `41.7 ms`.
pub(crate) fn seconds(seconds: f64) -> String {
    scaled(seconds * 1e6, 1000.0, &[" µs", " ms", " s"])
}

/// A throughput, such as `82.1k/s`.
pub(crate) fn rate(per_second: f64) -> String {
    scaled(per_second, 1000.0, &["/s", "k/s", "M/s"])
}

/// A size, such as `386 KiB`.
pub(crate) fn bytes(bytes: u64) -> String {
    scaled(bytes as f64 / 1024.0, 1024.0, &[" KiB", " MiB", " GiB"])
}

/// A ratio, such as `5.12×`.
pub(crate) fn times(ratio: f64) -> String {
    scaled(ratio, 1.0, &["×"])
}

/// An instance count, as a power of two if it is one.
pub(crate) fn count(count: u64) -> String {
    if count.is_power_of_two() && count >= 16 {
        format!("2^{}", count.ilog2())
    } else {
        count.to_string()
    }
}

/// A thread count, such as `1 thread`.
pub(crate) fn threads(threads: usize) -> String {
    format!("{threads} thread{}", if threads == 1 { "" } else { "s" })
}

/// Three significant digits, in the first of `units` that keeps the number under 1000.
fn scaled(value: f64, step: f64, units: &[&str]) -> String {
    if value >= 999.5 && units.len() > 1 {
        return scaled(value / step, step, &units[1..]);
    }
    let decimals = usize::from(value < 99.95) + usize::from(value < 9.995);
    format!("{value:.decimals$}{}", units[0])
}

/// The least of `values`.
pub(crate) fn best(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::INFINITY, f64::min)
}

/// The median of `values`, which must not be empty.
pub(crate) fn median(values: &[f64]) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[(sorted.len() - 1) / 2].midpoint(sorted[sorted.len() / 2])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_have_three_digits() {
        assert_eq!([0.000_041_7, 0.9996, 1234.0].map(seconds), ["41.7 µs", "1.00 s", "1234 s"]);
        assert_eq!([82_068.0, 18.4e6].map(rate), ["82.1k/s", "18.4M/s"]);
        assert_eq!([386 << 10, 3 << 29].map(bytes), ["386 KiB", "1.50 GiB"]);
        assert_eq!([1, 1024, 24_576].map(count), ["1", "2^10", "24576"]);
    }

    #[test]
    fn medians_of_odd_and_even_lengths() {
        assert_eq!((median(&[9.0, 1.0, 2.0]), median(&[9.0, 1.0, 2.0, 3.0])), (2.0, 2.5));
    }
}
