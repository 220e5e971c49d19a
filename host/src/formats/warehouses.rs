//! Facility problems as bare numbers: Holmberg's layout and OR-Library's cap files.
//!
//! Both open with the numbers of sites and customers, and each site's capacity and building cost.
//! They hold equally many numbers, so only `--format` tells them apart.

use super::facility::{amount, check_counts};
use super::format::Format;
use super::text::{lines, number};
use crate::error::{Error, Result};
use crate::model::facility::{Customer, Problem, Site, Size};
use crate::model::origin::Origin;

pub(super) fn read(text: &str, format: Format) -> Result<Problem> {
    let tokens = lines(text).flat_map(|(line, content)| {
        content
            .split(|c: char| c.is_whitespace() || c == '\0')
            .filter(|token| !token.is_empty())
            .map(move |token| (line, token))
    });
    let value = |(line, token): (usize, &str)| match token {
        "capacity" => Err(Error::on_line(line, "replace the word \"capacity\" by the capacity to solve for")),
        _ => amount(number(token, line)?).map_err(|cause| Error::on_line(line, cause)),
    };
    let numbers: Vec<f64> = tokens.map(value).collect::<Result<_>>()?;
    let (sites, customers, rest) = match numbers[..] {
        [sites, customers, ref rest @ ..] if sites.fract() == 0.0 && customers.fract() == 0.0 => {
            (sites as usize, customers as usize, rest)
        }
        _ => return Err(Error::on_line(1, "expected the numbers of sites and of customers")),
    };
    check_counts(sites, customers)?;
    let expected = 2 * sites + customers * (1 + sites);
    if rest.len() != expected {
        return Err(Error::new(format!(
            "{sites} sites and {customers} customers take {} numbers, but there are {}",
            2 + expected,
            numbers.len()
        )));
    }
    let (terms, rest) = rest.split_at(2 * sites);
    let site = |(number, terms): (usize, &[f64])| Site {
        id: number.to_string(),
        sizes: vec![Size { capacity: terms[0], build_cost: terms[1], unit_cost: 0.0 }],
    };
    // Row 0 is the demands, and the others are the sites' costs.
    let cell = |row: usize, customer: usize| {
        rest[if format == Format::Holmberg {
            row * customers + customer
        } else {
            customer * (1 + sites) + row
        }]
    };
    let customer = |index: usize| Customer {
        id: (index + 1).to_string(),
        demand: cell(0, index),
        transport: (1..=sites).map(|row| cell(row, index)).collect(),
    };
    Ok(Problem {
        origin: Origin::default(),
        name: String::new(),
        sites: (1..).zip(terms.chunks(2)).map(site).collect(),
        customers: (0..customers).map(customer).collect(),
    })
}
