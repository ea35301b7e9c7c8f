; expect: unsat,unsat,sat,sat,unsat,sat
(declare-sort U 0)
(declare-fun next (U) U)
(declare-fun f (Int) Int)
(declare-fun g (Real) Real)
(declare-const u U)
; A pattern that leads to the contradiction.
(push)
(assert (forall ((x U)) (! (= (next (next x)) x) :pattern ((next x)))))
(assert (distinct (next (next (next u))) (next u)))
(check-sat)
(pop)
; Each instance brings a new term.
(push)
(assert (forall ((x Int)) (< (f x) (f (+ x 1)))))
(assert (>= (f 0) (f 4)))
(check-sat)
(pop)
; Only a finite universe ends the instances.
(push)
(assert (forall ((x U)) (and (distinct x (next x)) (distinct x (next (next x))))))
(check-sat)
(pop)
; A definition.
(push)
(assert (forall ((x Int)) (= (+ (f x) 1) (* 2 x))))
(assert (> (f (f 3)) 8))
(check-sat)
(pop)
; The integer rule would try only 1, where the first disjunct holds.
(push)
(assert (forall ((x Real)) (or (<= x 0.0) (>= x 1.0) (and (> (g x) 0.0) (< (g x) 0.0)))))
(check-sat)
(pop)
; The model must be lifted to the nearest point.
(assert (forall ((x Int)) (ite (< x 10) (< (f x) 0) (> (f x) 0))))
(assert (distinct (f 2) (f 3) (f 20) (f 30)))
(check-sat)
