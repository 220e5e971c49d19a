use core::fmt;

/// A 64-bit FNV-1a hash of a plan's decisions. It prints as 16 hexadecimal digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Digest(pub u64);

impl Digest {
    /// The hash of `decisions`, each as two little-endian bytes.
    pub fn of(decisions: impl IntoIterator<Item = u16>) -> Self {
        let bytes = decisions.into_iter().flat_map(u16::to_le_bytes);
        Self(
            bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
                (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
            }),
        )
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}", self.0)
    }
}
