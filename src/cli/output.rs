//! Writes a file whole or not at all, and never over an input.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::{interrupt, terminal};
use crate::load::Loaded;
use crate::source::Diagnostic;

/// Our files say within so many bytes that they are ours.
const HEAD_BYTES: u64 = 1024;

pub(super) enum Destination {
    Stdout,
    File(PathBuf),
}

impl Destination {
    /// What the user chose with `-o`, or else standard output.
    pub fn chosen(path: Option<&Path>, loaded: &Loaded) -> Result<Self, Diagnostic> {
        let Some(path) = path.filter(|&path| path != Path::new("-")) else {
            return Ok(Self::Stdout);
        };
        let inputs = loaded.paths.iter().map(PathBuf::as_path).chain([Path::new("/dev/stdin")]);
        if path.is_dir() {
            return Err(Diagnostic::new(format!(
                "cannot write {}: it is a directory",
                path.display()
            )));
        } else if path.is_file()
            && inputs
                .filter(|input| input.is_file())
                .any(|input| same_file::is_same_file(input, path).unwrap_or(false))
        {
            return Err(Diagnostic::new(format!(
                "will not overwrite {}: it is an input",
                path.display()
            ))
            .help("name another file with -o"));
        }
        Ok(Self::File(path.to_owned()))
    }

    /// A name that the user did not choose, so only an earlier output of ours may be in its way.
    pub fn derived(
        name: &str,
        is_ours: fn(&[u8]) -> bool,
        loaded: &Loaded,
    ) -> Result<Self, Diagnostic> {
        let (path, mut head) = (Path::new(name), vec![]);
        if path.is_file() {
            File::open(path)
                .and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head))
                .map_err(|error| cannot_write(path, &error))?;
        }
        if path.symlink_metadata().is_ok() && !is_ours(&head) {
            return Err(Diagnostic::new(format!(
                "will not overwrite {name}: ccss2pnml did not write it"
            ))
            .help(format!("name another file with -o, or overwrite this one with `-o {name}`")));
        }
        Self::chosen(Some(path), loaded)
    }

    pub fn write(
        &self,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Diagnostic> {
        // Writers refuse what their format cannot hold before they write anything.
        let refusal = |error: &io::Error| {
            (error.kind() == io::ErrorKind::InvalidInput && error.get_ref().is_some())
                .then(|| Diagnostic::new(error.to_string()))
        };
        match self {
            Self::Stdout => {
                let mut out = io::stdout().lock();
                let result = content(&mut out).and_then(|()| out.flush());
                result
                    .as_ref()
                    .err()
                    .and_then(refusal)
                    .map_or_else(|| terminal::on_stdout(result), Err)
            }
            Self::File(path) => replace(path, content)
                .map_err(|error| refusal(&error).unwrap_or_else(|| cannot_write(path, &error))),
        }
    }
}

fn cannot_write(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::new(format!("cannot write {}: {error}", path.display()))
}

fn replace(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    match &existing {
        // A device or a pipe is written to, not replaced.
        Some(other) if !other.is_file() => {
            return content(&mut File::options().write(true).open(path)?);
        }
        Some(file) if file.permissions().readonly() => {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        _ => {}
    }
    // Through a link, to the file that it names.
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let directory = path.parent().unwrap_or(&path);
    fs::metadata(directory)?;
    let mut under_way = interrupt::under_way();
    let mut temporary = tempfile::Builder::new()
        .prefix(".ccss2pnml-")
        .make_in(directory, |path| File::create_new(path))?;
    under_way.temporary_file = Some(temporary.path().to_owned());
    drop(under_way);
    if let Some(existing) = existing {
        temporary.as_file().set_permissions(existing.permissions())?;
    }
    content(temporary.as_file_mut())?;
    temporary.persist(&path).map(drop).map_err(|failure| failure.error)
}
