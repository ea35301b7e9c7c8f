; expect: sat
; Integer div and mod by zero are unspecified functions of the dividend, tied neither to each other nor to a fixed value, hence sat.
(set-logic ALL)
(assert (= (div 8 0) 41))
(assert (= (div 9 0) (- 6)))
(assert (= (mod 8 0) (- 13)))
(assert (= (div 0 0) 5))
(check-sat)
