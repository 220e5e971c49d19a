//! The cellroute service for a chip with two cores. It has no problem compiled in and no allocator.
//!
//! A board crate sets up its chip, runs [`SecondCore::serve`] on core 1, and calls [`serve`] on core 0
//! with a [`Link`], a clock and static storage. The messages are those of [`cellroute_kernel::wire`].

#![no_std]
#![deny(unsafe_code)]
#![warn(missing_docs)]

mod job;
mod link;
mod port;
mod second_core;
mod stack;
mod torus;

use cellroute_kernel::wire::{self, Fault, Request, Tagged};
pub use job::Storage;
pub use link::{Inbox, Link};
use port::{Port, Received};
pub use second_core::SecondCore;
pub use stack::Stack;

/// The longest request, in bytes: enough for a road matrix of a full day.
const MAX_FRAME: usize = 72 << 10;

/// What the service needs of a chip.
pub struct Board<'a> {
    /// For `Hello`.
    pub name: &'static str,
    /// Where requests come from.
    pub link: &'a mut dyn Link,
    /// Milliseconds since any moment. It may wrap round.
    pub clock: &'a dyn Fn() -> u32,
    /// Core 1.
    pub second_core: &'a SecondCore,
    /// The stacks of both cores.
    pub stacks: [Stack; 2],
}

/// Answers requests for ever. A job's frame and its tables share `memory`.
pub fn serve<'a>(board: Board<'a>, storage: &'a mut Storage, memory: &mut [u64]) -> ! {
    defmt::info!("cellroute on {=str}, with {=usize} bytes for jobs", board.name, size_of_val(memory));
    let Storage { lists, cells, kept } = storage;
    let mut port = Port::new(board, kept, size_of_val(memory));
    loop {
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(memory);
        let limit = bytes.len().min(MAX_FRAME);
        match port.receive(&mut bytes[..limit]) {
            Received::Nothing => {}
            Received::Oversized => port.refuse(
                0,
                Fault::Oversized,
                format_args!("the frame is too large: the limit is {limit} bytes"),
            ),
            Received::Frame(len) => {
                let (frame, tables) = memory.split_at_mut(len.div_ceil(8));
                match wire::decode(&mut bytemuck::cast_slice_mut(frame)[..len]) {
                    Ok(Tagged { tag, message: Request::Run(job) }) => {
                        job::run(tag, &job, lists, cells, tables, &mut port)
                    }
                    Ok(Tagged { tag, message: Request::Hello }) => port.send_capacity(tag),
                    Ok(Tagged { tag, .. }) => port.send_plan(tag),
                    Err(fault) => port.refuse(0, fault, format_args!("{fault}")),
                }
            }
        }
    }
}

/// No input leads here. If a defect does, a reset at least brings the service back.
#[cfg(target_os = "none")]
#[panic_handler]
fn panic(info: &core::panic::PanicInfo) -> ! {
    let (file, line) = info.location().map_or(("", 0), |place| (place.file(), place.line()));
    defmt::error!("panic at {=str}:{=u32}", file, line);
    cortex_m::peripheral::SCB::sys_reset()
}
