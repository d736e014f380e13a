logic monotone;
assume p;
[]!p
