; expect: sat
; A field variable in a match pattern hides a constant of the same name in that case only, and a lone variable pattern binds the whole value, hence sat.
(set-logic ALL)
(declare-datatype Move ((stay) (walk (steps Int)) (jump (height Int))))
(declare-const n Int)
(assert (= n 100))
(assert (= (match (walk 4) (((walk n) (+ n 1)) (other n))) 5))
(assert (= (match (jump 6) (((walk n) n) (whole (+ n (height whole))))) 106))
(check-sat)
