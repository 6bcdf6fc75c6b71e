//! `generate`, and generated questions in `build`. Each claim is checked by running `infer` or `unify`.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::{Run, Workspace};

fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

fn objects(run: Run) -> Vec<Value> {
    run.exits(0).stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// Terms without a context, or equations.
fn generated(flags: &str) -> Vec<String> {
    let run = Workspace::new().typesheet(&words(&format!("generate --format json {flags}")));
    let text = |it: &Value| it.get("term").unwrap_or(&it["equations"]).as_str().unwrap().to_owned();
    objects(run).iter().map(text).collect()
}

fn solved(command: &str, problems: &[String]) -> Vec<Value> {
    let workspace = Workspace::new();
    workspace.write("batch", problems.join("\n"));
    let answers = objects(workspace.typesheet(&words(&format!("{command} --batch batch --format json"))));
    assert_eq!(answers.len(), problems.len());
    answers
}

/// `ok`, or the kind of failure, for all the problems together.
fn outcomes(command: &str, problems: &[String]) -> Vec<String> {
    let outcome = |it: &Value| it["error"]["kind"].as_str().unwrap_or("ok").to_owned();
    Vec::from_iter(solved(command, problems).iter().map(outcome).collect::<BTreeSet<_>>())
}

fn work(answer: &Value) -> usize {
    fn nodes(tree: &Value) -> usize {
        tree["premises"].as_array().map_or(0, |premises| 1 + premises.iter().map(nodes).sum::<usize>())
    }
    nodes(&answer["derivation"]) + answer["steps"].as_array().map_or(0, Vec::len)
}

/// With each name of one letter replaced by the order in which it first occurs.
fn up_to_renaming(problem: &str) -> String {
    let mut seen = Vec::new();
    let rename = |piece: &'_ str| {
        let word = piece.trim_end_matches(|c: char| !c.is_alphanumeric()).to_owned();
        if word.len() != 1 || !word.starts_with(char::is_alphabetic) {
            return piece.to_owned();
        }
        seen.extend((!seen.contains(&word)).then(|| word.clone()));
        format!("#{}{}", seen.iter().position(|it| *it == word).unwrap(), &piece[1..])
    };
    problem.split_inclusive(|c: char| !c.is_alphanumeric()).map(rename).collect()
}

#[test]
fn each_need_holds_at_each_difficulty() {
    let needs = [
        ("occurs-check", "", "occurs-check", "--recursive-types", true),
        ("clash", "", "clash", "--recursive-types", false),
        ("let-polymorphism", "", "ok", "--let mono", false),
        ("value-restriction", "", "clash", "--value-restriction off", true),
        ("recursive-type", "--recursive-types", "ok", "", false),
        ("coercion", "--algorithm subtyping", "ok", "", false),
    ];
    for (need, own, outcome, other, is_typable_there) in needs {
        for difficulty in ["easy", "medium", "hard"] {
            let terms = generated(&format!("--needs {need} --difficulty {difficulty} --count 5"));
            assert_eq!(outcomes(&format!("infer {own}"), &terms), [outcome], "{need}: {terms:?}");
            let there = outcomes(&format!("infer {other}"), &terms);
            assert!(there.iter().all(|it| (it == "ok") == is_typable_there), "{need}: {terms:?}");
        }
    }
}

#[test]
fn needs_that_show_in_the_term_or_its_type() {
    for difficulty in ["easy", "medium", "hard"] {
        let terms = |need: &str| generated(&format!("--needs {need} --difficulty {difficulty} --count 5"));
        for answer in solved("infer", &terms("higher-order")) {
            assert!(answer["type"].as_str().unwrap().contains(") ->"), "{answer}");
        }
        for term in terms("shadowing") {
            let text = term.replace("let ", "\\");
            let binders: Vec<_> = text.split('\\').skip(1).map(|it| it.split(['.', ' ']).next()).collect();
            assert!(BTreeSet::from_iter(&binders).len() < binders.len(), "{term}");
        }
        for term in terms("context-variable") {
            assert!(term.starts_with('\\') && term.contains("let "), "{term}");
        }
    }
}

#[test]
fn equations_meet_their_needs() {
    for difficulty in ["easy", "medium", "hard"] {
        let sets =
            |need: &str| generated(&format!("--subject equations --needs {need} --difficulty {difficulty} --count 8"));
        for (need, finite, recursive) in [("occurs-check", "occurs-check", "ok"), ("clash", "clash", "clash")] {
            assert_eq!(outcomes("unify", &sets(need)), [finite]);
            assert_eq!(outcomes("unify --recursive-types", &sets(need)), [recursive]);
        }
        let cyclic = sets("recursive-type");
        assert_eq!(outcomes("unify", &cyclic), ["occurs-check"]);
        assert_eq!(outcomes("unify --recursive-types", &cyclic), ["ok"]);
    }
}

#[test]
fn three_hundred_variants_differ_and_take_the_same_work() {
    for (command, subject) in [("infer", "term"), ("unify", "equations")] {
        let problems = generated(&format!("--subject {subject} --outcome mixed --count 300 --seed class"));
        assert_eq!(problems.iter().map(|it| up_to_renaming(it)).collect::<BTreeSet<_>>().len(), 300);
        let answers = solved(&format!("{command} --trace"), &problems);
        let works: BTreeSet<usize> = answers.iter().map(work).collect();
        assert!(works.last().unwrap() * 10 <= works.first().unwrap() * 11, "{works:?}");
        let failures = answers.iter().filter(|it| it.get("error").is_some()).count();
        assert!((120..=180).contains(&failures), "{failures}");
    }
}

#[test]
fn every_system_gets_problems_that_it_solves_with_even_work() {
    let systems = [
        "--algorithm rules",
        "--algorithm w",
        "--algorithm mitchell",
        "--let substitute --unification robinson",
        "--let scheme --unification martelli-montanari",
        "--let mono --unification graph",
        "--rigid --notation greek",
    ];
    for system in systems {
        let terms = generated(&format!("--difficulty hard --count 6 {system}"));
        assert_eq!(outcomes(&format!("infer {system}"), &terms), ["ok"], "{system}");
        let works: BTreeSet<usize> = solved(&format!("infer --trace {system}"), &terms).iter().map(work).collect();
        assert!(works.last().unwrap() * 10 <= works.first().unwrap() * 11, "{system}: {works:?}");
    }
}

#[test]
fn size_and_constructs_are_obeyed() {
    let terms = generated("--constructs functions --size 12 --count 20");
    assert!(terms.iter().all(|term| term.split([' ', '(', ')', '\\', '.']).all(|word| word.len() <= 1)), "{terms:?}");
    assert!(solved("infer --algorithm rules --trace", &terms).iter().all(|answer| work(answer) == 12));
}

#[test]
fn a_given_context_is_used() {
    let run =
        Workspace::new().typesheet(&["generate", "--context", "twice : forall a. (a -> a) -> a -> a", "--format=json"]);
    let problem = run.exits(0).json();
    let (term, context) = (problem["term"].as_str().unwrap(), problem["context"].as_str().unwrap());
    assert!(term.contains("twice"), "{term}");
    Workspace::new().typesheet(&["infer", term, "--context", context]).exits(0);
}

#[test]
fn the_seed_decides_and_the_threads_do_not() {
    let on = |threads: &str, flags: &str| {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_typesheet"));
        command.args(words(&format!("generate --difficulty easy {flags}"))).env("RAYON_NUM_THREADS", threads);
        String::from_utf8(command.output().unwrap().stdout).unwrap()
    };
    let sixty = on("1", "--count 60 --seed a");
    assert_eq!(sixty.lines().count(), 60);
    assert_eq!(sixty, on("5", "--count 60 --seed a"));
    assert!(sixty.starts_with(&on("2", "--count 20 --seed a")));
    assert_ne!(sixty, on("2", "--count 60 --seed b"));
}

#[test]
fn a_small_space_is_reported() {
    let run = Workspace::new().typesheet(&words("generate --size 5 --constructs functions --count 10")).exits(0);
    assert_eq!(run.stdout.lines().count(), 10);
    assert!(run.stderr.contains("of the 10 variants are different"), "{}", run.stderr);
}

#[test]
fn an_impossible_request_names_what_to_relax() {
    let requests = [
        ("--needs occurs-check --recursive-types", "drop `recursive-types`"),
        ("--needs occurs-check,clash", "take one out of `needs`"),
        ("--needs clash,let-polymorphism", "outcome `mixed`"),
        ("--needs clash --outcome typable", "outcome `typable`"),
        ("--needs clash --constructs functions", "add `numbers`"),
        ("--needs let-polymorphism --let mono", "change `let`"),
        ("--needs let-polymorphism --constructs numbers", "add `let` to `constructs`"),
        ("--needs value-restriction --value-restriction off", "drop `value-restriction`"),
        ("--needs coercion --algorithm w", "use the algorithm `subtyping`"),
        ("--needs shadowing --subject equations", "use the subject `term`"),
        ("--needs let-polymorphism --size 3", "change `size`"),
        ("--size 1000", "lower `size`"),
        ("--count 1000000", "lower `--count`"),
    ];
    for (flags, hint) in requests {
        let run = Workspace::new().typesheet(&words(&format!("generate {flags}"))).exits(2);
        assert!(run.stderr.contains(hint), "{flags}: {}", run.stderr);
    }
}

struct Class(Workspace);

/// There are few terms of this size, so students often draw the same one.
const CROWDED: &str = "[[question]]\ngenerate = { size = 7 }\nask = ['type']\n";
const EQUATIONS: &str = "[[question]]\ngenerate = { subject = 'equations' }\nask = ['unifier']\n";
const TERMS: &str = "[[question]]\ngenerate = {}\nask = ['type']\n";

impl Class {
    fn new() -> Self {
        Self(Workspace::new())
    }

    fn build(&self, set: &str, students: impl IntoIterator<Item = usize>, flags: &str) -> Run {
        let rows: String = students.into_iter().map(|number| format!("s{number},Sample {number}\n")).collect();
        self.0.write("roster.csv", format!("id,name\n{rows}"));
        self.0.write("set.toml", set);
        self.0.typesheet(&words(&format!("build set.toml --roster roster.csv --format text {flags}")))
    }

    /// One question of each of the first students, by their numbers.
    fn question(&self, folder: &str, place: usize, students: usize) -> Vec<String> {
        let issued: Value = serde_json::from_str(&self.0.read(&format!("{folder}/keys/issued.json"))).unwrap();
        let handouts = issued["handouts"].as_array().unwrap();
        let of = |number| {
            let handout = handouts.iter().find(|it| it["student"]["id"] == format!("s{number}")).unwrap();
            let question = &handout["questions"][place];
            question.get("term").unwrap_or(&question["equations"]).as_str().unwrap().to_owned()
        };
        (0..students).map(of).collect()
    }
}

#[test]
fn a_late_student_changes_nobody_elses_sheet() {
    let class = Class::new();
    let run = class.build(CROWDED, 0..10, "-o out").exits(0);
    assert!(run.stdout.contains("question 1: 10 variants, 0 repeats, work "), "{}", run.stdout);
    let before = class.question("out", 0, 10);
    class.build(CROWDED, 0..14, "-o appended").exits(0);
    assert_eq!(class.question("appended", 0, 10), before);
    class.build(CROWDED, (0..14).rev(), "-o out").exits(0);
    assert_eq!(class.question("out", 0, 10), before);
    assert_eq!(BTreeSet::from_iter(class.question("out", 0, 14)).len(), 14);
}

#[test]
fn a_question_does_not_depend_on_the_others_or_on_its_wording() {
    let class = Class::new();
    class.build(&format!("{TERMS}{EQUATIONS}"), 0..6, "-o first").exits(0);
    class
        .build(
            &format!("title = 'New'\n{EQUATIONS}{CROWDED}{TERMS}text = 'Why?'\npoints = 3\ncount = 2"),
            0..6,
            "-o second",
        )
        .exits(0);
    assert_eq!(class.question("first", 0, 6), class.question("second", 2, 6));
    assert_eq!(class.question("first", 1, 6), class.question("second", 0, 6));
    assert!(class.question("second", 2, 6).iter().zip(class.question("second", 3, 6)).all(|(one, two)| *one != two));
}

#[test]
fn look_alike_questions_are_told_apart() {
    let class = Class::new();
    let run = class.build(&format!("{TERMS}{TERMS}"), 0..4, "-o out").exits(0);
    assert!(run.stderr.contains("give each its own `id`"), "{}", run.stderr);
    let second = class.question("out", 1, 4);
    assert_ne!(class.question("out", 0, 4), second);
    class.build(&format!("{EQUATIONS}{TERMS}"), 0..4, "-o out --force").exits(0);
    assert_eq!(class.question("out", 1, 4), second);

    assert_eq!(class.build(&format!("{TERMS}id = 'a'\n{TERMS}id = 'b'"), 0..4, "-o both").exits(0).stderr, "");
    class.build(&format!("{TERMS}id = 'b'"), 0..4, "-o one").exits(0);
    assert_eq!(class.question("both", 1, 4), class.question("one", 0, 4));
}

#[test]
fn another_seed_replaces_issued_questions_only_by_force() {
    let class = Class::new();
    class.build(TERMS, 0..3, "-o out").exits(0);
    let before = class.question("out", 0, 3);
    assert!(class.build(TERMS, 0..3, "-o out --seed new").exits(2).stderr.contains("--force"));
    assert_eq!(class.question("out", 0, 3), before);
    class.build(TERMS, 0..3, "-o out --seed new --force").exits(0);
    assert_ne!(class.question("out", 0, 3), before);
}

#[test]
fn every_kind_of_question_can_be_generated() {
    let kinds = [
        "blanks = 2",
        "ask = ['error']",
        "ask = ['scheme']",
        "ask = ['term']",
        "ask = ['composition', 'application']",
        "ask = ['application']",
        "ask = ['is-unifier', 'most-general']",
        "ask = ['is-solution', 'principal']",
        "ask = ['evaluation', 'value']",
        "versus = { let = 'mono' }",
        "versus = { recursive-types = true }",
        "versus = { algorithm = 'subtyping' }",
    ];
    let class = Class::new();
    let set: String =
        kinds.iter().map(|kind| format!("[[question]]\ngenerate = {{ difficulty = 'easy' }}\n{kind}\n")).collect();
    class.build(&set, 0..15, "-o out").exits(0);
    let keys: Vec<String> = (0..15).map(|number| class.0.read(&format!("out/keys/s{number}/solution.txt"))).collect();
    let answers = |label: &str| -> BTreeSet<&str> {
        keys.iter().flat_map(|key| key.lines()).filter_map(|line| line.strip_prefix(label)).collect()
    };
    for label in ["is-unifier: ", "most-general: ", "is-solution: ", "principal: "] {
        assert_eq!(answers(label), BTreeSet::from(["no", "yes"]), "{label}");
    }
    assert!(answers("scheme: ").iter().all(|scheme| scheme.starts_with("forall")));
    assert!(answers("error: ").len() > 1);
    for key in &keys {
        let types: Vec<&str> = key.lines().filter_map(|line| Some(line.split_once("type: ")?.1)).collect();
        assert!(types.len() == 6 && types.chunks(2).all(|pair| pair[0] != pair[1]), "{key}");
    }
}

#[test]
fn text_is_in_the_chosen_notation_and_means_what_the_json_does() {
    for (subject, solver, sign, canonical) in [("term", "infer", "fun ", "\\"), ("equations", "unify", "int", "Nat")] {
        let flags = format!("--subject {subject} --notation ml --count 20");
        let text = Workspace::new().typesheet(&words(&format!("generate {flags}"))).exits(0).stdout;
        assert!(text.contains(sign) && !text.contains(canonical), "{text}");
        let lines: Vec<String> = text.lines().map(Into::into).collect();
        assert_eq!(solved(solver, &lines), solved(solver, &generated(&flags)));
    }
}
