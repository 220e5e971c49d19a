//! The `cellroute` command.

fn main() -> std::process::ExitCode {
    cellroute::cli::main()
}
