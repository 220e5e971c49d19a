//! Tables as people save them: any delimiter, a title above the header, columns in any order.

mod cells;
pub(super) mod columns;
mod number;
mod table;
pub(super) mod workbook;

pub(super) use cells::Sheet;
pub(super) use table::{Row, Table, decimals_in};
