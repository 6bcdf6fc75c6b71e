//! The `typesheet` command.

/// Typesetting and marking make many small values, and spend a sixth of their time in the system's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    typesheet::run(std::env::args_os())
}
