//! A student's own macros, and the files that hold them.

use super::{Format, all_read_as, lint, readings};

#[test]
fn latex_macros() {
    let preamble = r"\documentclass{article}
        \newcommand{\answer}[3]{\paragraph{#2} #3} \newcommand{\current}[1]{\colorbox{yellow}{$#1$}}
        \newcommand{\nat}{\ensuremath{\mathsf{Nat}}\xspace} \newcommand*\arr[2]{#1 \to #2}
        \newcommand{\tv}[2][X]{#1_{#2}} \providecommand{\nat}{Bool} \providecommand{\to}{\times}
        \DeclareMathOperator{\lst}{List} \def\fn(#1,#2){\arr{#1}{#2}} \let\old=\rightarrow \renewcommand{\rightarrow}{\;\old\;}
        \let\N\nat \def\wrap#1{\def\inner##1{#1 \to ##1}} \NewDocumentCommand{\var}{O{Y} m}{#1_#2}
        \newenvironment{small tree}[1]{}{} \newenvironment{shown}[1]{\[}{\]}
        \iffalse \renewcommand{\nat}{Bool} \fi % \renewcommand{\nat}{Bool}
        \begin{document}";
    let bodies = [
        r"$\arr{\lst\tv1}{\arr{\tv[Y]{2}}\nat}$",
        r"$\fn({\lst X_1},{\var2 \rightarrow \N})$",
        r"\wrap{\lst X_1} $\inner{\current{Y_2 \to \nat}}$",
        r"\begin{shown}{0.8} \lst X_1 \to Y_2 \to \nat \end{shown}",
        r"\verb|List X_1 -> Y2 -> Nat|",
    ];
    all_read_as(Format::Latex, preamble, "type", "List X1 -> Y2 -> Nat", &bodies);
}

#[test]
fn typst_macros() {
    let preamble = r#"#let answer(question, part, body) = for line in (part, body) { block(line) }
        #let boxed(body) = context { if measure(body).width > 1cm { body } else { box(body) } }
        #let nat = $sans("Nat")$
        #let lst = math.op("List")
        #let to = sym.arrow.r
        #let arr(a, b) = $#a to #b$
        #let tv(n, letter: $X$) = $#letter _#n$
        #let yv = tv.with(letter: $Y$)
        #let fun = (..sides) => arr(..sides)
        #let last = $Y_2$
        #let last = $last -> nat$
        /* #let nat = "Bool" */"#;
    let bodies = [
        "$arr(lst tv(1), arr(tv(2, letter: Y), nat))$",
        "#boxed(fun($lst X_1$, $yv(2) to nat$))",
        "#let first = $lst X_1$\n$first -> last$",
        "#{ let a = $lst X_1$; arr(a, last) }",
        "`List X_1 -> Y2 -> Nat`",
    ];
    all_read_as(Format::Typst, preamble, "type", "List X1 -> Y2 -> Nat", &bodies);
}

#[test]
fn macros_in_markdown() {
    all_read_as(
        Format::Markdown,
        "# Homework\n$$\\newcommand{\\arr}[2]{#1 \\to #2}$$",
        "type",
        "a -> b",
        &[r"$\arr{a}{b}$"],
    );
}

#[test]
fn macros_and_parts_from_other_files() {
    let latex = lint(&[
        ("a.tex", "\\usepackage{amsmath,mine}\\input{sub/more}\n\\ty{1}{$\\nat \\to \\bool$}\n\\input{second.tex}"),
        ("mine.sty", r"\newcommand{\nat}{Int}\newcommand{\ty}[2]{\answer{#1}{type}{#2}}"),
        ("sub/more.tex", r"\def\bool{\mathbb{B}}"),
        ("second.tex", r"\answer{2}{type}{$\nat$}"),
    ]);
    let typst = lint(&[
        (
            "a.typ",
            "#import \"mine.typ\": ty, nat as num\n#import \"sub/more.typ\"\n#ty(1)[$num -> more.bool$]\n#include \"second.typ\"",
        ),
        ("mine.typ", "#let nat = \"Int\"\n#let ty(n, body) = answer(n, \"type\", body)"),
        ("sub/more.typ", "#let bool = $BB$"),
        ("second.typ", "#answer(\"2\", \"type\")[$nat$]"),
    ]);
    for report in [latex, typst] {
        assert_eq!(readings(&report), ["Nat -> Bool", "Nat"]);
        assert_eq!(
            (&report["parts"][1]["line"].as_u64().map(|line| line > 2), &report["notices"]),
            (&Some(true), &serde_json::json!([]))
        );
    }
}

#[test]
fn no_file_outside_the_submission_is_read() {
    let report = lint(&[("in/a.tex", r"\answer{1}{type}{\input{../key}}"), ("key.tex", "a")]);
    assert_eq!(readings(&report), ["line 1: the file `../key` is not in the submission; hand it in beside this one"]);
}

#[test]
fn a_runaway_macro_costs_only_its_part() {
    let latex = r"\def\loop{\loop}\def\twice#1{\twice{#1#1}}\def\nat{Nat}";
    let doubling: String = (0..40).map(|n| format!("#let v{} = $#v{n} #v{n}$\n", n + 1)).collect();
    let typst = format!("#let loop(x) = loop(x)\n#let nat = $NN$\n#let v0 = $a$\n{doubling}");
    let cases = [
        (Format::Latex, latex, [r"\loop", r"\twice{a}", r"\input{answers}", r"$\nat$"]),
        (Format::Typst, &typst, ["#loop(1)", "#v40", "#(x => x(x))(x => x(x))", "$nat$"]),
    ];
    for (format, preamble, bodies) in cases {
        let parts: String =
            bodies.iter().zip(1..).map(|(body, question)| format.part(question, "type", body)).collect();
        let readings = readings(&lint(&[(format.file(), &format!("{preamble}\n{parts}"))]));
        assert!(readings[..2].iter().all(|error| error.contains("past the limit on macro")), "{readings:?}");
        assert!(readings[2].starts_with("line "), "{readings:?}");
        assert_eq!(readings[3], "Nat");
    }
}

#[test]
fn typst_code_is_never_run() {
    let report = lint(&[("a.typ", "#answer(\"1\", \"type\")[#for x in (1, 2) [$a$]]")]);
    assert_eq!(
        readings(&report),
        ["line 1: the code on line 1 would have to be run, and none ever is; write the answer out"]
    );
}
