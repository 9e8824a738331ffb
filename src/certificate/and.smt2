; `&`, bit by bit. `|` and `^` are sums of it and its operands.
(define-fun-rec bit.and ((a Int) (b Int)) Int
  (ite (or (= a 0) (= b (- 1))) a
  (ite (or (= b 0) (= a (- 1))) b
    (+ (ite (and (= (mod a 2) 1) (= (mod b 2) 1)) 1 0) (* 2 (bit.and (div a 2) (div b 2)))))))

; What follows for r = a & b by induction, which solvers do not try. p is a power of two.
(define-fun bit.and.below ((a Int) (b Int) (r Int) (p Int)) Bool
  (=> (and (<= (- p) a) (< a p) (<= (- p) b) (< b p))
    (and (<= (- p) r) (< (- (+ a b) r) p) (<= (- p) (- (+ a b) r r)) (< (- (+ a b) r r) p))))
(define-fun bit.and.facts ((a Int) (b Int) (r Int)) Bool
  (and (=> (<= 0 a) (<= 0 r a)) (=> (<= 0 b) (<= 0 r b)) (=> (= a b) (= r a))
    (=> (and (< a 0) (< b 0)) (and (<= r a) (<= r b) (< (+ a b) r)))
    (=> (and (< a 0) (<= 0 b)) (< (+ a b) r)) (=> (and (< b 0) (<= 0 a)) (< (+ a b) r))
    (bit.and.below a b r 128) (bit.and.below a b r 256)
    (bit.and.below a b r 32768) (bit.and.below a b r 65536)
    (bit.and.below a b r 2147483648) (bit.and.below a b r 4294967296)
    (bit.and.below a b r 9223372036854775808) (bit.and.below a b r 18446744073709551616)))
