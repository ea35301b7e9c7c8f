; expect: unsat
; This unbounded strip has rational points but no integer ones, as the sum is a multiple of 6, so branching alone never ends; it is unsat.
(set-logic LIA)
(declare-const p Int)
(declare-const q Int)
(declare-const r Int)
(assert (<= 1 (+ (* 12 p) (* 18 q) (* (- 30) r)) 5))
(check-sat)
