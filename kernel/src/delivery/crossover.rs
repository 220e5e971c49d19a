//! Common-cluster crossover. A cluster is a group of routes of each parent that serve the same
//! orders, so either side of it can stand in the child.

use bytemuck::{Pod, Zeroable};

use super::genes::RouteGenes;
use super::routes::{Routes, UNASSIGNED};
use super::{Instance, Planner};
use crate::list::List;
use crate::torus::Crossing;
use crate::{Error, Memory, NONE, Random};

/// A route of either parent, in a union-find forest whose roots stand for clusters.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Member {
    /// Where a mate's route lies in its genes.
    offset: u32,
    parent: u16,
    /// The next route of the same cluster, in a ring.
    next: u16,
    /// At a root: the age of the youngest route on this side and on the mate's.
    youngest: [u16; 2],
}

/// Members are numbered as this plan's slots, followed by the mate's routes.
pub(super) struct Clusters<'a> {
    members: List<'a, Member>,
    capacity: usize,
    slots: u16,
}

impl<'a> Clusters<'a> {
    pub fn new(instance: &Instance, memory: &mut dyn Memory<'a>) -> Result<Self, Error> {
        let capacity = 2 * instance.most_routes_and_trips().0 + 2;
        Ok(Self { members: List::new(memory, capacity)?, capacity, slots: 0 })
    }

    /// Groups the routes that differ between the parents. Fails if the mate is foreign.
    fn find(&mut self, routes: &Routes, mate: &[u16]) -> bool {
        self.slots = routes.slot_count() as u16;
        let mine =
            |slot| Member { offset: 0, parent: slot, next: slot, youngest: [routes.route(slot).age, NONE] };
        self.members.refill((0..self.slots).map(mine));
        let mut genes = mate;
        while let Some(route) = RouteGenes::first(genes, routes.instance) {
            let (member, offset) = (self.members.len() as u16, (mate.len() - genes.len()) as u32);
            genes = route.rest;
            let slots = route
                .nodes
                .iter()
                .filter(|&&node| node >= routes.instance.depots)
                .map(|&order| routes.slot_of[order as usize]);
            let twin = slots.clone().next().unwrap_or(UNASSIGNED);
            if twin != UNASSIGNED
                && routes.route(twin).kind == route.kind
                && routes.nodes(twin).eq(route.nodes.iter().copied())
            {
                self.members[twin as usize].parent = NONE;
                continue;
            }
            if self.members.len() == self.capacity {
                return false;
            }
            self.members.push(Member { offset, parent: member, next: member, youngest: [NONE, route.age] });
            for slot in slots.filter(|&slot| slot != UNASSIGNED) {
                if !self.unite(member, slot) {
                    return false;
                }
            }
        }
        genes.first() == Some(&NONE)
    }

    fn root(&mut self, mut member: u16) -> Option<u16> {
        loop {
            let parent = self.members[member as usize].parent;
            let grandparent = self.members.get(parent as usize)?.parent;
            if parent == member {
                return Some(member);
            }
            self.members[member as usize].parent = grandparent;
            member = parent;
        }
    }

    fn unite(&mut self, a: u16, b: u16) -> bool {
        let (Some(a), Some(b)) = (self.root(a), self.root(b)) else { return false };
        if let Ok([root, child]) = self.members.get_disjoint_mut([a as usize, b as usize]) {
            child.parent = a;
            core::mem::swap(&mut root.next, &mut child.next);
            root.youngest = [0, 1].map(|side| root.youngest[side].min(child.youngest[side]));
        }
        true
    }

    /// The clusters that hold a route of the mate. Their roots are always such routes.
    fn roots(&self) -> impl Iterator<Item = u16> + Clone {
        (self.slots..self.members.len() as u16)
            .filter(|&member| self.members[member as usize].parent == member)
    }

    fn members(&self, root: u16) -> impl Iterator<Item = u16> {
        core::iter::successors(Some(root), move |&member| {
            Some(self.members[member as usize].next).filter(|&next| next != root)
        })
    }

    /// Whether the mate's side is newer, unless the ages cannot tell. Two sides that both changed in
    /// their last generation are rivals, not successors.
    fn mate_is_newer(&self, root: u16, lead: i64) -> Option<bool> {
        let [mine, theirs] = self.members[root as usize].youngest.map(i64::from);
        (mine + theirs > 0 && mine + lead != theirs).then_some(mine + lead > theirs)
    }

    /// Replaces this plan's side of the clusters by the mate's, as one move.
    fn adopt(
        &self,
        roots: impl Iterator<Item = u16> + Clone,
        routes: &mut Routes,
        mate: &[u16],
        lead: i64,
    ) -> bool {
        let members = || roots.clone().flat_map(|root| self.members(root));
        members().filter(|&member| member < self.slots).for_each(|slot| routes.clear(slot));
        members().filter(|&member| member >= self.slots).all(|member| {
            let genes =
                RouteGenes::first(&mate[self.members[member as usize].offset as usize..], routes.instance);
            let Some((slot, age)) =
                genes.and_then(|route| Some((routes.create(route.kind, route.nodes)?, route.age)))
            else {
                return false;
            };
            routes.set_age(slot, (i64::from(age) - lead).clamp(0, (NONE - 1).into()) as u16);
            true
        })
    }
}

impl Planner<'_> {
    /// `lead` is how many generations the mate's clock is ahead of this plan's.
    pub(super) fn cross_clusters(&mut self, mate: &[u16], crossing: Crossing, lead: i64) {
        if !self.clusters.find(&self.routes, mate) {
            return;
        }
        let (clusters, routes) = (&self.clusters, &mut self.routes);
        let newer =
            |root| if crossing == Crossing::Newer { clusters.mate_is_newer(root, lead) } else { None };
        // Taken together, since clusters may have exchanged vehicles.
        let shortfall = routes.score.shortfall;
        let adopted =
            clusters.adopt(clusters.roots().filter(|&root| newer(root) == Some(true)), routes, mate, lead);
        let adopted = routes.settle(adopted && routes.score.shortfall <= shortfall);
        for root in clusters.roots().filter(|&root| newer(root).is_none_or(|newer| newer && !adopted)) {
            let before = routes.score;
            let fits = clusters.adopt([root].into_iter(), routes, mate, lead);
            routes.settle(
                fits && (routes.score < before
                    || (newer(root).is_some() && routes.score.shortfall <= before.shortfall)),
            );
        }
    }

    /// Takes the mate's side of one cluster, if the fleet allows.
    pub(super) fn take_random_cluster(&mut self, mate: &[u16], random: &mut Random) {
        if self.clusters.find(&self.routes, mate) {
            let chosen = self.clusters.roots().skip(random.below(self.clusters.roots().count())).take(1);
            let fits = self.clusters.adopt(chosen, &mut self.routes, mate, 0);
            self.routes.settle(fits);
        }
    }

    /// Replaces the plan by the mate, if that proves to be a better one.
    pub(super) fn adopt_whole(&mut self, mut mate: &[u16]) {
        let before = self.routes.score;
        (0..self.routes.slot_count() as u16).for_each(|slot| self.routes.clear(slot));
        while let Some(route) = RouteGenes::first(mate, self.routes.instance)
            && self.routes.create(route.kind, route.nodes).is_some()
        {
            mate = route.rest;
        }
        self.routes.settle(mate.first() == Some(&NONE) && self.routes.score < before);
    }
}
