//! Solves a day alone, or, built with the feature `mpi`, on all the ranks of `mpirun`.

use cellroute::{Limit, Result, Settings, Solvable, Verdict, generate, with_ranks};

fn main() -> Result<()> {
    with_ranks(lead)?.unwrap_or(Ok(()))
}

/// Only rank 0 runs this.
fn lead() -> Result<()> {
    let solution = generate::Day::of(100).problem()?.solve(None, &Settings::new(Limit::Generations(20)))?;
    println!("ranks {}, digest {}", solution.run.ranks, solution.audit.digest());
    Ok(())
}
