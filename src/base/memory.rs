//! The memory of a process, where the system tells it.

/// The most memory that a live process has held since its last exec, in bytes.
pub(crate) fn peak(process: u32) -> Option<u64> {
    field(&format!("/proc/{process}/status"), "VmHWM:").map(|kibibytes| kibibytes << 10)
}

/// Whether this process holds more than the limit, or is about to run into `ulimit -v`, where a
/// failed allocation would abort it.
pub(crate) fn is_short(limit: Option<u64>) -> bool {
    let exceeds = |name, bytes: u64| {
        field("/proc/self/status", name).is_some_and(|kibibytes| kibibytes << 10 > bytes)
    };
    // Growing arrays double, so half must stay free.
    let address_space = field("/proc/self/limits", "Max address space");
    limit.is_some_and(|bytes| exceeds("VmRSS:", bytes))
        || address_space.is_some_and(|bytes| exceeds("VmSize:", bytes / 2))
}

fn field(file: &str, name: &str) -> Option<u64> {
    let text = std::fs::read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}
