//! Every refusal names the place, the key and the remedy.

use crate::support::*;
use rand::RngExt;
use rarefy_model::random::{Purpose, Streams};

/// An override of the cavity, the key that it gets refused for, and part of the message.
const REFUSED_OVERRIDES: [(&str, &str, &str); 47] = [
    ("sead=2", "sead", "did you mean `seed`?"),
    ("time.sampling=5", "time.sampling", "did you mean `sampling_steps`?"),
    ("time.zzz=5", "time.zzz", "use one of `cfl`, `step`"),
    ("version=2", "version", "update Rarefy"),
    ("seed=-1", "seed", "whole number"),
    ("units=metric", "units", "`dimensionless`, `si`"),
    ("time=3", "time", "must be a table"),
    ("time.cfl=fast", "time.cfl", "not the text \"fast\""),
    ("time.cfl=nan", "time.cfl", "finite"),
    ("time.cfl=0", "time.cfl", "positive"),
    ("time.sampling_steps=0", "time.sampling_steps", "from 1 to"),
    ("time.sampling_steps=2.5", "time.sampling_steps", "whole number"),
    ("time.step=1e4", "time.step", "would collide"),
    ("time.transient_steps=automatic", "time.transient_steps", "\"auto\" or a whole number"),
    ("time={transient_steps=5, max_transient_steps=9}", "time.max_transient_steps", "does not apply"),
    ("time.target_error=5", "time.target_error", "0.01 for 1%"),
    ("particles.weighting=radial", "particles.weighting", "cell"),
    ("mesh.sector_degrees=5", "mesh.sector_degrees", "does not apply to the box generator"),
    ("mesh.generator=capsul", "mesh.generator", "did you mean `capsule`?"),
    ("balance.weights=times", "balance.weights", "did you mean `time`"),
    ("checkpoint.interval=-1", "checkpoint.interval", "whole number"),
    ("gas.name=nitrogn", "gas.name", "did you mean `nitrogen`?"),
    ("gas.omega=0.4", "gas.omega", "from 0.5 to 1.0"),
    ("gas.mass=28", "gas.mass", "to 1e-18"),
    ("gas.rotational_dof=1", "gas.rotational_dof", "0, 2 or 3"),
    ("gas.rotational_collision_number=0.6", "gas.rotational_collision_number", "at least 0.6477"),
    ("gas={name='argon', rotational_dof=2}", "gas.rotational_collision_number", "missing"),
    ("reference={}", "reference", "needs one of"),
    ("reference.knudsen=-inf", "reference.knudsen", "finite"),
    ("mesh.cells=[4, 4]", "mesh.cells", "not a list of 2"),
    ("mesh.cells=[4, 0, 4]", "mesh.cells.1", "from 1 to"),
    ("mesh.cells=[1e6, 1e6, 1e6]", "mesh.cells", "GB of memory"),
    ("particles.per_cell=1e12", "particles.per_cell", "GB of memory"),
    ("mesh.wall_spacing=0.7", "mesh.wall_spacing", "0.7"),
    ("mesh.outer_radius=3", "mesh.outer_radius", "does not apply to the box generator"),
    ("mesh.file=absent.msh", "mesh.file", "absent.msh"),
    ("boundary.ymaxx.type=wall", "boundary.ymaxx", "did you mean `ymax`?"),
    ("boundary.xmin.temperature=2", "boundary.xmin.type", "missing"),
    ("boundary.*.type=freestream", "boundary.\"*\".type", "add a [freestream]"),
    ("boundary.ymax.velocity.1=1", "boundary.ymax.velocity", "not tangential"),
    ("boundary.ymax.accommodation=1.1", "boundary.ymax.accommodation", "from 0.0 to 1.0"),
    ("freestream={mach=1, direction=[0,0,0]}", "freestream.direction", "no length"),
    ("probe.0={name='../a', from=[0,0,0], to=[0,0,0]}", "probe.0.name", "file name"),
    ("probe.0={name='a', from=[2,0,0], to=[3,0,0]}", "probe.0", "outside the mesh"),
    ("probe.3.points=5", "probe.3.points", "an index from 0 to 0"),
    ("mesh.cells=[4,4", "mesh.cells", "not a TOML value"),
    ("time.cfl", "", "KEY=VALUE"),
];

#[test]
fn a_bad_override_is_named() {
    for (argument, key, message) in REFUSED_OVERRIDES {
        let error = try_case(CAVITY, &[argument]).err().unwrap_or_else(|| panic!("{argument} was accepted"));
        assert_eq!((error.place.as_str(), error.key.as_str()), (format!("case, --set {argument}").as_str(), key));
        assert!(error.message.contains(message), "{error}");
    }
}

#[test]
fn a_fault_in_the_file_is_given_its_line() {
    let probe = "[[probe]]\nname = 'a'\nfrom = [0, 0, 0]\nto = [0, 0, 0]\n";
    let faults = [
        (CAVITY.replace("knudsen", "knudson"), "case:2: reference.knudson: unknown key; did you mean `knudsen`?"),
        (CAVITY.replace("0.1", "0,1"), "case:2: not valid TOML"),
        (CAVITY.replace("0.1", "0.1\npressure = 1"), "case:3: reference.pressure: conflicts with `knudsen`"),
        (CAVITY.replacen("wall", "vacuum", 1), "case:8: boundary.ymax.velocity: does not apply to a vacuum boundary"),
        (CAVITY.replace("\"*\"", "ymin"), "case:6: boundary: `xmin` has no condition"),
        (CAVITY.replace("4]", "4]\nperiodic = ['y']"), "case:7: boundary.ymax: the end of a periodic axis"),
        (CAVITY.replace("cells = [4, 4, 4]", ""), "case:3: mesh.cells: missing"),
        (format!("{CAVITY}{probe}{}", probe.replace("'a'", "'A'")), "case:16: probe.1.name: another probe"),
        (format!("units = 'si'\n{}", CAVITY.replace("0.1", "inf")), "case:3: reference.knudsen: `inf` leaves"),
    ];
    for (text, expected) in faults {
        let error = try_case(&text, &[]).unwrap_err().to_string();
        assert!(error.starts_with(expected), "{error}");
    }
}

#[test]
fn a_character_that_only_looks_plain_is_named() {
    for (plain, pasted, code) in [(" = 0.1", " =\u{a0}0.1", "U+00A0"), ("\"box\"", "“box”", "U+201C")] {
        let error = try_case(&CAVITY.replace(plain, pasted), &[]).unwrap_err();
        assert!(error.message.contains(code), "{error}");
    }
}

#[test]
fn a_step_that_crosses_the_domain_thousands_of_times_is_refused() {
    let error = try_case(CAVITY, &["method.collisions=false", "time.cfl=1e5"]).unwrap_err();
    assert!(error.key == "time.cfl" && error.message.contains("cross the domain"), "{error}");
}

#[test]
fn memory_is_counted_for_the_filled_domain() {
    let error = try_case(SPHERE, &["initial.density=1e-11"]).unwrap_err();
    assert!(error.key == "particles.per_cell" && error.message.contains("initial.density"), "{error}");
}

#[test]
fn a_slightly_tilted_wall_velocity_is_only_a_warning() {
    let warnings = case(CAVITY, &["boundary.ymax.velocity=[1, 0.05, 0]"]).warnings;
    assert!(warnings.len() == 1 && warnings[0].contains("5% of it is normal to `ymax`"), "{warnings:?}");
}

#[test]
fn a_mutated_case_is_refused_or_physical() {
    const PIECES: [&str; 16] = [
        "",
        "0",
        "-",
        "e300",
        "e-300",
        "inf",
        "nan",
        "[",
        "]",
        "\"",
        "\n",
        ".",
        "=",
        "é",
        "\0",
        "99999999999999999999",
    ];
    let base = format!(
        "{SPHERE}time.cfl = 0.2\ninitial.t_tra = 1\nprobe = [{{name='a', from=[1,0,0], to=[2,0,0], points=2}}]"
    );
    let mut stream = Streams::new(1, Purpose::Populate, 0).of_cell(0);
    let mut accepted = 0;
    for _ in 0..4000 {
        let mut text = base.clone();
        let start = stream.random_range(0..text.len() - 2);
        text.replace_range(start..start + stream.random_range(0..3), PIECES[stream.random_range(0..PIECES.len())]);
        let Ok(case) = try_case(&text, &[]) else { continue };
        let model = case.model;
        assert!(model.initial.is_physical() && model.time.step.is_normal(), "{text}");
        assert!(model.particle_mass.is_normal(), "{text}");
        accepted += 1;
    }
    assert!((20..2000).contains(&accepted), "{accepted}");
}

fn refusal(argument: &str) -> String {
    try_case(CAVITY, &[argument]).err().unwrap_or_else(|| panic!("{argument} was accepted")).message
}

#[test]
fn a_slip_or_an_abbreviation_gets_its_spelling() {
    let slips = [
        ("boundary.ymax.accomodation=1", "accommodation"),
        ("boundary.ymax.acomodation=1", "accommodation"),
        ("boundary.ymax.temp=1", "temperature"),
        ("boundary.ymax.Velocity=1", "velocity"),
        ("boundary.ymax.type=free-stream", "freestream"),
        ("boundary.ymax.type=vaccum", "vacuum"),
        ("boundary.x_min.type=wall", "xmin"),
        ("boundary.xmni.type=wall", "xmin"),
        ("boundaries.xmin.type=wall", "boundary"),
        ("probes=1", "probe"),
        ("unit=si", "units"),
        ("time.samplingSteps=5", "sampling_steps"),
        ("time.sampling_step=5", "sampling_steps"),
        ("time.transient=5", "transient_steps"),
        ("time.clf=1", "cfl"),
        ("gas.rot_dof=2", "rotational_dof"),
        ("gas.diamter=1e-10", "diameter"),
        ("gas.name=hydrogen", "H2"),
        ("gas.name=neon", "Ne"),
        ("reference.lenght=1", "length"),
        ("mesh.cell=1", "cells"),
    ];
    for (argument, meant) in slips {
        assert!(refusal(argument).contains(&format!("did you mean `{meant}`?")), "{argument}: {}", refusal(argument));
    }
}

#[test]
fn a_hint_never_offers_other_physics() {
    let others = [
        ("boundary.ymax.energy_accommodation=0.9", "set `model = \"sentman\"`"),
        ("boundary.ymax.normal_accommodation=0.9", "set `model = \"cll\"`"),
        ("boundary.ymax.vib_accommodation=0.9", "use one of"),
        ("boundary.ymax.wall_temperature=2", "is `temperature`"),
        ("boundary.ymax.rotational_temperature=2", "use one of"),
        ("boundary.ymax.rpm=100", "in rad/s"),
        ("boundary.ymax.thermal_accommodation=1", "the wall models differ"),
        ("boundary.ymax.type=cll", "the `model` of a \"wall\""),
        ("boundary.ymax.type=outflow", "holds a static pressure"),
        ("gas.vib_dof=2", "with `vibration = true`"),
        ("gas.mass_fractions=1", "the shares by number"),
        ("boundary.ymax.mass_fractions=1", "the shares by number"),
        ("gas.electronic_collision_number=50", "use one of"),
        ("gas.temperature=300", "[reference]"),
        ("gas.name=nitric oxide", "a new gas needs"),
        ("gas.name=nitrogen dioxide", "a new gas needs"),
        ("gas.name=argon+", "a new gas needs"),
        ("gas.name=oxygen", "atomic oxygen `O`"),
        ("gas.name=HO2", "a new gas needs"),
        ("gas.name=Co", "a new gas needs"),
        ("gas.species=['HCO2']", "a new one needs"),
        ("gas.species=['nitrogen']", "atomic nitrogen `N`"),
        ("reference.total_pressure=1", "static"),
        ("reference.density=1", "no mass density"),
        ("freestream.total_temperature=1", "static"),
        ("initial.t_vib=1", "without `gas.vibration = true`"),
        ("initial.t_tot=1", "use one of"),
        ("particles.weight=1e10", "follows from `per_cell`"),
        ("time.steps=1000", "`sampling_steps`"),
        ("time.min_transient_steps=5", "use one of"),
        ("mesh.inner_radius=1", "use one of"),
        ("mesh.generator=hemisphere", "use one of"),
        ("speed=5", "use one of"),
    ];
    for (argument, advice) in others {
        let message = refusal(argument);
        assert!(message.contains(advice) && !message.contains("did you mean"), "{argument}: {message}");
    }
}

#[test]
fn a_hint_never_offers_another_boundary() {
    let names = [("xmin", "xmax"), ("xmin", "ymin"), ("wall1", "wall2"), ("wallx", "wally"), ("inflow", "outflow")];
    let folder = tempfile::tempdir().unwrap();
    for (present, asked) in names.into_iter().chain([("inner_wall", "outer_wall"), ("side_a", "side_b")]) {
        std::fs::write(folder.path().join("a.msh"), SQUARE.replace("floor", present)).unwrap();
        let text = format!("{WALLED}\nmesh.file = 'a.msh'\nboundary.{asked}.type = 'wall'");
        let error = rarefy_case::Case::from_text(&text, folder.path(), &[]).unwrap_err();
        assert!(error.message.contains("use one of") && error.message.contains(present), "{error}");
    }
}

#[test]
fn a_line_that_is_not_toml_is_told_what_to_type() {
    let lines = [
        ("temperature = 350,25  # hot", "write `temperature = 350.25`"),
        ("temperature = 1,5e-3", "write `temperature = 1.5e-3`"),
        ("temperature = 1,200", "write `temperature = 1.200` or `temperature = 1200`"),
        ("temperature = 1,000,000", "write `temperature = 1000000`"),
        ("temperature = .5", "write `temperature = 0.5`"),
        ("temperature = 1.d3", "write `temperature = 1000.0`"),
        ("temperature = 300;", "write `temperature = 300`"),
        ("temperature = 300 // hot", "write `temperature = 300`"),
        ("temperature: 300", "write `temperature = 300`"),
        ("temperature   300;", "write `temperature = 300`"),
        ("temperature = 300 K", "write `temperature = \"300 K\"`"),
        ("temperature = 2*273.15", "work the formula out"),
        ("temperature = 270 + 6e4 * x", r#"write `temperature = "270 + 6e4 * x"`"#),
        ("temperature =", "give it a value"),
        ("temperature = '350,25'", "write `350.25`"),
        ("accommodation = 90%", "a fraction"),
        ("velocity = (1.5 0 0)", "write `velocity = [1.5, 0, 0]`"),
        ("velocity = 1, 0, 0", "write `velocity = [1, 0, 0]`"),
        ("velocity = [1,5; 0; 0]", "write `velocity = [1.5, 0, 0]`"),
        ("velocity = [1., .5, 0]", "write `velocity = [1.0, 0.5, 0]`"),
        ("velocity = [1,5, 0, 0]", "decimal comma"),
        (r#"file = "C:\Users\me\m.su2""#, r"write `file = 'C:\Users\me\m.su2'`"),
        (r#"mesh = { file = "C:\Users\m.su2" }"#, "single quotes"),
        ("[gas]\nname = \"C:\\temp\\new\"", "single quotes"),
        ("file = meshes/a.msh", r#"write `file = "meshes/a.msh"`"#),
        ("name = \"argon", r#"write `name = "argon"`"#),
        ("periodic = [x, z]", r#"write `periodic = ["x", "z"]`"#),
        ("collisions = False", "write `collisions = false`"),
        ("[boundary.hot wall]", r#"write `[boundary."hot wall"]`"#),
        ("[boundary.*]", r#"write `[boundary."*"]`"#),
        ("[boundary.düse]", r#"write `[boundary."düse"]`"#),
        ("boundary.hot wall.type = 'wall'", r#"write `boundary."hot wall".type = 'wall'`"#),
        ("sampling steps = 5", "write `sampling_steps = 5`"),
        ("[time", "write `[time]`"),
        ("// a comment", "begin a comment with #"),
        ("type = 'wall'", "given twice"),
        ("[probe]\n[probe]", "`[[probe]]`"),
    ];
    for (line, remedy) in lines {
        let error = try_case(&format!("{CAVITY}{line}\n"), &[]).unwrap_err();
        assert!(error.message.contains(remedy) && error.place.starts_with("case:1"), "{line}: {error}");
    }
    assert!(refusal("boundary.ymax.temperature=350,25").ends_with("write `350.25`"));
    assert!(refusal(r#"mesh.file="C:\Users\me""#).ends_with("leave the quotes out"));
}
