/* The options of a run, declared once for a solver and for `fdsc run`, which passes them on. */
#ifndef FDS_RUN_OPTIONS_H
#define FDS_RUN_OPTIONS_H

/* tag, name, what its value is called (NULL for a flag), help */
#define FDS_RUN_OPTIONS(X)                                                                         \
    X(SET, "--set", "NAME=VALUE", "change a param; VALUE may be 1/3, 2*pi, sqrt(2)")               \
    X(THREADS, "--threads", "K", "default: OMP_NUM_THREADS, else all cores")                       \
    X(SPLIT, "--split", "AxBxC", "on ranks: how many lie along each axis")                         \
    X(DATA, "--data", "FOLDER", "look for loaded files there, not beside the scheme")              \
    X(OUT, "--out", "[FIELD=]PATH", "write the final level: .npy .npz .csv .vti .pvd")             \
    X(EVERY, "--every", "K", "also write, and save the checkpoint, every K-th step")               \
    X(EXACT, "--exact", NULL, "write the exact solution beside each field")                        \
    X(PROBE, "--probe", "X[,Y[,Z]]", "follow the fields at a point")                               \
    X(PROBE_OUT, "--probe-out", "PATH", "the probes over time, as CSV")                            \
    X(REDUCTIONS, "--reductions", "PATH", "min, max, integral and error over time, as CSV")        \
    X(SAMPLE, "--sample", "K", "steps between their rows; default: --every, else 1")               \
    X(HISTORY, "--history", "PATH", "how the last iterative solve converged, as CSV")              \
    X(CHECKPOINT, "--checkpoint", "PATH", "save the state at the end, on Ctrl-C and on SIGTERM")   \
    X(RESUME, "--resume", "PATH", "go on from a checkpoint")                                       \
    X(MAX_STEPS, "--max-steps", "K", "stop after step K")

#endif
