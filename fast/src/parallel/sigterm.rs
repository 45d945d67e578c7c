//! Keeping SIGTERM from METIS, which reports its own errors with that signal.
//!
//! METIS puts in a handler that jumps out of the call, and afterwards puts the old one back without its flags. So the
//! signal must wait while METIS runs: in the calling thread for that long, and in every other thread always.

/// Does `work` while SIGTERM waits in this thread. Threads that it starts never get the signal.
pub fn blocked<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(unix)]
    // SAFETY: a set of signals is plain data, and the calls touch only these two sets and this thread's mask.
    let old = unsafe {
        let (mut set, mut old) = std::mem::zeroed();
        libc::sigemptyset(&mut set);
        libc::sigaddset(&mut set, libc::SIGTERM);
        libc::pthread_sigmask(libc::SIG_BLOCK, &set, &mut old);
        old
    };
    let result = work();
    #[cfg(unix)]
    // SAFETY: as above.
    unsafe {
        libc::pthread_sigmask(libc::SIG_SETMASK, &old, std::ptr::null_mut())
    };
    result
}

/// Makes a `call` to METIS. A SIGTERM that comes meanwhile reaches the process's own handler after it.
pub fn kept_from<T>(call: impl FnOnce() -> T) -> T {
    // Otherwise one call could take the handler of another for the process's own.
    static ONE_AT_A_TIME: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _turn = ONE_AT_A_TIME.lock();
    blocked(|| {
        #[cfg(unix)]
        // SAFETY: an action is plain data, and this call only reads the present one.
        let own = unsafe {
            let mut own = std::mem::zeroed();
            libc::sigaction(libc::SIGTERM, std::ptr::null(), &mut own);
            own
        };
        let result = call();
        #[cfg(unix)]
        // SAFETY: this is the action that was in place before.
        unsafe {
            libc::sigaction(libc::SIGTERM, &own, std::ptr::null_mut())
        };
        result
    })
}
