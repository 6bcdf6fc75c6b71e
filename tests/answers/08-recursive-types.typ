#set page(paper: "a4")
#let answer(n, part, body) = [=== Question #n, #part
#body]
#let Nat = $sans("Nat")$
#let Bool = $sans("Bool")$

= Sheet 8: Recursive types

#answer("1", "type")[
  $(mu T. T -> R) -> R$
]

#answer("1", "other-type")[
  None, since $T = T -> R$ fails the occurs check.
]

#answer("2", "steps")[
  $
    & {X = Nat -> Y, Y = Bool times X} \
    ~> & {Y = Bool times (Nat -> Y)} "with" [X |-> Nat -> Y] & quad "(bind)" \
    ~> & emptyset "with" [X |-> Nat -> (mu Y. Bool times (Nat -> Y)), Y |-> mu Y. Bool times (Nat -> Y)] & quad "(tie)"
  $
]

#answer("2", "unifier")[
  $ [X |-> mu S. Nat -> Bool times S, quad Y |-> mu T. Bool times (Nat -> T)] $
]

#answer("3", "unifier")[
  $[X |-> mu T. T -> T, Y |-> mu T. T -> T]$

  Both unfold to the same infinite tree, so the last equation already holds.
]

#answer("4", "unifier")[
  No unifier: unfolding both sides of $X = Y$ once gives $Nat = Bool$, a clash.
]

#answer("5", "constraints")[
  $ F -> R mid(|) {X_1 = X_1 -> A_1, F = A_1 -> B_1, X_2 = X_2 -> A_2, F = A_2 -> B_2, X_1 -> B_1 = (X_2 -> B_2) -> R} $
]

#answer("5", "type")[
  $(R -> R) -> R$ (no $mu$ is left in the result)
]

#answer("6", "type")[
  $ Nat -> mu S. Nat times (U -> S) $
]

#answer("7", "steps")[
  + ${X -> Nat = Y, Z -> Y = X -> X}$
  + ${Z -> X -> Nat = X -> X}$ with $[Y |-> X -> Nat]$ (bind)
  + ${Z = X, X -> Nat = X}$ with $[Y |-> X -> Nat]$ (decompose)
  + ${X -> Nat = X}$ with $[Y |-> X -> Nat, Z |-> X]$ (bind)
  + $emptyset$ with $[Y |-> (mu X. X -> Nat) -> Nat, Z |-> mu X. X -> Nat, X |-> mu X. X -> Nat]$ (tie)
]

#answer("7", "unifier")[
  $[X |-> M, Y |-> M -> Nat, Z |-> M]$ where $M = mu T. T -> Nat$.
]

#answer("8", "constraints")[
  $ F -> X -> G -> C | {G = G -> A, X = Nat, A = Nat, F = Nat -> B, Y = Nat, B = (Y -> Nat) -> C} $
]

#answer("8", "type")[
  $ (Nat -> (Nat -> Nat) -> C) -> Nat -> (mu G. G -> Nat) -> C $
]
