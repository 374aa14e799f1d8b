//! `basins man` and `basins completions`, both made from the commands' own help.

use std::io;
use std::path::Path;

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;

use super::console::print;
use crate::error::Error;

const EXIT_STATUS: &str = ".SH \"EXIT STATUS\"
0 when done, 1 after a failure while running, 2 for bad usage or a bad config,
3 if solve leaves something undecided, and 130 if a render is interrupted.
";

pub(super) fn completions(shell: Shell, mut command: Command) -> Result<(), Error> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "basins", &mut script);
    print(&String::from_utf8_lossy(&script))
}

pub(super) fn man(command: Command) -> Result<(), Error> {
    print(&page(command).map_err(Error::writing(Path::new("the manual")))?)
}

/// One page, with a section for each subcommand.
fn page(command: Command) -> io::Result<String> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let (man, mut head) = (Man::new(command.clone()), Vec::new());
    man.render_title(&mut head)?;
    man.render_name_section(&mut head)?;
    man.render_synopsis_section(&mut head)?;
    let mut page = String::from_utf8_lossy(&head).into_owned();
    for subcommand in command.get_subcommands() {
        let (man, mut body) = (Man::new(subcommand.clone()), Vec::new());
        man.render_synopsis_section(&mut body)?;
        man.render_description_section(&mut body)?;
        man.render_options_section(&mut body)?;
        page += &format!(".SH {}\n", subcommand.get_name().to_uppercase());
        for line in String::from_utf8_lossy(&body).lines() {
            page += if line.starts_with(".SH ") {
                ".PP"
            } else {
                line
            };
            page.push('\n');
        }
    }
    Ok(page + EXIT_STATUS)
}
