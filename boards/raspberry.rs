//! The start-up of both Picos, whose HALs are alike. The link is UART0 on GP0 (TX) and GP1 (RX).

use cellroute_firmware::{Board, Inbox, Link, SecondCore, Stack, Storage, serve};

use crate::hal::fugit::RateExtU32;
use crate::hal::multicore::{Multicore, StackAllocation};
use crate::hal::uart::{DataBits, Enabled, StopBits, UartConfig, UartPeripheral, ValidUartPinout};
use crate::hal::{self, Clock, pac};
use crate::{MEMORY_BYTES, NAME, timer};

const CRYSTAL_HZ: u32 = 12_000_000;
const BAUD: u32 = 115_200;
const CORE1_STACK_WORDS: usize = 1536;

/// A second way in, which an emulator or a debug probe finds by this name.
#[unsafe(no_mangle)]
static CELLROUTE_INBOX: Inbox = Inbox::new();
static SECOND_CORE: SecondCore = SecondCore::new();

#[repr(C, align(32))]
struct StackWords([u32; CORE1_STACK_WORDS]);

struct Uart<P: ValidUartPinout<pac::UART0>>(UartPeripheral<Enabled, pac::UART0, P>);

impl<P: ValidUartPinout<pac::UART0>> Link for Uart<P> {
    fn read(&mut self) -> Option<u8> {
        // A byte lost to an overrun or a framing error shows in the frame's checksum.
        let mut byte = [0];
        CELLROUTE_INBOX.read().or_else(|| self.0.read_raw(&mut byte).is_ok().then_some(byte[0]))
    }

    fn write(&mut self, bytes: &[u8]) {
        self.0.write_full_blocking(bytes);
    }
}

#[hal::entry]
fn main() -> ! {
    static mut CORE1_STACK: StackWords = StackWords([0; CORE1_STACK_WORDS]);
    static mut STORAGE: Storage = Storage::new();
    static mut MEMORY: [u64; MEMORY_BYTES / 8] = [0; MEMORY_BYTES / 8];

    let first_stack = Stack::of_first_core();
    let mut pac = pac::Peripherals::take().unwrap();
    let mut watchdog = hal::Watchdog::new(pac.WATCHDOG);
    let clocks = hal::clocks::init_clocks_and_plls(
        CRYSTAL_HZ,
        pac.XOSC,
        pac.CLOCKS,
        pac.PLL_SYS,
        pac.PLL_USB,
        &mut pac.RESETS,
        &mut watchdog,
    )
    .unwrap();
    let timer = timer!(pac, clocks);
    let mut sio = hal::Sio::new(pac.SIO);
    let pins = hal::gpio::Pins::new(pac.IO_BANK0, pac.PADS_BANK0, sio.gpio_bank0, &mut pac.RESETS);
    let pins = (pins.gpio0.into_function(), pins.gpio1.into_function());
    let uart = UartPeripheral::new(pac.UART0, pins, &mut pac.RESETS);
    let uart = uart
        .enable(
            UartConfig::new(BAUD.Hz(), DataBits::Eight, None, StopBits::One),
            clocks.peripheral_clock.freq(),
        )
        .unwrap();

    let words = CORE1_STACK.0.as_mut_ptr_range();
    // SAFETY: these aligned words become core 1's stack and nothing else, and core 1 has not started.
    let (second_stack, allocation) = unsafe {
        (Stack::paint(words.clone()), StackAllocation::from_raw_parts(words.start.cast(), words.end.cast()))
    };
    Multicore::new(&mut pac.PSM, &mut pac.PPB, &mut sio.fifo).cores()[1]
        .spawn(allocation, || SECOND_CORE.serve())
        .unwrap();

    let clock = &|| (timer.get_counter().ticks() / 1000) as u32;
    serve(
        Board {
            name: NAME,
            link: &mut Uart(uart),
            clock,
            second_core: &SECOND_CORE,
            stacks: [first_stack, second_stack],
        },
        STORAGE,
        MEMORY,
    )
}
