//! Leaves no half-written file behind when the command is interrupted.

use std::ffi::c_int;
use std::{mem, ptr, thread};

use oracles_io::output::abandon_all;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

/// From now on, a signal that ends the process first deletes its unfinished files.
pub fn clean_up_on_signals() {
    // `nohup` and a shell's background jobs ignore signals on purpose.
    let wanted = [SIGHUP, SIGINT, SIGTERM].into_iter().filter(|&signal| !is_ignored(signal));
    let Ok(mut signals) = Signals::new(wanted) else { return };
    thread::spawn(move || {
        for signal in &mut signals {
            // Dying of the signal, and not by `exit`, tells a shell to stop its script too.
            _ = abandon_all(|| emulate_default_handler(signal));
        }
    });
}

#[allow(unsafe_code, reason = "no safe call reads a signal's disposition")]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}
