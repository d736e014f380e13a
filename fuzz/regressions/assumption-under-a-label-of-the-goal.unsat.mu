logic relational, a: serial;
assume p;
[a]!p
