// A trace is lost if selections are read off the successor's formulas.
logic relational;
nu Y. <>(mu X. []X) & []Y
