; expect: sat
; A selector on the wrong constructor is unspecified, so it may differ between values and need not equal the stored field, hence sat.
(set-logic ALL)
(declare-datatype Shape ((disc (radius Int)) (square (side Int))))
(assert (= (radius (square 1)) 70))
(assert (= (radius (square 2)) (- 70)))
(assert (exists ((s Shape)) (and ((_ is square) s) (= (side s) 3) (> (radius s) 100))))
(check-sat)
