//! The signals that stop a run with a checkpoint.

use crate::run::runner::Canceller;
use rarefy_command::Failure;
use signal_hook::{consts::*, flag, low_level::signal_name};
use std::{
    cell::Cell,
    ffi::c_int,
    io,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
};

#[derive(Default)]
pub struct Signals {
    pub canceller: Canceller,
    /// The number of the last signal.
    last: Arc<AtomicUsize>,
    is_catching: Cell<bool>,
    /// Another program has the process's signals, and cancels the run.
    is_hosted: bool,
}

impl Signals {
    pub fn of_host(canceller: Canceller) -> Self {
        Self { canceller, is_hosted: true, ..Self::default() }
    }

    /// From the first call on, a signal no longer kills the process.
    pub fn catch(&self) -> Result<(), Failure> {
        if self.is_hosted || self.is_catching.replace(true) {
            return Ok(());
        }
        self.register().map_err(|error| Failure::Other(format!("cannot catch signals: {error}")))
    }

    fn register(&self) -> io::Result<()> {
        let catch = |signal: c_int| {
            flag::register_usize(signal, Arc::clone(&self.last), signal as usize)?;
            flag::register(signal, Arc::clone(&self.canceller.0)).map(drop)
        };
        [SIGINT, SIGTERM].into_iter().try_for_each(catch)?;
        #[cfg(unix)]
        {
            // `nohup` asks for SIGHUP to be ignored.
            [SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU]
                .into_iter()
                .filter(|&signal| !is_ignored(signal))
                .try_for_each(catch)?;
            ask_for_notice_of_cpu_limit();
            // A limit on the size of files then fails a write, as a full disk does, and does not kill the process.
            flag::register(SIGXFSZ, Arc::default())?;
        }
        Ok(())
    }

    /// What stopped the run, if this process got a signal.
    pub fn cause(&self) -> Option<String> {
        let signal = signal_name(self.last.load(Ordering::SeqCst) as c_int);
        signal
            .map(|name| format!("a signal stopped the run ({name})"))
            .or(self.is_hosted.then(|| "the run was stopped".to_owned()))
    }
}

#[cfg(unix)]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: an action is plain data, and the call only reads the present one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

/// `ulimit -t` makes the soft limit equal to the hard one, which kills with no SIGXCPU before it. This puts the soft
/// limit a twentieth earlier, within 1 s to 10 min.
#[cfg(unix)]
fn ask_for_notice_of_cpu_limit() {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: the calls only fill and read the struct.
    unsafe {
        let is_read = libc::getrlimit(libc::RLIMIT_CPU, &mut limit) == 0;
        if is_read && limit.rlim_cur == limit.rlim_max && (2..libc::RLIM_INFINITY).contains(&limit.rlim_max) {
            limit.rlim_cur -= (limit.rlim_max / 20).clamp(1, 600);
            libc::setrlimit(libc::RLIMIT_CPU, &limit);
        }
    }
}
