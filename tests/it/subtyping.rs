//! Fuh and Mishra's worked values, and orders of base types that are not lattices.

use serde_json::{Value, json};

use crate::support::{Run, Workspace};

fn run(arguments: &[&str]) -> Run {
    Workspace::new().typesheet(arguments)
}

fn infer(term: &str, flags: &[&str]) -> Value {
    run(&[&["infer", term, "--algorithm", "subtyping", "--format", "json"], flags].concat()).json()
}

fn sorted(set: &Value) -> Vec<&str> {
    let mut items: Vec<&str> = set.as_array().unwrap().iter().map(|item| item.as_str().unwrap()).collect();
    items.sort_unstable();
    items
}

/// Asks both ways: by a derivation at the type, and by the instances of the inferred typing.
#[track_caller]
fn has_type(term: &str, ty: &str) -> bool {
    let found = infer(term, &[]);
    let typing = format!("{} | {{{}}}", found["type"].as_str().unwrap(), sorted(&found["coercions"]).join(", "));
    let is_instance = run(&["subtype", ty, "--instance-of", &typing, "--format", "json"]).json()["instance"].clone();
    assert_eq!(infer(term, &["--type", ty])["typable"], is_instance);
    is_instance == true
}

#[test]
fn the_example_of_the_source_stage_by_stage() {
    // The source's names: α is a, α_f is f, α_x is x, α_fx is r, α_λx.fx is l, and β is b.
    let names = "a f l x r a1 a2 - - l' l'' b3 b4 f' f'' b1 b2".split(' ').zip(1..).collect::<Vec<_>>();
    let traced = infer(r"\f. \x. f x", &["--trace"]);
    let text = names.iter().rfold(traced["stages"].to_string(), |text, (name, n)| text.replace(&format!("X{n}"), name));
    let stages: Value = serde_json::from_str(&text).unwrap();

    assert_eq!(stages["type"]["type"], "a");
    let coercions = json!(["f -> l <: a", "x -> r <: l", "a2 <: r", "f <: a1 -> a2", "x <: a1"]);
    assert_eq!(stages["type"]["coercions"], coercions);
    assert_eq!(stages["type"]["steps"][2]["goals"], json!(["f : f, x : x |- f : a1 -> a2", "f : f, x : x |- x : a1"]));
    let matching = json!({"f": "f' -> f''", "l": "l' -> l''", "a": "(b1 -> b2) -> b3 -> b4"});
    assert_eq!(stages["match"]["substitution"], matching);
    let simplified = json!([
        "f' <: b1",
        "b2 <: f''",
        "b3 <: l'",
        "l'' <: b4",
        "l' <: x",
        "r <: l''",
        "a2 <: r",
        "a1 <: f'",
        "f'' <: a2",
        "x <: a1"
    ]);
    assert_eq!(sorted(&stages["simplify"]["coercions"]), sorted(&simplified));
    assert_eq!(
        (&traced["type"], sorted(&traced["coercions"])),
        (&json!("(a -> b) -> c -> d"), vec!["b <: d", "c <: a"])
    );
}

#[test]
fn worked_values() {
    assert_eq!(infer(r"\x. x", &[]), json!({"typable": true, "type": "a -> b", "coercions": ["a <: b"]}));
    assert!(has_type(r"\x. x", "Nat -> Real"));
    assert!(!has_type(r"\x. x", "Real -> Nat"));
    assert!(has_type(r"\f. \x. f (f x)", "(Real -> Nat) -> Real -> Nat"));
    assert!(!has_type(r"\f. \x. f (f x)", "(Nat -> Real) -> Nat -> Real"));
    let error = &infer("succ 1.5", &[])["error"];
    assert_eq!(error["kind"], "inconsistent");
    assert!(error["message"].as_str().unwrap().contains("Real <: Nat"));
    assert_eq!(infer(r"\x. x x", &[])["error"]["kind"], "occurs-check");
    assert_eq!(infer("1 2", &[])["error"]["kind"], "clash");
}

#[test]
fn each_constructor_has_its_variance() {
    let entailed = |claim| run(&["subtype", claim]).status == 0;
    assert!(
        ["Real -> Nat <: Nat -> Real", "Nat * Nat <: Real * Real", "List Nat <: List Real"].map(entailed) == [true; 3]
    );
    assert!(["Nat -> Nat <: Real -> Nat", "Ref Nat <: Ref Real", "Ref Real <: Ref Nat"].map(entailed) == [false; 3]);
    assert!(has_type(r"\l. cons 1.5 l", "List Nat -> List Real"));
    assert!(!has_type(r"\r. r := 1.5", "Ref Nat -> Unit"));
}

#[test]
fn entailment_gives_a_derivation_or_what_it_lacks() {
    let asked = |claim| run(&["subtype", claim, "--assume", "a <: b, b <: Nat", "--format", "json"]);
    let tree = &asked("Real -> a <: b -> a").exits(0).json()["derivation"];
    assert_eq!(
        [&tree["rule"], &tree["premises"][0]["rule"], &tree["premises"][1]["rule"]],
        ["S-Arrow", "S-Trans", "S-Refl"]
    );
    assert_eq!(asked("a -> a <: b -> b").exits(1).json()["needs"], "b <: a");
}

#[test]
fn assumptions_need_not_be_atomic() {
    let asked = |claim, assumed| run(&["subtype", claim, "--assume", assumed, "--format", "json"]);
    let tree = &asked("f <: Nat -> Real", "f <: Real -> Nat").exits(0).json()["derivation"];
    assert_eq!(tree["premises"][1]["rule"], "S-Arrow");
    asked("f <: g", "f <: List a, a <: List Nat, List (List Real) <: g").exits(0);
    asked("f <: Real -> Real", "f <: Nat -> Nat").exits(1);
    // The shortest chain from `a` to `b` rests on `a <: b` itself.
    asked("a <: b", "a <: List a, List b <: b, a <: c, c <: d, d <: e, e <: b").exits(0);
    assert!(asked("a <: mu X. X -> X", "").exits(2).stderr.contains("recursive types"));
}

#[test]
fn a_derivation_may_assume_the_set_that_type_gives() {
    let workspace = Workspace::new();
    workspace.write("set.toml", "[[question]]\nterm = '\\x. x'\nalgorithm = 'subtyping'\nask = ['derivation']");
    let tree = |coercions| {
        let lines = [r"|- \x. x : g", r"  |- \x. x : a -> a", "    x : a |- x : a"];
        format!("# 1\nderivation:\n  {{}}; {{{coercions}}} {}\n", lines.join("\n  "))
    };
    for (coercions, status) in [("a -> b <: g, a <: b", 0), ("a -> b <: g, b <: a", 1)] {
        workspace.write("answers.txt", tree(coercions));
        workspace.typesheet(&["check", "set.toml", "answers.txt"]).exits(status);
    }
}

#[test]
fn two_base_types_with_two_incomparable_upper_bounds() {
    let order = "Kitten <: Pet, Dog <: Pet, Kitten <: Mammal, Dog <: Mammal";
    let context = "kitten : Kitten, dog : Dog, feed : Pet -> Unit, study : Mammal -> Unit";
    let typed = |term: &str| infer(term, &["--subtypes", order, "--context", context]);
    let either = "(if true then kitten else dog)";
    assert_eq!(sorted(&typed(either)["coercions"]), ["Dog <: a", "Kitten <: a"]);
    assert_eq!(typed(&format!("feed {either}; study {either}"))["typable"], true);
    // Each lower bound is below each upper bound, and yet no type lies between.
    assert_eq!(typed(&format!(r"(\x. feed x; study x) {either}"))["error"]["kind"], "inconsistent");
}

#[test]
fn base_types_without_a_common_bound() {
    for (term, bound) in [("if true then 0 else true", "above"), (r"\x. if x then succ x else 0", "below")] {
        let error = &infer(term, &[])["error"];
        assert_eq!(error["kind"], "inconsistent");
        assert!(error["message"].as_str().unwrap().contains(bound), "{error}");
    }
}

/// The coercions go round a square, and the order goes round twice before it closes. So every choice for one
/// variable suits its neighbours, which is all that propagation sees, and no choice suits the whole square.
#[test]
fn the_search_refutes_what_propagation_lets_through() {
    let bases = "AntOne AntTwo Ants CowOne CowTwo Cows BeeOne BeeTwo Bee DoeOne DoeTwo Doe";
    let bounds = "AntOne <: Ants, AntTwo <: Ants, CowOne <: Cows, CowTwo <: Cows, \
                  Bee <: BeeOne, Bee <: BeeTwo, Doe <: DoeOne, Doe <: DoeTwo, \
                  AntOne <: BeeOne, CowOne <: BeeOne, AntTwo <: BeeTwo, CowTwo <: BeeTwo, CowOne <: DoeOne, CowTwo <: DoeTwo";
    let context = "ants : Ants -> Unit, cows : Cows -> Unit, bee : Bee, doe : Doe";
    let term = r"\a. \c. ants a; cows c; cons a (cons c (cons bee nil)); cons a (cons c (cons doe nil)); unit";
    let closed_by = |edges| {
        infer(term, &["--base-types", bases, "--subtypes", &format!("{bounds}, {edges}"), "--context", context])
    };
    assert_eq!(closed_by("AntOne <: DoeOne, AntTwo <: DoeTwo")["typable"], true);
    let twisted = closed_by("AntOne <: DoeTwo, AntTwo <: DoeOne");
    assert_eq!(twisted["error"]["message"], "no choice of base types meets all the coercions at once");
}

#[test]
fn an_instance_may_be_a_function_type() {
    let order = "Nat <: Top, Real <: Top, Bool <: Top, Unit <: Top";
    let lacks = |specific, general| {
        run(&["subtype", specific, "--instance-of", general, "--subtypes", order, "--format", "json"]).exits(1).json()
    };
    assert_eq!(lacks("a", "a | {a <: Top}")["lacks"], "Nat -> Nat");
    assert_eq!(lacks("a * b", "a * b | {a <: c, b <: c}")["lacks"], "(Nat -> Nat) * Nat");
    // With a top and no bottom, two types always have an upper bound, but two function types need not.
    assert_eq!(lacks("a * b | {a <: c, d <: c, d <: e, b <: e}", "a * b | {a <: c, b <: c}")["instance"], false);
}

#[test]
fn expansion_has_a_limit() {
    let term = format!("{}0{}", r"(\x. (x, x)) (".repeat(14), ")".repeat(14));
    let refusal = run(&["infer", &term, "--algorithm", "subtyping"]).exits(2).stderr;
    assert!(refusal.contains("expansion") && refusal.contains("smaller term"), "{refusal}");
}

#[test]
fn a_name_in_the_order_is_declared_unless_it_looks_like_a_slip() {
    let space = Workspace::new();
    space.typesheet(&["subtype", "Animal -> Nat <: Cat -> Nat", "--subtypes", "Cat <: Animal"]).exits(0);
    assert!(space.typesheet(&["subtype", "Nat <: Nat", "--subtypes", "Bol <: Nat"]).exits(2).stderr.contains("`Bool`"));
}
