//! The flags that say how a file is read, and where its runs start.

use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint};
use sparse_octagons::{DataModel, Dialect, Language};

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct Reading {
    /// The language [default: C for a `.c` or `.i` file that is not valid While, otherwise While]
    #[arg(long)]
    language: Option<LanguageName>,
    /// The encoding, such as `windows-1251` or `shift_jis` [default: detected]
    #[arg(long, value_name = "NAME")]
    pub(crate) encoding: Option<String>,
    /// Start at this function, with arbitrary arguments [default: the top level; in C, `main`]
    #[arg(long, value_name = "NAME")]
    pub(crate) entry: Option<String>,
    /// For C: the sizes of `long` and of pointers
    #[arg(long, value_name = "MODEL", default_value = "lp64")]
    data_model: ModelName,
    /// For C: look for headers in this folder too
    #[arg(short = 'I', value_name = "FOLDER", value_hint = ValueHint::DirPath)]
    include_folders: Vec<PathBuf>,
    /// For C: define a macro
    #[arg(short = 'D', value_name = "NAME[=VALUE]")]
    definitions: Vec<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum LanguageName {
    C,
    While,
}

#[derive(Clone, Copy, ValueEnum)]
enum ModelName {
    /// 64 bits
    Lp64,
    /// 32 bits
    Ilp32,
}

impl Reading {
    pub(crate) fn dialect(&self) -> Dialect {
        let mut dialect: Dialect = Dialect::new().data_model(match self.data_model {
            ModelName::Lp64 => DataModel::Lp64,
            ModelName::Ilp32 => DataModel::Ilp32,
        });
        if let Some(name) = self.language {
            dialect = dialect.language(match name {
                LanguageName::C => Language::C,
                LanguageName::While => Language::While,
            });
        }
        for folder in &self.include_folders {
            dialect = dialect.include_folder(folder);
        }
        for definition in &self.definitions {
            dialect = dialect.define(definition);
        }
        dialect
    }
}
