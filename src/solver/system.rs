//! The system calls for child processes that the standard library lacks. All `unsafe` is here.
#![expect(unsafe_code)]

use std::os::fd::{AsRawFd, BorrowedFd};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus};
use std::time::Duration;
use std::{fs, io, mem};

/// Gives the child a process group of its own, a memory limit, and no way to leave a core file.
pub(super) fn confine(command: &mut Command, memory_limit: Option<u64>) {
    let limit = |resource, value: u64| {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: the pointers are to a live local.
        let status = unsafe {
            libc::getrlimit(resource, &raw mut limit);
            let value = limit.rlim_cur.min(value);
            libc::setrlimit(resource, &libc::rlimit { rlim_cur: value, rlim_max: value })
        };
        if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
    };
    let prepare = move || {
        // The child dies with us even if we are killed, and adopts its orphans so that
        // `kill_and_reap` finds them.
        #[cfg(target_os = "linux")]
        // SAFETY: neither call takes a pointer.
        unsafe {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong);
            libc::prctl(libc::PR_SET_CHILD_SUBREAPER, libc::c_ulong::from(true));
        }
        limit(libc::RLIMIT_CORE, 0)?;
        memory_limit.map_or(Ok(()), |bytes| limit(libc::RLIMIT_AS, bytes))
    };
    // SAFETY: `prepare` neither allocates nor locks, so it may run between fork and exec.
    unsafe { command.process_group(0).pre_exec(prepare) };
}

pub(super) fn set_nonblocking(pipe: BorrowedFd<'_>) {
    // SAFETY: the descriptor is open, which is also all that the call needs to succeed.
    unsafe { libc::fcntl(pipe.as_raw_fd(), libc::F_SETFL, libc::O_NONBLOCK) };
}

/// Sleeps until a pipe is ready or closed, a signal arrives, or the time is up.
pub(super) fn await_pipes(
    readable: [Option<BorrowedFd<'_>>; 2],
    writable: Option<BorrowedFd<'_>>,
    at_most: Duration,
) {
    let watch = |pipe: Option<BorrowedFd<'_>>, events| libc::pollfd {
        fd: pipe.map_or(-1, |pipe| pipe.as_raw_fd()),
        events,
        revents: 0,
    };
    let mut pipes = [
        watch(readable[0], libc::POLLIN),
        watch(readable[1], libc::POLLIN),
        watch(writable, libc::POLLOUT),
    ];
    let milliseconds = at_most.as_millis().try_into().unwrap_or(libc::c_int::MAX);
    // SAFETY: the array has three entries; those with a negative descriptor are ignored.
    unsafe { libc::poll(pipes.as_mut_ptr(), 3, milliseconds) };
}

/// Leaves the child unreaped, so that no other process can get its number before `kill_and_reap`.
pub(super) fn has_ended(child: &Child) -> bool {
    let options = libc::WEXITED | libc::WNOHANG | libc::WNOWAIT;
    // SAFETY: all zeros is a valid `siginfo_t`, and the pointer is to a live local.
    unsafe {
        let mut info: libc::siginfo_t = mem::zeroed();
        libc::waitid(libc::P_PID, child.id(), &raw mut info, options) != 0 || info.si_signo != 0
    }
}

/// Ends the child and all that it started. Returns its status and its peak memory in bytes, which
/// is at least what we held when it was forked. Call this once only.
pub(super) fn kill_and_reap(child: &Child) -> (ExitStatus, u64) {
    let leader = child.id().cast_signed();
    // SAFETY: the call takes no pointer.
    let signal = |target, signal| unsafe { libc::kill(target, signal) };
    // Wrappers such as `timeout` leave the group. A stopped process starts and reaps no others.
    signal(-leader, libc::SIGSTOP);
    let mut family = vec![leader];
    let mut visited = 0;
    while let Some(&member) = family.get(visited) {
        signal(member, libc::SIGSTOP);
        family.extend(children(member));
        visited += 1;
    }
    for &target in family.iter().rev().chain([&-leader]) {
        signal(target, libc::SIGKILL);
    }

    let mut status = libc::SIGKILL;
    // SAFETY: all zeros is a valid `rusage`, and the pointers are to live locals.
    let usage = unsafe {
        let mut usage: libc::rusage = mem::zeroed();
        while libc::wait4(leader, &raw mut status, 0, &raw mut usage) < 0
            && io::Error::last_os_error().kind() == io::ErrorKind::Interrupted
        {}
        usage
    };
    let unit = if cfg!(target_os = "macos") { 1 } else { 1024 };
    (ExitStatus::from_raw(status), u64::try_from(usage.ru_maxrss).unwrap_or(0) * unit)
}

/// Empty where there is no `/proc`.
fn children(parent: i32) -> Vec<i32> {
    let threads = fs::read_dir(format!("/proc/{parent}/task")).into_iter().flatten().flatten();
    let lists: Vec<String> =
        threads.filter_map(|task| fs::read_to_string(task.path().join("children")).ok()).collect();
    lists.iter().flat_map(|list| list.split_whitespace()).flat_map(str::parse).collect()
}
