//! Any bytes are a net or an error. `PTBMC_FUZZ_PREFIX` keeps the fuzzer on one format's reader.
#![no_main]

use std::sync::LazyLock;

static PREFIX: LazyLock<String> =
    LazyLock::new(|| std::env::var("PTBMC_FUZZ_PREFIX").unwrap_or_default());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match ptbmc::Net::parse([PREFIX.as_bytes(), bytes].concat()) {
        Ok(net) => drop(ptbmc::NetInfo::of(&net)),
        Err(error) => assert!(!error.to_string().contains('\x1b')),
    }
});
