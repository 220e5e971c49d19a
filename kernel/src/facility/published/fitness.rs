//! The GA's fitness: equations 9 and 10 of its paper, and the scaling of its step 3.

/// Turns penalised costs into fitness with a mean of 1: twice the worst, less one's own.
pub(super) fn from_costs(values: &mut [f64]) {
    let worst = values.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    values.iter_mut().for_each(|value| *value = 2.0 * worst - *value);
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter_mut().for_each(|value| *value /= mean);
}

/// Stretches fitness about its mean until the best has `scale`, and raises it to `exponent`.
pub(super) fn stretch(fitness: &mut [f64], scale: f64, exponent: f64) {
    let lead = fitness.iter().copied().fold(0.0, f64::max) - 1.0;
    let slope = if lead > 1e-12 { (scale - 1.0) / lead } else { 0.0 };
    fitness
        .iter_mut()
        .for_each(|value| *value = libm::pow((1.0 + slope * (*value - 1.0)).max(0.0), exponent));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fitness_follows_the_papers_formulas() {
        // Twice the worst is 800, which leaves 700, 500, 400 and 400, with a mean of 500.
        let mut values = [100.0, 300.0, 400.0, 400.0];
        from_costs(&mut values);
        assert_eq!(values, [1.4, 1.0, 0.8, 0.8]);
        let stretched = |scale, exponent| {
            let mut fitness = values;
            stretch(&mut fitness, scale, exponent);
            fitness.map(|value| libm::round(value * 1e6) / 1e6)
        };
        assert_eq!(stretched(2.0, 1.0), [2.0, 1.0, 0.5, 0.5]);
        assert_eq!(stretched(2.0, 2.0), [4.0, 1.0, 0.25, 0.25]);
        assert_eq!(stretched(5.0, 1.0), [5.0, 1.0, 0.0, 0.0]);
    }
}
