//! Ending well when the system ends us.

#[cfg(unix)]
pub use unix::{clean_up_when_stopped, explain_bus_errors};

#[cfg(not(unix))]
pub fn clean_up_when_stopped() {}

/// Windows lets nobody overwrite a mapped file.
#[cfg(not(unix))]
pub fn explain_bus_errors() {}

#[cfg(unix)]
#[allow(unsafe_code)]
mod unix {
    use lexhead::output::abandon_writes;
    use libc::{SIG_IGN, SIGBUS, SIGHUP, SIGINT, SIGTERM, c_int};
    use signal_hook::{iterator::Signals, low_level::emulate_default_handler};
    use std::{mem, ptr, thread};

    /// Makes Ctrl-C remove any half-written file before it ends the command.
    pub fn clean_up_when_stopped() {
        // What `nohup` or the shell has made harmless must stay so.
        let fatal = [SIGINT, SIGTERM, SIGHUP]
            .into_iter()
            .filter(|&signal| !is_ignored(signal));
        if let Ok(mut signals) = Signals::new(fatal) {
            thread::spawn(move || {
                for signal in signals.forever() {
                    abandon_writes(|| drop(emulate_default_handler(signal)));
                }
            });
        }
    }

    fn is_ignored(signal: c_int) -> bool {
        // SAFETY: zeros are a valid `sigaction`, and with no new action the call only fills it in.
        unsafe {
            let mut action: libc::sigaction = mem::zeroed();
            libc::sigaction(signal, ptr::null(), &mut action) == 0 && action.sa_sigaction == SIG_IGN
        }
    }

    /// Reading a mapped file that has been cut short is a bus error.
    pub fn explain_bus_errors() {
        extern "C" fn explain(_: c_int) {
            let message = b"lexhead: the model's file was overwritten while in use; replace it with mv, not cp\n";
            // SAFETY: both calls are allowed in a signal handler, and the length is the message's.
            unsafe {
                libc::write(libc::STDERR_FILENO, message.as_ptr().cast(), message.len());
                libc::_exit(1);
            }
        }
        // SAFETY: the handler never returns, and touches no state of ours.
        unsafe {
            libc::signal(
                SIGBUS,
                explain as extern "C" fn(c_int) as libc::sighandler_t,
            )
        };
    }
}
