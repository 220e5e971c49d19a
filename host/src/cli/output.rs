//! Output files: checked before the work, and replaced in one step after it.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use tempfile::NamedTempFile;

use super::input::Notes;
use super::search::{describe, seconds};
use super::terminal::{Status, show, tell};
use crate::error::{Error, Result};
use crate::formats::format::PlanFormat;
use crate::report::html::{ReportOptions, Tiles};
use crate::solve::disk::tables_in;
use crate::solve::settings::Checkpoint;
use crate::solve::solvable::{Solution, Solvable};
use crate::verify::verdict::Verdict;

/// A file that is known to be writable.
#[derive(Clone)]
pub(super) struct Target {
    path: PathBuf,
}

impl Target {
    /// Refuses a path that cannot be written, or that is one of the `inputs`.
    pub fn new(path: &Path, inputs: &[&Path]) -> Result<Self> {
        // Writing through a link keeps the link.
        let target = Self { path: fs::canonicalize(path).unwrap_or_else(|_| path.to_owned()) };
        let refuse = |cause: &str| Err(Error::new(format!("cannot be written: {cause}")).in_file(path));
        match fs::metadata(path) {
            _ if inputs
                .iter()
                .any(|input| fs::canonicalize(input).is_ok_and(|input| input == target.path)) =>
            {
                refuse("it is an input of this command")
            }
            Ok(existing) if !existing.is_file() => refuse("it is not a regular file"),
            Ok(existing) if existing.permissions().readonly() => refuse("it is read-only"),
            Err(error) if error.kind() != io::ErrorKind::NotFound => refuse(&error.to_string()),
            _ => match target.draft() {
                Ok(_) => Ok(target),
                Err(error) if error.kind() == io::ErrorKind::NotFound => {
                    refuse("its folder does not exist or takes no new files")
                }
                Err(error) => refuse(&error.kind().to_string()),
            },
        }
    }

    fn draft(&self) -> io::Result<NamedTempFile> {
        let folder =
            self.path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Opened by hand, so that it gets a new file's usual permissions and not a secret's.
        tempfile::Builder::new().prefix(".cellroute-").make_in(folder, |path| fs::File::create_new(path))
    }

    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        let replace = || {
            let mut draft = self.draft()?;
            draft.write_all(bytes)?;
            if let Ok(existing) = fs::metadata(&self.path) {
                draft.as_file().set_permissions(existing.permissions())?;
            }
            draft.as_file().sync_all()?;
            draft.persist(&self.path).map(drop).map_err(|failure| failure.error)
        };
        replace().map_err(|error| Error::new(format!("cannot be written: {error}")).in_file(&self.path))
    }
}

#[derive(Clone, clap::Args)]
pub(super) struct MapFlags {
    /// Put a street map behind the report's routes, from a URL with {z}, {x} and {y}
    #[arg(long, value_name = "TEMPLATE", value_parser = Tiles::new)]
    tiles: Option<Tiles>,
    /// The credit on that map [default: © OpenStreetMap contributors]
    #[arg(long, value_name = "TEXT", requires = "tiles")]
    attribution: Option<String>,
}

impl MapFlags {
    /// The street map for a report, which there must be, of a `problem` that has a map.
    pub fn tiles(&self, has_report: bool, problem: &impl Solvable) -> Result<Option<Tiles>> {
        match (self.tiles.clone(), &self.attribution) {
            (Some(_), _) if !has_report => {
                Err(Error::new("--tiles is for an HTML report, and none is asked for"))
            }
            (Some(_), _) if problem.refusal(PlanFormat::GeoJson).is_some() => {
                Err(Error::new("--tiles needs routes, with lat and lon for every place"))
            }
            (Some(tiles), Some(text)) => Ok(Some(tiles.attribution(text))),
            (tiles, _) => Ok(tiles),
        }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Writing the plan")]
pub(super) struct OutputFlags {
    /// Write the plan as .json, .sol, .csv, .xlsx or .geojson; may be repeated [default: list it after the summary]
    #[arg(short, long, value_name = "PLAN")]
    output: Vec<PathBuf>,
    /// Write a report with maps and charts, which works offline
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    #[command(flatten)]
    map: MapFlags,
    /// Keep the best plan so far in this .json or .sol file, for --start to resume from
    #[arg(long, value_name = "PLAN")]
    checkpoint: Option<PathBuf>,
    /// The least time between checkpoints
    #[arg(long, value_name = "SECONDS", default_value = "1", value_parser = seconds, requires = "checkpoint")]
    checkpoint_every: Duration,
}

/// Where a plan goes.
pub(super) struct Outputs {
    plans: Vec<(Target, PlanFormat)>,
    report: Option<Target>,
    map: MapFlags,
    pub checkpoint: Option<Checkpoint>,
    /// Whether the plan is to be listed, for want of a file that the user will read.
    listed: bool,
}

impl OutputFlags {
    pub fn open(&self, inputs: &[&Path]) -> Result<Outputs> {
        // The tables of a folder are inputs too.
        let tables: Vec<PathBuf> = inputs
            .iter()
            .filter(|input| input.is_dir())
            .flat_map(|folder| tables_in(folder).unwrap_or_default())
            .collect();
        let inputs: Vec<&Path> = inputs.iter().copied().chain(tables.iter().map(PathBuf::as_path)).collect();
        let plans: Vec<_> = self
            .output
            .iter()
            .chain(&self.checkpoint)
            .map(|path| Ok((Target::new(path, &inputs)?, PlanFormat::of(path)?)))
            .collect::<Result<_>>()?;
        let checkpoint = match plans.last().filter(|_| self.checkpoint.is_some()) {
            Some((target, format @ (PlanFormat::Json | PlanFormat::Sol))) => {
                let target = target.clone();
                // A full disk must not end a search whose result may yet be written.
                let save = move |bytes: &[u8]| {
                    target.write(bytes).unwrap_or_else(|error| tell(&format!("warning: {error}")))
                };
                Some(Checkpoint { every: self.checkpoint_every, format: *format, save: Arc::new(save) })
            }
            Some((target, _)) => {
                return Err(Error::new("a checkpoint must be .json or .sol, to be resumed from")
                    .in_file(&target.path));
            }
            None => None,
        };
        let listed = self.output.is_empty() && self.report.is_none();
        match &self.report {
            Some(path) if PlanFormat::of(path).is_ok() => {
                Err(Error::new("a report is HTML, and this is a plan's name").in_file(path))
            }
            report => Ok(Outputs {
                plans,
                checkpoint,
                listed,
                map: self.map.clone(),
                report: report.as_ref().map(|path| Target::new(path, &inputs)).transpose()?,
            }),
        }
    }
}

impl Outputs {
    /// Refuses a format before the search rather than after it, for the problem or by a `refusal` of the command.
    pub fn check(
        &self,
        problem: &impl Solvable,
        refusal: impl Fn(PlanFormat) -> Option<&'static str>,
    ) -> Result<()> {
        self.map.tiles(self.report.is_some(), problem)?;
        self.plans.iter().try_for_each(|(target, format)| {
            refusal(*format)
                .or(problem.refusal(*format))
                .map_or(Ok(()), |cause| Err(Error::new(cause).in_file(&target.path)))
        })
    }

    /// Whether any of them shows the course of the routes.
    pub fn draws(&self) -> bool {
        self.report.is_some() || self.plans.iter().any(|(_, format)| *format == PlanFormat::GeoJson)
    }

    /// Writes a verified plan, and prints its summary followed by `footer`.
    pub fn write<P: Solvable>(
        &self,
        problem: &P,
        Solution { audit, run }: &Solution<P::Audit>,
        footer: &str,
        notes: &Notes,
    ) -> Result<Status> {
        let files: Vec<_> =
            self.plans.iter().map(|(_, format)| problem.render(audit, *format)).collect::<Result<_>>()?;
        self.plans.iter().zip(files).try_for_each(|((target, _), bytes)| target.write(&bytes))?;
        if let Some(target) = &self.report {
            let options =
                ReportOptions { tiles: self.map.tiles(true, problem)?, warnings: notes.warnings.clone() };
            target.write(problem.report_with(audit, &run.trace, &options)?.as_bytes())?;
        }
        show(&(problem.summary(audit) + &describe(run) + footer + &notes.summary));
        if self.listed {
            show(&format!("\n{}", problem.listing(audit)));
        }
        Ok(if audit.is_complete() { Status::Done } else { Status::Incomplete })
    }
}
