//! Times whole processes.

use std::io::Read;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use serde_json::Value;

pub struct Measured<T> {
    /// None if no process answered in time.
    pub answer: Option<T>,
    pub seconds: f64,
    /// The most that any of the processes held.
    pub peak_mib: i64,
}

pub fn ptbmc(net: &Path, options: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ptbmc"));
    command.arg(net).args(options.split_whitespace()).arg("--json");
    command
}

/// The JSON result of a run that ends in time.
pub fn result_of(command: Command, limit: Duration) -> Measured<Value> {
    first_answer(vec![command], limit, |output| {
        Some(serde_json::from_str(output).expect("ptbmc prints a result"))
    })
}

/// Runs the commands side by side until one ends with an answer in its output.
pub fn first_answer<T>(
    commands: Vec<Command>,
    limit: Duration,
    read: impl Fn(&str) -> Option<T>,
) -> Measured<T> {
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
