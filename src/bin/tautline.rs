//! The command line.

fn main() -> std::process::ExitCode {
    tautline::cli::main()
}
