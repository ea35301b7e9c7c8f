; expect: sat
; Every use of these definitions is linear.
(define-fun wrap ((x Int) (n Int)) Int (mod x n))
(define-fun scale ((x Int) (n Int)) Int (* x n))
(declare-const a Int)
(assert (= (wrap a 5) (scale a 3) 0))
(check-sat)
