//! Completions and the man page, made from the definition of the command line.

use std::io;

use clap::CommandFactory;
use clap_mangen::Man;

use crate::cli::args::Cli;

pub fn completions(mut command: clap::Command, shell: clap_complete::Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "huff", &mut script);
    script
}

/// The sections that end the page, in roff.
const ENDING: &str = r#".SH "EXIT STATUS"
.TP
0
Success.
.TP
1
Failure. With many files, huff goes on after one fails, and exits with 1 at the end.
.TP
2
Wrong usage.
.SH ENVIRONMENT
.TP
.B HUFF_KERNEL
Forces a vector kernel: avx512, avx2, sse4.2, neon or scalar. One that the CPU lacks is an error.
.TP
.B NO_COLOR
Turns colours off.
.SH "SEE ALSO"
.BR gzip (1),
.BR tar (1),
.BR xz (1),
.BR zstd (1)
"#;

/// One page for all the commands, so that there is one file to install.
pub fn man_page() -> io::Result<Vec<u8>> {
    let mut huff = Cli::command().version(env!("CARGO_PKG_VERSION")).disable_help_subcommand(true);
    huff.build();
    let (man, mut page) = (manual(&huff), Vec::new());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    man.render_options_section(&mut page)?;
    page.extend(examples(&huff).bytes());
    for command in huff.get_subcommands() {
        let (man, mut part) = (manual(command), Vec::new());
        man.render_synopsis_section(&mut part)?;
        man.render_description_section(&mut part)?;
        man.render_options_section(&mut part)?;
        // A command's sections become subsections of its own.
        page.extend(format!(".SH \"HUFF {}\"\n", command.get_name().to_uppercase()).bytes());
        page.extend(String::from_utf8_lossy(&part).replace("\n.SH ", "\n.SS ").bytes());
        page.extend(examples(command).bytes());
    }
    page.extend(ENDING.bytes());
    Ok(page)
}

/// Left to itself, the synopsis would show `-o FILE` as a bare `-o`.
fn manual(command: &clap::Command) -> Man {
    let name = command.get_bin_name().unwrap_or(command.get_name());
    let (operands, flags): (Vec<_>, Vec<_>) = command
        .get_arguments()
        .filter(|arg| !arg.is_hide_set())
        .partition(|arg| arg.is_positional());
    let mut synopsis = name.to_owned();
    for flag in flags {
        let short = flag.get_short().map_or_else(String::new, |short| format!("-{short}|"));
        synopsis += &format!(" [{short}{flag}]");
    }
    synopsis.extend(operands.iter().map(|operand| format!(" {operand}")));
    if command.has_subcommands() {
        synopsis += &format!("\n{name} <COMMAND> ...");
    }
    Man::new(command.clone().override_usage(synopsis))
}

/// The first paragraph after a command's help, unfilled so that its columns hold.
fn examples(command: &clap::Command) -> String {
    let after = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let Some(text) = after.split_terminator("\n\n").next() else { return String::new() };
    let text = text.replace('\\', r"\e").replace('-', r"\-").replace('\'', r"\(aq");
    format!(".PP\n.nf\n{text}\n.fi\n")
}
