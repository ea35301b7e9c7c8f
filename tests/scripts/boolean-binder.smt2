; expect: sat
; A Bool binder inside arithmetic takes both values, and the witness may depend on it; with bonus false the bound holds, hence sat.
(set-logic LIA)
(declare-const bonus Bool)
(assert (forall ((p Bool)) (exists ((q Bool))
  (= (+ (ite p 3 0) (ite q 3 0) (ite bonus 1 0)) 3))))
(check-sat)
