//! A plan as it is published.

use std::collections::BTreeSet;

use bytes::Bytes;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::formats::format::PlanFormat;
use crate::model::delivery::Problem;
use crate::model::events::last_replanned;
use crate::report::journal::Entry;
use crate::solve::solvable::Solvable;
use crate::verify::delivery::Audit;
use crate::verify::verdict::Verdict;

/// The journal keeps so many entries.
const JOURNAL: usize = 100;

#[derive(Clone)]
pub(crate) struct Edition {
    /// From 1, and one more for each that follows.
    pub version: u64,
    /// How many of the day's files it takes into account.
    pub files: u64,
    /// As first planned, with the roads that the plan needs.
    pub problem: Problem,
    /// After the plan's events.
    pub day: Problem,
    pub audit: Audit,
    /// The plan as `replan` writes it.
    pub json: Bytes,
    pub past: Past,
    /// After a restart, until the routing server answers. It then has only the legs that it drives.
    pub(super) lacks_roads: bool,
}

/// What is kept of the plans before. The store has it as JSON.
#[derive(Clone, Default, Deserialize, Serialize)]
pub(crate) struct Past {
    /// The latest first.
    pub journal: Vec<Entry>,
    /// Each vehicle with an order that it has lost. A report of that may still come.
    pub lost: BTreeSet<(usize, usize)>,
}

impl Edition {
    /// The first of a day. There is none of a plan that the verifier rejects.
    pub(super) fn new(problem: Problem, audit: Audit) -> Result<Self> {
        if !audit.is_valid() {
            return Err(Error::internal(format!(
                "the verifier rejects the plan\n{}",
                problem.summary(&audit)
            )));
        }
        Ok(Self {
            version: 1,
            files: audit.plan.history.len() as u64,
            json: problem.render(&audit, PlanFormat::Json)?.into(),
            day: problem.after(&audit.plan.history).into_owned(),
            problem,
            audit,
            past: Past::default(),
            lacks_roads: false,
        })
    }

    /// As the one after `previous`, when so many `files` have been dealt with.
    pub(super) fn following(self, previous: &Self, files: u64, entry: Option<Entry>) -> Self {
        let journal = entry.into_iter().chain(previous.past.journal.iter().cloned()).take(JOURNAL).collect();
        let changes = self.audit.plan.changes.iter();
        let mut lost = previous.past.lost.clone();
        lost.extend(changes.flat_map(|change| change.removed.iter().map(|&order| (change.vehicle, order))));
        Self { version: previous.version + 1, files, past: Past { journal, lost }, ..self }
    }

    /// When it was last replanned.
    pub fn now(&self) -> u32 {
        last_replanned(&self.audit.plan.history)
    }
}
