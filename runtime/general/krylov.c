#include "general/krylov.h"

#include <float.h>

#include "engine/memory.h"
#include "general/floating.h"
#include "general/passes.h"

typedef enum { GOING, ARRIVED, STALLED } Progress;

typedef struct {
    const FdsKrylov *krylov;
    ptrdiff_t size;
    double unit;      /* turns the norm of r into the relative residual */
    double norm;      /* of r */
    double milestone; /* the norm at its last tenfold fall… */
    long waited;      /* …and the iterations since */
} Descent;

bool fds_vectors_create(FdsVectors *vectors, const FdsProblem *problem) {
    size_t size = (size_t)problem->stencil.matrix.size;
    double **all[] = {&vectors->x,     &vectors->r,          &vectors->direction,
                      &vectors->image, &vectors->correction, &vectors->second_image,
                      &vectors->shadow};
    bool had_shadow = vectors->shadow != NULL;
    for (int v = 0; v < (problem->symmetric ? 5 : 7); v++)
        if (!*all[v] && !(*all[v] = fds_allocate(size))) return false;
    /* The usual choice, the first residual, breaks down when that lies only along a boundary. */
    if (vectors->shadow && !had_shadow) fds_fill_irregular((ptrdiff_t)size, vectors->shadow);
    return true;
}

void fds_vectors_release(FdsVectors *vectors) {
    double *all[] = {vectors->x,     vectors->r,          vectors->direction,
                     vectors->image, vectors->correction, vectors->second_image,
                     vectors->shadow};
    for (size_t v = 0; v < sizeof all / sizeof *all; v++) fds_release(all[v]);
    *vectors = (FdsVectors){0};
}

/* Into the correction. Returns its product with b, if the matrix is symmetric. */
static double precondition(const Descent *descent, const double *b, double *scratch) {
    const FdsKrylov *krylov = descent->krylov;
    FdsPreconditioner with = krylov->preconditioner;
    double *x = krylov->vectors.correction;
    if (with.multigrid) return fds_multigrid_cycle(with.multigrid, b, x, scratch, krylov->threads);
    if (with.direct)
        fds_direct_solve(with.direct, b, x);
    else if (with.algebraic)
        fds_algebraic_cycle(with.algebraic, b, x);
    else
        fds_blend(descent->size, 0, x, 1, b, krylov->threads);
    return krylov->problem->symmetric ? fds_dot(descent->size, b, x, krylov->threads) : 0;
}

/* Returns partner·image. */
static double take_image(const Descent *descent, const double *x, double *image,
                         const double *partner) {
    const FdsKrylov *krylov = descent->krylov;
    double product = fds_pass(&krylov->problem->stencil.matrix,
                              (FdsPass){.out = image, .x = x, .partner = partner}, krylov->threads);
    if (!fds_take_off_constants(krylov->problem, image, NULL, krylov->threads)) return product;
    return fds_dot(descent->size, partner, image, krylov->threads);
}

static Progress take_step(Descent *descent, double length, const double *direction,
                          const double *image) {
    const FdsKrylov *krylov = descent->krylov;
    if (!isfinite(length)) return STALLED;
    FdsNorms norms = fds_descend(descent->size, length, direction, image, krylov->vectors.x,
                                 krylov->vectors.r, krylov->threads);
    double residual = descent->unit * (descent->norm = norms.r);
    if (!isfinite(residual + norms.x)) return STALLED;
    fds_log_iteration(krylov->log, residual);
    if (residual == 0 || (residual <= krylov->goal && norms.step <= krylov->largest_step * norms.x))
        return ARRIVED;
    if (norms.r <= 0.1 * descent->milestone) {
        descent->milestone = norms.r;
        descent->waited = 0;
    }
    return ++descent->waited > krylov->patience ? STALLED : GOING;
}

static Progress conjugate_gradients(Descent *descent) {
    FdsVectors v = descent->krylov->vectors;
    Progress progress = GOING;
    for (double before = INFINITY; progress == GOING;) {
        double now = precondition(descent, v.r, v.image);
        fds_blend(descent->size, now / before, v.direction, 1, v.correction,
                  descent->krylov->threads);
        double curvature = take_image(descent, v.direction, v.image, v.direction);
        progress = take_step(descent, now / curvature, v.direction, v.image);
        before = now;
    }
    return progress;
}

/* The step that leaves the least residual; but longer where that would be so short as to cost the
 * next coefficients their accuracy, as Sleijpen and van der Vorst advise. */
static double stabilizing_length(const Descent *descent, double product) {
    const double *image = descent->krylov->vectors.second_image;
    double norm = sqrt(fds_dot(descent->size, image, image, descent->krylov->threads));
    double cosine = product / (norm * descent->norm);
    return copysign(fmax(fabs(cosine), 0.7), cosine) * descent->norm / norm;
}

static Progress stabilized_biconjugate_gradients(Descent *descent) {
    FdsVectors v = descent->krylov->vectors;
    int threads = descent->krylov->threads;
    for (double keep = 0;;) {
        double now = fds_dot(descent->size, v.shadow, v.r, threads);
        fds_blend(descent->size, keep * now, v.direction, 1, v.r, threads);
        precondition(descent, v.direction, v.second_image);
        double slope = take_image(descent, v.correction, v.image, v.shadow);
        Progress progress = take_step(descent, now / slope, v.correction, v.image);
        if (progress != GOING) return progress;

        precondition(descent, v.r, v.second_image);
        double length =
            stabilizing_length(descent, take_image(descent, v.correction, v.second_image, v.r));
        progress = take_step(descent, length, v.correction, v.second_image);
        if (progress != GOING) return progress;
        fds_blend(descent->size, 1, v.direction, -length, v.image, threads);
        keep = 1 / (slope * length);
    }
}

bool fds_iterate(const FdsKrylov *krylov) {
    ptrdiff_t size = krylov->problem->stencil.matrix.size;
    double norm = sqrt(fds_dot(size, krylov->vectors.r, krylov->vectors.r, krylov->threads));
    /* The first milestone is the first step, which may raise the residual as it lowers the error.
     */
    Descent descent = {krylov, size, krylov->residual / norm, norm, INFINITY, 0};
    return (krylov->problem->symmetric ? conjugate_gradients(&descent)
                                       : stabilized_biconjugate_gradients(&descent)) == ARRIVED;
}

double fds_sensitivity(const FdsKrylov *krylov) {
    FdsPreconditioner with = krylov->preconditioner;
    if (!with.direct && !with.multigrid && !with.algebraic) return 0;
    FdsVectors v = krylov->vectors;
    ptrdiff_t size = krylov->problem->stencil.matrix.size;
    /* Roundings mostly cancel, but like rows round alike. */
    fds_fill_irregular(size, v.r);
    for (ptrdiff_t k = 0; k < size; k++) v.r[k] = (v.r[k] + 0.1) * v.image[k];
    fds_take_off_constants(krylov->problem, v.r, NULL, krylov->threads);
    precondition(&(Descent){krylov, .size = size}, v.r, v.image);
    return DBL_EPSILON / 2 *
           sqrt(fds_dot(size, v.correction, v.correction, krylov->threads) /
                fds_dot(size, v.x, v.x, krylov->threads));
}
