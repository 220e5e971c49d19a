//! Tours on a terminal.

use super::verdict::closing_lines;
use crate::model::tours::Problem;
use crate::verify::tours::Audit;
use crate::verify::verdict::Verdict;

pub(crate) fn summary(problem: &Problem, audit: &Audit) -> String {
    let [longest, total] = [audit.cost(), audit.lengths.iter().fold(0.0, |sum, length| sum + length)]
        .map(|length| problem.units.money(length));
    let tours = format!(
        "{} of {} salesmen, {} cities, {total} in all",
        audit.lengths.len(),
        problem.salesmen,
        problem.cities.len()
    );
    format!(
        "cost        {longest} (the longest tour)\ntours       {tours}\ndigest      {}\n{}",
        audit.digest(),
        closing_lines(&audit.faults)
    )
}

/// A line for each tour: its length, and its cities after the base.
pub(crate) fn listing(problem: &Problem, audit: &Audit) -> String {
    let line = |(tour, &length): (&Vec<usize>, &f64)| {
        let ids: Vec<&str> = tour.iter().map(|&city| &*problem.cities[city].id).collect();
        format!("{:<11} [{}] {}\n", problem.units.money(length), problem.cities[0].id, ids.join(" "))
    };
    audit.plan.tours.iter().zip(&audit.lengths).map(line).collect()
}
