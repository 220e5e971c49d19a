//! cellroute on the Raspberry Pi Pico: two Cortex-M0+ cores at 125 MHz.

#![no_std]
#![no_main]

use defmt_rtt as _;
use rp2040_hal as hal;

#[path = "../../raspberry.rs"]
mod raspberry;

const NAME: &str = "Pico (RP2040)";
const MEMORY_BYTES: usize = 218 << 10;

/// The second-stage loader for the Pico's flash chip.
#[unsafe(link_section = ".boot2")]
#[used]
static BOOT2: [u8; 256] = rp2040_boot2::BOOT_LOADER_W25Q080;

/// Names what the two chips' HALs name differently.
macro_rules! timer {
    ($pac:ident, $clocks:ident) => {
        hal::Timer::new($pac.TIMER, &mut $pac.RESETS, &$clocks)
    };
}
use timer;
