; expect: sat
; An array may equal a write into itself, which only fixes one cell; it is neither a definition nor a cycle, hence sat.
(set-logic ALL)
(declare-const at Int)
(assert (exists ((m (Array Int Int)))
  (and (= m (store m (select m at) 3)) (= (select m at) (+ at 1)))))
(check-sat)
