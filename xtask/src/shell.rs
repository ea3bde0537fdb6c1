//! Running other programs.

use std::collections::BTreeSet;
use std::env;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

/// The top of the checkout.
pub fn root() -> PathBuf {
    // Read at run time, so that a checkout can be moved together with its target directory.
    let manifest = env::var_os("CARGO_MANIFEST_DIR");
    let xtask = manifest.map_or_else(|| env!("CARGO_MANIFEST_DIR").into(), PathBuf::from);
    xtask.parent().map(Path::to_path_buf).unwrap_or_default()
}

/// Tells the user what is happening.
pub fn say(message: &str) {
    eprintln!("xtask: {message}");
}

/// A command that starts at the top of the checkout.
pub fn command(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    command.current_dir(root());
    // `cargo run` describes this package in the environment. Build scripts that watch those
    // variables would rerun whenever the user alternates between cargo and xtask.
    for (name, _) in env::vars_os() {
        let text = name.to_string_lossy();
        if text.starts_with("CARGO_PKG_") || text.starts_with("CARGO_MANIFEST_") {
            command.env_remove(name);
        }
    }
    command
}

/// `cargo` with these space-separated arguments.
pub fn cargo(arguments: &str) -> Command {
    let mut cargo = command("cargo");
    cargo.args(arguments.split_whitespace());
    cargo
}

/// `npm` with these space-separated arguments.
pub fn npm(arguments: &str) -> Command {
    let mut npm = command(if cfg!(windows) { "npm.cmd" } else { "npm" });
    npm.args(arguments.split_whitespace());
    npm
}

/// Runs a command to its end, and fails if it does.
pub fn run(command: &mut Command) -> Result<()> {
    let status = command
        .status()
        .with_context(|| format!("cannot start `{}`", describe(command)))?;
    ensure!(
        status.success(),
        "`{}` failed ({status})",
        describe(command)
    );
    Ok(())
}

/// What a command prints, if it starts and succeeds.
pub fn output(command: &mut Command) -> Option<String> {
    let output = command.stderr(Stdio::null()).output().ok()?;
    let text = String::from_utf8_lossy(&output.stdout);
    output.status.success().then(|| text.trim().to_owned())
}

/// Whether a command succeeds in time. One that takes longer is ended.
pub fn succeeds_within(command: &mut Command, limit: Duration) -> bool {
    let Ok(mut child) = command.spawn() else {
        return false;
    };
    let started = Instant::now();
    while started.elapsed() < limit {
        if let Ok(Some(status)) = child.try_wait() {
            return status.success();
        }
        sleep(Duration::from_millis(100));
    }
    // It may have ended by itself just now, which is as good.
    let _ = child.kill();
    let _ = child.wait();
    false
}

/// Where a program is on PATH.
pub fn find(program: &str) -> Option<PathBuf> {
    let file = format!("{program}{}", env::consts::EXE_SUFFIX);
    env::split_paths(&env::var_os("PATH")?)
        .map(|directory| directory.join(&file))
        .find(|path| path.is_file())
}

/// Waits until no other thread holds `lock`.
pub fn take_turn<T>(lock: &Mutex<T>) -> MutexGuard<'_, T> {
    lock.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The names and contents of the files at or under `paths`, leaving out those that are not `wanted`.
pub fn contents(paths: &[&str], wanted: fn(&Path) -> bool) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    for path in files(paths, wanted)? {
        bytes.extend(path.strip_prefix(root())?.as_os_str().as_encoded_bytes());
        bytes.extend(fs::read(&path)?);
    }
    Ok(bytes)
}

/// The wanted files at or under these paths of the project, always in the same order.
pub fn files(paths: &[&str], wanted: fn(&Path) -> bool) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    let mut waiting: Vec<PathBuf> = paths.iter().map(|path| root().join(path)).collect();
    while let Some(path) = waiting.pop() {
        if path.is_dir() {
            let entries = fs::read_dir(path)?.map(|entry| Ok(entry?.path()));
            waiting.extend(entries.collect::<Result<BTreeSet<_>>>()?);
        } else if wanted(&path) {
            files.push(path);
        }
    }
    Ok(files)
}

/// Does `work` unless `stamp` records that it was already done for these inputs.
pub fn unless_done(stamp: &Path, inputs: &[u8], work: impl FnOnce() -> Result<()>) -> Result<()> {
    use std::hash::{DefaultHasher, Hasher};
    let mut hasher = DefaultHasher::new();
    hasher.write(inputs);
    let hash = format!("{:016x}", hasher.finish());
    if fs::read_to_string(stamp).is_ok_and(|recorded| recorded == hash) {
        return Ok(());
    }
    // Interrupted work must not pass for the work that the old stamp records.
    let _ = fs::remove_file(stamp);
    work()?;
    fs::write(stamp, hash).with_context(|| format!("cannot write {}", stamp.display()))
}

fn describe(command: &Command) -> String {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    let words: Vec<_> = words.map(OsStr::to_string_lossy).collect();
    words.join(" ")
}
