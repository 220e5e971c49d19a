//! A logistics solver. This crate builds or reads problems, runs [`cellroute_kernel`]'s torus on
//! threads, and verifies and writes the plans.
//!
//! | to | use |
//! | --- | --- |
//! | get a problem, which is a [`model`] | [`build`], [`parse_problem`], [`read_problem`] or [`generate`] |
//! | solve it, or check and write a plan | [`Solvable`], with [`Settings`] |
//! | see what a plan costs and which rules it breaks | its audit from [`verify`], and [`Verdict`] |
//! | see who serves what, and when | [`schedule`] |
//! | change a day under way | [`build::Events`] and [`replan`](model::delivery::Problem::replan) |
//! | drive on the roads of OSRM or Valhalla | `roads::Roads`, with the feature `roads` |
//! | answer a problem in VROOM's JSON | [`vroom::answer`] |
//!
//! The default features `cli` and `serve` are the command line and its server, which a library user can leave out.
//!
//! ```
//! use cellroute::{Limit, Settings, Solvable, generate};
//!
//! let day = generate::Day::of(20).problem()?;
//! let solution = day.solve(None, &Settings::new(Limit::Generations(20)))?;
//! assert!(solution.audit.faults.is_empty());
//! println!("{:.2}", solution.audit.cost.total());
//! # Ok::<(), cellroute::Error>(())
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

pub mod build;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod encode;
mod error;
mod formats;
pub mod generate;
#[cfg(feature = "serve")]
mod live;
pub mod model;
mod report;
#[cfg(feature = "cli")]
mod reproduce;
#[cfg(feature = "roads")]
mod routing;
mod run;
#[cfg(feature = "serve")]
mod serve;
mod solve;
pub mod verify;

pub use cellroute_kernel::Digest;
pub use cellroute_kernel::torus::Grid;
pub use error::{Error, Result};
pub use formats::format::{Format, PlanFormat};
pub use formats::options::ReadOptions;
pub use formats::problem::Loaded;
pub use model::snapshot::Snapshot;
pub use report::html::{ReportOptions, Tiles};
pub use report::schedule;
pub use run::cluster::with_ranks;
pub use run::control::{Limit, Run};
pub use run::method::Method;
pub use solve::disk::read_problem;
pub use solve::input::{Input, parse_problem};
#[cfg(feature = "roads")]
pub use solve::roads;
pub use solve::settings::{Checkpoint, Save, Settings};
pub use solve::solvable::{Solution, Solvable};
pub use solve::vroom;
pub use verify::verdict::Verdict;

// Runs the manual's code. Cargo moves the readme when it packages the crate, and says where it is.
#[cfg(doctest)]
#[doc = include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/", env!("CARGO_PKG_README")))]
struct Manual;
