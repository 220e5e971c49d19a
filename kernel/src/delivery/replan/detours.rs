//! Ways home by other places, where the direct road is missing or too long.

use bytemuck::{Pod, Zeroable};

use super::driver::Driver;
use crate::delivery::problem::Extras;
use crate::id::{Id, Maybe};
use crate::travel::{Leg, NOWHERE};
use crate::{Error, Memory};

/// What a way is chosen by.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Aim(u16);

impl Aim {
    /// The direct road if there is one, and else the quickest way to a place that has one.
    pub const BRIDGE: Self = Self(0);
    pub const QUICKEST: Self = Self(1);
    pub const SHORTEST: Self = Self(2);
}

/// The ways from everywhere to one end, for the vehicles of one profile.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Tree {
    end: u16,
    profile: Maybe<u16>,
    aim: Aim,
    /// One of those vehicles.
    vehicle: u16,
}

impl Tree {
    pub fn of(driver: &Driver, aim: Aim) -> Self {
        Self { end: driver.end(), profile: driver.profile(), aim, vehicle: driver.vehicle }
    }

    /// One for the vehicle, if some place has no road to its end.
    pub fn bridging(driver: &Driver) -> Option<Self> {
        let mut places = 0..if driver.end() == NOWHERE { 0 } else { driver.problem.travel.places() as u16 };
        places
            .any(|place| !driver.road(place, driver.end(), 1000).is_reachable())
            .then(|| Self::of(driver, Aim::BRIDGE))
    }

    fn key(&self) -> (u16, Maybe<u16>, Aim) {
        (self.end, self.profile, self.aim)
    }
}

/// The way from one place to a tree's end.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Branch {
    distance: u32,
    duration: u32,
    next: u16,
    /// The places on the way, or [`OPEN`] while a better way may yet be found.
    passes: u16,
}

const OPEN: u16 = u16::MAX;

/// A way by other places.
#[derive(Clone, Copy)]
pub(super) struct Way<'w> {
    branches: &'w [Branch],
    from: u16,
    margin: u32,
}

impl Way<'_> {
    fn branch(&self) -> &Branch {
        &self.branches[self.from.index()]
    }

    /// All of it as one leg, before any vehicle's pace. It is long enough however the parts are rounded.
    pub fn leg(&self) -> Leg {
        let Branch { distance, duration, passes, .. } = *self.branch();
        let duration = duration.saturating_add(self.margin.saturating_mul(u32::from(passes) + 1));
        Leg { distance, duration }.slowed(1000)
    }

    /// The next place before the end, and the time to it before any pace.
    pub fn advance(&mut self) -> Option<(u16, u32)> {
        let branch = Some(*self.branch()).filter(|branch| branch.passes > 0)?;
        self.from = branch.next;
        Some((branch.next, branch.duration - self.branch().duration))
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Detours<'a> {
    /// Rising.
    trees: &'a [Tree],
    /// By tree, then by place.
    branches: &'a [Branch],
    margin: u32,
}

impl<'a> Detours<'a> {
    /// Grows those of the `wanted` trees that differ, in traffic of so many thousandths.
    pub fn new<'d>(
        wanted: &'a mut [Tree],
        driver: &dyn Fn(u16) -> Driver<'d>,
        traffic: u32,
        memory: &mut dyn Memory<'a>,
    ) -> Result<Self, Error> {
        wanted.sort_unstable();
        let mut count = 0;
        for at in 0..wanted.len() {
            if at == 0 || wanted[at].key() != wanted[count - 1].key() {
                (wanted[count], count) = (wanted[at], count + 1);
            }
        }
        let Some(any) = wanted.first().map(|tree| driver(tree.vehicle)) else { return Ok(Self::default()) };
        let places = any.problem.travel.places();
        let branches = memory.table(count.checked_mul(places).ok_or(Error::Full)?)?;
        for (tree, branches) in wanted.iter().zip(branches.chunks_mut(places)) {
            grow(tree, &driver(tree.vehicle), traffic, branches);
        }
        Ok(Self { trees: &wanted[..count], branches, margin: any.extras.map_or(0, margin) })
    }

    /// The way from one place to an end, if it leads by other places.
    pub fn way(&self, profile: Maybe<u16>, aim: Aim, from: u16, end: u16) -> Option<Way<'a>> {
        let tree = self.trees.binary_search_by_key(&(end, profile, aim), Tree::key).ok()?;
        let places = self.branches.len() / self.trees.len();
        let way = Way { branches: &self.branches[tree * places..][..places], from, margin: self.margin };
        (from.index() < places && way.branch().passes > 0 && way.leg().is_reachable()).then_some(way)
    }
}

/// A time that is more than a unit even at the quickest vehicle's pace, unless no vehicle rounds its legs.
fn margin(extras: &Extras) -> u32 {
    let paced = extras.vehicles.iter().filter(|terms| terms.pace != crate::travel::Pace::EVEN);
    paced
        .map(|terms| (1..20).map(|bits| 1 << bits).find(|&time| terms.pace.apply(time) > 1).unwrap_or(0))
        .max()
        .unwrap_or(0) as u32
}

/// Dijkstra's method, from the end backwards. Only depots and orders are passed.
fn grow(tree: &Tree, driver: &Driver, traffic: u32, branches: &mut [Branch]) {
    let length = |branch: &Branch| if tree.aim == Aim::SHORTEST { branch.distance } else { branch.duration };
    let stops = driver.problem.places();
    for (branch, place) in branches.iter_mut().zip(0..) {
        let leg = driver.road(place, tree.end, traffic);
        let is_final = place == tree.end || (tree.aim == Aim::BRIDGE && leg.is_reachable());
        let passes = if is_final { 0 } else { OPEN };
        *branch = Branch { distance: leg.distance, duration: leg.duration, next: tree.end, passes };
    }
    let lead_by = |branches: &mut [Branch], stop: u16, place: u16| {
        let (onward, leg) = (branches[stop.index()], driver.road(place, stop, traffic));
        let by = Leg { distance: onward.distance + leg.distance, duration: onward.duration + leg.duration };
        let branch = Branch { distance: by.distance, duration: by.duration, next: stop, passes: OPEN };
        if by.is_reachable() && length(&branch) < length(&branches[place.index()]) {
            branches[place.index()] = branch;
        }
    };
    let (is_open, places) = (|branch: &Branch| branch.passes == OPEN, 0..branches.len() as u16);
    for place in places.clone() {
        for stop in 0..if is_open(&branches[place.index()]) { stops as u16 } else { 0 } {
            if !is_open(&branches[stop.index()]) {
                lead_by(branches, stop, place);
            }
        }
    }
    while let Some(nearest) = places
        .clone()
        .filter(|place| is_open(&branches[place.index()]))
        .min_by_key(|place| length(&branches[place.index()]))
    {
        let next = branches[nearest.index()].next;
        branches[nearest.index()].passes =
            if next == tree.end { 0 } else { branches[next.index()].passes + 1 };
        for place in places.clone().take_while(|_| nearest.index() < stops) {
            if is_open(&branches[place.index()]) {
                lead_by(branches, nearest, place);
            }
        }
    }
}
