; The largest amount that coins of 6, 9 and 20 cannot pay.
(define-fun payable ((amount Int)) Bool
  (exists ((a Int) (b Int) (c Int))
    (and (>= a 0) (>= b 0) (>= c 0) (= amount (+ (* 6 a) (* 9 b) (* 20 c))))))
(declare-const largest Int)
(assert (not (payable largest)))
(assert (forall ((amount Int)) (=> (> amount largest) (payable amount))))
(check-sat)
(get-value (largest))
