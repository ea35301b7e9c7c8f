; expect: unsat
; Bars around a simple symbol do not make a new symbol, so the binder hides the constant under either spelling, hence unsat.
(set-logic LIA)
(declare-const |depth| Int)
(assert (= depth 3))
(assert (forall ((|depth| Int)) (|<| depth 4)))
(check-sat)
