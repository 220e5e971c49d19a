use postcard::ser_flavors::crc::CrcModifier;
use postcard::ser_flavors::{Cobs, Slice};
use serde::{Deserialize, Serialize};

/// The version of the messages.
pub const VERSION: u8 = 1;

pub(super) static CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);

/// Why a frame or its request was not taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Fault {
    /// Its checksum is wrong.
    #[error("the frame is damaged")]
    Damaged,
    /// The link fell silent before its end.
    #[error("the frame is truncated")]
    Truncated,
    /// It does not fit the buffer.
    #[error("the frame is too large")]
    Oversized,
    /// It is of another [`VERSION`].
    #[error("the frame is of an unknown version")]
    Version,
    /// It arrived intact, but is no message.
    #[error("the frame holds no known message")]
    Malformed,
    /// A job is running.
    #[error("a job is running")]
    Busy,
    /// There has been no job yet.
    #[error("there is no plan yet")]
    NoPlan,
    /// The job is invalid, or beyond the board's capacity.
    #[error("the job cannot be run")]
    Job,
}

/// A buffer of this many bytes holds the frame of `message`.
pub fn encoded_len(message: &impl Serialize) -> usize {
    2 + cobs::max_encoding_length(postcard::experimental::serialized_size(message).unwrap_or(0) + 6)
}

/// Writes `message` as a frame, with the zeros at both ends.
///
/// # Errors
/// [`Fault::Oversized`] if `buffer` is too short.
pub fn encode<'b>(message: &impl Serialize, buffer: &'b mut [u8]) -> Result<&'b [u8], Fault> {
    let (opening, rest) = buffer.split_first_mut().ok_or(Fault::Oversized)?;
    *opening = 0;
    let flavour = Cobs::try_new(Slice::new(rest)).map(|cobs| CrcModifier::new(cobs, CRC.digest()));
    let written = flavour.and_then(|flavour| postcard::serialize_with_flavor(&(VERSION, message), flavour));
    let len = written.map_err(|_| Fault::Oversized)?.len();
    Ok(&buffer[..=len])
}

/// Reads the message in the bytes between a frame's zeros, which it overwrites.
///
/// # Errors
/// [`Fault::Damaged`], [`Fault::Version`] or [`Fault::Malformed`].
pub fn decode<'a, T: Deserialize<'a>>(frame: &'a mut [u8]) -> Result<T, Fault> {
    let len = cobs::decode_in_place(frame).map_err(|_| Fault::Damaged)?;
    let (content, checksum) = frame[..len].split_last_chunk().ok_or(Fault::Damaged)?;
    match content {
        _ if CRC.checksum(content) != u32::from_le_bytes(*checksum) => Err(Fault::Damaged),
        [VERSION, message @ ..] => match postcard::take_from_bytes(message) {
            Ok((message, [])) => Ok(message),
            _ => Err(Fault::Malformed),
        },
        [] => Err(Fault::Damaged),
        _ => Err(Fault::Version),
    }
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;
    use crate::wire::{Request, Tagged};

    fn stop() -> Vec<u8> {
        encode(&Tagged { tag: 7, message: Request::Stop }, &mut [9; 16]).unwrap().to_vec()
    }

    fn tag(mut content: Vec<u8>) -> Result<u16, Fault> {
        decode::<Tagged<Request>>(&mut content).map(|request| request.tag)
    }

    #[test]
    fn a_frame_is_laid_out_as_documented() {
        let checksum = CRC.checksum(&[1, 7, 4]).to_le_bytes();
        assert_eq!(stop(), [&[0, 8, 1, 7, 4][..], &checksum, &[0]].concat());
        assert_eq!(CRC.checksum(b"123456789"), 0xcbf4_3926);
        assert_eq!(tag(stop()[1..9].to_vec()), Ok(7));
        assert_eq!(encode(&[1_u8; 20], &mut [0; 20]), Err(Fault::Oversized));
    }

    #[test]
    fn every_flipped_bit_and_every_cut_is_noticed() {
        for (byte, bit) in (0..8).flat_map(|byte| (0..8).map(move |bit| (byte, bit))) {
            let mut content = stop()[1..9].to_vec();
            assert_eq!(tag(content[..byte].to_vec()), Err(Fault::Damaged));
            content[byte] ^= 1 << bit;
            assert_eq!(tag(content), Err(Fault::Damaged));
        }
    }

    #[test]
    fn other_versions_and_unknown_messages_are_told_apart() {
        for (content, fault) in [([2, 7, 4], Fault::Version), ([1, 7, 99], Fault::Malformed)] {
            let mut frame = [0; 8];
            cobs::encode(&[&content[..], &CRC.checksum(&content).to_le_bytes()].concat(), &mut frame);
            assert_eq!(tag(frame.to_vec()), Err(fault));
        }
    }
}
