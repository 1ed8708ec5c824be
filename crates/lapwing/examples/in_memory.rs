//! The lid-driven cavity at two Reynolds numbers, without a file.

const CAVITY: &str = "
    domain = { x = [0, 1], y = [0, 1], cells = 64 }
    boundary.top.velocity = [1, 0]
    solve.steady = true";

fn main() -> Result<(), lapwing::Error> {
    let mut case = lapwing::Case::from_text(CAVITY)?;
    for reynolds in [100.0, 400.0] {
        let mut simulation = case.set("fluid.viscosity", 1.0 / reynolds)?.start()?;
        let summary = simulation.run()?;
        let centre = simulation.sample(&[[0.5, 0.5]])?;
        println!("Re {reynolds}: u = {:.4?} after {} steps", centre.column("u"), summary.steps);
    }
    Ok(())
}
