; expect: sat,unsat
; The sort of rounding modes has five values.
(assert (exists ((a RoundingMode) (b RoundingMode) (c RoundingMode) (d RoundingMode) (e RoundingMode)) (distinct a b c d e)))
(check-sat)
(assert (exists ((a RoundingMode) (b RoundingMode) (c RoundingMode) (d RoundingMode) (e RoundingMode) (f RoundingMode)) (distinct a b c d e f)))
(check-sat)
