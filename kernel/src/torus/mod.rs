//! The cellular genetic algorithm: cells on a torus, each with one plan, and no coordinator.
//!
//! The caller gives each [`Cell`] two chromosomes, gives each thread or core one [`Search`] to work
//! in, and connects the cells with [`Mailboxes`]. It then calls [`Cell::step`] until its time is up,
//! and [`harvest`] for the result.
//!
//! If every cell finishes generation `g` before any starts `g + 1`, and the mailboxes keep the two
//! apart, the result depends only on the problem, the seed, the grid and the number of generations.

mod cell;
mod chromosome;
mod grid;
mod mailbox;
mod mating;
pub(crate) mod rank;
mod reheat;
mod search;

pub use cell::{Cell, Stepped, harvest};
pub use chromosome::{Chromosome, ChromosomeBuf, ChromosomeIn, Score};
pub use grid::Grid;
pub use mailbox::{Mailbox, Mailboxes, PostOffice, Timing};
pub use search::{Crossing, Focus, Pace, Part, Progress, Reheats, Search};
