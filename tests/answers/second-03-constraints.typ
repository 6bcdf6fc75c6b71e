#set document(title: [Sheet 3: Constraint typing], date: none)
#set page(paper: "a4", margin: 20mm, footer: context text(0.85em, fill: luma(90))[
   #h(1fr) #counter(page).display()
])
#set text(font: "New Computer Modern", size: 10pt, lang: "en", region: "GB")
#set par(spacing: 1.05em, leading: 0.62em)

#let ink = rgb("#00497a")
#let faint = luma(90)
#let hairline = 0.4pt + luma(150)

// Tinted and underlined, so that it shows in grey too.
#let current(body) = box(fill: rgb("#ffe9a8"), stroke: (bottom: 0.09em + rgb("#b34700")), outset: (x: 0.1em, top: 0.2em, bottom: 0.32em), body)
#let blank(number) = box(width: 8em, height: 1.1em, baseline: 0.25em, stroke: 0.5pt, align(center + horizon, text(0.8em)[(#number)]))
#let stacked(..lines) = grid(align: center, row-gutter: 0.55em, ..lines)
#let rule-name(name) = text(0.75em, smallcaps(name))

// Premises first, then the conclusion.
#let rule(name: "", bar: true, ..parts) = (name: name, bar: bar, premises: parts.pos().slice(0, -1), conclusion: parts.pos().last())

// Lists the parts of a tree with their distances from its bottom left corner. A conclusion is centred under those of its premises.
#let arrange(node, em) = {
  if type(node) != dictionary { node = (bar: false, premises: (), conclusion: node) }
  let (parts, width, height, start, end) = ((), 0pt, 0pt, none, 0pt)
  for premise in node.premises {
    let (above, offset) = (arrange(premise, em), if start == none { 0pt } else { width + 1.5 * em })
    parts.push((above.parts, offset))
    (width, height, end) = (offset + above.width, calc.max(height, above.height), offset + above.end)
    if start == none { start = above.start }
  }
  if start == none { start = 0pt }
  let size = measure(node.conclusion)
  let half = calc.max(size.width, end - start) / 2
  let indent = calc.max(0pt, half - (start + end) / 2)
  let (centre, top) = ((start + end) / 2 + indent, calc.max(size.height, 0.7 * em) + 0.55 * em)
  let rise = top + if node.bar { 0.35 * em } else { 0pt }
  let all = ((centre - size.width / 2, 0.32 * em, box(width: size.width + 1pt, node.conclusion)),)
  for (above, offset) in parts { all += above.map(((x, y, part)) => (x + offset + indent, y + rise, part)) }
  width = calc.max(width + indent, centre + half)
  if node.bar {
    all.push((centre - half, top + 0.15 * em, line(length: 2 * half, stroke: 0.4pt)))
    if node.name != "" {
      let name = rule-name(node.name)
      let wide = measure(name).width
      all.push((centre + half + 0.3 * em, top - 0.08 * em, box(width: wide + 1pt, name)))
      width = calc.max(width, centre + half + 0.3 * em + wide)
    }
  }
  (parts: all, width: width, height: height + rise, start: centre - size.width / 2, end: centre + size.width / 2)
}

// Flat, since Typst cannot nest boxes very deep.
#let tree(root) = context {
  let (parts, width, height) = arrange(root, text.size)
  box(width: width, height: height + 0.3em, baseline: 0.32em, for (x, y, part) in parts { place(bottom + left, dx: x, dy: -y, part) })
}

// Puts the left end of a baseline at a point of a canvas.
#let at(x, y, size, body) = place(dx: x * 1em, dy: (y - 3) * 1em, box(width: 80em, box(height: 3em) + text(size * 1em, body)))
#let point(x, y) = (x * 1em, y * 1em)

#let masthead(left, right, title) = {
  block(below: 0.9em, text(fill: faint)[#smallcaps(left) #h(1fr) #right])
  block(below: 0.8em, text(1.7em, weight: "bold", fill: ink, title))
  line(length: 100%, stroke: 0.8pt + ink)
}
#let question(title, points) = block(above: 2em, below: 0.9em, sticky: true, width: 100%)[
  #text(1.2em, weight: "bold", fill: ink, title) #h(1fr) #text(fill: faint, points)
]
#let section(title, points) = block(above: 1.4em, below: 0.9em, sticky: true, width: 100%)[#strong(title) #h(1fr) #text(fill: faint, points)]

#let student(id) = [Student: #raw(id)]
#let base-types(names) = none
#let answer(number, part, body) = {
  section[Question #number: #part][]
  body
}

// Write each answer between its brackets, as math, as a tree, or as plain text in a raw block.
// A tree is #tree(rule(name: "RULE", premise, premise, $conclusion$)); fractions and curryst are read too.
// `typesheet lint` shows how this file is read.

#masthead[Programming Languages][][Sheet 3: Constraint typing]

#student("s2277")

#let Nat = $sans("Nat")$
#let Bool = $sans("Bool")$
#let lam = $lambda$
#let suc = $sans("succ")$
#let ct(g, t, ty, c) = $#g tack #t : #ty | #c$
#let var(g, x, ty) = rule(name: "CT-Var", ct(g, x, ty, $emptyset$))

#answer("1", "derivation")[
  #tree(rule(name: "CT-AbsInf",
    rule(name: "CT-App",
      var($f : alpha$, $f$, $alpha$),
      rule(name: "CT-Nat", $f : alpha tack 0 : Nat | emptyset$),
      $f : alpha tack f space 0 : beta | {alpha = Nat -> beta}$),
    $tack lam f. f space 0 : alpha -> beta | {alpha = Nat -> beta}$))
]

#answer("1", "constraints")[
  $alpha -> beta | {alpha = Nat -> beta}$
]

#answer("2", "derivation")[
  Let $Gamma = f : X, x : Y$.

  #tree(rule(name: "CT-Abs",
    rule(name: "CT-Abs",
      rule(name: "CT-App",
        rule(name: "CT-Var", $Gamma tack f : X |_emptyset emptyset$),
        rule(name: "CT-App",
          rule(name: "CT-Var", $Gamma tack f : X |_emptyset emptyset$),
          rule(name: "CT-Var", $Gamma tack x : Y |_emptyset emptyset$),
          $Gamma tack f space x : alpha |_{alpha} {X = Y -> alpha}$),
        $Gamma tack f (f space x) : beta |_{alpha, beta} C$),
      $f : X tack lam x : Y. f (f space x) : Y -> beta |_{alpha, beta} C$),
    $tack lam f : X. lam x : Y. f (f space x) : X -> Y -> beta |_{alpha, beta} C$))

  where $C = {X = Y -> alpha, X = alpha -> beta}$.
]

#answer("2", "constraints")[
  $ X -> Y -> beta quad | quad {X = Y -> alpha, thick X = alpha -> beta} $
]

#answer("3", "blanks")[
  + $Gamma_1 tack "if" p space x "then" x "else" suc x : X_2 | C_3$
  + $Gamma_1 tack p : X_1 | emptyset$
  + $Gamma_1 tack x : X_2 | emptyset$
]

#answer("4", "error")[
  Step (5). Its result variable is not fresh, since the argument's derivation already used it.
]

#answer("5", "constraints")[
  $phi -> alpha -> (beta times gamma) | {phi = alpha -> beta, alpha = Nat, phi = Bool -> gamma}$
]

#answer("5", "type")[
  Untypable (clash): $f$ is applied to both a number and a boolean.
]

#answer("6", "is-solution")[
  Yes.
]

#answer("6", "principal")[
  No, it is enough to make the two variables equal.
]

#answer("7", "type")[
  There is none (clash between the two rigid variables).
]

#answer("8", "derivation")[
  #let body = $(f space x, g (suc (f space y)) space x)$
  #let G = $Gamma$
  #tree(rule(name: "CT-AbsInf",
    rule(name: "CT-AbsInf",
      rule(name: "CT-AbsInf",
        rule(name: "CT-AbsInf",
          rule(name: "CT-Pair",
            rule(name: "CT-App",
              var(G, $f$, $beta$), var(G, $x$, $alpha$),
              ct(G, $f space x$, $rho_1$, $C_1$)),
            $cal(D)$,
            ct(G, body, $rho_1 times rho_4$, $C$)),
          ct($x : alpha, f : beta, y : gamma$, $lam g. body$, $delta -> rho_1 times rho_4$, $C$)),
        ct($x : alpha, f : beta$, $lam y. lam g. body$, $gamma -> delta -> rho_1 times rho_4$, $C$)),
      ct($x : alpha$, $lam f. lam y. lam g. body$, $beta -> gamma -> delta -> rho_1 times rho_4$, $C$)),
    ct($emptyset$, $lam x. lam f. lam y. lam g. body$, $alpha -> beta -> gamma -> delta -> rho_1 times rho_4$, $C$)))

  where $cal(D)$ is

  #tree(rule(name: "CT-App",
    rule(name: "CT-App",
      var(G, $g$, $delta$),
      rule(name: "CT-Succ",
        rule(name: "CT-App",
          var(G, $f$, $beta$), var(G, $y$, $gamma$),
          ct(G, $f space y$, $rho_2$, $C_2$)),
        ct(G, $suc (f space y)$, Nat, $C_3$)),
      ct(G, $g (suc (f space y))$, $rho_3$, $C_4$)),
    var(G, $x$, $alpha$),
    ct(G, $g (suc (f space y)) space x$, $rho_4$, $C_5$)))

  and
  $ Gamma &= x : alpha, f : beta, y : gamma, g : delta \
    C_1 &= {beta = alpha -> rho_1} \
    C_2 &= {beta = gamma -> rho_2} \
    C_3 &= C_2 union {rho_2 = Nat} \
    C_4 &= C_3 union {delta = Nat -> rho_3} \
    C_5 &= C_4 union {rho_3 = alpha -> rho_4} \
    C &= C_1 union C_5 $
]

#answer("8", "constraints")[
  $ alpha -> beta -> gamma -> delta -> rho_1 times rho_4 | {beta = alpha -> rho_1, beta = gamma -> rho_2, \
    rho_2 = Nat, delta = Nat -> rho_3, rho_3 = alpha -> rho_4} $
]

#answer("8", "unifier")[
  $ sigma = [beta |-> alpha -> Nat, gamma |-> alpha, rho_1 |-> Nat, rho_2 |-> Nat,
    rho_3 |-> alpha -> rho_4, delta |-> Nat -> alpha -> rho_4] $
]

#answer("8", "type")[
  $alpha -> (alpha -> Nat) -> alpha -> (Nat -> alpha -> rho_4) -> Nat times rho_4$
]
