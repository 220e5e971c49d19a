//! Frames that leave as they are encoded, for a sender with no room to hold one.

use postcard::ser_flavors::Flavor;
use postcard::ser_flavors::crc::CrcModifier;
use serde::Serialize;

use super::frame::{CRC, Fault, VERSION};

/// Gives `write` the bytes of [`encode`](super::encode), at most 255 at a time.
///
/// # Errors
/// [`Fault::Malformed`] if `message` has no encoding. What was written is then a damaged frame.
pub fn stream(message: &impl Serialize, write: &mut dyn FnMut(&[u8])) -> Result<(), Fault> {
    write(&[0]);
    let block = &mut Block { bytes: [0; 255], len: 1, write };
    let sent = postcard::serialize_with_flavor(&(VERSION, message), CrcModifier::new(block, CRC.digest()));
    write(&[0]);
    sent.map_err(|_| Fault::Malformed)
}

/// A block of COBS: its length, and then the bytes up to the next zero.
struct Block<'w> {
    bytes: [u8; 255],
    len: usize,
    write: &'w mut dyn FnMut(&[u8]),
}

impl Block<'_> {
    fn send(&mut self) {
        self.bytes[0] = self.len as u8;
        (self.write)(&self.bytes[..self.len]);
        self.len = 1;
    }
}

impl Flavor for &mut Block<'_> {
    type Output = ();

    fn try_push(&mut self, byte: u8) -> postcard::Result<()> {
        if byte != 0 {
            self.bytes[self.len] = byte;
            self.len += 1;
        }
        if byte == 0 || self.len == self.bytes.len() {
            self.send();
        }
        Ok(())
    }

    fn finalize(self) -> postcard::Result<()> {
        self.send();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;
    use crate::wire::encode;

    #[test]
    fn a_streamed_frame_equals_a_buffered_one() {
        for between_zeros in [1, 7, 254, 255, 256, 600] {
            for len in 0..530 {
                let message: Vec<u8> = (1..=len).map(|at| u8::from(at % between_zeros != 0)).collect();
                let mut streamed = Vec::<u8>::new();
                stream(&&message[..], &mut |bytes| streamed.extend(bytes)).unwrap();
                assert_eq!(streamed, encode(&&message[..], &mut [0; 600]).unwrap());
            }
        }
    }
}
