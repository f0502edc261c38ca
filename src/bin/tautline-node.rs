//! The node.

fn main() -> std::process::ExitCode {
    tautline::cli::node::main()
}
