//! Switches off the tracing of comparisons, which `cargo fuzz` asks for unless told not to.
//!
//! Tracing helps libFuzzer to guess magic values. Here the generators and the dictionary supply
//! those, and the solver makes so many comparisons that tracing would take much of the time.

use std::path::PathBuf;
use std::{env, fs, io};

const HOOKS: [&str; 9] = [
    "cmp1",
    "cmp2",
    "cmp4",
    "cmp8",
    "const_cmp1",
    "const_cmp2",
    "const_cmp4",
    "const_cmp8",
    "switch",
];

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    // Other linkers have no `--wrap`, and keep the tracing.
    let Some(folder) = env::var_os("OUT_DIR")
        .filter(|_| env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux"))
    else {
        return Ok(());
    };
    let hooks = HOOKS.map(|hook| format!("__sanitizer_cov_trace_{hook}"));
    let source = PathBuf::from(folder).join("untraced.c");
    fs::write(
        &source,
        hooks.each_ref().map(|hook| format!("void __wrap_{hook}(void) {{}}\n")).concat(),
    )?;
    for object in cc::Build::new().file(source).opt_level(2).compile_intermediates() {
        println!("cargo::rustc-link-arg-bins={}", object.display());
    }
    hooks.iter().for_each(|hook| println!("cargo::rustc-link-arg-bins=-Wl,--wrap={hook}"));
    Ok(())
}
