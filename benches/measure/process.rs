//! Times whole processes.

use std::io::Read;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

pub struct Measured<T> {
    /// None if no process answered in time.
    pub answer: Option<T>,
    pub seconds: f64,
    /// The most that any of the processes held. It is never less than this process has held.
    pub peak_mib: i64,
}

impl<T> Measured<T> {
    pub fn and_then<U>(self, read: impl FnOnce(T) -> Option<U>) -> Measured<U> {
        Measured {
            answer: self.answer.and_then(read),
            seconds: self.seconds,
            peak_mib: self.peak_mib,
        }
    }
}

pub fn best_of_three<T>(run: impl Fn() -> Measured<T>) -> Measured<T> {
    let runs = [run(), run(), run()].into_iter();
    runs.min_by(|a, b| a.seconds.total_cmp(&b.seconds)).expect("there are runs")
}

/// Runs the commands side by side until one ends with an answer in its output.
pub fn first_answer<T>(
    commands: Vec<Command>,
    seconds: f64,
    read: impl Fn(&str) -> Option<T>,
) -> Measured<T> {
    let limit = Duration::from_secs_f64(seconds);
    let (sender, outputs) = mpsc::channel();
    let started = Instant::now();
    let start = |mut command: Command| {
        let mut child = command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .spawn()
            .expect("the program starts");
        let (mut pipe, sender) = (child.stdout.take().expect("it is piped"), sender.clone());
        std::thread::spawn(move || {
            let mut output = String::new();
            pipe.read_to_string(&mut output).is_ok() && sender.send(output).is_ok()
        });
        child
    };
    let children: Vec<Child> = commands.into_iter().map(start).collect();
    drop(sender);
    let answer =
        std::iter::from_fn(|| outputs.recv_timeout(limit.checked_sub(started.elapsed())?).ok())
            .find_map(|output| read(&output));
    let seconds = started.elapsed().as_secs_f64();
    Measured { answer, seconds, peak_mib: children.iter().map(stop).max().unwrap_or(0) }
}

/// Ends the process, and returns its peak memory. SIGTERM lets ptbmc remove its files.
#[expect(unsafe_code)]
fn stop(child: &Child) -> i64 {
    let process = child.id().cast_signed();
    // SAFETY: the process is our unreaped child, all zeros is a valid `rusage`, and it is a live local.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::kill(process, libc::SIGTERM);
        libc::wait4(process, std::ptr::null_mut(), 0, &raw mut usage);
        usage
    };
    usage.ru_maxrss >> 10
}
