//! An output file is complete or untouched.

use std::{fs, io::Write, path::Path};

use pte_text::{OutputFile, is_same_file};

fn write(path: &Path, text: &str) -> OutputFile {
    let mut output = OutputFile::create(path).unwrap();
    output.write_all(text.as_bytes()).unwrap();
    output.flush().unwrap();
    output
}

#[test]
fn only_a_commit_replaces_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.csv");
    fs::write(&path, "old").unwrap();

    drop(write(&path, "abandoned"));
    let output = write(&path, "new");
    assert!(output.partial_path().unwrap().exists());
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    output.commit().unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "new");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn an_impossible_target_fails_at_once() {
    let folder = tempfile::tempdir().unwrap();
    assert!(OutputFile::create(&folder).is_err());
    assert!(OutputFile::create(folder.path().join("missing/out.csv")).is_err());
}

#[test]
fn spellings_of_one_file_are_the_same() {
    let folder = tempfile::tempdir().unwrap();
    let [a, b, linked] = ["a", "b", "linked"].map(|name| folder.path().join(name));
    fs::create_dir(folder.path().join("sub")).unwrap();
    let roundabout = folder.path().join("sub/../a");
    assert!(is_same_file(&a, &roundabout) && !is_same_file(&a, &b));

    fs::write(&a, "").unwrap();
    fs::write(&b, "").unwrap();
    fs::hard_link(&a, &linked).unwrap();
    assert!(is_same_file(&a, &roundabout) && is_same_file(&a, &linked) && !is_same_file(&a, &b));
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let [real, link] = ["real", "link"].map(|name| folder.path().join(name));
    symlink("real", &link).unwrap();
    write(&link, "first").commit().unwrap();
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    write(&link, "second").commit().unwrap();

    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&real).unwrap(), "second");
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[cfg(target_os = "linux")]
#[test]
fn a_pipe_is_written_directly_and_its_failure_blocks_the_commit() {
    use std::{io::Read, os::fd::AsRawFd};

    let (mut reader, writer) = std::io::pipe().unwrap();
    let mut output = write(format!("/dev/fd/{}", writer.as_raw_fd()).as_ref(), "P,T");
    let mut received = [0; 3];
    reader.read_exact(&mut received).unwrap();
    assert_eq!(&received, b"P,T");

    drop(reader);
    assert!(output.write_all(&vec![0; 1 << 20]).is_err());
    assert!(output.commit().is_err());
}
