//! What the events say of each order.

use bytemuck::{Pod, Zeroable};

use super::driver::Driver;
use super::event::{Change, Refusal};
use super::log::{Entry, Log};
use crate::delivery::plan::{Action, Step};
use crate::delivery::problem::{Commitment, Extras, Problem, Role, VehicleId};
use crate::id::Maybe;
use crate::{Error, Memory};

/// One thing that can be true of an order.
#[derive(Clone, Copy)]
pub(super) enum Mark {
    Cancelled,
    /// Some attempt has failed.
    Tried,
    /// The last has, and there is to be no other.
    Failed,
    /// Its goods stay aboard past a depot.
    Kept,
    /// Once its goods are back at a depot, it may be loaded again.
    Reopened,
    /// A new event has changed or cancelled it.
    Revised,
    /// A new event has listed it among a vehicle's next stops.
    Relisted,
    /// The old plan serves it.
    Planned,
    Served,
    /// Its goods have gone back to a depot.
    Returned,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Account {
    pub commitment: Commitment,
    /// The vehicle that has reported it, or the other end of its shipment.
    pub reporter: Maybe<VehicleId>,
    pub listed_for: Maybe<VehicleId>,
    pub turn: u16,
    marks: u16,
}

impl Account {
    pub fn is(&self, mark: Mark) -> bool {
        self.marks >> mark as u16 & 1 == 1
    }

    pub fn mark(&mut self, mark: Mark) {
        self.marks |= 1 << mark as u16;
    }

    /// Whether it is still to be planned.
    pub fn is_open(&self) -> bool {
        let is_gone =
            self.is(Mark::Returned) && !self.is(Mark::Reopened) && !self.commitment.aboard.is_some();
        !(self.is(Mark::Cancelled) || self.is(Mark::Failed) || self.is(Mark::Served) || is_gone)
    }
}

/// An [`Account`] for each order.
pub(super) struct Ledger<'a> {
    pub accounts: &'a mut [Account],
    depots: u16,
}

impl<'a> Ledger<'a> {
    pub fn new(
        problem: &Problem,
        extras: Option<&Extras>,
        plan: &[Step],
        log: Log,
        memory: &mut dyn Memory<'a>,
    ) -> Result<Self, Error> {
        let (commitment, nobody) = (Commitment::none(), Maybe::none());
        let blank = Account { commitment, reporter: nobody, listed_for: nobody, ..Account::zeroed() };
        let accounts = memory.table_of(problem.orders.len(), |_| blank)?;
        let mut ledger = Self { accounts, depots: problem.depots.len() as u16 };
        let mut turn = 0;
        log.all().try_for_each(|entry| ledger.enter(entry, extras, &mut turn))?;
        for step in plan.iter().filter(|step| step.action == Action::Serve) {
            ledger.at(step.place).mark(Mark::Planned);
            if step.reported {
                ledger.claim(step.place, step.vehicle, extras);
            }
        }
        log.all().try_for_each(|entry| ledger.enter_report(entry, log, extras))?;
        // Whoever has stood at the door has the goods, whatever the plan thought.
        for entry in log.news() {
            if let Change::Failed { vehicle, order, .. } = entry.change {
                ledger.claim(ledger.place(order), vehicle, extras);
            }
        }
        Ok(ledger)
    }

    pub fn place(&self, order: u16) -> u16 {
        self.depots + order
    }

    /// Of the order at `place`, if that is one.
    pub fn get(&self, place: u16) -> Option<&Account> {
        self.accounts.get(usize::from(place.checked_sub(self.depots)?))
    }

    pub fn at(&mut self, place: u16) -> &mut Account {
        &mut self.accounts[usize::from(place - self.depots)]
    }

    pub fn is(&self, place: u16, mark: Mark) -> bool {
        self.get(place).is_some_and(|account| account.is(mark))
    }

    /// Each account, with the place of its order.
    pub fn iter(&self) -> impl Iterator<Item = (u16, &Account)> + Clone {
        (self.depots..).zip(self.accounts.iter())
    }

    /// Whether another vehicle than this one has reported the order.
    pub fn is_anothers(&self, place: u16, vehicle: u16) -> bool {
        self.get(place).and_then(|account| account.reporter.get()).is_some_and(|other| other.0 != vehicle)
    }

    fn enter(&mut self, entry: Entry, extras: Option<&Extras>, turn: &mut u16) -> Result<(), Error> {
        let mut mark_ends =
            |order: u16, mark| ends(self.place(order), extras).for_each(|end| self.at(end).mark(mark));
        if let (true, Change::Cancel { order } | Change::Amend { order, .. } | Change::Move { order, .. }) =
            (entry.is_new, entry.change)
        {
            mark_ends(order, Mark::Revised);
        }
        match entry.change {
            Change::Cancel { order } if self.accounts[usize::from(order)].is(Mark::Cancelled) => {
                return Err(entry.refuse(Refusal::Cancelled));
            }
            Change::Cancel { order } => {
                ends(self.place(order), extras).for_each(|end| self.at(end).mark(Mark::Cancelled))
            }
            Change::Failed { order, .. } => {
                self.at(self.place(order)).mark(Mark::Tried);
                for end in ends(self.place(order), extras) {
                    self.at(end).mark(Mark::Failed);
                    self.at(end).marks &= !(1 << Mark::Kept as u16);
                    self.at(end).listed_for = Maybe::none();
                }
            }
            Change::Retry { order } => {
                for end in ends(self.place(order), extras) {
                    self.at(end).marks &= !(1 << Mark::Failed as u16);
                    [Mark::Kept, Mark::Reopened].into_iter().for_each(|mark| self.at(end).mark(mark));
                }
            }
            Change::Skipped { order, .. } => self.at(self.place(order)).mark(Mark::Reopened),
            Change::Amend { order, vehicles: true, .. } => {
                ends(self.place(order), extras).for_each(|end| self.at(end).listed_for = Maybe::none())
            }
            Change::Sequence { vehicle } | Change::Breakdown { vehicle } => {
                let own = self
                    .accounts
                    .iter_mut()
                    .filter(|account| account.listed_for == Maybe::some(VehicleId(vehicle)));
                own.for_each(|account| account.listed_for = Maybe::none());
                *turn = if matches!(entry.change, Change::Sequence { .. }) { 0 } else { *turn };
            }
            Change::Next { vehicle, order } => {
                let account = self.at(self.place(order));
                (account.listed_for, account.turn) = (Maybe::some(VehicleId(vehicle)), *turn);
                *turn = (*turn + 1).min(u16::MAX - 1);
                if entry.is_new {
                    account.mark(Mark::Relisted);
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Two vehicles cannot both have served an order.
    fn enter_report(&mut self, entry: Entry, log: Log, extras: Option<&Extras>) -> Result<(), Error> {
        let Change::Progress { vehicle, last_stop: Some(place), .. } = entry.change else { return Ok(()) };
        let is_order = self.get(place).is_some();
        if is_order && self.failure_told_by(entry, log.about(vehicle)).is_none() {
            self.claim(place, vehicle, extras);
            if entry.is_new && self.is_anothers(place, vehicle) {
                return Err(entry.refuse(Refusal::Taken));
            }
        } else if entry.is_new && !is_order && place >= self.depots {
            return Err(entry.refuse(Refusal::NotOnRoute));
        }
        Ok(())
    }

    fn claim(&mut self, place: u16, vehicle: u16, extras: Option<&Extras>) {
        if !self.at(place).reporter.is_some() {
            ends(place, extras).for_each(|end| self.at(end).reporter = Maybe::some(VehicleId(vehicle)));
        }
    }

    /// The failed attempt, if a `report` is of one and not of a delivery. `log` is about its vehicle.
    pub fn failure_told_by(&self, report: Entry, log: Log) -> Option<Entry> {
        let Change::Progress { last_stop: Some(place), time, .. } = report.change else { return None };
        log.entries().take_while(|_| self.is(place, Mark::Tried)).find(|failure| match failure.change {
            Change::Failed { order, time: failed, .. } if self.place(order) == place => {
                failed == Some(time)
                    || (time <= failure.own_time() && failure.at <= report.at)
                    || (report.tracked().is_some() && !self.is_second_visit(report, place, failure, log))
            }
            _ => false,
        })
    }

    /// Whether a tracker's `report` of `place` follows one of another stop since the `failure` there. It may
    /// be some stops behind its driver, so it is only compared with itself.
    fn is_second_visit(&self, report: Entry, place: u16, failure: &Entry, log: Log) -> bool {
        let before = log.entries().filter(|entry| entry.index < report.index);
        let is_tracked = before.clone().any(|entry| entry.tracked().is_some());
        let was_made = |stop: u16| {
            log.entries().take_while(|entry| entry.own_time() <= failure.own_time()).any(|entry| {
                entry.names(stop)
                    || matches!(entry.change, Change::Failed { order, .. } if self.place(order) == stop)
            })
        };
        let since = before.filter_map(|entry| match entry.change {
            Change::Progress { last_stop, time, .. } if time > failure.own_time() => {
                (entry.tracked().is_some() == is_tracked).then_some(last_stop)
            }
            _ => None,
        });
        since
            .skip_while(|&stop| is_tracked && stop != Some(place) && stop.is_none_or(was_made))
            .any(|stop| stop != Some(place))
    }

    /// Refuses the new events that come too late, once the accounts are complete.
    pub fn refuse_late_news<'d>(&self, log: Log, driver: &dyn Fn(u16) -> Driver<'d>) -> Result<(), Error> {
        for entry in log.news() {
            let (Change::Cancel { order } | Change::Amend { order, .. } | Change::Next { order, .. }) =
                entry.change
            else {
                continue;
            };
            let (place, any) = (self.place(order), driver(0));
            let last = any.partner(place).filter(|_| any.role(place) == Role::PICKUP).unwrap_or(place);
            let carrier = self.get(last).and_then(|account| account.commitment.aboard.get());
            let (is_served, is_loaded) = match (entry.change, carrier) {
                (Change::Cancel { .. }, _) => (self.is(last, Mark::Served), false),
                (Change::Next { vehicle, .. }, _) => (false, carrier.is_some_and(|other| other.0 != vehicle)),
                (Change::Amend { goods, vehicles, .. }, Some(carrier)) => {
                    (self.is(place, Mark::Served), goods || (vehicles && !driver(carrier.0).admits(place)))
                }
                _ => (self.is(place, Mark::Served), false),
            };
            if is_served {
                return Err(entry.refuse(Refusal::Delivered));
            } else if is_loaded && !self.is(last, Mark::Served) {
                return Err(entry.refuse(Refusal::Loaded));
            }
        }
        Ok(())
    }
}

/// The order at `place`, and the other end if it is a shipment's.
fn ends(place: u16, extras: Option<&Extras>) -> impl Iterator<Item = u16> + use<> {
    [place].into_iter().chain(extras.and_then(|extras| extras.stop(place).partner.get()))
}
