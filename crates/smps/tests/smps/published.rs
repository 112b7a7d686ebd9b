//! Standard instances, whose files stay outside the project.

use std::path::Path;

use offerstack_smps::{Problem, Program};

use crate::{assert_close, farmer, figures, rp};

fn instance(name: &str) -> Option<Program> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/data/smps").join(name);
    if !folder.exists() {
        println!("skipped: {} is absent", folder.display());
        return None;
    }
    Some(Problem::read(&folder).unwrap_or_else(|faults| panic!("{faults}")).expand().unwrap())
}

#[test]
fn optima_match() {
    let optima = [
        ("lands", 381.853_333),
        ("lands_3stage_dep", 722.583_667),
        ("pgp2", 447.324_356),
        ("pltexpA3_6", -13.969_368),
        ("stormG2_8", 15_535_235.73),
        ("stormG2_125", 15_512_091.185),
        ("sgpf5y5", -5_201.196_82),
        ("pltexpA6_6", -28.134_408),
    ];
    for (name, expected) in optima {
        instance(name).inspect(|program| assert_close([rp(program)], [expected]));
    }
}

#[test]
fn integer_optima_match() {
    for (name, expected) in [("sizes3", 224_433.733_3), ("sslp_5_25_50", -121.6)] {
        instance(name).inspect(|program| assert_close([rp(program)], [expected]));
    }
}

#[test]
fn indicators_match() {
    instance("simple").inspect(|program| assert_close(figures(program), [-855.8333, -1518.75, -1445.9167, -568.9167]));
    instance("farmer")
        .inspect(|program| assert_close(figures(program), [-108_390.0, -115_400.0, -118_600.0, -107_240.0]));
}

#[test]
fn the_farmer_example_gives_the_textbook_figures() {
    farmer::main().unwrap();
    let found = farmer::textbook().unwrap();
    assert_close(
        [found.rp.value, found.vss().unwrap().value, found.evpi().unwrap().value],
        [108_390.0, 1150.0, 7015.56],
    );
}
