//! The tables, report, data and figures that are written.

use std::fs;

use pte_bench::{BenchError, Experiment, Size, Statistic, write_report, write_tables};
use pte_closure::{Cell, Closure, Method};

fn named(name: &str) -> Experiment {
    Experiment::named(name).unwrap()
}

#[test]
fn written_tables_repeat_and_give_the_experiments_answers() {
    let folders = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let [first, second] = folders.each_ref().map(|folder| {
        write_tables(folder.path(), named("trial1")).unwrap();
        fs::read(folder.path().join("trial1-stiffened.eos")).unwrap()
    });
    assert!(first == second);

    let folder = folders[0].path();
    write_report(folder, &[named("trial1").run(Size::Reduced, |_| {}).unwrap()]).unwrap();
    let closure =
        Closure::from_file(folder.join("trial1.toml")).unwrap().with_method(Method::Cyclic);
    let data = fs::read_to_string(folder.join("trial1.csv")).unwrap();
    let rows: Vec<Vec<_>> = data.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(rows.len(), 501);
    for row in &rows[1..] {
        let text = |name| row[rows[0].iter().position(|column| *column == name).unwrap()];
        let number = |name| text(name).parse().unwrap_or(f64::NAN);
        let fractions = [number("Y_ideal"), number("Y_stiffened")];
        let cell = Cell::new(number("tau"), number("e"), &fractions);
        let solution = closure.solve(cell.with_guess(number("P_guess"), number("T_guess")));
        assert_eq!(solution.status.name(), text("status_cyclic"));
        assert_eq!(f64::from(solution.evaluations), number("evals_cyclic"));
        assert_eq!(solution.pressure.to_bits(), number("P_cyclic").to_bits());
    }
}

#[test]
fn the_report_sets_ours_beside_the_papers_and_links_only_to_what_exists() {
    let folder = tempfile::tempdir().unwrap();
    let outcomes = ["trial1", "transition3", "grid2"]
        .map(|name| named(name).run(Size::Reduced, |_| {}).unwrap());
    write_report(folder.path(), &outcomes).unwrap();
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();

    let report = read("report.md");
    let ours = outcomes[0].statistic(Statistic::FailureRate, Method::Newton).unwrap();
    assert!(report.contains(&format!("| {ours:.2} (13.94) |")), "{report}");
    // Nine rows of the trial and three of the transition, for four methods.
    assert_eq!(
        report.matches(") |").count()
            - report.matches("(s) |").count()
            - report.matches("(%) |").count(),
        48
    );
    assert_eq!(report.matches("not the paper's").count(), 1);
    let links: Vec<_> =
        report.split("](").skip(1).filter_map(|rest| rest.split(')').next()).collect();
    assert_eq!(links.len(), 6);
    assert!(links.iter().all(|link| !read(link).is_empty()));

    assert!(
        read("summary.csv").contains(&format!("trial1,newton,failure_percent,{ours:?},13.94\n"))
    );
    assert_eq!(read("grid2.svg").matches("<image").count(), 5);
    assert!(["grid2.svg", "transition3.svg"].iter().all(|name| read(name).contains("P (GPa)")));
}

#[test]
fn an_unwritable_folder_is_named() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let error = write_report(file.path(), &[]).unwrap_err();
    assert!(matches!(&error, BenchError::Write { path, .. } if path.starts_with(file.path())));
}
