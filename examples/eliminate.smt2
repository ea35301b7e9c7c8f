; When is there a multiple of 3 between low and high?
(declare-const low Int)
(declare-const high Int)
(get-qe (exists ((k Int)) (<= low (* 3 k) high)))
