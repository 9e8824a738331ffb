(set-logic ALL)

; `/` and `%` on integers truncate toward zero; `div` and `mod` do not.
(define-fun quotient ((a Int) (b Int)) Int (ite (>= a 0) (div a b) (- (div (- a) b))))
(define-fun remainder ((a Int) (b Int)) Int (ite (>= a 0) (mod a b) (- (mod (- a) b))))

; Wrap-around into the `count` values from `lowest` upward.
(define-fun wrap ((a Int) (lowest Int) (count Int)) Int
  (ite (and (<= lowest a) (< a (+ lowest count))) a (+ lowest (mod (- a lowest) count))))

; The range rule of an array, at index k. It is shown for every k whenever an array or its ghost
; variables change, and assumed for one k whenever an element is read.
(define-fun covered ((len Int) (prefix Int) (suffix Int) (k Int)) Bool
  (and (<= 0 k) (< k len) (or (< k prefix) (>= k suffix))))
(define-fun ranged.Int
  ((cells (Array Int Int)) (len Int) (prefix Int) (suffix Int) (lowest Int) (highest Int) (k Int)) Bool
  (=> (covered len prefix suffix k) (<= lowest (select cells k) highest)))
(define-fun ranged.Real
  ((cells (Array Int Real)) (len Int) (prefix Int) (suffix Int) (lowest Real) (highest Real) (k Int)) Bool
  (=> (covered len prefix suffix k) (<= lowest (select cells k) highest)))
