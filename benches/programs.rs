//! Whole analyses, from source text to verdicts: `cargo bench --bench programs`.

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use sparse_octagons::generate::{Family, Generator};
use sparse_octagons::{DomainKind, Options, Precision, Source, analyze};

/// The sizes at which one analysis takes well under a second.
fn sizes(family: Family, domain: DomainKind) -> &'static [usize] {
    match (domain, family) {
        (DomainKind::DenseOctagon, _) => &[16, 32],
        (DomainKind::Octagon, Family::Star | Family::Clique | Family::Random | Family::Events) => {
            &[16, 32, 128]
        }
        _ => &[16, 32, 128, 4096],
    }
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let domains = [
        ("octagon", DomainKind::Octagon),
        ("dense-octagon", DomainKind::DenseOctagon),
        ("interval", DomainKind::Interval),
    ];
    for &family in Family::ALL {
        let mut group = criterion.benchmark_group(family.name());
        group.sampling_mode(SamplingMode::Flat);
        for (name, domain) in domains {
            let options = Options::new()
                .domain(domain)
                .precision(Precision::Fast)
                .seek_failures(false)
                .explain(false)
                .keep_invariants(false);
            for &size in sizes(family, domain) {
                let source = Source::new(family.name(), Generator::new(family).variables(size).text());
                group.throughput(Throughput::Elements(size as u64));
                group.bench_function(BenchmarkId::new(name, size), |bencher| {
                    bencher.iter(|| analyze(&source, &options).expect("a generated program is valid"));
                });
            }
        }
        group.finish();
    }
    criterion.final_summary();
}
