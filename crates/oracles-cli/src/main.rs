//! The `oracles` command.

use oracles_cli::internal;

#[global_allocator]
static ALLOCATOR: internal::CountingAllocator = internal::CountingAllocator;

fn main() -> std::process::ExitCode {
    #[cfg(unix)]
    internal::clean_up_on_signals();
    internal::run(std::env::args_os())
}
