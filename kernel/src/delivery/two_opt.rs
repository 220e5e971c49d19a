//! 2-opt within a trip and between routes: cut two legs, and join the ends the other way.

use bytemuck::{Pod, Zeroable};

use super::Planner;
use super::route::Route;
use super::visit::{Visit, head_of};

/// How many neighbours of an order the polish tries to join it to.
const POLISH_NEIGHBOURS: usize = 6;

/// The leg that leaves visit `at` of a route.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Cut {
    pub slot: u16,
    pub at: u16,
}

/// How the four ends of two cuts are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Joint {
    /// Each head goes on with the rest of the other route.
    Tails,
    /// Each head goes on with the rest of the other trip, then with its own later trips.
    TripTails,
    /// Head joins head and tail joins tail, so part is driven backwards.
    Reversed,
}

impl Planner<'_> {
    /// Rejoins two cuts. After a failure the move must be undone.
    pub(super) fn rejoin(&mut self, a: Cut, b: Cut, joint: Joint) -> bool {
        let (first, second) = (self.routes.visits(a.slot), self.routes.visits(b.slot));
        let (i, j) = (a.at as usize, b.at as usize);
        if i + 1 >= first.len() || j + 1 >= second.len() {
            return false;
        }
        let (head_a, head_b) = (head_of(first, i), head_of(second, j));
        let (kind_a, kind_b) = (self.routes.route(a.slot).kind, self.routes.route(b.slot).kind);
        if a.slot == b.slot {
            if head_a != head_b || i.abs_diff(j) < 2 {
                return false;
            }
            self.nodes.refill(self.routes.nodes(a.slot));
            self.nodes[i.min(j)..i.max(j)].reverse();
            return self.rebuild(a.slot, kind_a).is_some();
        }
        let (last_a, last_b) = (first.len() - 1, second.len() - 1);
        let (end_a, end_b) = match joint {
            Joint::Tails => (last_a, last_b),
            _ => (head_a + 1 + first[head_a].span as usize, head_b + 1 + second[head_b].span as usize),
        };
        fn of(visits: &[Visit]) -> impl DoubleEndedIterator<Item = u16> {
            visits.iter().map(|visit| visit.node)
        }
        self.nodes.refill(of(&first[1..=i]));
        match joint {
            Joint::Reversed => self.nodes.extend(of(&second[head_b + 1..=j]).rev()),
            _ => self.nodes.extend(of(&second[j + 1..end_b])),
        }
        self.nodes.extend(of(&first[end_a..last_a]));
        let split = self.nodes.len();
        match joint {
            Joint::Reversed => self.nodes.extend(
                of(&second[1..=head_b])
                    .chain(of(&first[i + 1..end_a]).rev())
                    .chain(of(&second[j + 1..end_b])),
            ),
            _ => self.nodes.extend(of(&second[1..=j]).chain(of(&first[i + 1..end_a]))),
        }
        self.nodes.extend(of(&second[end_b..last_b]));
        self.routes.clear(a.slot);
        self.routes.clear(b.slot);
        self.routes.create(kind_b, &self.nodes[split..]).is_some()
            && self.routes.create(kind_a, &self.nodes[..split]).is_some()
    }

    /// The distance that a rejoining adds, if that is below `limit` and it passes the quick tests of
    /// load and time.
    pub(super) fn appraise(&self, a: Cut, b: Cut, joint: Joint, limit: i32) -> Option<i32> {
        let instance = self.routes.instance;
        let (first, second) = (self.routes.visits(a.slot), self.routes.visits(b.slot));
        let (i, j) = (a.at as usize, b.at as usize);
        let ([a0, a1], [b0, b1]) = (first.get(i..)?.first_chunk()?, second.get(j..)?.first_chunk()?);
        let reversed = joint == Joint::Reversed || a.slot == b.slot;
        let added = if reversed { [(a0, b0), (a1, b1)] } else { [(a0, b1), (b0, a1)] };
        let distance = added.iter().map(|(from, to)| instance.legs.distance(from.node, to.node)).sum::<i32>()
            - a0.leg
            - b0.leg;
        if distance >= limit {
            return None;
        }
        if instance.timed && !reversed && joint == Joint::Tails {
            let on_time = |(from, to): (&Visit, &Visit)| {
                from.prefix.ready + instance.legs.duration(from.node, to.node) <= to.due
            };
            if !added.into_iter().all(on_time) {
                return None;
            }
        }
        if a.slot != b.slot {
            let loads = |visits: &[Visit], at: usize| {
                let head = head_of(visits, at);
                let before: i32 = visits[head + 1..=at].iter().map(|visit| visit.load).sum();
                (i64::from(before), i64::from(visits[head].load - before))
            };
            let ((head_a, tail_a), (head_b, tail_b)) = (loads(first, i), loads(second, j));
            let (onto_a, onto_b) = if reversed {
                (head_a + head_b, tail_a + tail_b)
            } else {
                (head_a + tail_b, head_b + tail_a)
            };
            let capacity = |cut: Cut| i64::from(instance.kind(self.routes.route(cut.slot).kind).capacity);
            if onto_a > capacity(a) || onto_b > capacity(b) {
                return None;
            }
        }
        Some(distance)
    }

    /// Makes the first 2-opt move, if any, that gives `order` a nearer neighbour and lowers the cost.
    pub(super) fn polish(&mut self, order: u16) -> bool {
        let instance = self.routes.instance;
        let (slot, at) = (self.routes.slot_of[order as usize], self.routes.position(order) as u16);
        if self.routes.route(slot).state == Route::LOCKED {
            return false;
        }
        let visits = self.routes.visits(slot);
        let (inward, outward) = (visits[at as usize - 1].leg, visits[at as usize].leg);
        for &other in instance.neighbours.of(order, POLISH_NEIGHBOURS) {
            let (gap, other_slot) =
                (instance.legs.distance(order, other), self.routes.slot_of[other as usize]);
            if gap >= inward.max(outward) {
                break;
            }
            if self.routes.route(other_slot).state == Route::LOCKED {
                continue;
            }
            let other_at = self.routes.position(other) as u16;
            let choices = [
                (0, 0, Joint::Reversed),
                (1, 1, Joint::Reversed),
                (0, 1, Joint::Tails),
                (1, 0, Joint::Tails),
            ];
            for (back, other_back, joint) in choices {
                let (a, b) =
                    (Cut { slot, at: at - back }, Cut { slot: other_slot, at: other_at - other_back });
                let possible = if slot == other_slot {
                    joint == Joint::Reversed
                } else {
                    joint == Joint::Tails || !instance.timed
                };
                if possible
                    && gap < [outward, inward][back as usize]
                    && self.appraise(a, b, joint, 0).is_some()
                {
                    let before = self.routes.score;
                    let better = self.rejoin(a, b, joint) && self.routes.score < before;
                    if self.routes.settle(better) {
                        return true;
                    }
                }
            }
        }
        false
    }
}
