//! The cellroute service for a chip with two cores. It has no problem compiled in and no allocator.
//!
//! A board crate sets up its chip, runs [`SecondCore::serve`] on core 1, and calls [`serve`] on core 0
//! with a [`Link`], a clock and static storage. The messages are those of [`cellroute_kernel::wire`].

#![no_std]
#![deny(unsafe_code)]
#![warn(missing_docs)]

mod board;
mod inbox;
mod job;
mod last_plan;
mod limits;
mod link;
mod monitor;
mod port;
mod second_core;
mod service;
mod stack;
mod storage;
mod torus;
mod unpack;
mod worker;

pub use board::Board;
pub use inbox::Inbox;
pub use link::Link;
pub use second_core::SecondCore;
pub use service::serve;
pub use stack::Stack;
pub use storage::Storage;

/// No input leads here. If a defect does, a reset at least brings the service back.
#[cfg(target_os = "none")]
#[panic_handler]
fn panic(info: &core::panic::PanicInfo) -> ! {
    let (file, line) = info.location().map_or(("", 0), |place| (place.file(), place.line()));
    defmt::error!("panic at {=str}:{=u32}", file, line);
    cortex_m::peripheral::SCB::sys_reset()
}
