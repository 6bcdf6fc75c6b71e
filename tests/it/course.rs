//! The shipped sheets, and `init`.

use crate::support::{Workspace, project};

fn sheets() -> Vec<String> {
    let names =
        std::fs::read_dir(project("exercises")).unwrap().map(|it| it.unwrap().file_name().into_string().unwrap());
    names.filter(|name| name.ends_with(".toml")).collect()
}

#[test]
fn every_sheet_is_built_in_and_its_key_earns_the_points_that_the_readme_gives() {
    let (workspace, readme) = (Workspace::new(), std::fs::read_to_string(project("exercises/README.md")).unwrap());
    workspace.typesheet(&["init", "--all"]).exits(0);
    assert_eq!(workspace.typesheet(&["init", "--list"]).exits(0).stdout.lines().count(), sheets().len());
    for sheet in sheets() {
        assert_eq!(workspace.read(&sheet), std::fs::read_to_string(project(&format!("exercises/{sheet}"))).unwrap());
        let out = sheet.trim_end_matches(".toml");
        assert_eq!(workspace.typesheet(&["build", &sheet, "-o", out, "--format", "text"]).exits(0).stderr, "");
        let check =
            |answers: &str| workspace.typesheet(&["check", out, &format!("{out}/{answers}"), "--format", "json"]);
        let points = check("keys/solution.txt").exits(0).json()["score"].as_f64().unwrap();
        assert!(readme.contains(&format!("| `{sheet}` | {points} |")), "{sheet}: {points}");
        assert_eq!(check("handout/answers.txt").exits(1).json()["score"], 0.0);
    }
}

#[test]
fn the_sample_answers_are_marked_as_they_say() {
    let check = |answers: &str| {
        let (set, answers) = (project("exercises/homework.toml"), project(&format!("exercises/answers/{answers}")));
        Workspace::new().typesheet(&["check", &set, &answers, "--format", "json"])
    };
    assert_eq!(check("right.txt").exits(0).json()["score"], 20.0);
    let report = check("mistakes.txt").exits(1).json();
    let parts = report["questions"].as_array().unwrap().iter().flat_map(|it| it["parts"].as_array().unwrap());
    let mistakes: Vec<&str> = parts.filter_map(|part| part["mistake"].as_str()).collect();
    for due in ["parentheses", "not-most-general", "missed-occurs-check", "is-typable", "substitution-not-applied"] {
        assert!(mistakes.contains(&due), "{due} is not in {mistakes:?}");
    }
}

#[test]
fn the_starter_builds_with_its_commented_question_too() {
    let workspace = Workspace::new();
    workspace.typesheet(&["init", "new/course"]).exits(0);
    let starter = workspace.read("new/course/homework.toml");
    let (written, commented) = starter.split_once("# [[question]]").unwrap();
    workspace.write("set.toml", format!("{written}[[question]]{}", commented.replace("# ", "")));
    workspace.typesheet(&["build", "set.toml", "-o", "out", "--format", "text"]).exits(0);
    assert!(workspace.read("out/handout/answers.txt").contains("# 7"));
}

#[test]
fn init_never_replaces_a_file() {
    let workspace = Workspace::new();
    workspace.write("homework.toml", "mine");
    assert!(workspace.typesheet(&["init"]).exits(2).stderr.contains("is there already"));
    assert!(workspace.typesheet(&["init", "--all"]).exits(0).stderr.contains("kept"));
    assert_eq!(workspace.read("homework.toml"), "mine");
    assert!(workspace.path("exam.toml").exists());
}

#[test]
fn init_takes_sheets_by_name_or_number() {
    let workspace = Workspace::new();
    workspace.typesheet(&["init", "--sheet", "4,Subtyping,exam.toml,04-unification"]).exits(0);
    let mut written: Vec<_> =
        std::fs::read_dir(workspace.path("")).unwrap().map(|it| it.unwrap().file_name()).collect();
    written.sort();
    assert_eq!(written, ["04-unification.toml", "09-subtyping.toml", "exam.toml"]);
    let run = workspace.typesheet(&["init", "other", "--sheet", "1,unifcation"]).exits(2);
    assert!(run.stderr.contains("did you mean `unification`?") && !workspace.path("other").exists());
}
