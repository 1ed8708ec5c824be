//! Data that samples would miss, in time and in space, and flows that dissipation must leave alone.

use std::f64::consts::PI;

use serde_json::{Value, json};

use crate::support::*;

const BOX: &str = r#"fluid.viscosity = 0.01
domain = { x = [0, 1], y = [0, 1], cells = 16 }
solve.end_time = 10
output = { fields = false, plots = false, probes = [[0.5, 0.8]] }
"#;

const CHANNEL: &str = r#"fluid.viscosity = 0.1
domain = { x = [0, 4], y = [0, 1], cells = [48, 24] }
boundary.right = "outflow"
solve.steady = true
output = { fields = false, plots = false, probes = [[3.2, 0.5]] }
"#;

/// Each carries 0.06: slots wider and narrower than a cell, some at a wall, and a thin smooth jet.
const INLETS: [(&str, bool); 6] = [
    ("if(y>0.47and(y<0.53),1,0)", true),
    ("if(abs(y-0.5115)<0.0015,20,0)", true),
    ("30/sqrt(pi)*exp(-((y-0.31)/0.002)^2)", true),
    ("if(abs(y-0.045)<0.003,10,0)", true),
    ("if(y>0and(y<0.3),0.2,0)", false),
    ("max(0,5.625*y*(0.4-y))", false),
];

fn speed(summary: &Value) -> f64 {
    number(summary, "/probes/0/velocity/0")
}

fn warnings(summary: &Value) -> String {
    summary["warnings"].to_string()
}

/// A uniform force in a periodic box gives the fluid its impulse as a speed.
#[test]
fn a_force_gives_its_whole_impulse_however_brief() {
    let desk = Desk::new(BOX);
    for (force, impulse) in [
        ("if(t>8and(t<8.5),1,0)", 0.5),
        ("if(abs(t-7.3)<1e-5,1e4,0)", 0.2),
        ("exp(-((t-6.1)/1e-3)^2)", 1e-3 * std::f64::consts::PI.sqrt()),
        ("1e-3*exp(-1e6*(t^2-9*t+20.25))", 1e-6 * std::f64::consts::PI.sqrt()),
        ("tanh((t-3)/1e-4)-tanh((t-3.01)/1e-4)", 0.02),
        ("if(mod(t+0.5,2)<0.01,1,0)", 0.05),
        ("max(0,t-9.9)", 0.005),
        ("1000/(1+((t-3.3)/0.001)^2)^2", std::f64::consts::FRAC_PI_2),
        ("if(t>9.99999,1e5,0)", 1.0),
        ("if(t<1e-3,1e3,0)", 1.0),
        ("if(abs(t-3.3)<1e-8,1e8,0)", 2.0),
        ("sin(6.4*pi*t)^2/10", 0.5),
    ] {
        let summary = desk.solve(&format!("domain.periodic=['x','y'] fluid.force=['{force}',0]"));
        assert!((speed(&summary) / impulse - 1.0).abs() < 5e-3, "{force}: {}", speed(&summary));
        assert_eq!(warnings(&summary), "[]", "{force}");
    }
}

#[test]
fn a_force_that_is_only_rounding_costs_no_steps() {
    let desk = Desk::new(BOX);
    for force in ["sin(t)^2+cos(t)^2-1", "sin(x+t)^2+cos(x+t)^2-1"] {
        let summary = desk.solve(&format!(
            "domain.periodic=['x','y'] fluid.force=['{force}',0] solve.max_steps=5000"
        ));
        assert_eq!(warnings(&summary), "[]");
    }
}

#[test]
fn a_pulse_of_a_lid_or_a_body_is_followed_as_by_short_fixed_steps() {
    let desk = Desk::new(BOX);
    for data in [
        "boundary.top.velocity=['if(t>8and(t<8.5),1,0)',0]",
        // Its tails are subnormal numbers, and it starts from zero.
        "boundary.top.velocity=['exp(-((t-9.2)/0.3)^2)/3',0]",
        "boundary.top.velocity=['exp(-((x-t+8.5)/0.2)^2)/3',0]",
    ] {
        let automatic = desk.solve(data);
        assert!(number(&automatic, "/steps") < 400.0, "{data}: {automatic}");
        let fixed = desk.solve(&format!("{data} solve.time_step=0.004"));
        assert!(
            (speed(&automatic) - speed(&fixed)).abs() < 1e-3 && speed(&fixed).abs() > 5e-3,
            "{data}: {automatic} {fixed}"
        );
    }
    let body = "body=[{shape='circle',radius=0.15,center=['0.5+0.02*exp(-((t-8)/0.05)^2)',0.5]}]";
    desk.solve(&format!("{body} domain.cells=24 solve.end_time=8.1 output.probes=[]"));
    let furthest = desk.rows("trajectories.csv").iter().map(|row| row[2]).fold(0.0, f64::max);
    assert_near(furthest - 0.5, 0.02, 0.01);
}

#[test]
fn a_fixed_step_that_is_unstable_or_misses_a_pulse_is_warned_of() {
    let desk = Desk::new(CYLINDER);
    let said = warnings(&desk.solve("solve.end_time=0.1 solve.time_step=0.05"));
    let limit = said.split("stable limit of ").nth(1).unwrap().split(',').next().unwrap();
    let step = 0.8 * limit.parse::<f64>().unwrap();
    assert_eq!(warnings(&desk.solve(&format!("solve.end_time=0.1 solve.time_step={step}"))), "[]");

    let pulse = "boundary.top.velocity=['if(abs(t-8.05)<0.01,1,0)',0] solve.time_step=0.1";
    assert!(warnings(&Desk::new(BOX).solve(pulse)).contains("changes too quickly for time_step"));
}

#[test]
fn an_inlet_with_jumps_delivers_its_flow_rate_by_every_method() {
    let desk = Desk::new(CHANNEL);
    // At second order, the parabola that carries the flow is itself in error by 1.9/24².
    for (way, tolerance) in [
        ("solve.order=4", 1e-3),
        ("solve.order=4 solve.steady=false solve.end_time=4", 1e-3),
        ("solve.method=splitstep", 3.3e-3),
        ("solve.method=ppe-multigrid", 6e-3),
        ("solve.steady=false solve.end_time=4", 3.3e-3),
        ("solve.method=splitstep domain.cells=[48,48]", 1e-3),
    ] {
        for (inlet, is_narrow) in INLETS {
            let summary = desk.solve(&format!("{way} boundary.left.velocity=['{inlet}',0]"));
            assert!((speed(&summary) / 0.09 - 1.0).abs() < tolerance, "{way}, {inlet}: {summary}");
            let is_warned = warnings(&summary).contains("too narrow for the grid");
            assert!(is_warned == is_narrow || way.contains("48,48"), "{way}, {inlet}: {summary}");
        }
    }
}

#[test]
fn a_round_jet_narrower_than_a_cell_delivers_its_flow_rate() {
    let desk = Desk::new(CHANNEL);
    let summary = desk.solve(
        "domain.z=[0,1] domain.cells=[24,10,10] domain.periodic=['y','z'] output.probes=[[3.9,0.5,0.5]] \
         fluid.viscosity=1 boundary.left.velocity=['if(hypot(y-0.33,z-0.97)<0.02,1/pi/0.02^2,0)',0,0]",
    );
    assert_near(speed(&summary), 1.0, 1e-3);
    assert!(warnings(&summary).contains("too narrow"));
}

#[test]
fn a_force_in_a_strip_between_the_nodes_drives_its_flow() {
    let desk = Desk::new(BOX);
    // The shear jumps by 0.01 at the strip, so u = 0.52 (1 − y) above it.
    let strip =
        "fluid.force=['if(abs(y-0.52)<0.001,5,0)',0] domain.periodic=['x'] solve.end_time=200";
    let summary = desk.solve(strip);
    assert_near(speed(&summary), 0.52 * 0.2, 0.04);
    assert!(warnings(&summary).contains("the body force has a peak"));
}

#[test]
fn every_method_refuses_a_closed_box_whose_flows_do_not_balance() {
    let desk = Desk::new(CHANNEL);
    for way in [
        "solve.method=opsplit-adi",
        "solve.method=ppe-multigrid",
        "solve.method=stokes-sor solve.equations=stokes",
        "solve.method=splitstep",
        "solve.order=4",
        "solve.steady=false solve.end_time=4",
    ] {
        for (inlet, _) in INLETS {
            let outlet = |rate: f64| {
                format!(
                    "{way} boundary.left.velocity=['{inlet}',0] boundary.right={{velocity=['{rate}*6*y*(1-y)',0]}}"
                )
            };
            desk.run(&format!("--overwrite {}", outlet(0.0601)))
                .stopped(2, &["6.000", "6.010000e-2 out"]);
            let summary = desk.solve(&format!("{} output.probes=[[2,0.5]]", outlet(0.06)));
            assert!((speed(&summary) / 0.09 - 1.0).abs() < 5e-3, "{way}, {inlet}: {summary}");
        }
    }
}

#[test]
fn poiseuille_flow_is_exact_at_any_reynolds_number() {
    let desk = Desk::new(CHANNEL);
    for (reynolds, order, grid) in
        [(4e3, 2, ""), (1e5, 4, "domain.stretch.y=3"), (1e6, 2, ""), (1e5, 2, "domain.stretch.y=3")]
    {
        let case = format!(
            "fluid.viscosity='1/{reynolds}' solve.method=splitstep solve.order={order} domain.cells=[24,16] {grid}"
        );
        let driven = format!("domain.periodic=['x'] boundary={{}} fluid.force=['8/{reynolds}',0]");
        for drive in ["boundary.left.velocity=['4*y*(1-y)',0]", &driven] {
            let summary = desk.solve(&format!("{case} {drive}"));
            assert!((speed(&summary) - 1.0).abs() < 1e-6, "{case} {drive}: {summary}");
            assert_eq!(summary["warnings"], json!([]));
        }
    }
}

#[test]
fn a_speck_of_a_body_leaves_vortices_as_they_are() {
    let desk = Desk::new(
        r#"constants.nu = 1e-3
fluid.viscosity = "nu"
domain = { x = [0, 1], y = [0, 1], cells = 40 }
boundary = { left = "slip", right = "slip", bottom = "slip", top = "slip" }
initial.velocity = ["sin(2*pi*x)*cos(2*pi*y)", "-cos(2*pi*x)*sin(2*pi*y)"]
solve.end_time = 1
output = { fields = false, plots = false, probes = [[0.75, 0.5]] }
"#,
    );
    let decay = "*exp(-8*nu*pi^2*t)";
    let speck = format!(
        "body=[{{shape='circle',center=[0.25,0.25],radius=0.002,velocity=['sin(2*pi*x)*cos(2*pi*y){decay}','-cos(2*pi*x)*sin(2*pi*y){decay}']}}]"
    );
    let exact = |viscosity: f64| (-8.0 * viscosity * std::f64::consts::PI.powi(2)).exp();
    assert_near(speed(&desk.solve(&speck)), exact(1e-3), 2e-3);
    assert_near(
        speed(&desk.solve(&format!("{speck} domain.stretch={{x=3,y=3}}"))),
        exact(1e-3),
        1e-2,
    );
}

#[test]
fn still_water_has_no_backflow_and_a_force_does_not_push_a_free_body_in_silence() {
    let desk = Desk::new(BOX);
    let open = "domain={x=[-6,6],y=[-6,6],spacing=0.15,focus={x=[-1,1],y=[-1,1]}} output.probes=[] \
                boundary={left='outflow',right='outflow',top='outflow',bottom='outflow'} solve.end_time=0.02";
    let shaken = "body=[{shape='circle',radius=0.5,center=[0,'0.02*(1-cos(2*pi*t))']}]";
    assert_eq!(warnings(&desk.solve(&format!("{open} {shaken}"))), "[]");
    let free = "body=[{shape='circle',radius=0.5,center=[0,0],density=1}] fluid.force=[1,0]";
    assert!(warnings(&desk.solve(&format!("{open} {free}"))).contains("acts on the fluid alone"));
}

#[test]
fn a_jump_in_an_inflow_or_a_kink_in_a_path_gives_its_impulse_once() {
    let desk = Desk::new(CHANNEL);
    let plug = "boundary.top=slip boundary.bottom=slip fluid.viscosity=1e-3 solve.steady=false solve.end_time=0.6";
    for (start, more) in [(0.5, ""), (0.0, ""), (0.5, "solve.order=4 output.every=0.25")] {
        let summary =
            desk.solve(&format!("{plug} {more} boundary.left.velocity=['if(t>{start},1,0)',0]"));
        assert_near(speed(&summary), 1.0, 1e-3);
    }
    let desk = Desk::new(BOX);
    let [late, early] = [(0.1, 0.15), (0.0, 0.05)].map(|(start, end)| {
        let body = format!(
            "body=[{{shape='circle',radius=0.12,center=['0.5+0.3*max(0,t-{start})',0.5]}}]"
        );
        number(
            &desk.solve(&format!("{body} domain.cells=32 solve.end_time={end}")),
            "/bodies/0/force/0",
        )
    });
    assert_near(late, early, 0.03);
}

#[test]
fn a_body_that_spins_for_a_moment_makes_no_fluid() {
    let pulse = "*10*exp(-((t-1)/0.01)^2)";
    let body = format!(
        "body=[{{shape='circle',center=[0.5,0.5],radius=0.12,velocity=['(0.5-y){pulse}','(x-0.5){pulse}']}}]"
    );
    let summary = Desk::new(BOX).solve(&format!("{body} domain.cells=24 solve.end_time=1.5"));
    assert!(
        number(&summary, "/probes/0/velocity/1").abs() < 0.03 * speed(&summary).abs(),
        "{summary}"
    );
}

#[test]
fn an_inlet_keeps_its_flow_rate_on_a_stretched_grid_and_beside_a_slip_side() {
    let desk = Desk::new(CHANNEL);
    for order in [2, 4] {
        for inlet in ["0.1", "if(y<0.1,1,0)", "if(y<0.002,50,0)"] {
            let inlet = format!("solve.order={order} boundary.left.velocity=['{inlet}',0]");
            let stretched = desk.solve(&format!("{inlet} domain.cells=[32,48] domain.stretch.y=6"));
            // Differences on unequal cells do not telescope, so a jet within one cell loses some flow.
            let is_warned = warnings(&stretched).contains("too narrow");
            assert!(
                (speed(&stretched) / 0.15 - 1.0).abs() < 0.01 || is_warned,
                "{inlet}: {stretched}"
            );
            assert_eq!(is_warned, inlet.contains("0.002"));
            let slipping = desk.solve(&format!(
                "{inlet} boundary.top=slip boundary.bottom=slip fluid.viscosity=1"
            ));
            assert!((speed(&slipping) / 0.1 - 1.0).abs() < 1e-3, "{inlet}: {slipping}");
        }
    }
}

#[test]
fn a_strip_or_a_spot_of_force_that_grows_gives_its_momentum() {
    let desk = Desk::new(BOX);
    for (force, total) in [
        ("if(abs(y-0.53)<0.1,1,0)", 0.2),
        ("1e4*exp(-((x-0.53)^2+(y-0.41)^2)/1e-6)", 0.01 * std::f64::consts::PI),
    ] {
        // By the end viscosity has spread it evenly.
        let words = format!(
            "domain.periodic=['x','y'] fluid={{viscosity=1,force=['max(0,1-abs(t-1))*{force}',0]}} solve.end_time=4"
        );
        assert_near(speed(&desk.solve(&words)), total, 5e-3);
    }
}

/// Each with the volume that it delivers: a blob, a slot that opens, a disc, a slanting blob, and two
/// slots that cross.
const BRIEF_AND_NARROW: [(&str, f64); 5] = [
    ("max(0,1-((y-0.395)/0.015)^2-((t-0.7)/0.3)^2)", 0.00225 * PI),
    ("if(abs(y-0.395)<0.05*(t-0.5)and(t<0.8),1,0)", 0.0045),
    ("if(hypot(y-0.41,t-0.7)<0.02,1,0)", 4e-4 * PI),
    ("max(0,1-((y-0.2-0.3*t)/0.004)^2-((t-0.7)/0.05)^2)", 1e-4 * PI),
    ("if(abs(y-0.2-0.3*t)<0.002and(abs(y-0.77+0.5*t)<0.002),1,0)", 2e-5),
];

#[test]
fn data_that_are_brief_and_narrow_at_once_give_their_volume_or_their_impulse() {
    let desk = Desk::new(CHANNEL);
    let march = "domain.cells=[16,24] fluid.viscosity=1 solve.steady=false";
    for (data, total) in BRIEF_AND_NARROW {
        let inlet = format!("{march} boundary.left.velocity=['{data}',0]");
        desk.solve(&format!("{inlet} solve.end_time=2 boundary.top=slip boundary.bottom=slip"));
        let rows = desk.rows("probes.csv");
        let volume = rows.array_windows().map(|[a, b]| (b[0] - a[0]) * a[2].midpoint(b[2]));
        let volume: f64 = volume.sum();
        assert!((volume / total - 1.0).abs() < 5e-3, "{data}: {volume}");
        desk.run(&format!("--overwrite {inlet} solve.end_time=2 boundary.right=wall"))
            .stopped(1, &["make one side an outflow"]);
        let summary = desk.solve(&format!(
            "{march} domain.cells=[6,24] domain.periodic=['x','y'] boundary={{}} fluid.force=['{data}',0] solve.end_time=2"
        ));
        assert!((speed(&summary) / total - 1.0).abs() < 5e-3, "{data}: {summary}");
    }
}

#[test]
fn a_jump_at_a_periodic_boundary_is_integrated() {
    let desk = Desk::new(CHANNEL);
    for order in [2, 4] {
        let case = format!("solve.order={order} domain.cells=[32,24] fluid.viscosity=1");
        let inlet =
            |data| format!("{case} domain.periodic=['y'] boundary.left.velocity=['{data}',0]");
        for data in ["2*y", "exp(-(y/0.2)^2)*10/sqrt(pi)", "6*y*(1-y)"] {
            assert_near(speed(&desk.solve(&inlet(data))), 1.0, 1e-3);
        }
        let closed = |rate| format!("{} boundary.right={{velocity=[{rate},0]}}", inlet("2*y"));
        assert_near(
            speed(&desk.solve(&format!("{} output.probes=[[2,0.5]]", closed(1.0)))),
            1.0,
            1e-3,
        );
        desk.run(&format!("--overwrite {}", closed(23.0 / 24.0))).stopped(2, &["9.583"]);
        // The pressure balances all but the mean of this force, which drives Poiseuille flow.
        let force = "domain.periodic=['x'] boundary={} fluid.force=['exp(-x)',0]";
        assert_near(
            speed(&desk.solve(&format!("{case} {force}"))),
            (1.0 - (-4.0_f64).exp()) / 32.0,
            1e-3,
        );
    }
}

#[test]
fn a_jump_in_a_motion_is_refused_before_the_run() {
    let desk = Desk::new(BOX);
    let body = |keys: &str| {
        format!("domain.cells=32 solve.end_time=1 body=[{{shape='circle',radius=0.12,{keys}}}]")
    };
    for (keys, part) in [
        ("center=[0.5,0.5],angle='if(t>0.5,20,0)'", "angle"),
        ("center=[0.5,0.5],angle='mod(400*t,360)'", "angle"),
        ("center=[0.5,0.5],angle='if(t>0,1,0)'", "angle"),
        ("center=['if(t>0.5,0.51,0.5)',0.5]", "center"),
        ("center=[0.5,'0.5+0.1*sin(9*t)-if(abs(t-0.3)<1e-6,1e-4,0)']", "center"),
    ] {
        desk.lapwing(&format!("check case.toml {}", body(keys))).stopped(2, &[part, "jumps"]);
    }
    for angle in ["20*tanh((t-0.5)/1e-6)", "20*sqrt(max(0,t-0.5))", "abs(mod(400*t,60)-30)"] {
        let keys = format!("center=[0.5,0.5],angle='{angle}'");
        desk.lapwing(&format!("check case.toml {}", body(&keys))).done();
    }
}

#[test]
fn a_layered_force_leaves_the_fluid_at_rest_and_a_slanting_one_is_warned_of() {
    let desk = Desk::new(BOX);
    let steady = "solve={steady=true}";
    for way in [
        format!("{steady} solve.method=splitstep"),
        format!("{steady} solve.method=ppe-multigrid"),
        format!("{steady} solve.method=opsplit-adi"),
        format!("{steady} solve.order=4 boundary.top=slip"),
        format!("{steady} solve.method=splitstep domain.stretch={{x=2,y=3}}"),
        "solve.end_time=1 solve.tolerance=1e-10".to_owned(),
    ] {
        for level in [0.41, 0.1] {
            let summary = desk.solve(&format!(
                "{way} fluid.force=[0,'if(y<{level},-9.81,0)'] output.probes=[[0.5,{level}]]"
            ));
            let current = number(&summary, "/probes/0/velocity/1");
            assert!(current.abs() < 1e-6 && warnings(&summary) == "[]", "{way}: {summary}");
        }
    }
    let slanting = "fluid.force=['if(x+2*y<1.3,-1,0)','if(x+2*y<1.3,-2,0)']";
    let said = warnings(&desk.solve(&format!("{steady} solve.method=splitstep {slanting}")));
    assert!(said.contains("spurious currents"), "{said}");
    let steep = "fluid.force=[0,'tanh((y-0.41)/0.08)']";
    let said = warnings(&desk.solve(&format!("{steady} solve.method=splitstep {steep}")));
    assert!(said.contains("spurious currents"), "{said}");
    let disc = "fluid.force=['if(hypot(x-0.5,y-0.5)<0.2,0.1,0)',0]";
    assert_eq!(warnings(&desk.solve(&format!("{steady} solve.method=splitstep {disc}"))), "[]");
}

#[test]
fn the_impulse_of_a_rectangular_pulse_does_not_depend_on_where_the_steps_fall() {
    let desk = Desk::new(BOX);
    for (cells, more) in [(8, ""), (12, ""), (16, ""), (8, "output.every=0.1")] {
        let summary = desk.solve(&format!(
            "domain.periodic=['x','y'] domain.cells={cells} solve.end_time=1 {more} \
             fluid.force=['if(t>0.3and(t<0.31),100,0)',0]"
        ));
        assert_near(speed(&summary), 1.0, 5e-5);
    }
}

#[test]
fn a_fixed_step_is_blamed_for_what_it_does_with_a_limit_that_is_not_its_own_work() {
    let desk = Desk::new(BOX);
    let periodic = "domain.periodic=['x','y'] solve.end_time=1";
    let fading = format!("{periodic} fluid.force=['exp(-t/0.001)',0] solve.time_step=0.1");
    assert!(warnings(&desk.solve(&fading)).contains("changes too quickly for time_step"));
    let vortices = "initial.velocity=['1+sin(2*pi*x)*cos(2*pi*y)','-cos(2*pi*x)*sin(2*pi*y)']";
    let [mild, wild] = [0.1, 1.0].map(|step| {
        let said = warnings(&desk.solve(&format!("{periodic} {vortices} solve.time_step={step}")));
        said.split("stable limit of ").nth(1).unwrap().split(',').next().unwrap().to_owned()
    });
    assert_eq!(mild, wild);
}

#[test]
fn a_stream_that_pulsates_is_not_told_to_lengthen_its_channel() {
    let said = warnings(&Desk::new(CHANNEL).solve(
        "fluid.viscosity=0.01 solve={end_time=1} boundary.left.velocity=['1+0.8*sin(2*pi*t)',0]",
    ));
    assert!(said.contains("pulsates") && !said.contains("downstream"), "{said}");
}

#[test]
fn a_jet_on_a_stretched_grid_keeps_its_flow_rate_or_the_loss_is_warned_of() {
    let desk = Desk::new(CHANNEL);
    let jet = "fluid.viscosity=1 solve.method=splitstep domain.cells=[96,24] \
               boundary.left.velocity=['if(y<0.1,10,0)',0]";
    let closed = "domain.stretch={x=4,y=4} boundary.right={velocity=['6*y*(1-y)',0]} \
                  solve.equations=stokes output.probes=[[2,0.5]]";
    for more in ["domain.stretch.y=6", "domain.stretch.y=6 solve.order=4", closed] {
        let summary = desk.solve(&format!("{jet} {more}"));
        assert_near(speed(&summary), 1.5, 5e-3);
        assert_eq!(warnings(&summary), "[]");
    }
    let summary = desk.solve(&format!("{jet} {closed} solve.order=4"));
    let loss = format!("off by {:.1} %", 100.0 * (1.0 - speed(&summary) / 1.5));
    assert!(warnings(&summary).contains(&loss), "{summary}");
}
