//! The command line with all its subcommands.

fn main() -> std::process::ExitCode {
    basin_atlas::cli::basins()
}
