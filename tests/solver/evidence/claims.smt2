; From the script generator. It is satisfiable, and the game finds no strategy for it.
(declare-const n_1 (Array Int Int))
(declare-const n_2 Int)
(declare-const n_3 Int)
(declare-const n_4 Bool)
(assert (! (= (not (<= (select n_1 n_3) n_2)) (forall ((n_5 (Array Int Int))) (exists ((n_6 (Array Int Int)) (n_7 Int)) (forall ((n_8 (Array Int Int)) (n_9 Int)) (or (distinct (store (ite (distinct (store (store n_1 0 n_9) (select n_8 (- 1)) (select n_5 n_2)) n_8) n_8 n_8) (select n_1 (- 3)) n_3) (ite (= (select (store (ite (<= (select n_8 (select n_6 n_9)) (select (store n_5 n_7 4) (select n_8 (- 2)))) n_8 n_6) (ite (> n_9 (select n_1 (ite (>= (- (select (store n_8 n_7 n_3) (ite (<= (- n_7 n_3) (select (store (ite (= (store n_8 n_9 n_3) n_1) n_6 n_6) n_7 (select n_1 0)) (select n_8 (select n_5 n_9)))) n_2 0)) (select (store n_5 n_2 n_7) (select n_8 n_7))) (- 2)) (+ (* 7 n_2) 0) (mod n_7 7)))) n_2 n_2) n_2) (select (store n_8 4 2) (select n_8 n_3))) (select n_6 n_2)) (store n_8 n_7 n_9) ((as const (Array Int Int)) 3))) (distinct (store n_6 (+ (* 2 n_9) n_3) n_7) (store (store n_8 n_3 n_3) (+ n_9 n_3) (select n_1 n_9)))))))) :named a0))
(check-sat)
(get-strategy)
