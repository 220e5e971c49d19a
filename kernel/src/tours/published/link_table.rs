//! Multi-parent recombination: a child follows the links that its parents have most often.

use crate::{Error, Memory, Random};

pub(super) struct LinkTable<'a> {
    /// How often each pair of nodes is adjacent, row by row.
    links: &'a mut [u16],
    /// Each row's sum over the nodes not yet visited.
    sums: &'a mut [u16],
}

impl<'a> LinkTable<'a> {
    pub fn new(nodes: usize, memory: &mut dyn Memory<'a>) -> Result<Self, Error> {
        Ok(Self { links: memory.table(nodes * nodes)?, sums: memory.table(nodes)? })
    }

    /// Counts the links of `parents`, each read as a cycle.
    pub fn count<'p>(&mut self, parents: impl Iterator<Item = &'p [u16]>) {
        let (nodes, mut count) = (self.sums.len(), 0);
        self.links.fill(0);
        for parent in parents {
            let mut previous = parent[nodes - 1] as usize;
            for node in parent.iter().map(|&node| node as usize) {
                self.links[previous * nodes + node] += 1;
                self.links[node * nodes + previous] += 1;
                previous = node;
            }
            count += 2;
        }
        self.sums.fill(count);
    }

    /// Starts on the strongest link, and follows the strongest to a node not yet visited. Of equal
    /// ones it takes the node with the smaller row sum, which has the fewer good links left.
    pub fn recombine(&mut self, child: &mut [u16], random: &mut Random) {
        let nodes = child.len();
        let strongest = self.links.iter().copied().max().unwrap_or(0);
        let pick = random.below(self.links.iter().filter(|&&count| count == strongest).count());
        let link = self
            .links
            .iter()
            .enumerate()
            .filter(|&(_, &count)| count == strongest)
            .nth(pick)
            .map_or(0, |(at, _)| at);
        child.iter_mut().zip(0..).for_each(|(gene, node)| *gene = node);
        child.swap(0, link / nodes);
        for at in 1..nodes {
            let row = &self.links[child[at - 1] as usize * nodes..][..nodes];
            self.sums.iter_mut().zip(row).for_each(|(sum, count)| *sum = sum.wrapping_sub(*count));
            let merit = |&(_, &node): &(usize, &u16)| {
                let chosen = at == 1 && node as usize == link % nodes;
                u64::from(chosen) << 48
                    | u64::from(row[node as usize]) << 32
                    | u64::from(!self.sums[node as usize]) << 16
                    | u64::from(!node)
            };
            let next = child[at..].iter().enumerate().max_by_key(merit).map_or(0, |(offset, _)| offset);
            child.swap(at, at + next);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::string::String;

    use super::*;
    use crate::Pool;

    /// The paper prints parent 3 as F E D B C A, which does not give its table.
    #[test]
    fn the_papers_example_gives_its_table_and_a_child_that_follows_the_rule() {
        let parents = [b"EBDACF", b"EBCAFD", b"FDEBCA", b"ABECFD"]
            .map(|parent| parent.map(|letter| u16::from(letter - b'A')));
        let mut buffer = [0; 16];
        let mut table = LinkTable::new(6, &mut Pool::new(&mut buffer)).unwrap();
        let mut child = |seed| {
            table.count(parents.iter().map(|parent| &parent[..]));
            let published = [
                [0, 1, 3, 2, 0, 2],
                [1, 0, 2, 1, 4, 0],
                [3, 2, 0, 0, 1, 2],
                [2, 1, 0, 0, 2, 3],
                [0, 4, 1, 2, 0, 1],
                [2, 0, 2, 3, 1, 0],
            ];
            assert_eq!(table.links, published.as_flattened());
            let mut child = [0; 6];
            table.recombine(&mut child, &mut Random::new(seed, 0));
            child.iter().map(|&node| char::from(b'A' + node as u8)).collect::<String>()
        };
        let children: std::collections::BTreeSet<String> = (0..20).map(&mut child).collect();
        assert!(children.iter().eq(["BEDFAC", "EBCADF"]), "{children:?}");
    }
}
