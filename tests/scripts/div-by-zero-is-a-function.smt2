; expect: unsat
; Division by zero is unspecified but still a function, so equal dividends give equal results, hence unsat.
(set-logic ALL)
(declare-const left Int)
(declare-const right Int)
(assert (< (- left 1) right (+ left 1)))
(assert (or (< (div left 0) (div right 0)) (> (mod left 0) (mod right 0))))
(check-sat)
