; expect: unsat
; Every number below a million has three digits in base 100, which must be shown without listing the cases, hence unsat.
(set-logic LIA)
(declare-const code Int)
(assert (<= 0 code 999999))
(assert (forall ((hi Int) (mid Int) (lo Int))
  (=> (and (<= 0 hi 99) (<= 0 mid 99) (<= 0 lo 99))
      (distinct code (+ (* 10000 hi) (* 100 mid) lo)))))
(check-sat)
