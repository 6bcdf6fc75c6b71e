//! Whole submissions, marked against the sheets that they answer.

use serde_json::Value;

use crate::support::{Workspace, project};

fn check(sheet: &str, file: &str, answers: &str) -> Value {
    let workspace = Workspace::new();
    let issued = std::fs::read(project(&format!("tests/answers/{sheet}.issued.json"))).unwrap();
    workspace.write("sheet/keys/issued.json", issued);
    workspace.write(file, answers);
    workspace.typesheet(&["check", "sheet", file, "--format", "json"]).json()
}

fn parts(report: &Value) -> Vec<&Value> {
    report["questions"].as_array().unwrap().iter().flat_map(|it| it["parts"].as_array().unwrap()).collect()
}

#[test]
fn submissions_written_without_sight_of_the_parser_get_full_marks() {
    let files = [
        "02-simple-types.tex",
        "04-unification.txt",
        "05-principal-types.md",
        "06-let-polymorphism.txt",
        "08-recursive-types.typ",
        "09-subtyping.txt",
        "exam.tex",
        "homework.tex",
        "second-01-substitutions.md",
        "second-03-constraints.typ",
        "second-04-unification.tex",
        "second-07-references.txt",
    ];
    let mut count = 0;
    for file in files {
        let answers = std::fs::read_to_string(project(&format!("tests/answers/{file}"))).unwrap();
        let report = check(file.split_once('.').unwrap().0, file, &answers);
        for part in parts(&report) {
            assert_eq!(part["verdict"], "correct", "{file}: {part}");
            count += 1;
        }
        for notice in report["notices"].as_array().unwrap() {
            assert_eq!(notice["kind"], "stray-text", "{file}: {notice}");
        }
    }
    assert_eq!(count, 123 + 62);
}

/// The worksheet defines `Γ1 = f : Nat → Bool` and `Γ2 = Γ1, g : Bool → Nat, x : Nat`.
#[test]
fn blanks_may_use_the_names_in_the_legend() {
    let cases = [
        ("Γ₂", "", "correct"),
        ("G2", "", "correct"),
        (r"\Gamma_2", "", "correct"),
        ("Gamma_2", "", "correct"),
        ("G1, g : Bool -> Nat, x : Nat", "", "correct"),
        ("Γ1", "", "partial"),
        ("G", "", "partial"),
        ("Γ3", "", "unreadable"),
        // The student's own names come first, and leave the others as they are printed.
        ("Γ2", "where Γ2 = x : Nat", "partial"),
        ("Γ2", "where Γ1 = x : Nat", "correct"),
    ];
    for (context, names, verdict) in cases {
        let first = r"f : Nat -> Bool, g : Bool -> Nat |- \x:Nat. g (f x) : Nat -> Nat";
        let answers =
            format!("# 3\nblanks:\n  {first}\n  {context} |- g : Bool -> Nat\n  {context} |- f x : Bool\n  {names}\n");
        let report = check("02-simple-types", "answers.txt", &answers);
        assert_eq!(report["questions"][2]["parts"][0]["verdict"], verdict, "{context} {names}");
    }
}
