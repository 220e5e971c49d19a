//! cellroute on QEMU's MPS2 AN521: two Cortex-M33 cores. The link is UART0.

#![no_std]
#![no_main]

mod spinlock;

use cellroute_firmware::{Board, Link, SecondCore, Stack, Storage, serve};
use defmt_rtt as _;

const MEMORY_BYTES: usize = 440 << 10;

/// A device register, at its secure address.
#[derive(Clone, Copy)]
struct Register(usize);

const UART_DATA: Register = Register(0x5020_0000);
const UART_STATE: Register = Register(0x5020_0004);
const UART_CONTROL: Register = Register(0x5020_0008);
const UART_DIVIDER: Register = Register(0x5020_0010);
const TX: u32 = 1;
const RX: u32 = 2;
const COUNTER: Register = Register(0x5030_2018);
const PRESCALE: Register = Register(0x5030_201c);
const CORE1_VECTORS: Register = Register(0x5002_1114);
const CORE_WAIT: Register = Register(0x5002_1118);
const CORE_ID: Register = Register(0x5001_f000);
const CLOCK_HZ: u32 = 20_000_000;

impl Register {
    fn read(self) -> u32 {
        // SAFETY: every `Register` above is one of this board's.
        unsafe { (self.0 as *const u32).read_volatile() }
    }

    fn write(self, value: u32) {
        // SAFETY: as for `read`.
        unsafe { (self.0 as *mut u32).write_volatile(value) }
    }
}

struct Uart;

impl Link for Uart {
    fn read(&mut self) -> Option<u8> {
        (UART_STATE.read() & RX != 0).then(|| UART_DATA.read() as u8)
    }

    fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            while UART_STATE.read() & TX != 0 {}
            UART_DATA.write(byte.into());
        }
    }
}

static SECOND_CORE: SecondCore = SecondCore::new();

unsafe extern "C" {
    static mut _core1_stack_end: u32;
    static mut _core1_stack_start: u32;
}

/// The start of a vector table. Core 1 takes no interrupts, so it needs no more.
#[repr(C, align(512))]
struct Vectors {
    stack: *const u32,
    reset: extern "C" fn() -> !,
}

// SAFETY: only the hardware reads it.
unsafe impl Sync for Vectors {}

static VECTORS: Vectors = Vectors { stack: &raw const _core1_stack_start, reset: core1_main };

extern "C" fn core1_main() -> ! {
    SECOND_CORE.serve()
}

#[cortex_m_rt::entry]
fn main() -> ! {
    static mut STORAGE: Storage = Storage::new();
    static mut MEMORY: [u64; MEMORY_BYTES / 8] = [0; MEMORY_BYTES / 8];

    // SAFETY: this is core 1's stack, and core 1 has not started.
    let stacks = [Stack::of_first_core(), unsafe {
        Stack::paint(&raw mut _core1_stack_end..&raw mut _core1_stack_start)
    }];
    UART_DIVIDER.write(CLOCK_HZ / 115_200);
    UART_CONTROL.write(TX | RX);
    // QEMU looks for input again only when the data register is read.
    UART_DATA.read();
    PRESCALE.write(CLOCK_HZ / 1000 - 1);
    CORE1_VECTORS.write(&raw const VECTORS as u32);
    CORE_WAIT.write(0);
    serve(
        Board {
            name: "MPS2 AN521",
            link: &mut Uart,
            clock: &|| COUNTER.read(),
            second_core: &SECOND_CORE,
            stacks,
        },
        STORAGE,
        MEMORY,
    )
}
