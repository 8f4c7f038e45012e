#include "api/plan.h"

#include <math.h>
#include <stdlib.h>

#include "api/validate.h"
#include "methods/detail/detail.h"
#include "methods/solve_pixels.h"

/* Below these, the solve on the small grid strays from the exact one whatever the picture shows. */
enum { LEAST_DIAGONAL = 350, LEAST_SIDE = 64, LEAST_LAM = LEAST_DIAGONAL / 4 };

hdrfuse_settings hdrfuse_default_settings(void) {
    return (hdrfuse_settings){.lam = HDRFUSE_AUTO,
                              .radius = 1,
                              .eps = 1,
                              .downsample = HF_CELL,
                              .reference = HDRFUSE_AUTO};
}

static hdrfuse_status check_settings(const hdrfuse_settings *s, int count, hdrfuse_error *error) {
    HF_TRY(
        hf_check_int("method", (int)s->method, HDRFUSE_METHOD_AUTO, HDRFUSE_METHOD_DETAIL, error));
    if (s->lam != HDRFUSE_AUTO)
        HF_TRY(hf_check_real("lam", s->lam, 0, HF_MAX_LAM, error));
    HF_TRY(hf_check_filter(s->radius, s->eps, error));
    HF_TRY(hf_check_int("downsample", s->downsample, 1, HDRFUSE_MAX_DOWNSAMPLE, error));
    HF_TRY(hf_check_wrap(s->wrap, error));
    HF_TRY(hf_check_reference(s->reference, count, error));
    HF_TRY(hf_check_real("brightness", s->brightness, -1, 1, error));
    HF_TRY(hf_check_real("contrast", s->contrast, -1, 1, error));
    HF_TRY(hf_check_real("saturation", s->saturation, -1, 1, error));
    return hf_check_threads(s->threads, error);
}

static hdrfuse_settings decide(hdrfuse_settings s, int width, int height, int count) {
    const double diagonal = hypot(width, height);
    if (s.method == HDRFUSE_METHOD_AUTO)
        s.method = count == 3 ? HDRFUSE_METHOD_PAPER : HDRFUSE_METHOD_DETAIL;
    if (s.lam == HDRFUSE_AUTO)
        s.lam =
            s.method == HDRFUSE_METHOD_PAPER ? diagonal / 4 : hf_detail_default_lam(width, height);
    if (s.method == HDRFUSE_METHOD_DETAIL)
        return s;
    s.exact = s.exact || s.downsample != HF_CELL || s.lam < LEAST_LAM ||
              diagonal < LEAST_DIAGONAL || hf_min(width, height) < LEAST_SIDE;
    return s;
}

static void make_tables(hf_run *run, void *arguments) {
    hdrfuse_plan *plan = arguments;
    const hdrfuse_settings *s = &plan->settings;
    const bool detail = s->method == HDRFUSE_METHOD_DETAIL;
    if (!detail && !s->exact)
        hf_solver_open(run, &plan->cell_solver, hf_div_up(plan->width, HF_CELL),
                       hf_div_up(plan->height, HF_CELL), s->lam / (HF_CELL * HF_CELL), s->wrap);
    if (s->exact || hf_may_need_exact(plan->width, plan->height))
        hf_solver_open(run, &plan->pixel_solver, plan->width, plan->height,
                       detail ? HF_DETAIL_EXACT_LAM : s->lam, s->wrap);
}

hdrfuse_status hdrfuse_plan_create(hdrfuse_plan **plan, int width, int height, int count,
                                   const hdrfuse_settings *settings, hdrfuse_error *error) {
    HF_TRY(hf_check_given("plan", plan, error));
    *plan = NULL;
    const hdrfuse_settings asked = settings ? *settings : hdrfuse_default_settings();
    HF_TRY(hf_check_size(width, height, error));
    HF_TRY(hf_check_count(count, error));
    HF_TRY(check_settings(&asked, count, error));

    hdrfuse_plan *made = malloc(sizeof *made);
    if (!made)
        return hf_no_memory(error);
    *made = (hdrfuse_plan){width, height, count, decide(asked, width, height, count),
                           .scratch_taken = ATOMIC_FLAG_INIT};
    const hdrfuse_status status = hf_execute(make_tables, made, &made->tables, 1, error);
    if (status == HDRFUSE_OK)
        *plan = made;
    else
        hdrfuse_plan_destroy(made);
    return status;
}

size_t hdrfuse_plan_size(const hdrfuse_plan *plan) {
    return plan ? sizeof *plan + plan->tables.size + plan->scratch_size : 0;
}

void hdrfuse_plan_destroy(hdrfuse_plan *plan) {
    if (!plan)
        return;
    hf_solver_close(&plan->cell_solver);
    hf_solver_close(&plan->pixel_solver);
    hf_arena_free(&plan->tables);
    hf_arena_free(&plan->scratch);
    free(plan);
}
