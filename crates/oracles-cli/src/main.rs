//! The `oracles` command.

fn main() -> std::process::ExitCode {
    oracles_cli::run(std::env::args_os())
}
