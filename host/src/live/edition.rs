//! A plan as it is published.

use bytes::Bytes;

use crate::error::{Error, Result};
use crate::formats::format::PlanFormat;
use crate::model::delivery::Problem;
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
    /// The latest first.
    pub journal: Vec<Entry>,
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
            journal: Vec::new(),
        })
    }

    /// As the one after `previous`, when so many `files` have been dealt with.
    pub(super) fn following(self, previous: &Self, files: u64, entry: Option<Entry>) -> Self {
        let journal = entry.into_iter().chain(previous.journal.iter().cloned()).take(JOURNAL).collect();
        Self { version: previous.version + 1, files, journal, ..self }
    }

    /// When it was last replanned.
    pub fn now(&self) -> u32 {
        self.audit.plan.history.last().map_or(0, |update| update.now)
    }
}
