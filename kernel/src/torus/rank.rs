use crate::Random;

/// Linear rank selection: of `count` candidates sorted best first, rank `r` has weight `count - r`.
pub(crate) fn select(count: usize, random: &mut Random) -> usize {
    // The lesser of two distinct numbers up to `count` has just that distribution.
    let (first, second) = (random.below(count + 1), random.below(count));
    if second < first { second } else { first }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chances_fall_linearly_with_rank() {
        let (mut random, mut picked) = (Random::new(3, 0), [0_u32; 4]);
        (0..100_000).for_each(|_| picked[select(4, &mut random)] += 1);
        assert_eq!(picked.map(|times| (times + 500) / 1000), [40, 30, 20, 10]);
    }
}
