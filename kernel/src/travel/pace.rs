use bytemuck::{Pod, Zeroable};

use super::Leg;

/// So many fractional bits make the product round as the exact quotient does, for every leg.
const BITS: u32 = 46;

/// A factor on driving times, kept so that applying it needs no division.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Pace(u64);

impl Pace {
    pub const EVEN: Self = Self(1 << BITS);

    /// `over` must not be 0.
    pub fn new(times: u16, over: u16) -> Self {
        Self((u64::from(times) << BITS).div_ceil(over.into()))
    }

    /// To the nearest unit, halves up. A leg without a road stays one, and one that gets too long becomes one.
    #[inline]
    pub fn apply(self, duration: i32) -> i32 {
        if self == Self::EVEN || duration > Leg::MAX as i32 {
            return duration;
        }
        let paced = (u128::from(duration as u32) * u128::from(self.0) + (1 << (BITS - 1))) >> BITS;
        (paced as u64).min(Leg::UNREACHABLE.duration.into()) as i32
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    #[test]
    fn it_rounds_as_the_exact_quotient_does() {
        let random = &mut Random::new(1, 0);
        for _ in 0..200_000 {
            let [times, over] = [(); 2].map(|()| (random.bits() as u16 >> random.below(16)).max(1));
            let duration = random.bits() >> (4 + random.below(28));
            let exact =
                (2 * u64::from(duration) * u64::from(times) + u64::from(over)) / (2 * u64::from(over));
            assert_eq!(
                Pace::new(times, over).apply(duration as i32) as u64,
                exact.min(u64::from(Leg::MAX) + 1)
            );
        }
    }
}
