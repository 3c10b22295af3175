/* Conjugate gradients for a symmetric matrix, and BiCGStab for any other. */
#ifndef FDS_GENERAL_KRYLOV_H
#define FDS_GENERAL_KRYLOV_H

#include "engine/method.h"
#include "general/algebraic.h"
#include "general/direct.h"
#include "general/multigrid.h"

/* At most one is set. */
typedef struct {
    FdsDirect *direct;
    FdsMultigrid *multigrid;
    FdsAlgebraic *algebraic;
} FdsPreconditioner;

typedef struct {
    double *x, *r;
    double *direction, *image, *correction;
    double *second_image, *shadow; /* only if the matrix is not symmetric */
} FdsVectors;

/* False if there is no memory; they may be released either way. */
bool fds_vectors_create(FdsVectors *vectors, const FdsProblem *problem);
void fds_vectors_release(FdsVectors *vectors);

typedef struct {
    const FdsProblem *problem;
    FdsVectors vectors;
    FdsPreconditioner preconditioner;
    int threads;
    FdsLog *log;
    double residual;     /* relative, on entry */
    double goal;         /* for the relative residual */
    double largest_step; /* the last one, relative to x */
    long patience;       /* iterations in which the residual must fall tenfold */
} FdsKrylov;

/* Improves x, given its residual r, until the residual that the recurrence carries meets the goal.
 * False if it stalls or breaks down. */
bool fds_iterate(const FdsKrylov *krylov);

/* About how far x would move, relative to itself, if each row were off by a rounding of the terms
 * whose magnitudes are in the image; 0 without a preconditioner. Uses up all vectors but x. */
double fds_sensitivity(const FdsKrylov *krylov);

#endif
