//! The head of a report.

use super::style::grouped;
use super::tiles::Tiles;
use super::trace::Trace;
use crate::model::snapshot::Snapshot;
use crate::verify::verdict::Verdict;

/// What a report shows beside its plan.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReportOptions {
    /// A street map behind the routes, if they go by latitude and longitude.
    pub tiles: Option<Tiles>,
    /// Those of reading the input.
    pub warnings: Vec<String>,
}

/// What every report opens with.
pub(super) struct Page {
    pub title: String,
    pub digest: String,
    /// Which of a day's plans it is.
    pub version: Option<String>,
    /// Labels and values, the cost first.
    pub figures: Vec<(&'static str, String)>,
    pub parts: Vec<Part>,
    pub faults: Vec<String>,
    pub warnings: Vec<String>,
    pub trace: Option<Trace>,
    /// Where a street map is loaded from, if there is one.
    pub origin: Option<String>,
}

/// One part of the cost.
pub(super) struct Part {
    pub label: &'static str,
    pub amount: String,
    pub percent: String,
}

impl Page {
    /// `cost` is that of `audit`, as it prints.
    pub fn new(
        name: &str,
        kind: &str,
        audit: &impl Verdict,
        cost: &str,
        trace: &[Snapshot],
        options: &ReportOptions,
    ) -> Self {
        let title = if name.is_empty() { kind.to_owned() } else { format!("{kind}: {name}") };
        Self {
            title,
            digest: audit.digest().to_string(),
            figures: vec![("cost", grouped(cost))],
            parts: Vec::new(),
            faults: Vec::new(),
            warnings: options.warnings.clone(),
            version: None,
            trace: Trace::new(trace, audit.cost()),
            origin: None,
        }
    }

    pub fn split_cost<const N: usize>(&mut self, parts: [(&'static str, f64); N]) {
        let total: f64 = parts.iter().map(|part| part.1).sum();
        let part = |(label, amount): (_, f64)| Part {
            label,
            amount: grouped(&format!("{amount:.2}")),
            percent: format!("{:.1}", 100.0 * amount / total),
        };
        self.parts = parts.into_iter().filter(|part| part.1 > 0.0).map(part).collect();
    }
}
