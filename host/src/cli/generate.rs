//! `generate`.

use std::path::PathBuf;

use super::output::Target;
use super::{Status, show};
use crate::{Result, generate};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cellroute generate delivery --orders 500 --seed 3 -o day.json")]
pub(super) struct Generate {
    #[command(subcommand)]
    kind: Kind,
    /// Write the problem here [default: standard output]
    #[arg(short, long, value_name = "FILE", global = true)]
    output: Option<PathBuf>,
}

#[derive(clap::Subcommand)]
enum Kind {
    /// A delivery day, as JSON
    #[command(alias = "day")]
    Delivery(generate::Day),
}

impl Generate {
    pub fn run(&self) -> Result<Status> {
        let bytes = match &self.kind {
            Kind::Delivery(day) => day.json()?,
        };
        match &self.output {
            Some(path) => Target::new(path, &[])?.write(&bytes)?,
            None => show(&String::from_utf8_lossy(&bytes)),
        }
        Ok(Status::Done)
    }
}
