//! A cylinder with a flag, as in Turek and Hron's benchmark, and what a solver asks of it.

use geometry::{Frame, Outline, Shape, Solid};

fn main() -> Result<(), geometry::Error> {
    let cylinder = Outline::ellipse([0.05, 0.05])?;
    let flag = Outline::rectangle([0.4, 0.02])?.moved(Frame::at([0.2, 0.0]))?;
    let body = Outline::union(&[cylinder, flag]).moved(Frame::at([0.2, 0.2]))?;

    println!("area {:.6}, holds its centre: {}", body.area(), body.contains([0.2, 0.2]));
    for crossing in body.crossings([0.0, 0.2], [1.0, 0.2]) {
        println!(
            "{:?} of part {} at x = {:.3}",
            crossing.passage, crossing.point.place.part, crossing.fraction
        );
    }
    if let Some(nearest) = body.nearest([0.4, 0.3]) {
        println!("nearest {:.3?}, {:.3} along the wall", nearest.position, nearest.place.arc);
    }
    Ok(())
}
