//! A delivery plan as a table. Its first columns are always the same, and a day's rules may add others.

use super::delivery_plan::late_minutes;
use super::table::Content::{self, Number, Text, Time};
use super::table::Table;
use crate::model::delivery::{Action, End, Info, Order, Problem, Step, Vehicle, info_in_words};
use crate::model::wording::tidy;
use crate::verify::delivery::Audit;

/// Texts with further names share one column.
const MOST_INFO_COLUMNS: usize = 50;

/// A stop, a break or an unassigned order.
#[derive(Clone, Copy, Default)]
struct Row<'a> {
    vehicle: Option<&'a Vehicle>,
    /// Counted from 1, as are the stops of a trip. They are 0 where there is none.
    trip: usize,
    stop: usize,
    loading: Option<&'a Step>,
    step: Option<&'a Step>,
    order: Option<&'a Order>,
    reason: &'a str,
}

/// What a column has in a row, if anything.
type Cell<'a> = Box<dyn Fn(&Row<'a>) -> Option<String> + 'a>;

#[derive(Default)]
struct Columns<'a> {
    headers: Vec<(String, Content)>,
    cells: Vec<Cell<'a>>,
}

impl<'a> Columns<'a> {
    fn add(&mut self, header: &str, content: Content, cell: impl Fn(&Row<'a>) -> Option<String> + 'a) {
        self.headers.push((header.to_owned(), content));
        self.cells.push(Box::new(cell));
    }

    /// A column for each name in `all`.
    fn add_info(
        &mut self,
        prefix: &str,
        all: impl Iterator<Item = &'a Info>,
        of: impl Fn(&Row<'a>) -> Option<&'a Info> + Copy + 'a,
    ) {
        let mut names: Vec<&String> = Vec::new();
        for (name, _) in all.flatten() {
            if names.contains(&name) {
                continue;
            }
            if names.len() == MOST_INFO_COLUMNS {
                return self.add(prefix, Text, move |row| {
                    let others = of(row)?.iter().filter(|(name, _)| !names.contains(&name));
                    Some(info_in_words(&others.cloned().collect()))
                });
            }
            names.push(name);
            self.add(&format!("{prefix}.{name}"), Text, move |row| {
                Some(of(row)?.iter().find(|own| own.0 == *name)?.1.clone())
            });
        }
    }
}

/// One row per stop and break, then one per unassigned order.
pub(crate) fn delivery_table(day: &Problem, audit: &Audit) -> Table {
    let mut rows = Vec::new();
    for route in audit.plan.routes() {
        let mut row = Row { vehicle: Some(&day.vehicles[route[0].vehicle as usize]), ..Row::default() };
        for step in route {
            match step.action {
                Action::Load => row = Row { loading: Some(step), trip: row.trip + 1, stop: 0, ..row },
                Action::Serve => {
                    row = Row { trip: row.trip.max(1), stop: row.stop + 1, ..row };
                    rows.push(Row { step: Some(step), order: day.order_at(step.place.into()), ..row });
                }
                Action::Break => rows.push(Row { vehicle: row.vehicle, step: Some(step), ..Row::default() }),
                _ => {}
            }
        }
    }
    for left in &audit.plan.unassigned {
        let order = &day.orders[day.end_of(left.order, End::Delivery)];
        rows.push(Row { order: Some(order), reason: &left.reason, ..Row::default() });
    }
    let mut columns = usual_columns(day);
    add_further_columns(day, &rows, &mut columns);
    let cells = |row| columns.cells.iter().map(|cell| cell(row).unwrap_or_default()).collect::<Vec<_>>();
    Table { rows: rows.iter().map(cells).collect(), columns: columns.headers }
}

fn usual_columns(day: &Problem) -> Columns<'_> {
    let (mut columns, time) = (Columns::default(), |time: u32| Some(day.units.time(time.into())));
    let number = |number: usize| (number > 0).then(|| number.to_string());
    columns.add("vehicle", Text, |row| Some(row.vehicle?.id.clone()));
    columns.add("trip", Number, move |row| number(row.trip));
    columns.add("depot", Text, |row| Some(day.id_at(row.loading?.place.into()).to_owned()));
    columns.add("load_start", Time, move |row| time(row.loading?.start));
    columns.add("stop", Number, move |row| number(row.stop));
    columns.add("order", Text, |row| Some(row.order?.id.clone()));
    columns.add("quantity", Number, |row| {
        row.order.map(|order| day.load_in_words(|unit| day.handed_over(order, unit)))
    });
    columns.add("arrive", Time, move |row| time(row.step?.arrive));
    columns.add("start", Time, move |row| time(row.step?.start));
    columns.add("leave", Time, move |row| time(row.step?.leave));
    columns.add("unassigned_reason", Text, |row| Some(row.reason.to_owned()));
    columns
}

fn add_further_columns<'a>(day: &'a Problem, rows: &[Row], columns: &mut Columns<'a>) {
    let lists_breaks = rows.iter().any(|row| row.order.is_none());
    let is_late = rows
        .iter()
        .any(|row| row.order.zip(row.step).is_some_and(|(order, step)| late_minutes(order, step).is_some()));
    let has_breaks = lists_breaks || day.vehicles.iter().any(|vehicle| !vehicle.rules.breaks.is_empty());
    if has_breaks || day.orders.iter().any(|order| order.rules.shipment.is_some()) {
        columns.add("kind", Text, |row| {
            Some(match row.order.map(|order| order.rules.shipment) {
                None => "break".to_owned(),
                Some(None) => "order".to_owned(),
                Some(Some(_)) if row.step.is_none() => "shipment".to_owned(),
                Some(Some(shipment)) => shipment.end.to_string(),
            })
        });
    }
    let collects = day.orders.iter().any(Order::collects);
    if collects {
        columns.add("pickup", Number, |row| {
            row.order.map(|order| day.load_in_words(|unit| order.pickup_in(unit)))
        });
    }
    for (unit, name) in day.load_units.iter().enumerate() {
        columns.add(&format!("quantity.{name}"), Number, move |row| {
            Some(tidy(day.handed_over(row.order?, unit)))
        });
        if collects {
            columns.add(&format!("pickup.{name}"), Number, move |row| Some(tidy(row.order?.pickup_in(unit))));
        }
    }
    if is_late || day.orders.iter().any(|order| order.rules.max_late > 0) {
        columns.add("late_minutes", Number, |row| Some(format!("{}", late_minutes(row.order?, row.step?)?)));
    }
    columns.add_info("info", day.orders.iter().map(|order| &order.rules.info), |row| {
        Some(&row.order?.rules.info)
    });
    let depot = |row: &Row| Some(&day.depots[row.loading?.place as usize].info);
    columns.add_info("depot_info", day.depots.iter().map(|depot| &depot.info), depot);
    columns.add_info("vehicle_info", day.vehicles.iter().map(|vehicle| &vehicle.rules.info), |row| {
        Some(&row.vehicle?.rules.info)
    });
}
