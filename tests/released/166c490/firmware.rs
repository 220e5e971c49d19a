//! The firmware's public API in release 166c490, and the kernel's types that defmt can log.

#![no_std]
#![allow(deprecated)]

use core::ops::Range;

use cellroute_firmware::{Board, Inbox, Link, SecondCore, Stack, Storage, serve};
use cellroute_kernel::{Digest, Error, delivery, facility, torus, travel, wire};

pub static INBOX: Inbox = Inbox::new();
pub static SECOND_CORE: SecondCore = SecondCore::new();
pub static STORAGE: Storage = Storage::new();

const _: fn(&Inbox) -> Option<u8> = Inbox::read;
const _: fn(&SecondCore) -> ! = SecondCore::serve;
const _: unsafe fn(Range<*mut u32>) -> Stack = Stack::paint;
const _: fn() -> Stack = Stack::of_first_core;
const _: fn() -> (Inbox, SecondCore, Storage) = Default::default;

/// A link that hears its last byte.
struct Echo(Option<u8>);

impl Link for Echo {
    fn read(&mut self) -> Option<u8> {
        self.0.take()
    }

    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.last().copied();
    }
}

pub fn start(clock: &dyn Fn() -> u32, stacks: [Stack; 2], storage: &mut Storage, memory: &mut [u64]) -> ! {
    serve(
        Board { name: "echo", link: &mut Echo(None), clock, second_core: &SECOND_CORE, stacks },
        storage,
        memory,
    )
}

pub fn logged_types() {
    fn logs<T: defmt::Format>() {}

    logs::<(Digest, Error, facility::Size, wire::Limit, wire::Fault)>();
    logs::<(delivery::Window, delivery::Depot, delivery::Vehicle, delivery::Order, delivery::DepotCost)>();
    logs::<(delivery::Action, delivery::Step, delivery::Change, delivery::Event, delivery::Refusal)>();
    logs::<(torus::Grid, torus::Progress, torus::Timing, torus::Score)>();
    logs::<(travel::Leg, travel::Point, travel::Metric)>();
}
