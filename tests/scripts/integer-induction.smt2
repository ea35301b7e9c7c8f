; expect: unsat,unsat,sat
; Upwards from zero, for a variable; downwards, for a constant; and a base that is missing.
(declare-fun f (Int) Int)
(declare-const c Int)
(assert (forall ((x Int)) (>= (f (+ x 1)) (+ (f x) 2))))
(check-sat-assuming ((= (f 0) 0) (not (forall ((n Int)) (=> (>= n 0) (>= (f n) (* 2 n)))))))
(check-sat-assuming ((= (f 0) 0) (< c 0) (> (f c) c)))
(check-sat-assuming ((> c 0) (< (f c) (* 2 c))))
