//! The `ptbmc` command: a thin layer over the library.

mod cli;

fn main() -> std::process::ExitCode {
    // SAFETY: no other thread has been started.
    #[expect(unsafe_code)]
    unsafe {
        ptbmc::process::prepare();
    }
    cli::allocator::cover_cxx();
    cli::main()
}

// See build.rs. The block declares nothing.
#[cfg(static_cxx)]
#[expect(unsafe_code)]
#[link(name = "stdc++", kind = "static", modifiers = "-bundle")]
unsafe extern "C" {}
