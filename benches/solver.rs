//! Criterion benchmarks of the solver's parts.

use std::error::Error;
use std::time::Duration;

use criterion::Criterion;

fn main() -> Result<(), Box<dyn Error>> {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    mulab::benchmarks::each(&mut |name, run| {
        criterion.bench_function(name, |bencher| bencher.iter(&mut *run));
    })?;
    criterion.final_summary();
    Ok(())
}
