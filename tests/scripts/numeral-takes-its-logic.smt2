; expect: sat
; In a logic of reals alone, a numeral is a Real.
(set-logic QF_UFDTLRA)
(declare-datatypes ((Box 1)) ((par (T) ((box (item T))))))
(declare-const b (Box Real))
(assert (= b (box 2)))
(check-sat)
