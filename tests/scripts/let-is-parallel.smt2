; expect: sat
; The bindings of one let are made at the same time, so this let swaps the two constants, hence sat.
(set-logic LIA)
(declare-const up Int)
(declare-const down Int)
(assert (= up (+ down 4)))
(assert (let ((up down) (down up)) (= down (+ up 4))))
(check-sat)
