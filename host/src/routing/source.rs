//! One profile's roads: from the cache, and what that lacks from the server.

use std::collections::{HashMap, HashSet};

use super::cache::{Cache, Record};
use super::server::{Refusal, Server};
use super::shapes::{self, DECIMALS, decode_line, encode_line};
use super::survey::Survey;
use super::tiling::Tiling;
use crate::error::Result;
use crate::model::network::{Hop, Spot};

/// Is told how many legs have been fetched, and of how many.
pub(crate) type OnProgress = dyn Fn(usize, usize) + Send + Sync;

pub(crate) struct Source {
    /// As a [`Network`](crate::model::Network) has it.
    pub name: String,
    pub server: Option<Server>,
}

impl Source {
    /// What the cache knows of the legs between `spots`.
    pub fn survey(&self, spots: impl IntoIterator<Item = Spot>, cache: &Cache) -> Result<Survey> {
        let mut survey = Survey::new(spots);
        cache.read(&self.name, &mut |record| record.into_tile().iter().for_each(|tile| survey.take(tile)))?;
        Ok(survey)
    }

    /// Fetches all the others. Tells whether none is lacking, which only the want of a server can cause.
    pub fn complete(&self, survey: &mut Survey, cache: &mut Cache, progress: &OnProgress) -> Result<bool> {
        let gaps = survey.gaps();
        let Some(server) = self.server.as_ref().filter(|_| !gaps.is_empty()) else {
            return Ok(gaps.is_empty());
        };
        let total = gaps.iter().map(|(rows, columns)| rows.len() * columns.len()).sum();
        progress(0, total);
        let keep = &mut |tile: &_, fetched| {
            cache.add(&self.name, &Record::of(tile));
            progress(fetched, total);
        };
        let mut tiling = Tiling { server, survey, side: server.limits().0, keep };
        gaps.iter().try_for_each(|(rows, columns)| tiling.fill(rows, columns))?;
        if survey.is_absurd() {
            return Err(server.error(Refusal::nonsense("most legs take no time, or have next to no metres")));
        }
        Ok(true)
    }

    /// Adds the courses of `hops` to `known`, as far as they can be had.
    pub fn trace(
        &self,
        hops: &[Hop],
        known: &mut HashMap<Hop, Vec<Spot>>,
        cache: &mut Cache,
        progress: &OnProgress,
    ) -> Result<()> {
        let mut wanted: HashSet<Hop> = hops.iter().copied().filter(|hop| !known.contains_key(hop)).collect();
        cache.read(&self.name, &mut |record| {
            if let Record::Shapes(shapes) = record {
                let useful = shapes.into_iter().filter(|(hop, _)| wanted.remove(hop));
                known.extend(useful.filter_map(|(hop, line)| Some((hop, decode_line(line)?))));
            }
        })?;
        let lacking: Vec<Hop> = hops.iter().copied().filter(|hop| wanted.remove(hop)).collect();
        let (Some(server), mut fetched) = (&self.server, 0) else { return Ok(()) };
        shapes::fetch(server, &lacking, |route, shapes| {
            let lines: Vec<String> = shapes.iter().map(|shape| encode_line(shape, DECIMALS)).collect();
            let record =
                Record::Shapes(route.iter().copied().zip(lines.iter().map(String::as_str)).collect());
            cache.add(&self.name, &record);
            known.extend(route.iter().copied().zip(shapes));
            fetched += route.len();
            progress(fetched, lacking.len());
        })
    }
}
