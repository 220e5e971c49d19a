//! The columns of each table, and the other names that people give them.

/// A column that a table may have.
pub(crate) struct Column {
    pub key: &'static str,
    pub numeric: bool,
    /// Other headings, as [`heading`] writes them, split at spaces. Those after a `/` are vaguer,
    /// and give way to any before it.
    synonyms: &'static str,
}

impl Column {
    /// How well `heading` names this column, if it does. Less is better.
    pub(super) fn rank(&self, heading: &str) -> Option<usize> {
        let own = self.key.chars().filter(|&c| c != '_').eq(heading.chars()).then_some(0);
        own.or_else(|| {
            self.synonyms
                .split('/')
                .position(|names| names.split_whitespace().any(|name| name == heading))
                .map(|tier| tier + 1)
        })
    }
}

/// Full-width forms and the minus sign, as ASCII.
pub(crate) fn narrow(c: char) -> char {
    match c {
        '！'..='～' => char::from_u32(c as u32 - 0xfee0).unwrap_or(c),
        '\u{2212}' => '-',
        '\u{3000}' => ' ',
        _ => c,
    }
}

/// A header cell in lower case, without spacing, punctuation or a note in brackets.
pub(crate) fn heading(cell: &str) -> String {
    cell.chars()
        .map(narrow)
        .take_while(|c| !['(', '['].contains(c))
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

const fn text(key: &'static str, synonyms: &'static str) -> Column {
    Column { key, numeric: false, synonyms }
}

const fn number(key: &'static str, synonyms: &'static str) -> Column {
    Column { key, numeric: true, synonyms }
}

const LAT: Column = number("lat", "latitude 緯度");
const LON: Column = number("lon", "lng long longitude 経度");
const X: Column = number("x", "xkm xcoord easting");
const Y: Column = number("y", "ykm ycoord northing");

pub(crate) const POINTS: &[Column] = &[text("id", "city name point stop / label no number"), LAT, LON, X, Y];

const WINDOW: Column = text("window", "timewindow shift hours openinghours 時間帯");
const START: Column = text(
    "window_start",
    "twstart timewindowstart windowopen windowfrom shiftstart earliest readytime starttime opens 開始時刻 / start from open opening ready 開始",
);
const END: Column = text(
    "window_end",
    "twend timewindowend windowclose windowto shiftend latest duetime endtime deadline closes 終了時刻 / end to until close closing due 終了",
);
const MAX_SIZE: Column =
    number("max_vehicle_size", "maxsize maxtrucksize maximumvehiclesize sizelimit vehiclesizelimit");

pub(crate) const DEPOTS: &[Column] = &[
    text("id", "depotid depot warehouse 拠点 / code name no number"),
    LAT,
    LON,
    X,
    Y,
    WINDOW,
    START,
    END,
    MAX_SIZE,
    number("load_minutes", "loadingminutes loadtime loadingtime loadmin / loading"),
    number("cost_per_trip", "tripcost"),
    number("cost_per_unit", "unitcost"),
];

pub(crate) const VEHICLES: &[Column] = &[
    text("id", "vehicleid truckid vehicle truck 車両 / code name plate"),
    text("depot", "depotid homedepot home base 拠点"),
    number("size", "vehiclesize trucksize"),
    number("capacity", "cap payload maxload 積載量"),
    WINDOW,
    START,
    END,
    number("max_trips", "maximumtrips trips"),
    number("max_stops", "maximumstops stopspertrip stops"),
    number("fixed_cost", "fixed dailycost costperday"),
    number("count", "numberofvehicles 台数 / quantity qty"),
];

pub(crate) const ORDERS: &[Column] = &[
    text(
        "id",
        "orderid order orderno ordernumber 注文番号 / customerid stopid code reference ref / customer stop name no number",
    ),
    LAT,
    LON,
    X,
    Y,
    number("quantity", "demand qty 数量 / weight load units kg / amount volume"),
    WINDOW,
    START,
    END,
    number(
        "service_minutes",
        "servicetime servicemin servicemins serviceduration stopminutes 作業時間 / service duration",
    ),
    MAX_SIZE,
    text("release", "releasetime released"),
    text("depot_costs", "depotcost"),
];
