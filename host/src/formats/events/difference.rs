//! A large matrix as a plan keeps it: by how it differs from the problem's own.
//!
//! Row by row come the changes of the distances and then those of the durations, as zigzag LEB128 numbers, and
//! at the end a CRC-32 of the matrix itself. That is compressed with zlib, and written in Base64.

use std::io::{BufRead, BufReader, Read, Write};

use base64::prelude::{BASE64_STANDARD, Engine};
use cellroute_kernel::travel::Leg;
use flate2::Compression;
use flate2::bufread::ZlibDecoder;
use flate2::write::ZlibEncoder;

use crate::model::Table;

/// The distances or the durations of the problem's own row, and 0 beyond it.
fn fill_from(base: Option<Table>, row: usize, values: &mut [Vec<u32>; 2]) {
    let [distances, durations] = values;
    for (column, (distance, duration)) in distances.iter_mut().zip(durations).enumerate() {
        let leg = base.filter(|base| row.max(column) < base.rows()).map(|base| base.leg(row, column));
        let leg = leg.unwrap_or_default();
        (*distance, *duration) = (leg.distance, leg.duration);
    }
}

fn add_to(sum: &mut crc32fast::Hasher, row: &[Leg], bytes: &mut Vec<u8>) {
    bytes.clear();
    for leg in row {
        bytes.extend_from_slice(&(u64::from(leg.duration) << 32 | u64::from(leg.distance)).to_le_bytes());
    }
    sum.update(bytes);
}

pub(super) fn write(legs: &[Leg], base: Option<Table>) -> String {
    let size = legs.len().isqrt();
    let (mut old, mut bytes) = ([vec![0; size], vec![0; size]], Vec::new());
    let (mut packer, mut sum) = (ZlibEncoder::new(Vec::new(), Compression::new(2)), crc32fast::Hasher::new());
    for (at, row) in legs.chunks(size.max(1)).enumerate() {
        add_to(&mut sum, row, &mut bytes);
        fill_from(base, at, &mut old);
        bytes.clear();
        for (part, old) in old.iter().enumerate() {
            for (leg, &old) in row.iter().zip(old) {
                let change = [leg.distance, leg.duration][part].wrapping_sub(old).cast_signed();
                let mut code = (change << 1 ^ change >> 31).cast_unsigned();
                while code >= 0x80 {
                    bytes.push(code as u8 | 0x80);
                    code >>= 7;
                }
                bytes.push(code as u8);
            }
        }
        // Writing to memory cannot fail.
        packer.write_all(&bytes).ok();
    }
    packer.write_all(&sum.finalize().to_le_bytes()).ok();
    BASE64_STANDARD.encode(packer.finish().unwrap_or_default())
}

pub(super) fn read(text: &str, base: Option<Table>, size: usize) -> Result<Vec<Leg>, &'static str> {
    let packed = BASE64_STANDARD.decode(text).map_err(|_| "it is not Base64")?;
    unpack(BufReader::with_capacity(1 << 16, ZlibDecoder::new(&packed[..])), base, size)
        .ok_or("it builds on the problem's own table, and either that has changed or the plan is damaged")
}

fn unpack(mut source: impl BufRead, base: Option<Table>, size: usize) -> Option<Vec<Leg>> {
    let (mut values, mut bytes) = ([vec![0; size], vec![0; size]], Vec::new());
    let (mut legs, mut sum) = (Vec::new(), crc32fast::Hasher::new());
    let mut codes = source.by_ref().bytes();
    for row in 0..size {
        fill_from(base, row, &mut values);
        for value in values.iter_mut().flatten() {
            let mut code = 0;
            for shift in (0..32).step_by(7) {
                let byte = codes.next()?.ok()?;
                code |= u32::from(byte & 0x7f) << shift;
                if byte < 0x80 {
                    break;
                }
            }
            *value = value.wrapping_add(code >> 1 ^ (code & 1).wrapping_neg());
        }
        let [distances, durations] = &values;
        legs.extend(distances.iter().zip(durations).map(|(&distance, &duration)| Leg { distance, duration }));
        add_to(&mut sum, &legs[row * size..], &mut bytes);
    }
    let mut stated = [0; 4];
    source.read_exact(&mut stated).ok()?;
    (stated == sum.finalize().to_le_bytes()).then_some(legs)
}
