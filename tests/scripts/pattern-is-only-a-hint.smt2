; expect: sat
; A pattern never changes what a formula means, and this one is valid.
(declare-fun f (Int) Int)
(declare-fun g (Int Int) Int)
(declare-const c Int)
(assert (forall ((x Int)) (! (exists ((y Int)) (! (= y 2) :pattern ((g y c)))) :pattern ((f x)))))
(check-sat)
