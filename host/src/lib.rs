//! A logistics solver. This crate reads problems, runs [`cellroute_kernel`]'s torus on threads,
//! and verifies and writes the plans.
//!
//! Data goes one way: file, [`model`], kernel problem, cells, plan, [`verify`], report.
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
pub mod model;
mod report;
#[cfg(feature = "cli")]
mod reproduce;
mod run;
mod solve;
pub mod verify;

pub use cellroute_kernel::Digest;
pub use cellroute_kernel::torus::Grid;
pub use error::{Error, Result};
pub use formats::format::{Format, PlanFormat};
pub use formats::options::ReadOptions;
pub use formats::problem::Loaded;
pub use model::snapshot::Snapshot;
pub use report::schedule;
pub use run::cluster::with_ranks;
pub use run::control::{Limit, Run};
pub use run::method::Method;
pub use solve::disk::read_problem;
pub use solve::input::{Input, parse_problem};
pub use solve::settings::{Checkpoint, Save, Settings};
pub use solve::solvable::{Solution, Solvable};
pub use verify::verdict::Verdict;
