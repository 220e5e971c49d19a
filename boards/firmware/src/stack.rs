#![expect(unsafe_code, reason = "a stack is memory that no Rust object owns")]

use core::ops::Range;

const PAINT: u32 = 0xc311_57ac;

/// One core's stack, painted so that its high-water mark shows.
pub struct Stack(Range<*mut u32>);

impl Stack {
    /// Paints the part of a stack that is not in use.
    ///
    /// # Safety
    /// `words` must be the stack of this core, or of one that has not started, and stay so.
    pub unsafe fn paint(words: Range<*mut u32>) -> Self {
        let top = cortex_m::register::msp::read() as usize;
        let mut word = words.start;
        while word < words.end && word.addr() + 64 != top & !3 {
            // SAFETY: it is within the stack, and below what this core uses.
            unsafe { word.write_volatile(PAINT) };
            word = word.wrapping_add(1);
        }
        Self(words)
    }

    /// Paints the stack that `cortex-m-rt` gave core 0, on which this must run.
    pub fn of_first_core() -> Self {
        unsafe extern "C" {
            static mut _stack_end: u32;
            static mut _stack_start: u32;
        }
        // SAFETY: the linker script puts these at the ends of core 0's stack.
        unsafe { Self::paint(&raw mut _stack_end..&raw mut _stack_start) }
    }

    pub(crate) fn size(&self) -> u32 {
        (self.0.end.addr() - self.0.start.addr()) as u32
    }

    pub(crate) fn high_water(&self) -> u32 {
        // SAFETY: each word is within the stack, and any value that its core has left there will do.
        let painted = |&index: &u32| unsafe { self.0.start.add(index as usize).read_volatile() } == PAINT;
        self.size() - 4 * (0..self.size() / 4).take_while(painted).count() as u32
    }
}
