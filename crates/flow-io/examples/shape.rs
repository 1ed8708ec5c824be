//! Says what each file on the command line is read as.

use std::process::ExitCode;

use geometry::Smoothing;

fn describe(path: &str) -> Result<(), flow_io::Error> {
    if path.ends_with(".png") || path.ends_with(".npy") {
        let mask = flow_io::read_mask(path)?;
        let solid = mask.values().iter().filter(|&&share| share > 0.5).count();
        println!("{:?} cells, of which {solid} are solid", mask.shape());
        return Ok(());
    }
    let drawing = flow_io::read_drawing(path)?;
    let (outline, unit) = (drawing.outline(Smoothing::Never), drawing.unit().unwrap_or("no unit"));
    let (points, loops) = (drawing.points().len(), outline.curves().len());
    println!("points {points}, loops {loops}, area {:.9} ({unit})", outline.area());
    drawing.notes().iter().for_each(|note| eprintln!("note: {note}"));
    Ok(())
}

fn main() -> ExitCode {
    let errors = std::env::args().skip(1).filter_map(|path| describe(&path).err());
    let failures = errors.inspect(|error| eprintln!("error: {error}")).count();
    if failures == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
