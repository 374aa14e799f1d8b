//! `basins view`.

use std::io::IsTerminal;
use std::path::PathBuf;

use super::arguments::examples;
use super::console::{note, print};
use super::input::{Equations, Input};
use crate::error::Error;
use crate::view::Server;

/// Explore a config, or a gallery of the presets, in the browser
#[derive(clap::Args)]
#[command(after_help = examples(&["view", "view roots.yaml", "view -e \"sin(z) = z/2\""]))]
pub(super) struct ViewCommand {
    /// A YAML file, or a polynomial in MPSolve's .pol format [default: the gallery]
    config: Option<PathBuf>,
    #[command(flatten)]
    typed: Equations,
    /// The port on 127.0.0.1 [default: any free one]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Only print the address, and open no browser
    #[arg(long)]
    no_open: bool,
}

impl ViewCommand {
    pub(super) fn run(&self) -> Result<(), Error> {
        let input = self.typed.input().or(self.config.clone().map(Input::File));
        let experiment = input.map(|input| input.load(None, &[])).transpose()?;
        let server = Server::bind(experiment.as_ref(), self.port.unwrap_or(0))?;
        print(&format!("{}\n", server.address()))?;
        note("Open that address in a browser. Ctrl-C ends the explorer.");
        if !self.no_open && std::io::stdout().is_terminal() {
            _ = open::that_detached(server.address());
        }
        let Err(error) = server.run();
        Err(Error::Serve(error))
    }
}
