//! Problems and events, built in code.
//!
//! Each method is a key of the files, with the same name, unit and default. A builder fills the records
//! that a file is read into, so `build` checks them with the same code, and gives the same errors and
//! warnings.
//!
//! An id is anything that prints, such as `"o1"` or `17`. A time is anything that prints as `H:MM` or
//! `H:MM:SS`. A method that takes a list adds to what is there. A load in named units has a method of
//! its own, such as `quantity_by_unit`.
//!
//! ```
//! use cellroute::build::{Day, Depot, Order, Vehicle};
//!
//! let day = Day::new()
//!     .speed_kmh(30)
//!     .per_km(0.5)
//!     .depots([Depot::new("d1").x_y(0, 0)])
//!     .vehicles([Vehicle::new("t1", "d1").capacity(1000)])
//!     .orders([Order::new("o1").x_y(3, 4).quantity(-5)]);
//! let refusal = day.build().unwrap_err();
//! assert_eq!(refusal.to_string(), r#"orders[0].quantity (id "o1"): -5 is negative"#);
//! ```

mod day;
mod events;
mod facility;
mod keys;
mod matrix;
mod order;
mod tours;
mod vehicle;

pub use day::{Day, Depot};
pub use events::{Event, Events, Failure, Progress};
pub use facility::{Customer, Facility, Site, Size};
pub use matrix::Matrix;
pub use order::{Order, Shipment, Stop};
pub use tours::{City, Tours};
pub use vehicle::{Break, Terminal, Vehicle};
