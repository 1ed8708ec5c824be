//! The times that `criterion` leaves behind, as a Markdown table.

use std::path::Path;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::Error;

#[derive(Deserialize)]
struct Benchmark {
    group_id: String,
    function_id: Option<String>,
    throughput: Option<Throughput>,
}

#[derive(Deserialize)]
enum Throughput {
    Elements(f64),
}

#[derive(Deserialize)]
struct Estimates {
    median: Estimate,
}

#[derive(Deserialize)]
struct Estimate {
    point_estimate: f64,
}

struct Timing {
    benchmark: Benchmark,
    nanoseconds: f64,
}

/// The members of a group do the same work, so each is compared with the group's slowest.
pub(super) fn table(criterion_home: &Path) -> Result<String, Error> {
    let mut timings = Vec::new();
    collect(criterion_home, &mut timings)?;
    timings.sort_by(|a, b| {
        let by_group = a.benchmark.group_id.cmp(&b.benchmark.group_id);
        by_group.then(b.nanoseconds.total_cmp(&a.nanoseconds))
    });
    let mut table = "| Work | By | Median time | Per point | Times faster than the slowest |\n\
                     |---|---|---|---|---|\n"
        .to_owned();
    for group in timings.chunk_by(|a, b| a.benchmark.group_id == b.benchmark.group_id) {
        for Timing { benchmark, nanoseconds } in group {
            let per_point =
                benchmark.throughput.as_ref().map(|Throughput::Elements(n)| nanoseconds / n);
            table += &format!(
                "| {} | {} | {} | {} | {:.2} |\n",
                benchmark.group_id,
                benchmark.function_id.as_deref().unwrap_or_default(),
                duration(*nanoseconds),
                per_point.map(duration).unwrap_or_default(),
                group[0].nanoseconds / nanoseconds,
            );
        }
    }
    Ok(table)
}

fn collect(folder: &Path, timings: &mut Vec<Timing>) -> Result<(), Error> {
    let latest = folder.join("new");
    if latest.is_dir() {
        let estimates: Estimates = read(&latest.join("estimates.json"))?;
        let benchmark = read(&latest.join("benchmark.json"))?;
        timings.push(Timing { benchmark, nanoseconds: estimates.median.point_estimate });
    } else if folder.is_dir() {
        std::fs::read_dir(folder)?.try_for_each(|entry| collect(&entry?.path(), timings))?;
    }
    Ok(())
}

fn read<T: DeserializeOwned>(path: &Path) -> Result<T, Error> {
    let text = std::fs::read(path).map_err(|source| Error::File { path: path.into(), source })?;
    Ok(serde_json::from_slice(&text)?)
}

fn duration(nanoseconds: f64) -> String {
    let units = [(1e9, "s"), (1e6, "ms"), (1e3, "µs")];
    let (size, unit) =
        units.into_iter().find(|&(size, _)| nanoseconds >= size).unwrap_or((1.0, "ns"));
    let value = nanoseconds / size;
    format!("{value:.*} {unit}", 2_usize.saturating_sub(value.log10() as usize))
}
