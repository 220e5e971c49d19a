use askama::Template;

use super::page::{Page, ReportOptions};
use super::style::grouped;
use crate::model::facility::Problem;
use crate::model::snapshot::Snapshot;
use crate::model::wording::tidy;
use crate::verify::facility::{Audit, Built};
use crate::verify::verdict::Verdict;

#[derive(Template)]
#[template(path = "facility.html")]
struct Report {
    page: Page,
    sites: Vec<Site>,
}

struct Site {
    id: String,
    size: String,
    load: String,
    /// The load as a percentage of the capacity.
    percent: String,
    cost: String,
    parts: String,
    customers: String,
}

pub(crate) fn report(
    problem: &Problem,
    audit: &Audit,
    trace: &[Snapshot],
    options: &ReportOptions,
) -> askama::Result<String> {
    let mut page =
        Page::new(&problem.name, "Facility plan", audit, &format!("{:.2}", audit.cost()), trace, options);
    page.split_cost([
        ("transport", audit.transport),
        ("building", audit.building),
        ("operation", audit.operation),
    ]);
    page.figures.extend([
        ("sites built", format!("{} of {}", audit.built.len(), problem.sites.len())),
        ("customers", problem.customers.len().to_string()),
    ]);
    page.faults.clone_from(&audit.faults);
    let site = |Built { site, size, load, customers }: &Built| {
        let transport: f64 =
            customers.iter().map(|&customer| problem.customers[customer].transport[*site]).sum();
        let (site, ids) =
            (&problem.sites[*site], customers.iter().map(|&customer| &*problem.customers[customer].id));
        let capacity = site.sizes[*size].capacity;
        let (building, operation) = (site.sizes[*size].build_cost, site.sizes[*size].unit_cost * load);
        let money = |amount: f64| grouped(&format!("{amount:.2}"));
        Site {
            cost: money(transport + building + operation),
            parts: format!(
                "transport {}, building {}, operation {}",
                money(transport),
                money(building),
                money(operation)
            ),
            id: site.id.clone(),
            size: format!("{} of {}", size + 1, site.sizes.len()),
            load: if capacity.is_finite() { format!("{} of {capacity}", tidy(*load)) } else { tidy(*load) },
            percent: format!("{:.1}", (100.0 * load / capacity).min(100.0)),
            customers: ids.collect::<Vec<_>>().join(", "),
        }
    };
    Report { page, sites: audit.built.iter().map(site).collect() }.render()
}
