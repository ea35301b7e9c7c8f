; expect: sat
; An Int binder keeps its integrality under to_real, so a non-integer real such as 7.5 differs from every integer, hence sat.
(set-logic ALL)
(declare-const spot Real)
(assert (< 7.0 spot 8.0))
(assert (forall ((n Int)) (distinct (to_real n) spot)))
(assert (is_int (* 2.0 spot)))
(check-sat)
