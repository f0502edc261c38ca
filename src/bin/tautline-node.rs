//! The node.

fn main() -> std::process::ExitCode {
    tautline::ros::main()
}
