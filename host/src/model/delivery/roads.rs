//! A day whose legs come from a routing server.

use std::sync::Arc;

use super::plan::Plan;
use super::problem::{Problem, Vehicle};
use super::{Action, Step};
use crate::model::network::{Hop, Network, Spot};
use crate::model::travel::{Position, Travel};

/// One leg of a plan.
#[derive(Clone, Copy)]
pub(crate) struct Drive<'a> {
    pub from: &'a Step,
    pub to: &'a Step,
    pub hop: Hop,
}

fn calls(route: &[Step]) -> impl Iterator<Item = &Step> + Clone {
    route.iter().filter(|step| !matches!(step.action, Action::Carry | Action::Break))
}

impl Problem {
    /// Each profile's roads. There are none unless the day is on roads.
    pub(crate) fn networks(&self) -> impl Iterator<Item = &Network> {
        self.profiles.iter().filter_map(|profile| profile.travel.network())
    }

    fn network_of(&self, vehicle: &Vehicle) -> Option<&Network> {
        match vehicle.rules.profile {
            Some(profile) => self.profiles.get(profile)?.travel.network(),
            None => self.travel.network(),
        }
    }

    /// Replaces the roads of the profile that `network` names.
    pub(crate) fn set_network(&mut self, network: Network) {
        let network = Arc::new(network);
        for travel in self.profiles.iter_mut().map(|profile| &mut profile.travel).chain([&mut self.travel]) {
            if travel.network().is_some_and(|old| old.profile == network.profile) {
                *travel = Travel::Network(network.clone());
            }
        }
    }

    /// Gives each profile the legs that `plan` records for it, if it does.
    pub(crate) fn take_record_of(&mut self, plan: &Plan) {
        plan.roads.iter().for_each(|network| self.set_network(network.clone()));
    }

    pub(crate) fn name_of(&self, drive: Drive) -> String {
        let [from, to] = [drive.from, drive.to].map(|step| self.name_at(step.place.into()));
        format!("the leg from {from} to {to}")
    }

    pub(crate) fn spot_at(&self, place: usize) -> Option<Spot> {
        Spot::of(self.position_at(place)?)
    }

    /// The legs that the vehicles of a profile drive, route by route.
    pub(crate) fn drives<'a>(&'a self, plan: &'a Plan, profile: &'a str) -> impl Iterator<Item = Drive<'a>> {
        let has_profile = move |route: &&[Step]| {
            let network =
                self.vehicles.get(usize::from(route[0].vehicle)).and_then(|own| self.network_of(own));
            network.is_some_and(|network| network.profile == profile)
        };
        let drive = |(from, to): (&'a Step, &'a Step)| {
            let hop = (self.spot_at(from.place.into())?, self.spot_at(to.place.into())?);
            (hop.0 != hop.1).then_some(Drive { from, to, hop })
        };
        let pairs =
            plan.routes().filter(has_profile).flat_map(|route| calls(route).zip(calls(route).skip(1)));
        pairs.filter_map(drive)
    }

    /// The line of a route: from place to place, and along the roads between them where these are traced.
    pub(crate) fn course(&self, route: &[Step]) -> Vec<Option<Position>> {
        let network = self.vehicles.get(usize::from(route[0].vehicle)).and_then(|own| self.network_of(own));
        let (mut line, mut previous) = (Vec::new(), None);
        for place in calls(route).map(|step| usize::from(step.place)) {
            let hop = std::mem::replace(&mut previous, self.spot_at(place)).zip(previous);
            let shape = hop.and_then(|hop| network?.shapes.get(&hop));
            line.extend(shape.into_iter().flatten().map(|spot| Some(spot.position())));
            line.push(self.position_at(place));
        }
        line
    }
}
