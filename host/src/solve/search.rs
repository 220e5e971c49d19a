//! A search of the torus, in which checkpoints and the result all pass the verifier.

use cellroute_kernel::torus::Search;

use super::settings::Settings;
use super::solvable::{Solution, Solvable};
use crate::error::Result;
use crate::run::control::{Control, Run};
use crate::run::engine::{Engine, Saver};

/// Verifies the plan in a workspace.
type Conclude<'a, S, A> = &'a dyn Fn(&mut S, Run) -> Result<Solution<A>>;

pub(super) fn search<P: Solvable, S: Search + Send>(
    problem: &P,
    engine: &Engine<S>,
    control: Control,
    settings: &Settings,
    conclude: Conclude<S, P::Audit>,
) -> Result<Solution<P::Audit>> {
    let save = |workspace: &mut S, run| {
        if let Some(checkpoint) = &settings.checkpoint
            && let Ok(solution) = conclude(workspace, run)
            && let Ok(bytes) = problem.render(&solution.audit, checkpoint.format)
        {
            (checkpoint.save)(&bytes);
        }
    };
    let saver = settings.checkpoint.as_ref().map(|checkpoint| Saver { every: checkpoint.every, save: &save });
    let (mut best, run) = engine.search(control, saver)?;
    conclude(&mut best, run)
}
