; expect: sat,unsat
; The SAT solver opens no level for the repetition.
(declare-const x Int)
(declare-const p Bool)
(assert (=> p (> x 3)))
(check-sat-assuming (p p (< x 9) p))
(check-sat-assuming (p p (< x 2)))
