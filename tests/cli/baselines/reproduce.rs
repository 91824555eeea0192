use super::{column, curves, rows};
use crate::support::Sandbox;

/// Checks expansions and f&g to 5% and the stack to 10%, against the paper's row for each point.
fn assert_close_to_the_paper(curve: &serde_json::Value, paper: &[[f64; 3]]) {
    for (index, (field, tolerance)) in
        [("avg_expansions", 0.05), ("avg_stack", 0.10), ("avg_fg", 0.05)].into_iter().enumerate()
    {
        let ours = column(curve, field);
        assert_eq!(ours.len(), paper.len());
        for (ours, row) in ours.into_iter().zip(paper) {
            assert!((ours / row[index] - 1.0).abs() < tolerance, "{field}: {ours}, not {}", row[index]);
        }
    }
}

#[test]
fn table_1_is_within_its_tolerances_at_every_point() {
    let sandbox = Sandbox::new();
    let text = sandbox.ok("reproduce table1 --frames 5000").stdout;
    let rows = &rows(&text)[2..];
    assert_eq!(
        [rows[0][2], rows[0][5], rows[0][8], rows[10][0], rows[10][5]],
        ["16.04", "6.68", "30.25", "7.0", "2.76"]
    );
    let number = |cell: &str| cell.trim_end_matches('%').parse::<f64>().unwrap();
    let paper: Vec<[f64; 3]> = rows.iter().map(|row| [2, 5, 8].map(|cell| number(row[cell]))).collect();
    assert_close_to_the_paper(&sandbox.json("results/paper/table1.json")["curves"][0], &paper);
    for cells in rows.iter().flat_map(|row| row[1..].chunks(3)) {
        let difference = 100.0 * (number(cells[0]) / number(cells[1]) - 1.0);
        assert!((difference - number(cells[2])).abs() < 0.25, "{cells:?}");
    }
    assert_eq!(std::fs::read_dir(sandbox.path("results/paper")).unwrap().count(), 2, "only one item ran");
}

#[test]
fn a_sample_of_table_2_is_within_its_tolerances() {
    let options = "--model paper-128-99 --engine golden --ebn0 0.5,2,3.5,5 --errors 0 --max-frames 10000";
    let paper = [[42.02, 22.86, 82.66], [110.96, 31.79, 222.32], [44.88, 14.29, 88.30], [35.08, 9.69, 68.16]];
    assert_close_to_the_paper(&curves(&Sandbox::new(), options)[0], &paper);
}

#[test]
fn every_item_runs_and_writes_its_files() {
    let sandbox = Sandbox::new();
    let text = sandbox.ok("reproduce --frames 500 --errors 3 --max-frames 60 --out all").stdout;
    for heading in [
        "Table I:",
        "Table II:",
        "Table III:",
        "Figure 1",
        "Figure 2",
        "Figure 3",
        "Figure 4",
        "The bit channels",
    ] {
        assert!(text.contains(&format!("## {heading}")), "{heading}");
    }
    assert_eq!(text.matches("not the paper's rate profile").count(), 2);
    assert!(text.contains("need a larger --max-frames: Fano at 1.5 dB, Fano at 2 dB,"), "{text}");
    assert!(!text.contains("-0.0000") && !text.contains("-0.0%"), "{text}");
    assert_eq!(std::fs::read_dir(sandbox.path("all")).unwrap().count(), 10 + 11);

    let figure = sandbox.json("all/figure1.json");
    assert_eq!((&figure["format"], &figure["version"]), (&"pacstack-reproduction".into(), &1.into()));
    let [none, chebyshev, chernoff, both] =
        [0, 1, 2, 3].map(|rule| column(&figure["curves"][rule], "avg_stack")[3]);
    assert!(none > chebyshev && chebyshev > both && chernoff >= both && none > 2.0 * both);

    let summary = &sandbox.json("all/channels.json")["tables"][0]["rows"];
    let [capacity, varentropy] = [0, 1].map(|row| summary[row][1].as_str().unwrap().parse::<f64>().unwrap());
    assert!(capacity < 0.02 && varentropy < 0.08, "{summary}");
}

#[test]
fn design_options_change_an_item_and_the_output_says_so() {
    let text = Sandbox::new().ok("reproduce table3 --frames 10 --profile 0001131F13377FFF").stdout;
    assert!(
        text.contains("not the paper's own designs") && text.contains("0001131F13377FFF, with 14 nodes"),
        "{text}"
    );
}

#[test]
fn bad_requests_are_refused_before_any_item_runs() {
    let sandbox = Sandbox::new();
    sandbox.write("table2.json", "mine");
    for (options, phrase) in [
        ("table4", "figure1"),
        ("--frames 0", "--frames 0"),
        ("--model small", "its own model"),
        ("table1 table2 --n 64 --k 57", "table2 is about PAC(128,99)"),
        ("table1 figure1 --max-expansions 100", "the bitwise engine"),
        ("table1 table2 --out .", "the file exists"),
    ] {
        let run = sandbox.run(&format!("reproduce {options}"));
        run.failed_with(2, &[phrase]);
        assert!(run.stdout.is_empty(), "{options}");
    }
    assert_eq!(sandbox.read("table2.json"), "mine");
}
