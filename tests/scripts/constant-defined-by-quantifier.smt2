; expect: sat,unsat,sat
; A Boolean equated to a quantified formula has that formula's value in later checks: it is false here, hence sat, unsat, sat.
(set-logic LIA)
(declare-const flag Bool)
(assert (= flag (forall ((n Int)) (exists ((h Int)) (= n (* 2 h))))))
(check-sat)
(check-sat-assuming (flag))
(assert (not flag))
(check-sat)
