//! Any bytes are a certificate or an error, and no certificate proves what is false.
#![no_main]

use std::sync::LazyLock;
use std::time::Duration;

use ptbmc::{Certificate, Net, Options, Property};

/// The names are those of the certificates among the fixtures, which make good seeds.
static NET: LazyLock<Net> = LazyLock::new(|| {
    Net::parse(
        "pl idle1 (1) pl idle2 (1) pl a (3)
         tr look1 idle1 flag2?-1 -> ready1 flag1  tr look2 idle2 flag1?-1 -> ready2 flag2
         tr enter1 ready1 -> crit1  tr leave1 crit1 flag1 -> idle1
         tr enter2 ready2 -> crit2  tr leave2 crit2 flag2 -> idle2
         tr t a*2 -> b  tr u b -> a*2",
    )
    .unwrap()
});

/// Each has a witness or a counterexample.
static REFUTED: LazyLock<[Property; 4]> = LazyLock::new(|| {
    [
        Property::reach(&NET, "crit1 & idle2 & b").unwrap(),
        Property::ltl(&NET, "G (idle1 -> F crit1)").unwrap(),
        Property::ltl(&NET, "G F fires(t)").unwrap().with_weak_fairness(&NET, "u").unwrap(),
        Property::one_safe(),
    ]
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = Options::default();
    options.timeout = Some(Duration::from_secs(1));
    for property in &*REFUTED {
        let verified = Certificate::parse(bytes).and_then(|it| it.verify(&NET, property, &options));
        assert!(!verified.unwrap_err().to_string().contains('\x1b'));
    }
});
