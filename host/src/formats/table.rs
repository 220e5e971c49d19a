//! Plans as CSV that spreadsheets open correctly.

use crate::error::{Error, Result};
use crate::model::delivery::{Action, Problem};
use crate::model::wording::tidy;
use crate::verify::delivery::Audit;
use crate::{model, verify};

/// The byte-order mark is what makes Excel read UTF-8.
pub(super) fn write<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> Result<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .from_writer("\u{feff}".as_bytes().to_vec());
    writer.write_record(header).map_err(Error::internal)?;
    rows.into_iter().try_for_each(|row| writer.write_record(row)).map_err(Error::internal)?;
    writer.into_inner().map_err(Error::internal)
}

/// A user's text, with an apostrophe before anything that a spreadsheet would run as a formula.
pub(super) fn text(text: &str) -> String {
    let formula = text.starts_with(['\t', '\r', '\n'])
        || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    format!("{}{text}", if formula { "'" } else { "" })
}

/// One row per stop, then one per unassigned order.
pub(crate) fn delivery(problem: &Problem, audit: &Audit) -> Result<Vec<u8>> {
    let time = |time: u32| problem.units.time(time.into());
    let mut rows = Vec::new();
    for route in audit.plan.routes() {
        let vehicle = text(&problem.vehicles[route[0].vehicle as usize].id);
        let (mut loading, mut trip, mut stop) = (route[0], 0, 0);
        for step in route {
            if step.action == Action::Load {
                (loading, trip, stop) = (*step, trip + 1, 0);
            }
            let Some(order) = problem.order_at(step.place.into()).filter(|_| step.action == Action::Serve)
            else {
                continue;
            };
            stop += 1;
            let depot = text(problem.id_at(loading.place.into()));
            let [arrive, start, leave] = [step.arrive, step.start, step.leave].map(time);
            rows.push([
                vehicle.clone(),
                trip.to_string(),
                depot,
                time(loading.start),
                stop.to_string(),
                text(&order.id),
                tidy(order.quantity),
                arrive,
                start,
                leave,
                String::new(),
            ]);
        }
    }
    for left in &audit.plan.unassigned {
        let (order, mut row) = (&problem.orders[left.order], <[String; 11]>::default());
        (row[5], row[6], row[10]) = (text(&order.id), tidy(order.quantity), text(&left.reason));
        rows.push(row);
    }
    write(
        [
            "vehicle",
            "trip",
            "depot",
            "load_start",
            "stop",
            "order",
            "quantity",
            "arrive",
            "start",
            "leave",
            "unassigned_reason",
        ],
        rows,
    )
}

/// One row per visit.
pub(crate) fn tours(problem: &model::tours::Problem, audit: &verify::tours::Audit) -> Result<Vec<u8>> {
    let visits =
        audit.plan.tours.iter().zip(1_usize..).flat_map(|(tour, number)| {
            tour.iter().zip(1_usize..).map(move |(&city, stop)| (number, stop, city))
        });
    write(
        ["tour", "stop", "city"],
        visits.map(|(number, stop, city)| {
            [number.to_string(), stop.to_string(), text(&problem.cities[city].id)]
        }),
    )
}

/// One row per customer, site by site.
pub(crate) fn facility(
    problem: &model::facility::Problem,
    audit: &verify::facility::Audit,
) -> Result<Vec<u8>> {
    let rows = audit.built.iter().flat_map(|built| {
        built.customers.iter().map(|&customer| &problem.customers[customer]).map(|customer| {
            [
                text(&problem.sites[built.site].id),
                (built.size + 1).to_string(),
                text(&customer.id),
                tidy(customer.demand),
                tidy(customer.transport[built.site]),
            ]
        })
    });
    write(["site", "size", "customer", "demand", "transport_cost"], rows)
}
