//! The `typesheet` command.

fn main() -> std::process::ExitCode {
    typesheet::run(std::env::args_os())
}
