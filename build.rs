//! Links the C++ library statically where the compiler has it: loading it at each start takes
//! longer than most answers do.

use std::env;
use std::path::PathBuf;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(static_cxx)");
    let target = env::var("TARGET").unwrap_or_default();
    if !target.ends_with("linux-gnu") || env::var("HOST") != Ok(target) {
        return;
    }
    // `cc` is what rustc links with.
    let Ok(answer) = Command::new("cc").arg("-print-file-name=libstdc++.a").output() else {
        return;
    };
    if PathBuf::from(String::from_utf8_lossy(&answer.stdout).trim()).is_absolute() {
        println!("cargo::rustc-cfg=static_cxx");
    }
}
