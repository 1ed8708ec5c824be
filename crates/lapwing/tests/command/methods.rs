//! One case file under every method, against exact and published flows.

use std::f64::consts::PI;

use crate::support::*;

const FAXEN: &str = r#"fluid = { viscosity = 0.5, density = 4 }
domain = { x = [-4, 4], y = [-1, 1], spacing = 0.04 }
solve = { steady = true, equations = "stokes" }
body = [{ shape = "circle", center = [0, 0], radius = 0.2 }]
output = { probes = [[0.14142, 0.14142], [-3, 0], [3, 0]], plots = false, reference = { speed = 1, length = 0.4 } }
[boundary]
left.velocity = [1, 0]
right.velocity = [1, 0]
bottom.velocity = [1, 0]
top.velocity = [1, 0]
"#;

#[test]
fn all_four_methods_solve_one_case_alike() {
    let desk = Desk::new(CAVITY.replace("[1, 0]", r#"["16*x^2*(1 - x)^2", 0]"#));
    let stokes =
        |words: &str| desk.solve(&format!("solve.equations=Stokes fluid.density=3 {words}"));
    let marched = stokes("solve.end_time=40 solve.order=4");
    assert_eq!((&marched["method"], &marched["status"]), (&"splitstep".into(), &"finished".into()));
    for method in ["opsplit-adi", "ppe-multigrid", "stokes-sor"] {
        let summary = stokes(&format!("solve.method={method}"));
        assert_eq!((&summary["method"], &summary["status"]), (&method.into(), &"converged".into()));
        assert!(summary["time"].is_null() && summary["points"] == 48 * 54);
        for pointer in ["/probes/0/velocity/0", "/probes/1/velocity/1", "/probes/1/pressure"] {
            assert_near(number(&summary, pointer), number(&marched, pointer), 0.01);
        }
    }
}

#[test]
fn a_force_density_and_gravity_give_one_pressure_by_all_methods() {
    let desk = Desk::new(
        r#"fluid = { viscosity = 0.5, density = 3, force = [1, -2], gravity = [0, -9] }
        domain = { x = [0, 1], y = [0, 1], cells = 32, refinement = 1.25 }
        boundary.top.velocity = ["16*x^2*(1 - x)^2", 0]
        initial.velocity = ["sin(3*y)", 0]
        solve = { steady = true, equations = "stokes" }
        output = { probes = [[0.2, 0.3], [0.9, 0.3]], plots = false, fields = false }"#,
    );
    let open = "boundary.top=wall boundary.right=outflow";
    let closed = ["opsplit-adi", "ppe-multigrid", "stokes-sor", "splitstep"];
    let cases = [
        ("", &closed[..]),
        ("boundary.bottom=slip", &["stokes-sor", "splitstep"]),
        ("domain.stretch.y=3", &["opsplit-adi", "splitstep"]),
        (
            &format!(r#"{open} boundary.left.velocity=["4*y*(1-y)",0]"#),
            &["ppe-multigrid", "splitstep"],
        ),
    ];
    for (words, methods) in cases {
        let marched = desk.solve(&format!("{words} solve.end_time=2"));
        for method in methods {
            let summary = desk.solve(&format!("{words} solve.method={method}"));
            assert_eq!(summary["points"], marched["points"]);
            for (key, slack) in [("velocity/0", 0.005), ("velocity/1", 0.005), ("pressure", 0.05)] {
                for probe in 0..2 {
                    let [own, other] = [&summary, &marched]
                        .map(|all| number(all, &format!("/probes/{probe}/{key}")));
                    assert!((own - other).abs() < slack, "{method} {words} {key}: {own}, {other}");
                }
            }
        }
    }
}

#[test]
fn auto_ranks_the_methods_that_can_and_says_which_it_takes() {
    let desk = Desk::new(CAVITY);
    let circles = |xs: &[f64]| {
        let circle = |x| format!(r#"{{shape="circle",center=[{x},0.5],radius=0.03}}"#);
        let all: Vec<_> = xs.iter().map(circle).collect();
        format!("solve.equations=stokes output.probes=[] body=[{}]", all.join(","))
    };
    let choices = [
        ("", "opsplit-adi"),
        ("boundary.right=outflow", "splitstep"),
        ("boundary.bottom=slip solve.equations=stokes", "stokes-sor"),
        (&circles(&[0.2, 0.8]), "stokes-sor"),
        (&circles(&[0.2, 0.5, 0.8]), "splitstep"),
        ("solve.end_time=1", "splitstep"),
    ];
    for (words, method) in choices {
        let said = desk.lapwing(&format!("check case.toml {words}")).done().out;
        assert!(said.contains(&format!("by {method}, the choice of auto")), "{said}");
    }
    desk.run("solve.method=stokes-sor")
        .stopped(2, &["only the Stokes equations", "`ppe-multigrid` or `splitstep`"]);
    desk.run("solve.method=ppe-multigrid domain.stretch.y=2")
        .stopped(2, &["equal cells", "use `opsplit-adi`"]);
    desk.run("solve.order=4 solve.method=opsplit-adi")
        .stopped(2, &["only of second order", "use `splitstep`"]);
}

#[test]
fn a_circle_between_walls_has_faxens_drag_by_either_method() {
    let k: f64 = 0.2;
    let series = -k.ln() - 0.9157 + 1.7244 * k.powi(2) - 1.7302 * k.powi(4) + 2.4056 * k.powi(6);
    let (desk, drag) = (Desk::new(FAXEN), 4.0 * PI * 0.5 * 4.0 / series);
    for words in ["", "solve.method=splitstep", "solve.end_time=3"] {
        let summary = desk.solve(words);
        assert_near(number(&summary, "/bodies/0/force/0"), drag, 0.01);
        assert_near(number(&summary, "/bodies/0/drag_coefficient"), drag / (0.5 * 4.0 * 0.4), 0.01);
        assert!(number(&summary, "/probes/0/velocity/0").abs() < 1e-4);
        // The flow is symmetric, so a pressure of zero mean is odd in x.
        assert_near(
            number(&summary, "/probes/1/pressure"),
            -number(&summary, "/probes/2/pressure"),
            1e-3,
        );
    }
}

#[test]
fn a_spinning_circle_has_the_torque_of_a_free_vortex_by_either_method() {
    let desk =
        Desk::new(FAXEN.replace("[1, 0]", r#"["-0.04*y/(x^2 + y^2)", "0.04*x/(x^2 + y^2)"]"#));
    for words in ["", "solve.method=splitstep", "solve.end_time=4"] {
        let summary = desk.solve(&format!(
            r#"domain.x=[-1,1] output.probes=[] body.velocity=["-y","x"] {words}"#
        ));
        assert_near(number(&summary, "/bodies/0/torque"), -4.0 * PI * 0.5 * 4.0 * 0.04, 0.02);
    }
}

#[test]
fn lines_are_sampled_at_the_order_of_the_scheme() {
    let desk = Desk::new(
        r#"fluid.viscosity = 0.1
        domain = { x = [0, "2*pi"], y = [0, "2*pi"], cells = 16, periodic = ["x", "y"] }
        initial.velocity = ["sin(x)*cos(y)", "-cos(x)*sin(y)"]
        solve = { end_time = 0.2, time_step = 0.004 }
        output = { lines = [{ from = [0, 0.3], to = ["2*pi", 5], points = 200 }], plots = false }"#,
    );
    let decay = (-0.2 * 0.2_f64).exp();
    for order in [2, 4] {
        let [coarse, fine] = [24, 48].map(|cells| {
            desk.solve(&format!("domain.cells={cells} solve.order={order}"));
            let error = |row: &Vec<f64>| {
                let pressure = decay * decay * ((2.0 * row[0]).cos() + (2.0 * row[1]).cos()) / 4.0;
                (row[2] - decay * row[0].sin() * row[1].cos()).abs() + (row[4] - pressure).abs()
            };
            desk.rows("line_1.csv").iter().map(error).sum::<f64>()
        });
        assert!((coarse / fine).log2() > f64::from(order) - 0.3, "order {order}: {coarse} {fine}");
    }
}

#[test]
fn a_force_in_time_drives_a_periodic_box_with_a_turned_patch() {
    let desk = Desk::new(
        r#"fluid = { viscosity = 0.1, force = [0, 0, "2*t"], gravity = [0, -9.81, 0] }
        domain = { x = [0, 1], y = [0, 1], z = [0, 1], cells = 16, periodic = ["x", "y", "z"] }
        patch = [{ center = [0.5, 0.5, 0.5], size = [0.4, 0.4, 0.4], spacing = 0.05, angle = 30, axis = [1, 1, 0] }]
        solve.end_time = 0.5
        output = { probes = [[0.5, 0.5, 0.5]], plots = false }"#,
    );
    let summary = desk.solve("");
    assert_near(number(&summary, "/probes/0/velocity/2"), 0.25, 1e-6);
    assert!(number(&summary, "/probes/0/velocity/1").abs() < 1e-9);
}

#[test]
fn a_steady_solve_says_when_the_flow_may_not_be_steady() {
    let desk = Desk::new(CYLINDER.replace("end_time = 0.2", "steady = true"));
    assert_eq!(desk.solve("")["warnings"], serde_json::json!([]));
    let warnings = desk.solve("fluid.viscosity=2e-4")["warnings"].to_string();
    assert!(warnings.contains("may shed vortices") && warnings.contains("end_time"), "{warnings}");
    let endless =
        r#"--overwrite domain.periodic=["x","y"] boundary={} fluid.force=[1,0] domain.cells=9"#;
    Desk::new(CAVITY).run(endless).stopped(1, &["no steady state", "give end_time"]);
}
