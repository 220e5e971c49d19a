//! Dates, which count only as days from the earliest one.

use super::pattern;

/// The beginnings of the months' names.
const MONTHS: [&str; 12] = [
    "jan ene",
    "feb fev",
    "mar",
    "apr avr abr",
    "may mai",
    "jun juin",
    "jul juil",
    "aug aou ago",
    "sep",
    "oct okt",
    "nov",
    "dec dez dic",
];
const WEEKDAY: &str = r"(?:\b(?:mon|tue|wed|thu|fri|sat|sun|mo|di|mi|do|fr|sa|so|lun|mar|mer|mie|jeu|jue|ven|vie|sam|sab|dim|dom)[a-z]*\.?,? )?";

/// As days since some distant day, with the day first and with the month first. They differ for such as 3/2/2026.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Date([Option<i32>; 2]);

fn day_number(year: i32, month: i32, day: i32) -> Option<i32> {
    let year = if year < 100 { 2000 + year } else { year };
    let (years, months) = if month <= 2 { (year - 1, month + 9) } else { (year, month - 3) };
    let number = 365 * years + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5 + day;
    // A spreadsheet that exports a time alone may put its day 0 before it.
    ((1..=12).contains(&month) && (1..=31).contains(&day)).then_some(if year <= 1900 { 0 } else { number })
}

fn month(name: &str) -> Option<i32> {
    (1..)
        .zip(MONTHS)
        .find(|(_, starts)| starts.split(' ').any(|start| name.starts_with(start)))
        .map(|(month, _)| month)
}

/// Puts `@0`, `@1` and so on in place of the dates in a folded text.
pub(crate) fn take_out(text: &str) -> (String, Vec<Date>) {
    let mut dates = Vec::new();
    if text.len() < 6 || text.bytes().all(|byte| byte.is_ascii_digit() || byte == b':') {
        return (text.to_owned(), dates);
    }
    let pattern = pattern!(
        WEEKDAY,
        r"\b(?:(?<y>\d{4})[-/.年] ?(?<m>\d\d?)[-/.月] ?(?<d>\d\d?)日?",
        r"|(?<a>\d\d?)(?<mark>[-/.])(?<b>\d\d?)(?<other>[-/.])(?<c>\d{4}|\d\d)\b",
        r"|(?<day>\d\d?)\.?[ -](?:de )?(?<name>[a-z]{3,10})\.?,?[ -](?:de )?(?<year>\d{4}|\d\d)\b",
        r"|(?<name2>[a-z]{3,10})\.? (?<day2>\d\d?)(?:st|nd|rd|th)?,? (?<year2>\d{4}))",
        r"(?: ?\([^\d)]{1,9}\))?(?:t|,? (?:at |um )?)?"
    );
    let text = pattern.replace_all(text, |found: &regex_lite::Captures| {
        let part = |names: &str| names.split(' ').find_map(|name| found.name(name)).map(|part| part.as_str());
        let number = |names: &str| part(names)?.parse::<i32>().ok();
        let plain = || {
            day_number(
                number("y year year2")?,
                number("m").or_else(|| month(part("name name2")?))?,
                number("d day day2")?,
            )
        };
        let either = |month, day| day_number(number("c")?, number(month)?, number(day)?);
        let date = match part("mark") {
            None => Date([plain(); 2]),
            // As in 8.30-12.00.
            mark if mark != part("other") => Date([None; 2]),
            Some(".") => Date([either("b", "a"); 2]),
            Some(_) => Date([either("b", "a"), either("a", "b")]),
        };
        if date.0 == [None; 2] {
            return found[0].to_owned();
        }
        dates.push(date);
        format!("@{} ", dates.len() - 1)
    });
    (text.into_owned(), dates)
}

/// How the dates of one day's tables are to be read.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Calendar {
    order: usize,
    first: i32,
    /// From the first to the last, both included.
    pub days: i32,
}

impl Calendar {
    /// Where day and month could change places, the order that keeps the dates closest together holds.
    pub fn of(dates: &[Date]) -> Self {
        let reading = |order: usize| {
            let days = || dates.iter().filter_map(|date| date.day(order)).filter(|&day| day > 0);
            let (first, last) = (days().min().unwrap_or(0), days().max().unwrap_or(-1));
            (dates.iter().any(|date| date.0[order].is_none()), Self { order, first, days: last - first + 1 })
        };
        let [a, b] = [0, 1].map(reading);
        if (a.0, a.1.days) <= (b.0, b.1.days) { a.1 } else { b.1 }
    }

    /// The days from the first.
    pub fn day(self, date: Date) -> u32 {
        (date.day(self.order).unwrap_or(0) - self.first).max(0).unsigned_abs()
    }
}

impl Date {
    fn day(self, order: usize) -> Option<i32> {
        self.0[order].or(self.0[1 - order])
    }
}
