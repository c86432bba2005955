//! The main file, and which language it is in.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::limits::Limits;
use crate::source::{Diagnostic, SourceFile, Sources, read_text};
use crate::syntax::Dialect;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Language {
    Model(Dialect),
    Pnml,
}

/// Read once, because standard input cannot be read again for each value of a sweep.
#[derive(Clone, Debug)]
pub(crate) struct Input {
    /// `None` for text that came from no file.
    pub path: Option<PathBuf>,
    pub(super) language: Language,
    text: String,
}

impl Input {
    /// `-` is standard input.
    pub fn open(path: &Path, limits: &Limits) -> Result<Self, Diagnostic> {
        if path == Path::new("-") {
            return Self::read(std::io::stdin().lock(), "standard input", limits);
        }
        let text = read_file(path, limits)?;
        let language = match dialect_of(path) {
            _ if is_xml(&text) || has_extension(path, "pnml") => Language::Pnml,
            dialect => Language::Model(dialect),
        };
        Ok(Self { path: Some(path.to_owned()), language, text })
    }

    /// Reads what is in no file. Messages call it `name`.
    pub fn read(input: impl Read, name: &str, limits: &Limits) -> Result<Self, Diagnostic> {
        let text = read_text(input, name, limits)?;
        let language = if is_xml(&text) { Language::Pnml } else { Language::Model(Dialect::Ccss) };
        Ok(Self { path: None, language, text })
    }

    pub fn stem(&self) -> String {
        let stem = self.path.as_deref().and_then(Path::file_stem);
        stem.map_or("model".into(), |stem| stem.to_string_lossy().into_owned())
    }

    pub(super) fn source(&self) -> SourceFile {
        let path = self.path.as_deref().unwrap_or(Path::new("<input>"));
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        SourceFile::new(path.display().to_string(), &name, self.text.clone())
    }

    pub(super) fn sources(&self) -> Sources {
        Sources { files: [self.source()].into_iter().collect() }
    }
}

pub(super) fn read_file(path: &Path, limits: &Limits) -> Result<String, Diagnostic> {
    let shown = path.display().to_string();
    let file = File::open(path).map_err(|error| {
        let siblings = siblings(path);
        Diagnostic::new(format!("cannot read {shown}: {error}"))
            .suggest(&shown, siblings.iter().map(String::as_str))
    })?;
    read_text(file, &shown, limits)
}

/// The paths that a misspelt one may have meant.
fn siblings(path: &Path) -> Vec<String> {
    let directory =
        path.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."));
    let entries = directory.read_dir().into_iter().flatten().flatten().take(1000);
    entries.map(|entry| path.with_file_name(entry.file_name()).display().to_string()).collect()
}

pub(super) fn dialect_of(path: &Path) -> Dialect {
    if has_extension(path, "ccs") { Dialect::Caal } else { Dialect::Ccss }
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

fn is_xml(text: &str) -> bool {
    text.trim_start().starts_with('<')
}
