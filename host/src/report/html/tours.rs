use askama::Template;

use super::map::Map;
use super::page::{Page, ReportOptions};
use super::style::hue;
use crate::model::snapshot::Snapshot;
use crate::model::tours::Problem;
use crate::verify::tours::Audit;
use crate::verify::verdict::Verdict;

#[derive(Template)]
#[template(path = "tours.html")]
struct Report {
    page: Page,
    map: Option<Map>,
    /// Each tour's hue, length and cities.
    tours: Vec<(usize, String, String)>,
}

pub(crate) fn report(
    problem: &Problem,
    audit: &Audit,
    trace: &[Snapshot],
    options: &ReportOptions,
) -> askama::Result<String> {
    let mut page =
        Page::new(&problem.name, "Tours", audit, &problem.units.money(audit.cost()), trace, options);
    page.figures[0].0 = "longest tour";
    page.figures.extend([
        ("salesmen", format!("{} of {}", audit.lengths.len(), problem.salesmen)),
        ("cities", problem.cities.len().to_string()),
    ]);
    page.faults.clone_from(&audit.faults);
    let id = |&city: &usize| &*problem.cities[city].id;
    let map = Map::new(problem.cities.iter().map(|city| city.position), &[], options.tiles.as_ref(), false)
        .map(|mut map| {
            for (tour, number) in audit.plan.tours.iter().zip(1_usize..) {
                let name = format!("tour {number}");
                let stops = tour.iter().map(|city| map.mark(*city, id(city), name.clone())).collect();
                map.add_route(
                    &name,
                    [&0].into_iter()
                        .chain(tour)
                        .chain([&0])
                        .filter_map(|&city| problem.cities[city].position),
                    stops,
                );
            }
            map.depots.push(map.mark(0, id(&0), "base".to_owned()));
            map
        });
    page.origin = map.as_ref().and_then(Map::origin);
    let tours = audit.plan.tours.iter().zip(&audit.lengths).enumerate();
    let tours = tours.map(|(index, (tour, &length))| {
        (hue(index), problem.units.money(length), tour.iter().map(id).collect::<Vec<_>>().join(", "))
    });
    Report { page, map, tours: tours.collect() }.render()
}
