//! Tours as rings of nodes. Tour `t` runs from node `t`, its copy of the base, round to it again.

use bytemuck::{Pod, Zeroable};

use super::Instance;
use crate::travel::Row;
use crate::{Error, Memory, NONE};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Link {
    pub next: u16,
    pub previous: u16,
    /// [`NONE`] while the city is out.
    pub tour: u16,
    /// Its rank in its tour, as of the last [`Links::index`].
    pub rank: u16,
}

pub(super) struct Links<'a> {
    pub instance: &'a Instance<'a>,
    pub links: &'a mut [Link],
    pub lengths: &'a mut [i64],
    /// The length from the base to each node, driven forwards and backwards, as of the last index.
    pub reach: &'a mut [[i64; 2]],
}

impl<'a> Links<'a> {
    pub fn new(instance: &'a Instance<'a>, memory: &mut dyn Memory<'a>) -> Result<Self, Error> {
        let nodes = instance.nodes();
        let mut links = Self {
            instance,
            links: memory.table(nodes)?,
            lengths: memory.table(instance.salesmen.into())?,
            reach: memory.table(nodes)?,
        };
        links.clear();
        Ok(links)
    }

    /// Takes every city out.
    pub fn clear(&mut self) {
        for (link, node) in self.links.iter_mut().zip(0..) {
            *link = Link {
                next: node,
                previous: node,
                tour: if node < self.instance.salesmen { node } else { NONE },
                rank: 0,
            };
        }
        self.lengths.fill(0);
    }

    #[inline]
    pub fn at(&self, node: u16) -> Link {
        self.links[node as usize]
    }

    pub fn longest(&self) -> i64 {
        self.lengths.iter().copied().max().unwrap_or(0)
    }

    /// What `city` adds between `after` and the node that follows it.
    #[inline(always)]
    pub fn detour(&self, city: u16, after: u16, before: u16) -> i64 {
        let row = self.instance.legs.row(city);
        i64::from(row.from(after) + row.to(before)) - self.instance.distance(after, before)
    }

    /// What the city of `row` adds just before `node`, and just after it.
    #[inline(always)]
    pub fn detours_beside(&self, row: Row<u16>, node: u16) -> [i64; 2] {
        let (Link { previous, next, .. }, own) = (self.at(node), self.instance.legs.row(node));
        let [to, from] = row.both_ways(node);
        [row.from(previous) + to - own.from(previous), from + row.to(next) - own.to(next)].map(i64::from)
    }

    #[inline]
    pub fn insert(&mut self, city: u16, after: u16) {
        let Link { next, tour, .. } = self.at(after);
        self.lengths[tour as usize] += self.detour(city, after, next);
        self.links[city as usize] = Link { next, previous: after, tour, rank: 0 };
        self.links[after as usize].next = city;
        self.links[next as usize].previous = city;
    }

    /// Takes `city` out. Its link still names the node that it followed.
    #[inline]
    pub fn remove(&mut self, city: u16) {
        let Link { next, previous, tour, .. } = self.at(city);
        self.lengths[tour as usize] -= self.detour(city, previous, next);
        self.links[city as usize].tour = NONE;
        self.links[previous as usize].next = next;
        self.links[next as usize].previous = previous;
    }

    /// The cities after `node`, up to the end of its tour.
    pub fn after(&self, node: u16) -> impl Iterator<Item = u16> {
        core::iter::successors(Some(self.at(node).next), |&city| Some(self.at(city).next))
            .take_while(|&city| city >= self.instance.salesmen)
    }

    /// Every node, tour after tour.
    pub fn all(&self) -> impl Iterator<Item = u16> {
        (0..self.instance.salesmen).flat_map(|base| [base].into_iter().chain(self.after(base)))
    }

    /// Sets the tours in `nodes`, each of which opens with its base.
    pub fn relink(&mut self, nodes: &[u16]) {
        for tour in nodes.chunk_by(|_, &next| next >= self.instance.salesmen) {
            for (&node, &next) in tour.iter().zip(tour[1..].iter().chain(tour)) {
                (
                    self.links[node as usize].next,
                    self.links[node as usize].tour,
                    self.links[next as usize].previous,
                ) = (next, tour[0], node);
            }
            self.index(tour[0]);
        }
    }

    /// Works out a tour's ranks, reaches and length. The base's reach is that of the whole tour.
    pub fn index(&mut self, tour: u16) {
        let (instance, mut node, mut reach) = (self.instance, tour, [0; 2]);
        for rank in 1..=u16::MAX {
            let next = self.at(node).next;
            let leg = instance.distance(node, next);
            reach = [
                reach[0] + leg,
                reach[1] + if instance.legs.symmetric { leg } else { instance.distance(next, node) },
            ];
            (self.reach[next as usize], self.links[next as usize].rank, node) = (reach, rank, next);
            if next == tour {
                break;
            }
        }
        self.links[tour as usize].rank = 0;
        self.lengths[tour as usize] = reach[0];
    }
}
