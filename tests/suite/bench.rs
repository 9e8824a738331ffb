//! `analyze bench`

use serde_json::{Value, json};

use crate::support::{Folder, pipe};

/// Far more than these runs need, so that a busy machine changes nothing.
const SWEEP: &str = "bench --families star --vars 8,4,8 --timeout 600";

fn rows(arguments: &str) -> Vec<Value> {
    let finished = pipe(&format!("{arguments} --format json"), "");
    assert_eq!((finished.status, &*finished.stderr), (0, ""));
    serde_json::from_str(&finished.stdout).unwrap()
}

fn column(rows: &[Value], field: &str) -> Value {
    rows.iter().map(|row| row[field].clone()).collect()
}

#[test]
fn every_domain_is_measured_at_every_size() {
    let rows = rows(&format!("{SWEEP} --runs 2"));
    assert_eq!(column(&rows, "variables"), json!([4, 8, 4, 8, 4, 8]));
    assert_eq!(column(&rows, "dense_cells"), json!([24, 112, 24, 112, 24, 112]));
    assert_eq!(column(&rows, "stored_cells"), json!([3, 7, 24, 112, 0, 0]));
    assert_eq!(column(&rows, "proved"), json!([3, 7, 3, 7, 0, 0]));
    for row in &rows {
        assert!(row["seconds"].as_f64().unwrap() > 0.0);
        if cfg!(unix) {
            assert!((1 << 20..1 << 32).contains(&row["peak_bytes"].as_u64().unwrap()), "{row}");
        }
    }
}

#[test]
fn octagons_alone_prove_the_shapes_within_their_reach() {
    let families = "temporaries,lockstep,counters,buffers,modes,events,guarded,decimals,ring,clique";
    let rows = rows(&format!("bench --families {families} --domains octagon --vars 2,12 --timeout 600"));
    assert_eq!((rows.len(), column(&rows, "proved")), (20, column(&rows, "checks")));
}

#[test]
fn the_sparse_families_are_proved_with_few_cells() {
    let families = "independent,controller,star,clusters";
    for row in
        rows(&format!("bench --families {families} --domains octagon --vars 96 --seed 5 --timeout 600"))
    {
        assert_eq!(row["proved"], row["checks"], "{row}");
        assert!(row["stored_cells"].as_u64().unwrap() < 96 * 20, "{row}");
    }
}

#[test]
fn equalities_take_two_cells_each() {
    let rows =
        rows("bench --families temporaries,lockstep,counters --domains octagon --vars 200 --timeout 600");
    for cells in column(&rows, "stored_cells").as_array().unwrap() {
        assert!((398..=410).contains(&cells.as_u64().unwrap()), "{cells}");
    }
}

#[test]
fn settling_proves_what_the_domain_leaves_open() {
    let sweep = "bench --families parity,routines,callers,faults --domains octagon --vars 3 --timeout 600";
    assert_eq!(column(&rows(sweep), "proved"), json!([0, 0, 0, 0]));
    assert_eq!(column(&rows(&format!("{sweep} --settle")), "proved"), json!([3, 3, 3, 0]));
}

#[test]
fn a_domain_that_runs_out_of_time_skips_larger_sizes() {
    let rows = rows("bench --families clique,star --domains dense-octagon --vars 5000,6000 --timeout 0.05");
    assert_eq!(column(&rows, "status"), json!(["timed_out", "skipped", "timed_out", "skipped"]));
    assert!(rows.iter().all(|row| row["seconds"].is_null()));
}

#[test]
fn the_table_and_the_csv_have_a_line_for_each_run() {
    let table = pipe(&format!("{SWEEP} --domains octagon"), "").stdout;
    let lines: Vec<_> = table.lines().collect();
    assert_eq!(lines.len(), 3);
    assert!(lines.iter().all(|line| line.chars().count() == lines[0].len()), "{table}");
    assert!(lines[2].split_whitespace().rev().take(4).eq(["7/7", "6.250%", "112", "7"]), "{table}");

    let csv = pipe(&format!("{SWEEP} --domains octagon --format csv"), "").stdout;
    let lines: Vec<_> = csv.lines().collect();
    assert_eq!(lines.len(), 3);
    assert!(lines[0].starts_with("family,size,domain,seed,status,variables,seconds,peak_bytes,"));
    assert!(lines[2].starts_with("star,8,octagon,1,finished,8,") && lines[2].ends_with(",7,112,7,7,"));
}

#[test]
fn the_plot_has_a_dot_for_each_measurement() {
    let folder = Folder::with(&[]);
    assert_eq!(folder.analyze(&format!("{SWEEP} --plot a.svg --plot-metrics time,cells")).status, 0);
    let svg = folder.read("a.svg");
    assert!(svg.contains("star: time") && svg.contains("star: stored cells") && !svg.contains("memory"));
    // Intervals store no cells, and zero is not on a logarithmic axis.
    assert_eq!(svg.matches("<circle").count(), 6 + 4);

    let nothing = "bench --families clique --domains dense-octagon --vars 5000 --timeout 0.05 --plot b.svg";
    assert_eq!(folder.analyze(nothing).status, 0);
    assert!(folder.read("b.svg").contains("time limit hit"));
}

#[test]
fn mistakes_are_refused_before_anything_runs() {
    let mistakes =
        ["--vars 0", "--families wheel", "--timeout 0", "--runs 0", "--plot no/a.svg", "--plot a -o a"];
    for mistake in mistakes {
        let finished = pipe(&format!("bench {mistake}"), "");
        assert_eq!((finished.status, &*finished.stdout), (2, ""), "{mistake}");
        assert!(finished.stderr.starts_with("error: "), "{}", finished.stderr);
    }
}
