//! Huge and explosive problems get an answer or a named limit, and never a crash.

use crate::support::{Run, Workspace};

const DEEP: usize = 10_000;

fn run(command: &str, input: &str, flags: &[&str]) -> Run {
    let workspace = Workspace::new();
    workspace.write("input", input);
    workspace.typesheet(&[&[command, "--file", "input"], flags].concat())
}

#[track_caller]
fn refuses(run: Run, limit: &str) {
    let message = run.exits(2).stderr;
    assert!(message.contains(&format!("past the limit on {limit}")), "{message}");
}

fn numbered(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

fn nested(open: &str, core: &str, close: &str, depth: usize) -> String {
    format!("{}{core}{}", open.repeat(depth), close.repeat(depth))
}

/// Each `let` squares the size of the type.
fn exponential(last: usize) -> String {
    let lets = numbered(last, |n| format!(r"let f{} = \x. f{n} (f{n} x) in ", n + 1));
    format!(r"let f0 = \x. (x, x) in {lets}f{last} (\x. x)")
}

#[test]
fn the_exponential_example_is_printed_with_names() {
    // T1 is a pair of functions and each name doubles the one before, so T31 * T31 has 2^32 leaves.
    let doubling = numbered(30, |n| format!(",\n  T{} = T{1} * T{1}", n + 2, n + 1));
    let expected = format!("T31 * T31 where T1 = (a -> a) * (a -> a){doubling}\n");
    assert_eq!(run("infer", &exponential(5), &[]).exits(0).stdout, expected);
    assert!(run("infer", &exponential(14), &[]).exits(0).stdout.starts_with("T16383 * T16383 where"));
    refuses(run("infer", &exponential(30), &[]), "the depth of a type");
    for algorithm in ["constraints", "rules", "w", "mitchell"] {
        refuses(run("infer", &exponential(5), &["--trace", "--algorithm", algorithm]), "type size");
    }
}

#[test]
fn deep_terms_are_typed_without_a_trace_and_refused_with_one() {
    let terms = [
        (format!(r"let x0 = \y. y in {}x{DEEP}", numbered(DEEP, |n| format!("let x{} = x{n} in ", n + 1))), "a -> a\n"),
        (nested("let x = ", "0", " in x", DEEP), "Nat\n"),
        (nested(r"\x. ", "x", "", DEEP), "a -> b -> c -> "),
        (nested("", r"\f. f", " 0", DEEP), "(Nat -> Nat -> Nat -> "),
        (format!(r"\f. \x. {}", nested("f (", "x", ")", DEEP)), "(a -> a) -> a -> a\n"),
    ];
    let algorithms = ["w", "mitchell", "rules", "subtyping", "constraints"];
    for ((term, ty), algorithm) in terms.iter().zip(algorithms) {
        assert!(run("infer", term, &[]).exits(0).stdout.starts_with(ty), "{ty}");
        refuses(run("infer", term, &["--trace", "--algorithm", algorithm]), "trace length");
    }
    assert!(run("infer", &nested("(", "0", ")", DEEP), &["--trace"]).exits(0).stdout.contains("CT-Nat"));
    assert!(run("infer", &nested(r"(\x. x) ", "0 0", "", DEEP), &[]).exits(1).stdout.starts_with("untypable (clash)"));
}

#[test]
fn doubling_equations() {
    let chain = |var: &str| numbered(60, |n| format!("{var}{} = {var}{n} -> {var}{n}, ", n + 1));
    let both = format!("{}{}X60 = Y60", chain("X"), chain("Y"));
    assert!(run("unify", &both, &[]).exits(0).stdout.contains("X0 := Y0"));
    for unifier in ["tapl", "martelli-montanari", "robinson", "graph"] {
        refuses(run("unify", &both, &["--trace", "--unification", unifier]), "type size");
    }
    let cyclic = format!("{}X0 = X60", chain("X"));
    assert!(run("unify", &cyclic, &[]).exits(1).stdout.contains("occurs check"));
    assert!(run("unify", &cyclic, &["--recursive-types"]).exits(0).stdout.contains("X60 := mu X1. X1 -> X1"));
}

#[test]
fn recursive_types_have_limits() {
    let binders = format!("Y = {}Nat", numbered(DEEP / 2, |n| format!("mu X{n}. X{n} -> ")));
    refuses(run("unify", &binders, &["--recursive-types"]), "`mu` binders");
    let uses = numbered(40, |n| format!("x{n} x{} x{}; ", (n + 1) % 40, (7 * n + 3) % 40));
    let tangle = format!("{}{uses}0", numbered(40, |n| format!(r"\x{n}. ")));
    refuses(run("infer", &tangle, &["--recursive-types"]), "the size of a recursive type");
}

#[test]
fn long_chains_under_subtyping() {
    let chain = |length| nested(r"(\x. x) (", "0", ")", length);
    assert_eq!(run("infer", &chain(100), &["--algorithm", "subtyping"]).exits(0).stdout, "a | {Nat <: a}\n");
    refuses(run("infer", &chain(DEEP), &["--algorithm", "subtyping"]), "trace length");
    let cells = format!("{} <: {}", nested("Ref (", "a", ")", 60), nested("Ref (", "b", ")", 60));
    let answer = Workspace::new().typesheet(&["subtype", &cells, "--assume", "a <: b"]);
    assert_eq!(answer.exits(1).stdout, "not entailed: it needs `b <: a`\n");
}

#[test]
fn evaluation_that_runs_away() {
    let runaways = [
        (r"(\x. x x) (\x. x x)", "steps of evaluation"),
        (r"(\x. x x x) (\x. x x x)", "trace length"),
        (r"fix (\f. \x. f (x, x)) 0", "the size of a term"),
        (r"fix (\f. \x. f (x * x)) 2", "numbers"),
    ];
    for (term, limit) in runaways {
        refuses(Workspace::new().typesheet(&["eval", term]), limit);
    }
}

#[test]
fn endless_citations_reasons_and_stores_get_a_verdict() {
    let workspace = Workspace::new();
    workspace.write("set.toml", "[[question]]\nterm = 'ref 0'\nask = ['derivation', 'type', 'evaluation']");
    let citations = format!("derivation:\n  1. |- 0 : Nat\n  2. |- ref 0 : Nat by Ref {}1", "1, ".repeat(100_000));
    let reasons = format!("type: untypable {}", "not a clash ".repeat(30_000));
    let store = format!("evaluation:\n  l | [{}l := 0]", numbered(20_000, |n| format!("l{n} := 0, ")));
    workspace.write("answers.txt", format!("# 1\n{citations}\n{reasons}\n{store}\n"));
    let report = workspace.typesheet(&["check", "set.toml", "answers.txt", "--format", "json"]).exits(1).json();
    let verdicts: Vec<_> =
        report["questions"][0]["parts"].as_array().unwrap().iter().map(|it| &it["verdict"]).collect();
    assert_eq!(verdicts, ["unreadable", "wrong", "unreadable"]);
}
