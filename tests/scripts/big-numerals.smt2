; expect: sat
; Integers do not wrap at 64 bits: products, negation and quotients around 2^63 are exact, hence sat.
(set-logic ALL)
(declare-const big Int)
(assert (= big (* 4294967296 4294967296)))
(assert (= (div (- 9223372036854775808) (- 1)) (+ 9223372036854775807 1)))
(assert (forall ((n Int)) (=> (> n big) (>= n 18446744073709551617))))
(assert (> big 18446744073709551615))
(check-sat)
