"""Running a subject where its crashes and hangs do no harm.

    caller ── guard ── host ── evaluator

The evaluator runs the subject. The host hands it blocks of points, watches the clock, and forks a new one
when it dies. The guard only waits for the caller to let go (or be killed), and then ends the other two.
`multiprocessing.Process` is not used, because the daemonic workers of pools and of Dask may not start one.
"""
