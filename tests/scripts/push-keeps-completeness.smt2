; expect: unsat,sat
; Quantified arithmetic stays decidable after push: a multiple of 6 is a multiple of 3, and the clash ends with pop, hence unsat, sat.
(set-logic LIA)
(declare-const amount Int)
(assert (exists ((k Int)) (= amount (* 6 k))))
(push 1)
(assert (forall ((k Int)) (distinct amount (* 3 k))))
(check-sat)
(pop 1)
(assert (> amount 0))
(check-sat)
