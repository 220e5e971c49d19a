use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicU8, AtomicU32};

/// Input through memory, for an emulator or a debug probe.
///
/// The feeder puts byte number `written` at `ring[written % 256]` and then raises `written`. It stays
/// no more than 256 bytes ahead of `taken`.
#[repr(C)]
pub struct Inbox {
    written: AtomicU32,
    taken: AtomicU32,
    ring: [AtomicU8; 256],
}

impl Inbox {
    /// An empty inbox, fit for a `static`.
    pub const fn new() -> Self {
        Self { written: AtomicU32::new(0), taken: AtomicU32::new(0), ring: [const { AtomicU8::new(0) }; 256] }
    }

    /// The next byte, if one has arrived.
    pub fn read(&self) -> Option<u8> {
        let taken = self.taken.load(Relaxed);
        (self.written.load(Acquire) != taken).then(|| {
            let byte = self.ring[taken as u8 as usize].load(Relaxed);
            self.taken.store(taken.wrapping_add(1), Release);
            byte
        })
    }
}

impl Default for Inbox {
    fn default() -> Self {
        Self::new()
    }
}
