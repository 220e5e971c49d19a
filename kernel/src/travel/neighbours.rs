use core::ops::Range;

use super::Legs;
use crate::id::{Id, Ids};
use crate::{Error, Memory};

const MOST_NEIGHBOURS: usize = 64;
/// Nodes are passed over in blocks of this many when the whole block is out of range.
const BLOCK: usize = 32;

/// For each node of a range, the nearest others in it, nearest first.
#[derive(Clone, Copy)]
pub(crate) struct Neighbours<'a, N = u16> {
    lists: &'a [N],
    first: usize,
    width: usize,
}

impl<'a, N: Id> Neighbours<'a, N> {
    pub fn new(legs: &Legs<N>, nodes: Range<usize>, memory: &mut dyn Memory<'a>) -> Result<Self, Error> {
        let width = MOST_NEIGHBOURS.min(nodes.len().saturating_sub(1));
        let lists: &mut [N] = memory.table(nodes.len() * width)?;
        let start = |index: usize| nodes.start + index * BLOCK;
        let block = |index: usize| Ids::<N>::new(start(index)..start(index + 1).min(nodes.end));
        let blocks = nodes.len().div_ceil(BLOCK);
        let radii = memory.table_of(blocks, |index| {
            block(index).map(|node| legs.distance(N::new(start(index)), node)).max().unwrap_or(0)
        })?;
        for (node, list) in nodes.clone().zip(lists.chunks_mut(width.max(1))) {
            let row = legs.row(N::new(node));
            let mut nearest = [(i32::MAX, N::new(0)); MOST_NEIGHBOURS];
            // Starting just before the node's own block tightens the range at once.
            let own = (node - nodes.start) / BLOCK + blocks * 2 - 2;
            for index in (own..own + blocks).map(|index| index % blocks) {
                if !legs.is_tabled() && row.to(N::new(start(index))) - radii[index] > nearest[width - 1].0 {
                    continue;
                }
                for other in block(index).filter(|&other| other.index() != node) {
                    let entry = (row.to(other).min(row.from(other)), other);
                    if entry < nearest[width - 1] {
                        let at = nearest[..width].partition_point(|&nearer| nearer < entry);
                        nearest.copy_within(at..width - 1, at + 1);
                        nearest[at] = entry;
                    }
                }
            }
            list.iter_mut().zip(nearest).for_each(|(slot, (_, other))| *slot = other);
        }
        Ok(Self { lists, first: nodes.start, width })
    }

    /// The `count` nearest neighbours of `node`, or as many as are kept.
    #[inline]
    pub fn of(self, node: N, count: usize) -> &'a [N] {
        &self.lists[(node.index() - self.first) * self.width..][..count.min(self.width)]
    }

    #[inline]
    pub fn all_of(self, node: N) -> &'a [N] {
        self.of(node, MOST_NEIGHBOURS)
    }
}
