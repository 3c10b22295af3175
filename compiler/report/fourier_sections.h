/* What the files that write the Fourier sections share. */
#ifndef REPORT_FOURIER_SECTIONS_H
#define REPORT_FOURIER_SECTIONS_H

#include "report/fourier.h"

typedef struct {
    Document *doc;
    const Fourier *fourier;
    const Model *model;
    Arena *arena;
    /* Letters that the file does not use for something else. */
    const char *theta, *root, *factor, *rate, *number;
} FourierPage;

void report_amplification(const FourierPage *page);
void report_stability(const FourierPage *page);
void report_matrix_method(const FourierPage *page);
void report_modified_equation(const FourierPage *page);
void report_dispersion(const FourierPage *page);
void report_dependence(const FourierPage *page);
void report_sweeps(const FourierPage *page);

/* Whether a formula is short enough to be of use on a page. */
bool is_readable(Expr *e, int most_nodes);

/* "π/2", and "θ = (π, π/2)". */
const char *angle_text(Arena *arena, double angle);
const char *mode_text(Arena *arena, const char *theta, int dims, Mode mode);
Math *page_mode(const FourierPage *page, Mode mode);

/* The first of the names that the file does not declare. */
const char *unused_name(const Model *model, const char *const *names, int count);

#endif
