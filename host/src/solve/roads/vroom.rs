//! Gives a problem in VROOM's JSON the matrices that it lacks, and its routes their geometry.

use std::collections::HashMap;

use super::Roads;
use crate::error::Error;
use crate::formats::vroom::Failure;
use crate::model::FAR_FROM_ROAD;
use crate::model::network::Spot;
use crate::model::vroom::{Matrix, Place, Problem, Solution};
use crate::model::wording::{length, quote};
use crate::routing::{Cache, Source, encode_line};
use crate::solve::vroom::Routing;

/// VROOM looks for a road within so many metres.
const RADIUS: f64 = 35_000.0;
/// Of its polylines.
const DECIMALS: u32 = 5;

fn spot(place: Place) -> Option<Spot> {
    Spot::at(place.coordinates?)
}

impl Roads {
    fn source_for_vroom(&self, profile: &str) -> Result<Source, Failure> {
        let cause =
            || format!("the profile {} has no routing server; give one with -a and -p", quote(profile));
        self.served(profile, usize::MAX).ok_or_else(|| Error::new(cause()).into())
    }
}

impl Routing for Roads {
    fn matrices(
        &self,
        problem: &Problem,
        profile: &str,
        warnings: &mut Vec<String>,
    ) -> Result<[Matrix; 2], Failure> {
        let (source, mut cache) = (self.source_for_vroom(profile)?, Cache::new(self.cache.as_deref()));
        let name = |index| problem.owner_of(|place| place.index == index).unwrap_or_default();
        // Of places with one index, the first says where it is.
        let mut spots: Vec<(usize, Option<Spot>)> =
            problem.places().map(|place| (place.index, spot(place))).collect();
        spots.sort_by_key(|&(index, _)| index);
        spots.dedup_by_key(|&mut (index, _)| index);
        let in_range = |(index, spot): (usize, Option<Spot>)| {
            let cause = || format!("{}: its location is not a longitude and a latitude", name(index));
            spot.map(|spot| (index, spot)).ok_or_else(|| Failure::routing(cause()))
        };
        let spots: Vec<(usize, Spot)> = spots.into_iter().map(in_range).collect::<Result<_, _>>()?;
        let size = spots.last().map_or(0, |&(index, _)| index + 1);
        Self::check_size(size)?;
        let mut survey = source.survey(spots.iter().map(|&(_, spot)| spot), &cache)?;
        source.complete(&mut survey, &mut cache, &*self.progress).map_err(Failure::routing)?;

        let rows: Vec<(usize, usize)> =
            spots.iter().map(|(index, spot)| (*index, survey.rows[spot])).collect();
        for &(index, row) in &rows {
            let ([lon, lat], gap) = (survey.spots[row].lon_lat(), survey.metres_off_road(row));
            if gap > RADIUS {
                return Err(Failure::routing(format!(
                    "{} at [{lon:.6},{lat:.6}] has no road near it",
                    name(index)
                )));
            }
            warnings.extend(
                (gap > FAR_FROM_ROAD)
                    .then(|| format!("{} is {} from the nearest road", name(index), length(gap))),
            );
        }
        let [mut durations, mut distances] = [(); 2].map(|()| Matrix { size, entries: vec![0; size * size] });
        for &(from, row) in &rows {
            for &(to, column) in rows.iter().filter(|&&(_, column)| column != row) {
                let leg = survey.legs.leg(row, column);
                if !leg.is_reachable() {
                    return Err(Failure::routing(format!(
                        "no road leads from {} to {}",
                        name(from),
                        name(to)
                    )));
                }
                (durations.entries[from * size + to], distances.entries[from * size + to]) =
                    (leg.duration, leg.distance);
            }
        }
        warnings.extend(cache.save());
        Ok([durations, distances])
    }

    fn draw(&self, problem: &Problem, solution: &mut Solution) -> Result<(), Failure> {
        let mut cache = Cache::new(self.cache.as_deref());
        for route in &mut solution.routes {
            let vehicle = &problem.vehicles[route.vehicle];
            let source = self.source_for_vroom(&problem.profiles[vehicle.profile].name)?;
            let spots: Vec<Spot> = route.steps.iter().filter_map(|step| spot(step.place?)).collect();
            let (hops, mut shapes) =
                (spots.windows(2).map(|pair| (pair[0], pair[1])).collect::<Vec<_>>(), HashMap::new());
            source.trace(&hops, &mut shapes, &mut cache, &*self.progress).map_err(Failure::routing)?;
            let legs: Option<Vec<&[Spot]>> =
                hops.iter().map(|hop| shapes.get(hop).map(Vec::as_slice)).collect();
            let failure =
                || Failure::routing(format!("the server finds no route for vehicle {}", vehicle.id));
            let mut line = legs.filter(|legs| !legs.is_empty()).ok_or_else(failure)?.concat();
            line.dedup();
            // A line has two points, even if they are the same.
            line.extend(line.first().copied().filter(|_| line.len() == 1));
            route.geometry = Some(encode_line(&line, DECIMALS));
        }
        cache.save();
        Ok(())
    }
}
