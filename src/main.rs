//! The `ccss2pnml` program.

fn main() -> std::process::ExitCode {
    ccss2pnml::cli::main()
}
