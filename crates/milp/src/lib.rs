//! Mixed-integer models with named rows, solved by HiGHS.
