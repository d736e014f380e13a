// Both saturations have the same modal literals, and differ only in their traces.
logic serial;
AG EX EF p
