; expect: unsat
; The first part applies to the second only at the same `u`.
(declare-sort S 0)
(declare-fun odd (Bool) Bool)
(declare-fun low (S) Bool)
(declare-fun seen (S) Bool)
(declare-fun left (S S) Bool)
(declare-fun right (S S) Bool)
(declare-const first S)
(declare-const second S)
(assert (forall ((u S) (v S))
  (and (=> (odd (not (low u))) (= u first)) (=> (and (seen v) (odd (not (low u)))) (or (left u v) (right u v))))))
(assert (and (odd (not (low first))) (seen second) (not (left first second)) (not (right first second))))
(check-sat)
