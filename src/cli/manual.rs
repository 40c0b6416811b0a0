//! Completions and the man page, made from the definition of the command line.

use std::io;

use clap::CommandFactory;
use clap_mangen::Man;

use super::args::Cli;

pub fn completions(mut command: clap::Command, shell: clap_complete::Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "huff", &mut script);
    script
}

/// One page for all the commands, so that there is one file to install.
pub fn man_page() -> io::Result<Vec<u8>> {
    let mut huff = Cli::command().version(env!("CARGO_PKG_VERSION")).disable_help_subcommand(true);
    huff.build();
    let (man, mut page) = (Man::new(huff.clone()), Vec::new());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    man.render_options_section(&mut page)?;
    page.extend(examples(&huff).bytes());
    for command in huff.get_subcommands() {
        let (man, mut part) = (Man::new(command.clone()), Vec::new());
        man.render_synopsis_section(&mut part)?;
        man.render_description_section(&mut part)?;
        man.render_options_section(&mut part)?;
        // A command's sections become subsections of its own.
        page.extend(format!(".SH \"HUFF {}\"\n", command.get_name().to_uppercase()).bytes());
        page.extend(String::from_utf8_lossy(&part).replace("\n.SH ", "\n.SS ").bytes());
        page.extend(examples(command).bytes());
    }
    Ok(page)
}

/// The text after a command's help, unfilled so that its columns hold.
fn examples(command: &clap::Command) -> String {
    let Some(text) = command.get_after_help() else { return String::new() };
    format!(".PP\n.nf\n{}\n.fi\n", text.to_string().replace('-', r"\-").replace('\'', r"\(aq"))
}
