//! Markdown tables, and the figures in them.

pub fn print_header(titles: &[&str]) {
    println!("\n| {} |\n|{}", titles.join(" | "), "---|".repeat(titles.len()));
}

pub fn float(count: impl TryInto<u32>) -> f64 {
    count.try_into().map_or(f64::INFINITY, f64::from)
}

/// Such as `3 of 4, 75.0%`.
pub fn share(part: usize, whole: usize) -> String {
    if whole == 0 {
        return "–".to_owned();
    }
    format!("{part} of {whole}, {:.1}%", 100.0 * float(part) / float(whole))
}

/// Three cells for pairs of times: the geometric mean of each side, and the second over the first.
pub fn compared(pairs: &[[f64; 2]]) -> String {
    if pairs.is_empty() {
        return "– | – | –".to_owned();
    }
    let mean = |side: usize| {
        (pairs.iter().map(|pair| pair[side].ln()).sum::<f64>() / float(pairs.len())).exp()
    };
    format!("{:.1} ms | {:.1} ms | {:.2}", 1e3 * mean(0), 1e3 * mean(1), mean(1) / mean(0))
}
