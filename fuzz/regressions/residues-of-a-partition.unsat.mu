logic presburger;
{#(p) = 1 mod 4} & {#(!p) = 2 mod 6} & !{#(true) = 1 mod 2}
