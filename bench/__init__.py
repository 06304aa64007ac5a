"""The benchmark of xsift. Run it with bench/run; docs/performance.md describes it."""
