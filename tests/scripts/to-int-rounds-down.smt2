; expect: sat
; to_int is the floor, so each real strictly between -1 and 0 maps to -1 and not to 0, hence sat.
(set-logic ALL)
(declare-const low Int)
(assert (forall ((t Real)) (=> (< (- 1.0) t 0.0) (= (to_int t) low))))
(assert (< low 0))
(assert (= (to_int (- 2.5)) (* 3 low)))
(check-sat)
