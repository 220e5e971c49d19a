//! Every released command, flag and value is still accepted.

use cellroute_tests::scratch;

use crate::record::{columns, for_each_line};

#[test]
fn released_command_lines_end_as_they_did() {
    for_each_line("commands.txt", |scratch, line| {
        let [status, arguments] = columns(line);
        scratch.run(arguments).exits(status.parse().unwrap());
    });
}

/// The lines that would take long, or need a board, rely on this.
#[test]
fn a_final_help_flag_does_not_hide_a_mistake_before_it() {
    for mistake in ["reproduce --fully", "reproduce nothing", "board solve day.json --baud fast", "boards"] {
        scratch!().refuses(&format!("{mistake} --help"), &["error"]);
    }
}
