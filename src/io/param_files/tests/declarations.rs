//! The tables, and setting by name.

use proptest::prelude::*;

use crate::io::param_files::peers::{Peer, checker_rules};
use crate::params::{Declaration, Params, Value};

#[test]
fn every_parameter_has_a_name_of_its_own_a_meaning_and_a_default_in_range() {
    let mut params = Params::default();
    for (declaration, default) in Params::default().list() {
        let name = declaration.name;
        assert_eq!(Declaration::all().filter(|other| other.name == name).count(), 1, "{name}");
        assert!(declaration.meaning.ends_with('.'), "{name}");
        params.set(name, default.clone()).unwrap();
        params.set(name, Value::parse(&default.to_string())).unwrap();
    }
    assert_eq!(params, Params::default());
}

#[test]
fn every_translation_has_a_target_and_is_documented() {
    let page = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/migrating.md")).unwrap();
    for rule in Peer::ALL.into_iter().flat_map(Peer::rules).chain(checker_rules()) {
        assert!(Declaration::find(rule.to).is_some(), "{}", rule.to);
        assert!(page.contains(&format!("`{}`", rule.from.trim_start_matches('*'))), "{}", rule.from);
    }
}

#[test]
fn a_bad_value_is_refused_with_its_reason_and_the_old_one_stays() {
    let many = Value::from(vec![[0.1, 0.1]; 257]);
    let cases: [(&str, Value, &str); 14] = [
        ("max_vel_x", (-1).into(), "from 0 to 20, not -1"),
        ("max_vel_x", f64::NAN.into(), "finite"),
        ("max_vel_x", "inf".into(), "finite"),
        ("max_vel_x", "0,5".into(), "decimal point"),
        ("max_vel_x", true.into(), "must be a number"),
        ("vx_samples", 2.5.into(), "whole number"),
        ("planner", "mppi".into(), "one of teb, dwa"),
        ("footprint", [[0.0, 0.0], [1.0, 1.0]].into(), "three corners"),
        ("footprint", [[0.0, 0.0], [1.0, 1.0], [f64::NAN, 0.0]].into(), "finite"),
        ("footprint", "[[300, 200], [300, -200], [-300, 0]]".into(), "within 20 m"),
        ("footprint", many, "256 corners at most"),
        ("min_samples", 501.into(), "must not exceed max_samples"),
        ("resolution", 0.001.into(), "6000 by 6000 cells"),
        ("max_vel", 1.into(), "no such parameter"),
    ];
    let mut params = Params::default();
    for (name, value, reason) in cases {
        let error = params.set(name, value).unwrap_err().to_string();
        assert!(error.contains(name) && error.contains(reason), "{error}");
        assert_eq!(params, Params::default());
    }
}

#[test]
fn a_plain_meaning_is_taken_in_any_spelling() {
    let triangle = Value::from([[1.0, 0.0], [0.0, 1.0], [0.0, -1.0]]);
    let cases: [(&str, Value, Value); 8] = [
        ("max_vel_x", 1.into(), 1.0.into()),
        ("max_vel_x", " 1e-1".into(), 0.1.into()),
        ("vx_samples", 7.0.into(), 7.into()),
        ("teb_autosize", 0.0.into(), false.into()),
        ("stateful", "Off".into(), false.into()),
        ("planner", "DWA".into(), "dwa".into()),
        ("footprint", "[ [1,0],[0, 1], [0,-1.] ]".into(), triangle.clone()),
        ("footprint", [1, 0, 0, 1, 0, -1].into(), triangle),
    ];
    for (name, written, meant) in cases {
        let mut params = Params::default();
        params.set(name, written).unwrap();
        assert_eq!(params.get(name), Some(meant));
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_number_leaves_a_parameter_out_of_range(number in prop_oneof![prop::num::f64::ANY, -30.0..30.0]) {
        let mut params = Params::default();
        for declaration in Declaration::all() {
            let Some((least, most)) = declaration.range else { continue };
            if params.set(declaration.name, number).is_ok() {
                prop_assert!((least..=most).contains(&number), "{}", declaration.name);
            }
        }
    }
}
