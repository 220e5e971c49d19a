//! The file of a server's answers. It is only ever added to, so that a new order writes little.
//!
//! After its first line come records in postcard's encoding, each behind its length and its CRC-32 as two
//! little-endian 32-bit numbers. Whatever follows a damaged record is dropped, and fetched again.

use std::fs::{File, OpenOptions};
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::tile::{Estimate, Snap, Tile};
use crate::error::{Error, Result};
use crate::model::PackedLegs;
use crate::model::network::{Hop, Spot};
use crate::model::packed::Cells;

const FIRST_LINE: &[u8] = b"cellroute roads 1\n";

#[derive(Deserialize, Serialize)]
pub(super) enum Record<'a> {
    Tile {
        rows: Vec<(Spot, Snap)>,
        columns: Vec<(Spot, Snap)>,
        distances: &'a [u8],
        durations: &'a [u8],
        estimated: Vec<(usize, usize, Estimate)>,
    },
    /// Each as a polyline.
    Shapes(Vec<(Hop, &'a str)>),
}

impl<'a> Record<'a> {
    pub fn of(tile: &'a Tile) -> Self {
        let (distances, durations) = (tile.legs.distances.as_bytes(), tile.legs.durations.as_bytes());
        Self::Tile {
            rows: tile.rows.clone(),
            columns: tile.columns.clone(),
            distances,
            durations,
            estimated: tile.estimated.clone(),
        }
    }

    pub fn into_tile(self) -> Option<Tile> {
        let Self::Tile { rows, columns, distances, durations, estimated } = self else { return None };
        let cells = |bytes| Cells::from_bytes(bytes, rows.len() * columns.len());
        let legs =
            PackedLegs { columns: columns.len(), distances: cells(distances)?, durations: cells(durations)? };
        Some(Tile { rows, columns, legs, estimated })
    }
}

/// New records wait in memory until [`save`](Self::save), so that a server that fails changes no file.
pub(crate) struct Cache<'a> {
    path: Option<&'a Path>,
    unsaved: Vec<u8>,
}

impl<'a> Cache<'a> {
    pub fn new(path: Option<&'a Path>) -> Self {
        Self { path, unsaved: Vec::new() }
    }

    /// Gives `take` each saved record of `source`, the oldest first.
    pub(super) fn read(&self, source: &str, take: &mut dyn FnMut(Record)) -> Result<()> {
        let Some(path) = self.path.filter(|path| path.exists()) else { return Ok(()) };
        let mut of_source = |bytes: &[u8]| match postcard::from_bytes::<(&str, Record)>(bytes) {
            Ok((own, record)) if own == source => take(record),
            _ => {}
        };
        let mut read = || {
            let file = File::open(regular(path)?)?;
            // Not every file system has locks, and the checksums do without.
            file.lock_shared().ok();
            scan(&file, &mut of_source)
        };
        read().map(drop).map_err(|error| Error::new(format!("cannot be the cache: {error}")).in_file(path))
    }

    pub(super) fn add(&mut self, source: &str, record: &Record) {
        if self.path.is_some()
            && let Ok(bytes) = postcard::to_stdvec(&(source, record))
        {
            self.unsaved.extend((bytes.len() as u32).to_le_bytes());
            self.unsaved.extend(crc32fast::hash(&bytes).to_le_bytes());
            self.unsaved.extend(bytes);
        }
    }

    /// Returns a warning if that fails, since the legs are at hand all the same.
    pub fn save(self) -> Option<String> {
        let path = self.path.filter(|_| !self.unsaved.is_empty())?;
        let append = || {
            let mut file =
                OpenOptions::new().read(true).write(true).create(true).truncate(false).open(path)?;
            file.lock().ok();
            let end = scan(&file, &mut |_| {})?;
            file.set_len(end)?;
            file.seek(SeekFrom::Start(end))?;
            file.write_all(if end == 0 { FIRST_LINE } else { &[] })?;
            file.write_all(&self.unsaved)
        };
        let error = append().err()?;
        Some(format!(
            "the roads cannot be kept in {}: {error}; --road-cache names another file",
            path.display()
        ))
    }
}

fn regular(path: &Path) -> io::Result<&Path> {
    if path.is_file() { Ok(path) } else { Err(io::Error::other("it is not a regular file")) }
}

/// Gives `take` the bytes of each sound record, and returns where the last one ends.
fn scan(file: &File, take: &mut dyn FnMut(&[u8])) -> io::Result<u64> {
    let (mut reader, mut bytes) = (BufReader::new(file), Vec::new());
    let mut next = |length: u64, bytes: &mut Vec<u8>| {
        bytes.clear();
        reader.by_ref().take(length).read_to_end(bytes).map(|found| found as u64 == length)
    };
    let is_whole = next(FIRST_LINE.len() as u64, &mut bytes)?;
    if !FIRST_LINE.starts_with(&bytes) {
        return Err(io::Error::other("it holds something else; --road-cache names another file"));
    }
    let mut end = if is_whole { FIRST_LINE.len() as u64 } else { 0 };
    while next(8, &mut bytes)? {
        let [length, sum] = [0, 4].map(|at| u32::from_le_bytes([0, 1, 2, 3].map(|byte| bytes[at + byte])));
        if length == 0 || !next(length.into(), &mut bytes)? || crc32fast::hash(&bytes) != sum {
            break;
        }
        take(&bytes);
        end += 8 + u64::from(length);
    }
    Ok(end)
}
