//! DP(n), the dining philosophers, and the formula of the paper's Table 2.

/// The number of philosophers, and the smallest bounds under step and interleaving semantics.
pub const TABLE_2: [(usize, usize, usize); 4] = [(6, 7, 8), (8, 8, 10), (10, 9, 12), (12, 10, 14)];

/// In Tina's format: 6n places and 4n transitions.
pub fn net(count: usize) -> String {
    let seat = |i: usize| {
        let left = if i == 1 { count } else { i - 1 };
        [
            format!("pl f{i}.up (1)"),
            format!("pl p{i}.think (1)"),
            format!("tr p{i}.take_left p{i}.think f{left}.up -> p{i}.has_left f{left}.down"),
            format!("tr p{i}.take_right p{i}.has_left f{i}.up -> p{i}.eat f{i}.down"),
            format!("tr p{i}.put_left p{i}.eat f{left}.down -> p{i}.has_right f{left}.up"),
            format!("tr p{i}.put_right p{i}.has_right f{i}.down -> p{i}.think f{i}.up\n"),
        ]
        .join("\n")
    };
    (1..=count).map(seat).collect()
}

/// The odd philosophers do not, again and again, start to eat in descending order.
pub fn formula(count: usize) -> String {
    let chain = (3..count)
        .step_by(2)
        .fold("f1.up U p1.eat".to_owned(), |rest, i| format!("f{i}.up U (p{i}.eat & ({rest}))"));
    format!("!G F ({chain})")
}
