use serde::{Deserialize, Serialize};

use crate::travel::{Leg, Travel};

/// A matrix of legs in as few bytes as they need, which serves as [`Travel`] where it lies.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct LegTable<'a> {
    places: u16,
    /// The bytes of each distance and of each duration. With none, a duration equals its distance.
    widths: [u8; 2],
    /// Little-endian, row by row. A distance of all ones means that there is no road.
    bytes: &'a [u8],
}

impl<'a> LegTable<'a> {
    /// Packs all legs of `travel` into `buffer`, for which eight bytes a leg are always enough.
    pub fn pack(travel: &dyn Travel, buffer: &'a mut [u8]) -> Option<Self> {
        let places = u16::try_from(travel.places()).ok()?;
        let legs = (0..places).flat_map(|from| (0..places).map(move |to| travel.leg(from.into(), to.into())));
        let roads = legs.clone().filter(|leg| leg.is_reachable());
        let width =
            |part: fn(Leg) -> u32| (roads.clone().map(part).max().unwrap_or(0) + 1).ilog2() as usize / 8 + 1;
        let (far, slow) = (
            width(|leg| leg.distance),
            if roads.clone().all(|leg| leg.duration == leg.distance) { 0 } else { width(|leg| leg.duration) },
        );
        let bytes = buffer.get_mut(..(places as usize).pow(2).checked_mul(far + slow)?)?;
        for (cell, leg) in bytes.chunks_mut(far + slow).zip(legs) {
            cell[..far].copy_from_slice(
                &if leg.is_reachable() { leg.distance } else { u32::MAX }.to_le_bytes()[..far],
            );
            cell[far..].copy_from_slice(&leg.duration.to_le_bytes()[..slow]);
        }
        Some(Self { places, widths: [far as u8, slow as u8], bytes })
    }
}

impl Travel for LegTable<'_> {
    /// 0 if the bytes are not a whole table.
    fn places(&self) -> usize {
        let ([far, slow], places) = (self.widths.map(u64::from), u64::from(self.places));
        let whole =
            (1..=4).contains(&far) && slow <= 4 && places * places * (far + slow) == self.bytes.len() as u64;
        if whole { self.places.into() } else { 0 }
    }

    fn leg(&self, from: usize, to: usize) -> Leg {
        let [far, slow] = self.widths.map(usize::from);
        let at = from.wrapping_mul(self.places.into()).wrapping_add(to).wrapping_mul(far + slow);
        let Some(cell) = self.bytes.get(at..).and_then(|rest| rest.get(..far + slow)) else {
            return Leg::UNREACHABLE;
        };
        let number = |bytes: &[u8]| bytes.iter().rev().fold(0, |number, &byte| number << 8 | u32::from(byte));
        match cell.split_at(far) {
            (distance, _) if distance.iter().all(|&byte| byte == u8::MAX) => Leg::UNREACHABLE,
            (distance, []) => Leg { distance: number(distance), duration: number(distance) },
            (distance, duration) => Leg { distance: number(distance), duration: number(duration) },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::travel::Matrix;

    #[test]
    fn legs_come_back_from_the_fewest_bytes() {
        let leg = |distance, duration| Leg { distance, duration };
        for (legs, width) in [
            ([leg(0, 0), leg(254, 254), Leg::UNREACHABLE, leg(0, 0)], 1),
            ([leg(0, 0), leg(255, 9), leg(3, 3), leg(0, 0)], 3),
            ([leg(0, 0), leg(Leg::MAX, 70_000), Leg::UNREACHABLE, leg(0, 0)], 7),
        ] {
            let buffer = &mut [0; 32];
            let table = LegTable::pack(&Matrix::new(&legs).unwrap(), buffer).unwrap();
            assert_eq!((table.places(), table.bytes.len()), (2, 4 * width));
            assert_eq!([0, 1, 2, 3].map(|at| table.leg(at / 2, at % 2)), legs);
        }
    }
}
