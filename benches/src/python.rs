use std::io::Write;
use std::process::{Command, Stdio};

/// Runs a peer's `script` on `input`, and returns the numbers that it prints. `None` if Python or the
/// peer is missing, or `ORACLES_NO_PEERS` is set.
pub fn python<const N: usize>(script: &str, input: &[u8]) -> Option<[f64; N]> {
    if std::env::var_os("ORACLES_NO_PEERS").is_some() {
        return None;
    }
    let mut python = Command::new("python3");
    python.args(["-c", script]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut python = python.spawn().ok()?;
    let sent = python.stdin.take()?.write_all(input);
    let output = String::from_utf8(python.wait_with_output().ok()?.stdout).ok()?;
    let numbers = output.split_whitespace().filter_map(|word| word.parse().ok());
    sent.ok().and(Vec::from_iter(numbers).try_into().ok())
}
