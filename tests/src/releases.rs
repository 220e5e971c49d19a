//! The records of earlier releases, in `released/`.

use std::fs;
use std::path::{Path, PathBuf};

/// The entries of a folder, by name. An empty one would let a test pass on nothing.
pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(!paths.is_empty(), "{} is empty", folder.display());
    paths.sort();
    paths
}

/// The folder of each release.
pub fn all() -> Vec<PathBuf> {
    let mut folders = entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("released"));
    folders.retain(|path| path.is_dir());
    assert!(!folders.is_empty());
    folders
}

/// The recordings of the wire with this extension, from every release.
pub fn recordings(extension: &str) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = all().iter().flat_map(|release| entries(&release.join("wire"))).collect();
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    assert!(!paths.is_empty(), "no recording ends in .{extension}");
    paths
}

/// The frames of a recording, without their zeros.
pub fn frames(recording: &Path) -> Vec<Vec<u8>> {
    let bytes = fs::read(recording).unwrap();
    bytes.split(|&byte| byte == 0).filter(|frame| !frame.is_empty()).map(<[u8]>::to_vec).collect()
}
