//! The options that say how a C file is preprocessed: `-I`, `-D`, `-U` and `-p`.

use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Command};
use scopecert_front_c::{Input, MacroSetting, Settings};

use super::compile_commands::{self, Database};

/// The heading of these options in `--help`.
pub const HEADING: &str = "Options for C";

#[derive(clap::Args)]
pub struct CFlags {
    /// Look for headers in this folder
    #[arg(short = 'I', value_name = "DIR", help_heading = HEADING)]
    include_folders: Vec<PathBuf>,
    #[command(flatten)]
    macros: Macros,
    /// Take each file's flags from this compilation database; with no file named, take all its C files
    #[arg(short = 'p', value_name = "compile_commands.json", help_heading = HEADING,
        value_parser = clap::builder::TypedValueParser::map(clap::builder::PathBufValueParser::new(), compile_commands::locate))]
    pub database: Option<PathBuf>,
}

impl CFlags {
    /// The first of these options that is given.
    pub fn first_given(&self) -> Option<&'static str> {
        match self.macros.0.first() {
            _ if !self.include_folders.is_empty() => Some("-I"),
            Some(MacroSetting::Define(_)) => Some("-D"),
            Some(MacroSetting::Undefine(_)) => Some("-U"),
            None if self.database.is_some() => Some("-p"),
            None => None,
        }
    }

    pub fn read_database(&self) -> Result<Option<Database>, String> {
        self.database.as_deref().map(Database::read).transpose()
    }

    /// The file with its settings: those of the `database`, and after them those of the command line.
    pub fn input(&self, path: &Path, database: Option<&Database>) -> Result<Input, String> {
        let mut settings = match database {
            Some(database) => database.settings(path)?,
            None => Settings::default(),
        };
        settings.include_folders.extend(self.include_folders.iter().cloned());
        settings.macros.extend(self.macros.0.iter().cloned());
        Ok(Input { path: path.to_owned(), settings })
    }
}

/// `-D` and `-U` in the order of the command line, since the last word on a macro counts. A derived parser would keep
/// the two apart.
struct Macros(Vec<MacroSetting>);

const DEFINE: &str = "define";
const UNDEFINE: &str = "undefine";

impl clap::Args for Macros {
    fn augment_args(command: Command) -> Command {
        let option = |id, letter| Arg::new(id).short(letter).action(ArgAction::Append).help_heading(HEADING);
        command
            .arg(option(DEFINE, 'D').value_name("NAME[=VALUE]").help("Define a macro"))
            .arg(option(UNDEFINE, 'U').value_name("NAME").help("Undefine a macro"))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Macros {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |id| {
            let values = matches.get_many::<String>(id).into_iter().flatten().cloned();
            matches.indices_of(id).into_iter().flatten().zip(values)
        };
        let mut settings = Vec::new();
        settings.extend(given(DEFINE).map(|(index, text)| (index, MacroSetting::Define(text))));
        settings.extend(given(UNDEFINE).map(|(index, name)| (index, MacroSetting::Undefine(name))));
        settings.sort_by_key(|&(index, _)| index);
        Ok(Macros(settings.into_iter().map(|(_, setting)| setting).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
