//! Tables to write: as CSV that spreadsheets open correctly, or as a workbook.

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, XlsxError};

use super::clock::Clock;
use super::format::PlanFormat;
use crate::error::{Error, Result};
use crate::model::wording::tidy;
use crate::{model, verify};

/// Excel's limit for one cell, in characters.
const LONGEST_TEXT: usize = 32_767;
/// In pixels.
const WIDEST_COLUMN: u32 = 420;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Content {
    Text,
    /// Or else text, where a cell is no number.
    Number,
    /// Or else a number, as in benchmarks.
    Time,
}

pub(crate) struct Table {
    pub columns: Vec<(String, Content)>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new<const N: usize>(
        columns: [(&str, Content); N],
        rows: impl IntoIterator<Item: Into<Vec<String>>>,
    ) -> Self {
        Self {
            columns: columns.map(|(name, content)| (name.to_owned(), content)).into(),
            rows: rows.into_iter().map(Into::into).collect(),
        }
    }

    pub fn write(self, format: PlanFormat) -> Result<Vec<u8>> {
        if format == PlanFormat::Xlsx {
            write_workbook(&[("plan", self)])
        } else {
            self.csv().map_err(Error::internal)
        }
    }

    /// The byte-order mark is what makes Excel read UTF-8.
    fn csv(&self) -> std::result::Result<Vec<u8>, Box<dyn std::error::Error>> {
        let mut writer = csv::WriterBuilder::new()
            .terminator(csv::Terminator::CRLF)
            .from_writer("\u{feff}".as_bytes().to_vec());
        writer.write_record(self.columns.iter().map(|(name, _)| defused(name)))?;
        for row in &self.rows {
            let is_number = |cell: &str, content| content != Content::Text && cell.parse::<f64>().is_ok();
            writer.write_record(
                row.iter()
                    .zip(&self.columns)
                    .map(|(cell, own)| if is_number(cell, own.1) { cell.clone() } else { defused(cell) }),
            )?;
        }
        Ok(writer.into_inner()?)
    }
}

/// With an apostrophe before anything that a spreadsheet would run as a formula. One that splits at semicolons
/// or tabs takes no notice of our quotes, so each of those, and each line break, may begin a cell too.
fn defused(text: &str) -> String {
    let is_formula = |part: &str| {
        part.trim_start_matches(|c: char| c.is_whitespace() || c == '"')
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
    };
    let start = if text.starts_with(['\t', '\r', '\n']) { "'" } else { "" };
    let parts = text
        .split_inclusive([';', '\t', '\r', '\n'])
        .flat_map(|part| [if is_formula(part) { "'" } else { "" }, part]);
    [start].into_iter().chain(parts).collect()
}

/// Text is stored as text, so it is never run.
pub(crate) fn write_workbook(sheets: &[(&str, Table)]) -> Result<Vec<u8>> {
    let write = || -> std::result::Result<Vec<u8>, XlsxError> {
        let mut workbook = Workbook::new();
        // The same plan gives the same bytes.
        workbook.set_properties(
            &DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?),
        );
        let (bold, clock) = (Format::new().set_bold(), Format::new().set_num_format("[h]:mm"));
        for (name, table) in sheets {
            let sheet = workbook.add_worksheet().set_name(*name)?;
            let short = |text: &str| text.chars().take(LONGEST_TEXT).collect::<String>();
            for ((name, content), column) in table.columns.iter().zip(0..) {
                sheet.write_string_with_format(0, column, short(name), &bold)?;
                // Otherwise a window such as 8-12 that is typed in becomes a date.
                if name.ends_with("window") || matches!(&**name, "id" | "phone") {
                    sheet.set_column_format(column, &Format::new().set_num_format("@"))?;
                }
                for (cell, row) in table
                    .rows
                    .iter()
                    .map(|cells| &cells[usize::from(column)])
                    .zip(1..)
                    .filter(|(cell, _)| !cell.is_empty())
                {
                    match (content, Clock::parse(cell), cell.parse::<f64>()) {
                        (Content::Time, Ok(Clock(seconds)), _) => sheet.write_number_with_format(
                            row,
                            column,
                            f64::from(seconds) / 86_400.0,
                            &clock,
                        )?,
                        (Content::Time | Content::Number, _, Ok(number)) => {
                            sheet.write_number(row, column, number)?
                        }
                        _ => sheet.write_string(row, column, short(cell))?,
                    };
                }
            }
            sheet.set_freeze_panes(1, 0)?.set_repeat_rows(0, 0)?.set_landscape().set_print_fit_to_pages(1, 0);
            sheet.set_autofit_max_width(WIDEST_COLUMN).autofit();
        }
        workbook.save_to_buffer()
    };
    write().map_err(|error| Error::new(format!("it does not fit into a workbook: {error}")))
}

/// One row per visit.
pub(crate) fn tours(problem: &model::tours::Problem, audit: &verify::tours::Audit) -> Table {
    let visits = audit.plan.tours.iter().zip(1_usize..).flat_map(|(tour, number)| {
        tour.iter()
            .zip(1_usize..)
            .map(move |(&city, stop)| [number.to_string(), stop.to_string(), problem.cities[city].id.clone()])
    });
    Table::new([("tour", Content::Number), ("stop", Content::Number), ("city", Content::Text)], visits)
}

/// One row per customer, site by site.
pub(crate) fn facility(problem: &model::facility::Problem, audit: &verify::facility::Audit) -> Table {
    let rows = audit.built.iter().flat_map(|built| {
        built.customers.iter().map(|&customer| &problem.customers[customer]).map(|customer| {
            [
                problem.sites[built.site].id.clone(),
                (built.size + 1).to_string(),
                customer.id.clone(),
                tidy(customer.demand),
                tidy(customer.transport[built.site]),
            ]
        })
    });
    let [text, number] = [Content::Text, Content::Number];
    Table::new(
        [
            ("site", text),
            ("size", number),
            ("customer", text),
            ("demand", number),
            ("transport_cost", number),
        ],
        rows,
    )
}
