//! The report: one HTML file with no outside parts. The templates escape all text.

pub(crate) mod delivery;
pub(crate) mod facility;
mod gantt;
mod map;
mod papers;
pub(crate) mod tours;
mod trace;

use askama::Template;
use trace::Trace;

use crate::error::{Error, Result};
use crate::model::snapshot::Snapshot;
use crate::verify::verdict::Verdict;

/// What every report opens with.
struct Page {
    title: String,
    digest: String,
    /// Labels and values, the cost first.
    figures: Vec<(&'static str, String)>,
    parts: Vec<Part>,
    faults: Vec<String>,
    trace: Option<Trace>,
}

/// One part of the cost.
struct Part {
    label: &'static str,
    amount: String,
    percent: String,
}

impl Page {
    /// `cost` is that of `audit`, as it prints.
    fn new(name: &str, kind: &str, audit: &impl Verdict, cost: &str, trace: &[Snapshot]) -> Self {
        let title = if name.is_empty() { kind.to_owned() } else { format!("{kind}: {name}") };
        Self {
            title,
            digest: audit.digest().to_string(),
            figures: vec![("cost", grouped(cost))],
            parts: Vec::new(),
            faults: Vec::new(),
            trace: Trace::new(trace, audit.cost()),
        }
    }

    fn split_cost<const N: usize>(&mut self, parts: [(&'static str, f64); N]) {
        let total: f64 = parts.iter().map(|part| part.1).sum();
        let part = |(label, amount): (_, f64)| Part {
            label,
            amount: grouped(&format!("{amount:.2}")),
            percent: format!("{:.1}", 100.0 * amount / total),
        };
        self.parts = parts.into_iter().filter(|part| part.1 > 0.0).map(part).collect();
    }
}

/// A number with its thousands apart.
fn grouped(number: &str) -> String {
    let whole = number.find('.').unwrap_or(number.len());
    number
        .char_indices()
        .flat_map(|(at, digit)| {
            (at > 0 && at < whole && (whole - at).is_multiple_of(3)).then_some(',').into_iter().chain([digit])
        })
        .collect()
}

/// Successive routes get hues a golden angle apart.
fn hue(route: usize) -> usize {
    (210 + route * 137) % 360
}

fn render(template: &impl Template) -> Result<String> {
    template.render().map_err(Error::internal)
}
