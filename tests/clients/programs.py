"""Programs for the verifiers. `«right|wrong»` marks where each has a broken copy."""

BOOGIE = {
    "count": """procedure count(n: int) returns (s: int) requires n >= 0; ensures s == 2 * n;
{ var i: int; i := 0; s := 0;
  while (i < n) invariant i <= n;
    invariant s == 2 * i;
  { i := i + 1; s := s + «2|3»; } }""",
    "fill": """var a: [int]int;
procedure fill(n: int) modifies a; requires n >= 0; ensures (forall k: int :: 0 <= k && k < n ==> a[k] == k);
{ var i: int; i := 0;
  while (i < n) invariant 0 <= i && i <= n;
    invariant (forall k: int :: 0 <= k && k < i ==> a[k] == k);
  { a[i] := «i|i + 1»; i := i + 1; } }""",
    "largest": """procedure largest(a: [int]int, n: int) returns (m: int) requires n > 0;
  ensures (forall k: int :: 0 <= k && k < n ==> a[k] <= m);
{ var i: int; i := 1; m := a[0];
  while (i < «n|n - 1») invariant (forall k: int :: 0 <= k && k < i ==> a[k] <= m);
  { if (a[i] > m) { m := a[i]; } i := i + 1; } }""",
    "search": """procedure search(a: [int]int, n: int, x: int) returns (r: int) requires n >= 0;
  requires (forall p, q: int :: 0 <= p && p <= q && q < n ==> a[p] <= a[q]);
  ensures r < 0 ==> (forall k: int :: 0 <= k && k < n ==> a[k] != x);
{ var lo, hi: int; lo := 0; hi := n;
  while (lo < hi) invariant 0 <= lo && hi <= n;
    invariant (forall k: int :: 0 <= k && k < n && a[k] == x ==> lo <= k && k < hi);
  { r := (lo + hi) div 2; if (a[r] == x) { return; }
    if (a[r] < x) { lo := r + «1|2»; } else { hi := r; } }
  r := -1; }""",
    "transfer": """type Account; var balance: [Account]int;
procedure transfer(p: Account, q: Account, x: int) modifies balance; requires «p != q|true»;
  ensures balance[p] == old(balance[p]) - x;
{ balance[p] := balance[p] - x; balance[q] := balance[q] + x; }""",
    "frame": """type Ref; var next: [Ref]Ref; var live: [Ref]bool;
procedure link(p: Ref, q: Ref) modifies next; requires live[«q|p»];
  requires (forall r: Ref :: live[r] ==> live[next[r]]);
  ensures (forall r: Ref :: live[r] ==> live[next[r]]);
{ next[p] := q; }""",
    "fields": """type Ref; type Field t; var heap: <t>[Ref, Field t]t;
const unique size: Field int; const unique open: Field bool;
procedure grow(p: Ref) modifies heap; ensures heap[p, open] == old(heap[p, open]);
  ensures heap[p, size] > old(heap[p, size]);
{ heap[p, size] := heap[p, size] + «1|0»; }""",
    "double": """procedure double(n: int) returns (r: int) requires n >= 0;
  ensures r == n + n;
{ if (n == 0) { r := 0; } else { call r := double(n - 1); r := r + «2|1»; } }""",
    "ninety": """procedure ninety(n: int) returns (r: int)
  ensures r == (if n > 100 then n - 10 else 91);
{ if (n > 100) { r := n - 10; } else { call r := ninety(n + «11|12»); call r := ninety(r); } }""",
    "triangle": """function t(n: int): int; axiom t(0) == 0;
axiom (forall n: int :: {t(n)} n > 0 ==> t(n) == t(n - 1) + n);
procedure triangle(n: int) returns (r: int) requires n >= 0;
  ensures r == t(n);
{ if (n == 0) { r := «0|1»; } else { call r := triangle(n - 1); r := r + n; } }""",
}

DAFNY = {
    "count": """method Count(n: nat) returns (s: int) ensures s == 2 * n
{ var i := 0; s := 0;
  while i < n invariant i <= n
    invariant s == 2 * i
  { i := i + 1; s := s + «2|3»; } }""",
    "fill": """method Fill(a: array<int>) modifies a ensures forall k :: 0 <= k < a.Length ==> a[k] == k
{ var i := 0;
  while i < a.Length invariant i <= a.Length
    invariant forall k :: 0 <= k < i ==> a[k] == k
  { a[i] := «i|i + 1»; i := i + 1; } }""",
    "largest": """method Largest(a: array<int>) returns (m: int) requires a.Length «>|>=» 0
  ensures forall k :: 0 <= k < a.Length ==> a[k] <= m
{ m := a[0]; var i := 1;
  while i < a.Length invariant i <= a.Length invariant forall k :: 0 <= k < i ==> a[k] <= m
  { if a[i] > m { m := a[i]; } i := i + 1; } }""",
    "find": """method Find(a: array<int>, x: int) returns (i: nat)
  ensures i < a.Length ==> a[i] == x
{ i := 0; while i < a.Length && a[i] «!=|<» x { i := i + 1; } }""",
    "swap": """method Swap(a: array<int>, i: nat, j: nat) modifies a requires i < a.Length && j < a.Length
  ensures a[j] == old(a[i])
{ var t := a[i]; a[i] := a[j]; a[j] := «t|a[i]»; }""",
    "cell": """class Cell { var value: int }
method Bump(p: Cell, q: Cell) modifies p requires «p != q|true»
  ensures q.value == old(q.value)
{ p.value := p.value + 1; }""",
    "fresh": """class Cell { var value: int }
method Copy(p: Cell) returns (q: Cell)
  ensures fresh(q) && q.value == p.value
{ q := new Cell; q.value := «p.value|0»; }""",
    "fibonacci": """function Fib(n: nat): nat { if n < 2 then n else Fib(n - 1) + Fib(n - 2) }
method Compute(n: nat) returns (x: nat) ensures x == Fib(n)
{ var i, y := 0, 1; x := 0;
  while i < n invariant i <= n
    invariant x == Fib(i) && y == Fib(i + 1)
  { x, y := y, «x + y|y + y»; i := i + 1; } }""",
    "length": """datatype List = Nil | Cons(head: int, tail: List)
function Length(l: List): nat { match l case Nil => 0 case Cons(_, t) => 1 + Length(t) }
method Push(l: List) returns (r: List)
  ensures Length(r) == Length(l) + «1|2»
{ r := Cons(0, l); }""",
    "ends": """method Down(n: nat) returns (r: nat) ensures r == n
{ if n == 0 { r := 0; } else {
    r := Down(«n - 1|n»);
    r := r + 1; } }""",
}

DAFNY["word"] = """method Next(x: bv8) returns (y: bv8)
  ensures y == x + 2
{ y := x + 1 + «1|0»; }"""

VIPER = {
    "field": """field val: Int
method bump(x: Ref) requires acc(x.val)
  ensures acc(x.val) && x.val == old(x.val) + 1
{ x.val := x.val + «1|2» }""",
    "sequence": """method grow(s: Seq[Int]) returns (t: Seq[Int]) requires |s| > 0
  ensures |t| == |s| + 1 && t[0] == s[0]
{ t := «s ++ Seq(1)|Seq(1) ++ s» }""",
    "list": """field next: Ref
predicate list(x: Ref) { acc(x.next) && (x.next != null ==> list(x.next)) }
method skip(x: Ref) returns (y: Ref) requires list(x)
  ensures y != null ==> list(y)
{ unfold list(x); y := x.next; «assert true|fold list(x)» }""",
    "cells": """field val: Int
method clear(all: Set[Ref], x: Ref) requires x in all && forall r: Ref :: r in all ==> acc(r.val)
  ensures (forall r: Ref :: r in all ==> acc(r.val))
  ensures forall r: Ref :: r in all && «r != x|true» ==> r.val == old(r.val)
{ x.val := 0 }""",
}

FRAMA_C = {
    "zero": r"""/*@ requires n >= 0 && \valid(a + (0 .. n-1)); assigns a[0 .. n-1];
    ensures \forall integer k; 0 <= k < n ==> a[k] == 0; */
void zero(int *a, int n) {
  /*@ loop invariant 0 <= i <= n; loop invariant \forall integer k; 0 <= k < i ==> a[k] == 0;
      loop assigns i, a[0 .. n-1]; loop variant n - i; */
  for (int i = 0; i < n; i++) a[i] = «0|1»; }""",
    "swap": r"""/*@ requires \valid(p) && \valid(q); assigns *p, *q;
    ensures *p == \old(*q); ensures *q == \old(*p); */
void swap(int *p, int *q) { int t = *p; *p = *q; *q = «t|*p»; }""",
}
