; expect: sat
; The index that stands for "everywhere else" is no term to instantiate at: `slot` is the identity.
(declare-const blank (Array Int Int))
(declare-fun slot (Int) Int)
(assert (= blank ((as const (Array Int Int)) 5)))
(assert (forall ((k Int)) (! (> (select (store blank (slot k) 6) k) (select blank k)) :pattern ((select blank k)))))
(check-sat)
