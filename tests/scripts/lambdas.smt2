; expect: unsat,unsat,unsat,unsat,sat,unsat
; A lambda that is read, stored into, equated, passed to a function, and applied within itself.
(declare-const a (Array Int Int))
(declare-fun digest ((Array Int Int)) Int)
(define-fun shifted ((k Int)) (Array Int Int) (lambda ((x Int)) (+ x k)))
(define-const even (Array Int Int) (lambda ((x Int)) (ite (exists ((h Int)) (= x (* 2 h))) 1 0)))
(check-sat-assuming ((distinct (select (store (shifted 2) 0 7) 1) 3)))
(check-sat-assuming ((= a (shifted 1)) (> (select a 4) 5)))
(check-sat-assuming ((distinct (digest (shifted 0)) (digest (lambda ((y Int)) y)))))
(check-sat-assuming ((= (select even (select even 2)) 1)))
(check-sat-assuming ((= a (shifted 1))))
(check-sat-assuming ((distinct (select (lambda ((x Int) (y Int)) (- x y)) 5 3) 2)))
