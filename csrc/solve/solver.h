/* The luminance solver: Y minimises |Y - base|^2 + lam |D Y - target|^2, D the forward differences.
 *
 * It solves for the change, (1 / lam + D'D) (Y - base) = D' (target - D base), which single
 * precision carries at any lam. A cosine transform of the rows (a Hartley transform if they wrap)
 * turns D'D into one tridiagonal system a column, and each of those is a recursive filter run down
 * and up. */
#ifndef HF_SOLVE_SOLVER_H
#define HF_SOLVE_SOLVER_H

#include "grid/grid.h"
#include "kernels/spectra.h"
#include "solve/fft/fft.h"

#define HF_MAX_LAM 1e9

/* Read-only once made. Each table has an entry for each column. */
typedef struct hf_solver {
    int width, height;
    hdrfuse_wrap wrap;
    hf_fft *fft;
    int *order;            /* where a sample goes so that an FFT gives the cosine transform */
    hf_complex *analysis;  /* the basis, times each frequency's gain */
    hf_complex *synthesis; /* the basis alone */
    float *rate;           /* of the recursive filter */
    float *near, *far;     /* how the column's two ends feed the filter's first state */
} hf_solver;

/* The solver starts zeroed, lives in the run's arena, and must be closed even if the run fails. */
void hf_solver_open(hf_run *run, hf_solver *solver, int width, int height, double lam,
                    hdrfuse_wrap wrap);
void hf_solver_close(hf_solver *solver);

/* Replaces D' (target - D base) by Y - base. */
void hf_solve(hf_run *run, const hf_solver *solver, hf_grid grid);

#endif
