//! Evaluations, terms, blanks and wrong steps.

use super::check;

#[test]
fn each_line_of_an_evaluation_is_judged_against_the_one_before() {
    let doubling = "term = '(\\x. x + x) (2 * 3)'";
    let report = check(doubling, "evaluation:\n  (\\x. x + x) 5\n  5 + 5\n  10\nvalue: 10", "partial, follow-through");
    assert_eq!(report.score, 1.0 + 2.0 / 3.0);
    let report = check(doubling, "evaluation:\n  (\\x. x + x) 6\n  6 * 6\n  12\nvalue: 12", "partial, correct");
    assert_eq!(report.score, 1.0 + 2.0 / 3.0);
    check(doubling, "evaluation:\n  1 + 1 + 1 + 1\n  2 + 1 + 1\n  3 + 1\n  4\nvalue: 4", "wrong, wrong");
    check(doubling, "evaluation:\n  (\\x. x + x) 6\n  6 + 6  by Delta-If\n  12", "partial wrong-rule");
    let counting = "term = '(\\x. succ x) (succ 0)'";
    check(counting, "evaluation:\n  succ (succ 0)\nvalue: succ (succ 0)", "correct, correct");
    check(counting, "evaluation:\n  (\\x. succ x) 1\n  succ 1\n  2\nvalue: 2", "correct, correct");
}

#[test]
fn a_location_has_any_name_and_a_store_that_is_shown_must_be_right() {
    let question = "term = 'let r = ref 0 in r := 5; !r'";
    let lines = |stored: &str| {
        format!(
            "evaluation:\n  let r = l in r := 5; !r | [l := 0]\n  ⟨l := 5; !l, {{l ↦ 0}}⟩\n  unit; !l | [l := {stored}]\n  !l\n  5 | ∅"
        )
    };
    check(question, &lines("5"), "correct");
    assert_eq!(check(question, &lines("7"), "partial").score, 0.8);
    check("term = '(ref 0, ref 1)'", "value: (m, k)", "correct");
    check("term = '(ref 0, ref 1)'", "value: (l2, l1)", "correct");
    check("term = '(ref 0, ref 1)'", "value: (m, m)", "wrong");
}

#[test]
fn letters_that_run_together_are_variables() {
    check("type = '(a -> b -> c) -> (a -> b) -> a -> c'", "term: λxyz.xz(yz)", "correct");
    check("type = '(a -> b -> c) -> (a -> b) -> a -> c'", "term: \\a. \\b. \\c. ac(bc)", "correct");
    check("type = '(a -> b -> c) -> b -> a -> c'", "term: \\f. \\x. \\y. f yx", "correct");
    check("type = '(a -> b) -> a -> b'", "term: λxy.xy", "correct");
    check("type = 'List a -> a'", "term: \\xs. head xs", "correct");
    check("type = 'a -> List a'", "term: \\x. cons x []", "correct");
}

#[test]
fn a_numbered_answer_goes_to_the_place_with_its_number() {
    let question = "term = '(0, true)'\nalgorithm = 'rules'\nblanks = 2";
    check(question, "blanks:\n  (2) |- true : Bool\n  (1) |- 0 : Nat", "correct");
    assert_eq!(check(question, "blanks:\n  (2) |- true : Bool", "partial").score, 0.5);
    let question = "equations = 'X = Nat, Y = X -> X'\nmistake = 'substitution-not-applied'";
    check(question, "error: The step from 1 to 2", "correct");
}

#[test]
fn an_evaluation_may_run_along_one_line() {
    let doubling = "term = '(\\f. f 6) (\\x. x + x)'";
    for steps in [
        "(\\f. f 6) (\\x. x + x) -> (\\x. x + x) 6 -> 6 + 6 -> 12",
        "--> (fun x -> x + x) 6 by Beta-V --> 6 + 6\n  → 12",
    ] {
        check(doubling, &format!("evaluation: {steps}"), "correct");
    }
    check(doubling, "evaluation: (\\x. x + x) 6 -> 12", "partial skipped-steps");
    check("term = '(\\x. \\y. x) 1'", "evaluation: (\\x. \\y. x) 1 -> fun y -> 1", "correct");
}

#[test]
fn the_last_term_may_be_called_stuck_on_its_own_line() {
    let stuck = "term = '(\\x. (x + true) * 2) 1'";
    for ending in [
        "(1 + true) * 2 (stuck)",
        "(1 + true) * 2, which is stuck",
        "(1 + true) * 2 -> Stuck",
        "(1 + true) * 2\n  1 + true is stuck",
        "(1 + true) * 2\n  Now we are stuck, as true is no number.",
    ] {
        check(stuck, &format!("evaluation:\n  {ending}"), "correct");
    }
    check(stuck, "evaluation:\n  (\\x. (x + true) * 2) 1 is stuck", "wrong unfinished");
}
