//! Common-cluster crossover. A cluster is a group of routes of each parent that serve the same
//! orders, so either side of it can stand in the child.

use bytemuck::{Pod, Zeroable};

use crate::delivery::plan::genes::{Reader, RouteGenes};
use crate::delivery::plan::{OLDEST, Plan, Slot};
use crate::delivery::problem::{Instance, ONE_ORDER};
use crate::id::{Id, Ids, Maybe, id};
use crate::list::List;
use crate::torus::{Chromosome, Crossing};
use crate::{Error, Memory, Random};

/// The age of a side that has no route.
const NO_ROUTE: u16 = OLDEST + 1;

id! {
    /// This plan's slots, followed by the mate's routes.
    MemberId
}

/// A route of either parent, in a union-find forest whose roots stand for clusters.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Member {
    /// Where a mate's route lies in its genes.
    offset: u32,
    /// None for a route that both parents have.
    parent: Maybe<MemberId>,
    /// The next route of the same cluster, in a ring.
    next: MemberId,
    /// At a root: the age of the youngest route on this side and on the mate's.
    youngest: [u16; 2],
}

impl Member {
    fn alone(id: MemberId, offset: usize, youngest: [u16; 2]) -> Self {
        Self { offset: offset as u32, parent: Maybe::some(id), next: id, youngest }
    }
}

/// The other parent.
#[derive(Clone, Copy)]
struct Mate<'m> {
    genes: &'m [u16],
    /// How many generations its clock is ahead of this plan's.
    lead: i64,
}

pub struct Crossover<'a> {
    members: List<'a, Member>,
    /// The first of the mate's.
    first_mate: MemberId,
}

impl<'a> Crossover<'a> {
    pub fn new(instance: &Instance, memory: &mut dyn Memory<'a>) -> Result<Self, Error> {
        let members = List::new(memory, Plan::most_slots(instance) + instance.most_routes())?;
        Ok(Self { members, first_mate: MemberId(0) })
    }

    /// Crosses `plan`, whose logical clock is `clock`, with `mate`. A foreign mate changes nothing.
    pub fn apply(
        &mut self,
        plan: &mut Plan,
        clock: u32,
        mate: &Chromosome,
        crossing: Crossing,
        random: &mut Random,
    ) {
        let is_kin = self.find_clusters(plan, &mate.genes);
        if crossing == Crossing::Random {
            if is_kin {
                self.take_random(plan, &mate.genes, random);
            }
            return;
        }
        if is_kin {
            let lead = i64::from(mate.clock) - i64::from(clock);
            self.take_better(plan, Mate { genes: &mate.genes, lead }, crossing);
        }
        // Clusters can block each other by wanting the same vehicles.
        let outclassed = match crossing {
            Crossing::Newer => mate.score.shortfall.saturating_add(ONE_ORDER) <= plan.score().shortfall,
            _ => mate.score < plan.score(),
        };
        if outclassed {
            Self::take_whole(plan, &mate.genes);
        }
    }

    /// Replaces the plan by the mate, if that proves to be a better one.
    pub fn take_whole(plan: &mut Plan, mate: &[u16]) {
        let (before, mut routes) = (plan.score(), Reader::new(plan.instance, mate));
        plan.slots().for_each(|slot| plan.clear(slot));
        let fits = routes.all(|route| plan.create(route.kind, route.nodes).is_some()) && routes.is_at_end();
        plan.settle(fits && plan.score() < before);
    }

    /// Takes the mate's side of one cluster, if the fleet allows.
    fn take_random(&self, plan: &mut Plan, genes: &[u16], random: &mut Random) {
        let chosen = self.roots().nth(random.below(self.roots().count()));
        let fits = self.take(chosen.into_iter(), plan, Mate { genes, lead: 0 });
        plan.settle(fits);
    }

    /// Takes the mate's side of each cluster where that is cheaper, or newer.
    fn take_better(&self, plan: &mut Plan, mate: Mate, crossing: Crossing) {
        let is_newer = |root| self.mate_is_newer(root, mate.lead).filter(|_| crossing == Crossing::Newer);
        // The newer ones are taken together first, since they may have exchanged vehicles.
        let shortfall = plan.score().shortfall;
        let fit = self.take(self.roots().filter(|&root| is_newer(root) == Some(true)), plan, mate);
        let took_newer = plan.settle(fit && plan.score().shortfall <= shortfall);
        for root in self.roots().filter(|&root| is_newer(root).is_none_or(|newer| newer && !took_newer)) {
            let before = plan.score();
            let fits = self.take([root].into_iter(), plan, mate);
            let is_news = is_newer(root).is_some() && plan.score().shortfall <= before.shortfall;
            plan.settle(fits && (is_news || plan.score() < before));
        }
    }

    /// Replaces this plan's side of the clusters by the mate's, as one move.
    fn take(&self, roots: impl Iterator<Item = MemberId> + Clone, plan: &mut Plan, mate: Mate) -> bool {
        let members = roots.flat_map(|root| self.cluster(root));
        for mine in members.clone().filter(|&member| member < self.first_mate) {
            plan.clear(Slot(mine.0));
        }
        for theirs in members.filter(|&member| member >= self.first_mate) {
            let genes = &mate.genes[self.member(theirs).offset as usize..];
            let Some(route) = Reader::new(plan.instance, genes).next() else { return false };
            let Some(slot) = plan.create(route.kind, route.nodes) else { return false };
            plan.set_age(slot, (i64::from(route.age) - mate.lead).clamp(0, OLDEST.into()) as u16);
        }
        true
    }

    /// Groups the routes that differ between the parents. Fails if the mate is foreign.
    fn find_clusters(&mut self, plan: &Plan, mate: &[u16]) -> bool {
        self.members
            .refill(plan.slots().map(|slot| Member::alone(MemberId(slot.0), 0, [plan.age(slot), NO_ROUTE])));
        self.first_mate = MemberId::new(self.members.len());
        let mut routes = Reader::new(plan.instance, mate);
        loop {
            let offset = mate.len() - routes.rest.len();
            let Some(route) = routes.next() else { return routes.is_at_end() };
            if !self.add(plan, route, offset) {
                return false;
            }
        }
    }

    /// Joins one of the mate's routes to the routes of `plan` that share an order with it.
    fn add(&mut self, plan: &Plan, route: RouteGenes, offset: usize) -> bool {
        let orders = route.nodes.iter().filter(|&&node| !plan.instance.is_depot(node));
        let slots = orders.map(|&order| plan.slot_of(order));
        if let Some(twin) = slots.clone().next().filter(|&slot| slot != Slot::UNASSIGNED)
            && plan.route(twin).kind() == route.kind
            && plan.route(twin).nodes().eq(route.nodes.iter().copied())
        {
            self.members[twin.index()].parent = Maybe::none();
            return true;
        }
        let id = MemberId::new(self.members.len());
        self.members.try_push(Member::alone(id, offset, [NO_ROUTE, route.age])).is_ok()
            && slots.filter(|&slot| slot != Slot::UNASSIGNED).all(|slot| self.unite(id, MemberId(slot.0)))
    }

    fn member(&self, id: MemberId) -> &Member {
        &self.members[id.index()]
    }

    fn root(&mut self, mut id: MemberId) -> Option<MemberId> {
        loop {
            let parent = self.member(id).parent.get()?;
            if parent == id {
                return Some(id);
            }
            self.members[id.index()].parent = self.member(parent).parent;
            id = parent;
        }
    }

    fn unite(&mut self, a: MemberId, b: MemberId) -> bool {
        let (Some(a), Some(b)) = (self.root(a), self.root(b)) else { return false };
        if let Ok([root, child]) = self.members.get_disjoint_mut([a.index(), b.index()]) {
            child.parent = Maybe::some(a);
            core::mem::swap(&mut root.next, &mut child.next);
            root.youngest = [0, 1].map(|side| root.youngest[side].min(child.youngest[side]));
        }
        true
    }

    /// The clusters that hold a route of the mate. Their roots are always such routes.
    fn roots(&self) -> impl Iterator<Item = MemberId> + Clone {
        Ids::new(self.first_mate.index()..self.members.len())
            .filter(|&id| self.member(id).parent == Maybe::some(id))
    }

    fn cluster(&self, root: MemberId) -> impl Iterator<Item = MemberId> + Clone {
        core::iter::successors(Some(root), move |&id| Some(self.member(id).next).filter(|&next| next != root))
    }

    /// Whether the mate's side is newer, unless the ages cannot tell. Two sides that both changed in
    /// their last generation are rivals, not successors.
    fn mate_is_newer(&self, root: MemberId, lead: i64) -> Option<bool> {
        let [mine, theirs] = self.member(root).youngest.map(i64::from);
        (mine + theirs > 0 && mine + lead != theirs).then_some(mine + lead > theirs)
    }
}
