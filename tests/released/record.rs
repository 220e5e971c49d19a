//! The lists that a release's folder holds, and the files that they name.

use std::path::Path;

use cellroute_tests::{Scratch, releases, scratch};

/// Calls `test` with each line of every release's `list`, beside a copy of that release's files.
pub fn for_each_line(list: &str, test: impl Fn(&Scratch, &str)) {
    for release in releases::all() {
        let scratch = scratch!();
        scratch.copy(&release.join("files"), Path::new(""));
        let text = std::fs::read_to_string(release.join(list)).unwrap();
        let lines: Vec<&str> =
            text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).collect();
        assert!(!lines.is_empty(), "{list} lists nothing");
        for line in lines {
            println!("{}: {line}", release.display());
            test(&scratch, line);
        }
    }
}

/// The first words of a line, and then all the rest.
pub fn columns<const N: usize>(line: &str) -> [&str; N] {
    line.splitn(N, ' ').collect::<Vec<_>>().try_into().unwrap()
}
