// An unsatisfiable successor forbids a selection, not the literals behind it.
logic graded;
<>p & [1]!p
