//! Plans as CSV that spreadsheets open correctly.

use crate::error::{Error, Result};
use crate::model::wording::tidy;
use crate::{model, verify};

pub(super) fn write<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> Result<Vec<u8>> {
    write_rows(&header.map(str::to_owned), rows.into_iter().map(Vec::from))
}

/// The byte-order mark is what makes Excel read UTF-8.
pub(super) fn write_rows(header: &[String], mut rows: impl Iterator<Item = Vec<String>>) -> Result<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .from_writer("\u{feff}".as_bytes().to_vec());
    writer.write_record(header).map_err(Error::internal)?;
    rows.try_for_each(|row| writer.write_record(row)).map_err(Error::internal)?;
    writer.into_inner().map_err(Error::internal)
}

/// A user's text, with an apostrophe before anything that a spreadsheet would run as a formula.
pub(super) fn text(text: &str) -> String {
    let formula = text.starts_with(['\t', '\r', '\n'])
        || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    format!("{}{text}", if formula { "'" } else { "" })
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
