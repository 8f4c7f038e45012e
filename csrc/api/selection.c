/* Exposure selection. */
#include "methods/selection.h"
#include "api/validate.h"
#include "bracket/response.h"

typedef struct request {
    const hdrfuse_image *image;
    hf_times times;
    hdrfuse_selection *selection;
    hdrfuse_response response;
} request;

static void select_exposures(hf_run *run, void *arguments) {
    const request *r = arguments;
    *r->selection = hf_select_exposures(run, r->image, &r->response, r->times);
}

static hdrfuse_status check_times(double exposure_time, double shortest, double longest,
                                  hdrfuse_error *error) {
    HF_TRY(hf_check_real("exposure_time", exposure_time, 1e-12, 1e12, error));
    HF_TRY(hf_check_real("shortest", shortest, 0, 1e12, error));
    if (longest > 0 && longest >= shortest)
        return HDRFUSE_OK;
    return HF_REFUSE(error, "longest must be above 0 and at least shortest (%g), not %g", shortest,
                     longest);
}

hdrfuse_status hdrfuse_select_exposures(const hdrfuse_image *image, double exposure_time,
                                        const hdrfuse_response *response, double shortest,
                                        double longest, hdrfuse_selection *selection,
                                        hdrfuse_error *error) {
    request r = {image, {exposure_time, shortest, longest}, selection};
    if (response)
        r.response = *response;
    else
        hf_srgb_response(&r.response);
    HF_TRY(hf_check_input("image", image, error));
    HF_TRY(check_times(exposure_time, shortest, longest, error));
    HF_TRY(hf_check_response(&r.response, error));
    HF_TRY(hf_check_given("selection", selection, error));
    return hf_execute(select_exposures, &r, NULL, 1, error);
}
