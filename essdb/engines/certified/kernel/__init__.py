"""The compiled search. It is imported only to be compiled, by `build`, which `machine_code` runs.

Throughout, m is the degree (players − 1), s the size of the support, and u the unit roundoff. No function uses
fast-math, and every test that concludes something is written so that a NaN fails it.
"""
