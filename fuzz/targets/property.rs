//! Any bytes are properties or an error, and a formula that is printed reads back the same.
#![no_main]

use std::sync::LazyLock;

use ptbmc::{Dump, Format, Net, Options, Property};

static NET: LazyLock<Net> =
    LazyLock::new(|| Net::parse(include_str!("../../fixtures/example.ll_net")).unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for property in Property::parse(&NET, bytes, None).unwrap_or_default() {
        if let Ok(again) = Property::ltl(&NET, property.name()) {
            assert_eq!(Property::ltl(&NET, again.name()).unwrap().name(), again.name());
        }
        if property.is_supported() {
            Dump::new(&NET, &property, &Options::default(), 1, Format::Cnf)
                .unwrap()
                .write(std::io::sink())
                .unwrap();
        }
    }
});
