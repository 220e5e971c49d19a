//! Facility plans on a terminal.

use super::verdict::closing_lines;
use crate::model::facility::Problem;
use crate::model::wording::{counted, tidy};
use crate::verify::facility::{Audit, Built};
use crate::verify::verdict::Verdict;

pub(crate) fn summary(problem: &Problem, audit: &Audit) -> String {
    let Audit { transport, building, operation, .. } = audit;
    let cost = format!(
        "{:.2} = transport {transport:.2} + building {building:.2} + operation {operation:.2}",
        audit.cost()
    );
    let sites = format!(
        "{} of {} built, for {}",
        audit.built.len(),
        problem.sites.len(),
        counted(problem.customers.len(), "customer")
    );
    format!(
        "cost        {cost}\nsites       {sites}\ndigest      {}\n{}",
        audit.digest(),
        closing_lines(&audit.faults)
    )
}

/// A line for each site built: its size, its load and its customers.
pub(crate) fn listing(problem: &Problem, audit: &Audit) -> String {
    let line = |Built { site, size, load, customers }: &Built| {
        let (site, ids) =
            (&problem.sites[*site], customers.iter().map(|&customer| &*problem.customers[customer].id));
        format!(
            "{:<11} size {}, load {} of {}: {}\n",
            site.id,
            size + 1,
            tidy(*load),
            site.sizes[*size].capacity,
            ids.collect::<Vec<_>>().join(" ")
        )
    };
    audit.built.iter().map(line).collect()
}
