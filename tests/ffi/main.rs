//! The C interface as a C program meets it.

use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// What `command` prints. It must succeed.
fn run(command: &mut Command) -> String {
    let output = command.current_dir(ROOT).output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let [stdout, stderr] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success(), "{command:?}: {}\n{stdout}\n{stderr}", output.status);
    stdout.into()
}

/// Packs the library that cargo has just built into a static one in `folder`. `cargo rustc --crate-type staticlib`
/// gives the same, but would compile it all again.
fn static_library(folder: &Path) -> PathBuf {
    let built = std::env::current_exe().unwrap().parent().unwrap().to_owned();
    let files = std::fs::read_dir(&built).unwrap().map(Result::unwrap);
    let is_ours = |name: &str| name.starts_with("libtautline-") && name.ends_with(".rlib");
    let ours = files.filter(|file| is_ours(&file.file_name().to_string_lossy()));
    let newest = ours.max_by_key(|file| file.metadata().unwrap().modified().unwrap()).unwrap();
    let (source, library) = (folder.join("packed.rs"), folder.join("libpacked.a"));
    std::fs::write(&source, "extern crate tautline;").unwrap();
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.args(["--crate-type", "staticlib", "--extern", &format!("tautline={}", newest.path().display())]);
    run(rustc.arg("-L").arg(built).arg(source).arg("-o").arg(&library));
    library
}

#[test]
fn the_header_is_current() {
    let root = Path::new(ROOT);
    let config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    let bindings =
        cbindgen::Builder::new().with_config(config).with_src(root.join("src/io/ffi/mod.rs")).generate().unwrap();
    let (header, mut generated) = (root.join("include/tautline.h"), Vec::new());
    bindings.write(&mut generated);
    if std::env::var_os("TAUTLINE_WRITE_HEADER").is_some() {
        std::fs::write(&header, &generated).unwrap();
    }
    assert!(std::fs::read(header).unwrap() == generated, "renew the header as cbindgen.toml says");
}

#[test]
fn a_c_program_drives_a_course_under_address_sanitizer() {
    let folder = tempfile::tempdir().unwrap();
    let program = folder.path().join("drive");
    let mut cc = Command::new(std::env::var_os("CC").unwrap_or("cc".into()));
    cc.args(["-std=c11", "-Wall", "-Wextra", "-Werror", "-pedantic", "-O1", "-Iinclude", "tests/ffi/drive.c"]);
    cc.args(["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]).arg(static_library(folder.path()));
    run(cc.args(["-Wl,--gc-sections", "-lm", "-ldl", "-pthread", "-o"]).arg(&program));
    let printed = run(Command::new(program).env("ASAN_OPTIONS", "detect_leaks=1"));
    assert!(printed.contains("teb arrived") && printed.contains("dwa arrived"), "{printed}");
}
