//! What another crate's manifest may rely on.

use toml::{Table, Value};

fn manifest() -> Table {
    include_str!("../../Cargo.toml").parse().unwrap()
}

#[test]
fn the_harness_is_a_default_feature() {
    let features = &manifest()["features"];
    assert!(features.get("harness").is_some());
    assert!(features["default"].as_array().unwrap().contains(&Value::from("harness")));
}

/// The other tests would follow such a crate to its next major version, but a user's program not.
#[test]
fn crates_whose_types_are_in_the_api_keep_their_major_versions() {
    let manifest = manifest();
    for (name, major) in [("arbitrary", "1."), ("clap", "4."), ("rand", "0.9.")] {
        let version = manifest["dependencies"][name]["version"].as_str().unwrap();
        assert!(format!("{version}.").starts_with(major), "{name} {version}");
    }
}
