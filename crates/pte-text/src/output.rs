//! Writes a file so that it is either complete or as it was.

use std::{
    fs::{self, File, OpenOptions},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

use tempfile::TempPath;

const BUFFER_BYTES: usize = 128 << 10;

/// As many symbolic links as Linux follows.
const MAX_LINKS: usize = 40;

/// A buffered output file that takes the place of its target on [`commit`](Self::commit).
///
/// Until then the data goes to a hidden file beside the target, which dropping removes. An existing
/// target keeps its permissions, and a symbolic link stays one. A target that cannot be replaced,
/// such as a pipe or `/dev/stdout`, is written directly.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("answers.csv");
/// use std::io::Write;
///
/// let mut output = pte_text::OutputFile::create(&path)?;
/// writeln!(output, "P,T")?;
/// assert!(!path.exists());
/// output.commit()?;
/// assert_eq!(std::fs::read_to_string(&path)?, "P,T\n");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct OutputFile {
    writer: BufWriter<File>,
    /// The hidden file and its target, unless the target is written directly.
    replacement: Option<(TempPath, PathBuf)>,
    /// Whether a write failed, which leaves a gap in the data.
    failed: bool,
}

impl OutputFile {
    /// Prepares to write `path`, failing now if it or its folder is not writable.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        // Opening refuses a read-only target, which a rename would replace regardless.
        let existing = match OpenOptions::new().append(true).open(path) {
            Ok(file) => Some((file.metadata()?, file)),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let target = follow_links(path)?;
        let permissions = match existing {
            Some((metadata, file)) if !metadata.is_file() || is_descriptor(&target) => {
                return Ok(Self::new(file, None));
            }
            existing => existing.map(|(metadata, _)| metadata.permissions()),
        };
        let mut options = OpenOptions::new();
        options.write(true).create_new(true);
        let (file, hidden) = tempfile::Builder::new()
            .prefix(".pte-")
            .suffix(".partial")
            .make_in(folder_of(&target), |path| options.open(path))?
            .into_parts();
        if let Some(permissions) = permissions
            && permissions != file.metadata()?.permissions()
        {
            file.set_permissions(permissions)?;
        }
        Ok(Self::new(file, Some((hidden, target))))
    }

    fn new(file: File, replacement: Option<(TempPath, PathBuf)>) -> Self {
        Self { writer: BufWriter::with_capacity(BUFFER_BYTES, file), replacement, failed: false }
    }

    /// The hidden file, for a signal handler to remove: a process that is killed drops nothing.
    pub fn partial_path(&self) -> Option<&Path> {
        self.replacement.as_ref().map(|(hidden, _)| &**hidden)
    }

    /// Puts the data on the disk, then the file in its place. After a failed write it refuses.
    pub fn commit(mut self) -> io::Result<()> {
        if self.failed {
            return Err(io::Error::other("an earlier write failed"));
        }
        self.writer.flush()?;
        if let Some((hidden, target)) = self.replacement {
            self.writer.get_ref().sync_all()?;
            drop(self.writer);
            hidden.persist(&target).map_err(|failure| failure.error)?;
            // The file is in place, and not every system can sync a folder.
            let _ = File::open(folder_of(&target)).and_then(|folder| folder.sync_all());
        }
        Ok(())
    }

    fn note<T>(&mut self, result: io::Result<T>) -> io::Result<T> {
        self.failed |= matches!(&result, Err(error) if error.kind() != io::ErrorKind::Interrupted);
        result
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let result = self.writer.write(bytes);
        self.note(result)
    }

    fn flush(&mut self) -> io::Result<()> {
        let result = self.writer.flush();
        self.note(result)
    }
}

/// Whether writing one path would overwrite the other, by any spelling or link.
///
/// Neither needs to exist yet. Terminals, pipes and devices are never the same file.
pub fn is_same_file(first: impl AsRef<Path>, second: impl AsRef<Path>) -> bool {
    let (first, second) = (first.as_ref(), second.as_ref());
    match (fs::metadata(first), fs::metadata(second)) {
        (Ok(a), Ok(b)) => {
            a.is_file() && b.is_file() && same_file::is_same_file(first, second).unwrap_or(false)
        }
        (Err(_), Err(_)) => {
            future_path(first).is_some_and(|path| Some(path) == future_path(second))
        }
        _ => false,
    }
}

/// The canonical path that a file will have once it exists.
fn future_path(path: &Path) -> Option<PathBuf> {
    let target = follow_links(path).ok()?;
    let folder = folder_of(&target).canonicalize().ok()?;
    Some(folder.join(target.file_name()?))
}

/// Where a chain of symbolic links ends, whether or not a file is there.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        if !path.is_symlink() || is_descriptor(&path) {
            return Ok(path);
        }
        path = folder_of(&path).join(fs::read_link(&path)?);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// Whether the path names an open descriptor, as `/dev/stdout` does.
///
/// Replacing a file behind it would cut off the shell that opened it.
fn is_descriptor(path: &Path) -> bool {
    folder_of(path).canonicalize().is_ok_and(|folder| {
        folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev"))
    })
}

fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}
