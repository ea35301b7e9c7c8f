; expect: sat
; Integer division is Euclidean, so with a negative divisor the remainder stays non-negative; all these facts hold, hence sat.
(set-logic ALL)
(declare-const rest Int)
(assert (= (div (- 11) (- 4)) 3))
(assert (= (div 11 (- 4)) (- 2)))
(assert (= rest (mod (- 11) (- 4))))
(assert (exists ((n Int)) (and (< n 0) (= (mod n (- 4)) (+ rest 2)))))
(assert (forall ((n Int)) (= n (+ (* (- 4) (div n (- 4))) (mod n (- 4))))))
(check-sat)
