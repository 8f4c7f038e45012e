#include "api/options.h"

#include "api/validate.h"

static hdrfuse_status read_option(const hdrfuse_option *option, int count, hf_options *options,
                                  hdrfuse_error *error) {
    switch ((hdrfuse_key)option->key) {
    case HDRFUSE_OPTION_PROGRESS:
        options->progress = option->pointer;
        return options->progress && options->progress->report
                   ? HDRFUSE_OK
                   : HF_REFUSE(error, "progress has no function to report to");
    case HDRFUSE_OPTION_BALANCE:
        HF_TRY(hf_check_real("balance", option->number, -1, 1, error));
        options->balance = (float)option->number;
        return HDRFUSE_OK;
    case HDRFUSE_OPTION_GAIN_MAP:
        options->gain_map = option->pointer;
        return hf_check_given("the gain map", option->pointer, error);
    case HDRFUSE_OPTION_HEADROOM:
        HF_TRY(hf_check_real("headroom", option->number, 0, HDRFUSE_MAX_HEADROOM, error));
        options->headroom = (float)option->number;
        return HDRFUSE_OK;
    case HDRFUSE_OPTION_TIMES:
        HF_TRY(hf_check_given("times", options->times = option->pointer, error));
        for (int i = 0; i < count; i++)
            HF_TRY(hf_check_real("each of times", options->times[i], 1e-15, 1e15, error));
        return HDRFUSE_OK;
    case HDRFUSE_OPTION_RESPONSE:
        HF_TRY(hf_check_given("response", options->response = option->pointer, error));
        return hf_check_response(options->response, error);
    default:
        return HDRFUSE_OK;
    }
}

hdrfuse_status hf_read_options(const hdrfuse_option *list, unsigned taken, int count,
                               hf_options *options, hdrfuse_error *error) {
    *options = (hf_options){.headroom = 3};
    for (; list && list->key != HDRFUSE_OPTION_END; list++) {
        if ((unsigned)list->key >= 32 || !(taken >> list->key & 1))
            return HF_REFUSE(error,
                             "option %d is not one that this function takes in version %d.%d",
                             list->key, HDRFUSE_VERSION_MAJOR, HDRFUSE_VERSION_MINOR);
        HF_TRY(read_option(list, count, options, error));
    }
    return HDRFUSE_OK;
}
