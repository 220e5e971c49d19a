//! Copies the packed lists of a frame to where the kernel can borrow them as slices.

use cellroute_kernel::delivery::Rules;
use cellroute_kernel::travel::{Metric, Point, Points, Travel};
use cellroute_kernel::wire::{DayRules, Roads, Seq};
use cellroute_kernel::{Error, Memory, Pool};
use heapless::VecView;
use serde::de::DeserializeOwned;

use crate::limits::POINTS;

/// A list that has static storage of its own.
pub(crate) fn into_list<'v, T: Copy + DeserializeOwned>(
    what: &'static str,
    items: Seq<T>,
    into: &'v mut VecView<T>,
) -> Result<&'v [T], Error> {
    into.clear();
    items
        .iter()
        .try_for_each(|item| into.push(item))
        .map_err(|_| Error::TooMany { what, limit: into.capacity() })?;
    Ok(into)
}

/// `len` items in `memory`: the `items`, and then `filler`.
#[expect(
    unsafe_code,
    reason = "the kernel's input types are not plain bytes, so no safe cast can store them in words"
)]
pub(crate) fn allocate<'a, T: Copy>(
    memory: &mut Pool<'a>,
    len: usize,
    items: impl Iterator<Item = T>,
    filler: T,
) -> Result<&'a mut [T], Error> {
    const { assert!(align_of::<T>() <= align_of::<u64>()) };
    let words = len
        .checked_mul(size_of::<T>())
        .and_then(|bytes| memory.words(bytes.div_ceil(8)))
        .ok_or(Error::Full)?;
    let first = words.as_mut_ptr().cast::<T>();
    // SAFETY: the words are ours alone, aligned and long enough, and every item is written before use.
    unsafe {
        items
            .chain(core::iter::repeat(filler))
            .take(len)
            .enumerate()
            .for_each(|(index, item)| first.add(index).write(item));
        Ok(core::slice::from_raw_parts_mut(first, len))
    }
}

/// A list that has no static storage, of at most `limit` items.
pub(crate) fn into_pool<'a, T: Copy + DeserializeOwned>(
    what: &'static str,
    items: Seq<T>,
    limit: usize,
    memory: &mut Pool<'a>,
) -> Result<&'a [T], Error> {
    match items.iter().next() {
        _ if items.len() > limit => Err(Error::TooMany { what, limit }),
        Some(first) => Ok(allocate(memory, items.len(), items.iter(), first)?),
        None => Ok(&[]),
    }
}

/// A job's roads as [`Travel`].
pub(crate) fn travel<'a>(roads: Roads<'a>, memory: &mut Pool<'a>) -> Result<&'a dyn Travel, Error> {
    Ok(match roads {
        Roads::Points(packed, metric) => {
            let points = into_pool::<Point>("places", packed, POINTS, memory)?;
            &allocate(memory, 1, [].into_iter(), Points { points, metric })?[0]
        }
        Roads::Table(table) => &allocate(memory, 1, [].into_iter(), table)?[0],
    })
}

/// A day's terms and further roads. Only the memory limits them.
pub(crate) fn rules<'a>(packed: &DayRules<'a>, memory: &mut Pool<'a>) -> Result<Rules<'a>, Error> {
    let unset: &dyn Travel = &Points { points: &[], metric: Metric::Ceiling };
    let tables = allocate(memory, packed.roads.len(), [].into_iter(), unset)?;
    for (table, roads) in tables.iter_mut().zip(packed.roads.iter()) {
        *table = travel(roads, memory)?;
    }
    Ok(Rules::new().terms(into_pool("terms", packed.terms, usize::MAX, memory)?).roads(tables))
}
