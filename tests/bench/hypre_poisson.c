/* poisson2d.fds and poisson3d.fds by hypre: conjugate gradients with one PFMG cycle a step, to a
 * relative residual of 1e-10.
 *
 *     mpirun -n 2 hypre_poisson DIMS N [RELAX_TYPE RAP_TYPE SKIP_RELAX]
 *
 * N counts cells. Prints {"seconds", "iterations", "error"}: the time of hypre's set-up and solve,
 * without filling the matrix, and the largest difference from the exact solution. */
#include <HYPRE_struct_ls.h>
#include <math.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    int dims, cells;
    HYPRE_Int lo[3], hi[3]; /* this rank's points, ends included; axis 0 is contiguous */
    size_t points;
    double *values; /* one for each */
} Slab;

typedef struct {
    int relax_type, rap_type, skip_relax;
} Settings;

static double profile(double x) { return x * (1 - x) * exp(x); }

/* -profile'' / profile */
static double bending(double x) { return (x + 3) / (1 - x); }

/* The exact solution at one of the slab's points, and the source times Δx². */
static double solution_at(const Slab *slab, size_t point, double *source) {
    double u = 1, sum = 0;
    for (int a = 0; a < slab->dims; a++) {
        size_t count = (size_t)slab->hi[a] - (size_t)slab->lo[a] + 1;
        double x = (double)(point % count + (size_t)slab->lo[a]) / slab->cells;
        point /= count;
        u *= profile(x);
        sum += bending(x);
    }
    *source = u * sum / slab->cells / slab->cells;
    return u;
}

static void fill(Slab *slab, double value) {
    for (size_t p = 0; p < slab->points; p++) slab->values[p] = value;
}

/* Only the diagonal and the lower neighbours are stored. */
static HYPRE_StructMatrix make_matrix(Slab *slab, HYPRE_StructGrid grid) {
    HYPRE_StructStencil stencil;
    HYPRE_StructStencilCreate(slab->dims, slab->dims + 1, &stencil);
    for (int entry = 0; entry <= slab->dims; entry++) {
        HYPRE_Int offset[3] = {-(entry == 1), -(entry == 2), -(entry == 3)};
        HYPRE_StructStencilSetElement(stencil, entry, offset);
    }
    HYPRE_StructMatrix matrix;
    HYPRE_StructMatrixCreate(MPI_COMM_WORLD, grid, stencil, &matrix);
    HYPRE_StructMatrixSetSymmetric(matrix, 1);
    HYPRE_StructMatrixInitialize(matrix);
    for (HYPRE_Int entry = 0; entry <= slab->dims; entry++) {
        fill(slab, entry ? -1 : 2 * slab->dims);
        HYPRE_StructMatrixSetBoxValues(matrix, slab->lo, slab->hi, 1, &entry, slab->values);
        if (entry == 0 || slab->lo[entry - 1] > 1) continue;
        HYPRE_Int side[3] = {slab->hi[0], slab->hi[1], slab->hi[2]};
        side[entry - 1] = 1;
        fill(slab, 0);
        HYPRE_StructMatrixSetBoxValues(matrix, slab->lo, side, 1, &entry, slab->values);
    }
    HYPRE_StructMatrixAssemble(matrix);
    HYPRE_StructStencilDestroy(stencil);
    return matrix;
}

static HYPRE_StructVector make_vector(Slab *slab, HYPRE_StructGrid grid) {
    HYPRE_StructVector vector;
    HYPRE_StructVectorCreate(MPI_COMM_WORLD, grid, &vector);
    HYPRE_StructVectorInitialize(vector);
    HYPRE_StructVectorSetBoxValues(vector, slab->lo, slab->hi, slab->values);
    HYPRE_StructVectorAssemble(vector);
    return vector;
}

/* Returns the iterations, or -1 if they did not converge. */
static int solve(HYPRE_StructMatrix matrix, HYPRE_StructVector b, HYPRE_StructVector x,
                 Settings settings) {
    HYPRE_StructSolver gradients, multigrid;
    HYPRE_StructPFMGCreate(MPI_COMM_WORLD, &multigrid);
    HYPRE_StructPFMGSetMaxIter(multigrid, 1);
    HYPRE_StructPFMGSetTol(multigrid, 0);
    HYPRE_StructPFMGSetZeroGuess(multigrid);
    HYPRE_StructPFMGSetRelaxType(multigrid, settings.relax_type);
    HYPRE_StructPFMGSetRAPType(multigrid, settings.rap_type);
    HYPRE_StructPFMGSetSkipRelax(multigrid, settings.skip_relax);
    HYPRE_StructPCGCreate(MPI_COMM_WORLD, &gradients);
    HYPRE_StructPCGSetTol(gradients, 1e-10);
    HYPRE_StructPCGSetTwoNorm(gradients, 1);
    HYPRE_StructPCGSetMaxIter(gradients, 200);
    HYPRE_StructPCGSetPrecond(gradients, HYPRE_StructPFMGSolve, HYPRE_StructPFMGSetup, multigrid);
    HYPRE_StructPCGSetup(gradients, matrix, b, x);
    HYPRE_StructPCGSolve(gradients, matrix, b, x);
    HYPRE_Int iterations;
    double residual;
    HYPRE_StructPCGGetNumIterations(gradients, &iterations);
    HYPRE_StructPCGGetFinalRelativeResidualNorm(gradients, &residual);
    HYPRE_StructPCGDestroy(gradients);
    HYPRE_StructPFMGDestroy(multigrid);
    return residual <= 1e-10 ? iterations : -1;
}

static int run(Slab *slab, Settings settings, int rank) {
    HYPRE_StructGrid grid;
    HYPRE_StructGridCreate(MPI_COMM_WORLD, slab->dims, &grid);
    HYPRE_StructGridSetExtents(grid, slab->lo, slab->hi);
    HYPRE_StructGridAssemble(grid);
    HYPRE_StructMatrix matrix = make_matrix(slab, grid);
    fill(slab, 0);
    HYPRE_StructVector x = make_vector(slab, grid);
    for (size_t p = 0; p < slab->points; p++) solution_at(slab, p, &slab->values[p]);
    HYPRE_StructVector b = make_vector(slab, grid);

    MPI_Barrier(MPI_COMM_WORLD);
    double start = MPI_Wtime();
    int iterations = solve(matrix, b, x, settings);
    MPI_Barrier(MPI_COMM_WORLD);
    double seconds = MPI_Wtime() - start, own_error = 0, error, source;

    HYPRE_StructVectorGetBoxValues(x, slab->lo, slab->hi, slab->values);
    for (size_t p = 0; p < slab->points; p++)
        own_error = fmax(own_error, fabs(slab->values[p] - solution_at(slab, p, &source)));
    MPI_Allreduce(&own_error, &error, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    if (rank == 0 && iterations < 0) fputs("hypre_poisson: no convergence\n", stderr);
    if (rank == 0 && iterations >= 0)
        printf("{\"seconds\": %.6g, \"iterations\": %d, \"error\": %.6g}\n", seconds, iterations,
               error);
    HYPRE_StructVectorDestroy(x);
    HYPRE_StructVectorDestroy(b);
    HYPRE_StructMatrixDestroy(matrix);
    HYPRE_StructGridDestroy(grid);
    return iterations < 0;
}

static int argument(int argc, char **argv, int index, int otherwise) {
    return index < argc ? (int)strtol(argv[index], NULL, 10) : otherwise;
}

int main(int argc, char **argv) {
    int rank, ranks;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    Slab slab = {argument(argc, argv, 1, 0), argument(argc, argv, 2, 0), .points = 1};
    if (slab.dims < 2 || slab.dims > 3 || slab.cells <= ranks) {
        fputs("usage: hypre_poisson DIMS N [RELAX_TYPE RAP_TYPE SKIP_RELAX]\n", stderr);
        MPI_Finalize();
        return 2;
    }
    for (int a = 0; a < slab.dims; a++) {
        int part = a == slab.dims - 1 ? rank : 0, parts = a == slab.dims - 1 ? ranks : 1;
        slab.lo[a] = 1 + (slab.cells - 1) * part / parts;
        slab.hi[a] = (slab.cells - 1) * (part + 1) / parts;
        slab.points *= (size_t)slab.hi[a] - (size_t)slab.lo[a] + 1;
    }
    slab.values = malloc(sizeof *slab.values * slab.points);
    if (!slab.values) return MPI_Abort(MPI_COMM_WORLD, 3);
    Settings settings = {argument(argc, argv, 3, 2), argument(argc, argv, 4, 1),
                         argument(argc, argv, 5, 1)};
    HYPRE_Init();
    int status = run(&slab, settings, rank);
    HYPRE_Finalize();
    free(slab.values);
    MPI_Finalize();
    return status;
}
