\* Source Pyomo model name=farmer *\

max 
profit:
+170 sold(wheat)
+150 sold(corn)
+36 sold(beet)
+10 dumped
-150 acres(wheat)
-230 acres(corn)
-260 acres(beet)
-238 bought(wheat)
-210 bought(corn)

s.t.

c_u_land_:
+1 acres(wheat)
+1 acres(corn)
+1 acres(beet)
<= 500

c_l_feed(wheat)_:
-1 sold(wheat)
+2.5 acres(wheat)
+1 bought(wheat)
>= 200

c_l_feed(corn)_:
-1 sold(corn)
+3.0 acres(corn)
+1 bought(corn)
>= 240

c_u_beet_:
+1 sold(beet)
+1 dumped
-20.0 acres(beet)
<= 0

bounds
   0 <= sold(wheat) <= +inf
   0 <= sold(corn) <= +inf
   0 <= sold(beet) <= 6000
   0 <= dumped <= +inf
   0 <= acres(wheat) <= +inf
   0 <= acres(corn) <= +inf
   0 <= acres(beet) <= +inf
   0 <= bought(wheat) <= +inf
   0 <= bought(corn) <= +inf
end
