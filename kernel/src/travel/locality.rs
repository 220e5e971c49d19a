use super::Travel;
use crate::{Error, Memory};

/// Runs of this many places are left in any order.
const LEAF: usize = 8;
/// The tables of this many places fit in a cache whatever their order.
const FEW: usize = 128;

/// Orders `places` so that near ones get near numbers, which keeps a local search in the cache.
///
/// It halves the set again and again between two far-apart places, so it needs no coordinates.
pub(crate) fn sort_by_locality(
    travel: &dyn Travel,
    places: &mut [u16],
    memory: &mut dyn Memory<'_>,
) -> Result<(), Error> {
    if places.len() <= FEW {
        return Ok(());
    }
    let keyed = memory.table_of(places.len(), |i| u64::from(places[i]))?;
    bisect(travel, keyed);
    places.iter_mut().zip(keyed).for_each(|(place, key)| *place = *key as u16);
    Ok(())
}

/// Each item holds its place in the low 16 bits, and the sort key above.
fn bisect(travel: &dyn Travel, items: &mut [u64]) {
    if items.len() <= LEAF {
        return;
    }
    let distance = |a: u64, b: u64| u64::from(travel.leg((a as u16).into(), (b as u16).into()).distance);
    let farthest = |from| items.iter().copied().max_by_key(|&to| distance(from, to)).unwrap_or(from);
    let east = farthest(items[0]);
    let west = farthest(east);
    for item in items.iter_mut() {
        *item = ((1 << 32) + distance(west, *item) - distance(east, *item)) << 16 | *item & 0xffff;
    }
    items.sort_unstable();
    let (first, second) = items.split_at_mut(items.len() / 2);
    bisect(travel, first);
    bisect(travel, second);
}
