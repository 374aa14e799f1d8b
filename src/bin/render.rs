//! Does what `basins render` does.

fn main() -> std::process::ExitCode {
    basin_atlas::cli::render()
}
