*SENSE:Maximize
NAME          farmer
ROWS
 N  profit
 L  land
 G  feed_wheat
 G  feed_corn
 L  beet
COLUMNS
    acres_beet  land       1.000000000000e+00
    acres_beet  beet      -2.000000000000e+01
    acres_beet  profit    -2.600000000000e+02
    acres_corn  land       1.000000000000e+00
    acres_corn  feed_corn   3.000000000000e+00
    acres_corn  profit    -2.300000000000e+02
    acres_wheat  land       1.000000000000e+00
    acres_wheat  feed_wheat   2.500000000000e+00
    acres_wheat  profit    -1.500000000000e+02
    bought_corn  feed_corn   1.000000000000e+00
    bought_corn  profit    -2.100000000000e+02
    bought_wheat  feed_wheat   1.000000000000e+00
    bought_wheat  profit    -2.380000000000e+02
    dumped    beet       1.000000000000e+00
    dumped    profit     1.000000000000e+01
    sold_beet  beet       1.000000000000e+00
    sold_beet  profit     3.600000000000e+01
    sold_corn  feed_corn  -1.000000000000e+00
    sold_corn  profit     1.500000000000e+02
    sold_wheat  feed_wheat  -1.000000000000e+00
    sold_wheat  profit     1.700000000000e+02
RHS
    RHS       land       5.000000000000e+02
    RHS       feed_wheat   2.000000000000e+02
    RHS       feed_corn   2.400000000000e+02
    RHS       beet       0.000000000000e+00
BOUNDS
 UP BND       sold_beet   6.000000000000e+03
ENDATA
