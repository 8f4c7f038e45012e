/* The clusters of one image, and its pixels' labels. */
#include "methods/clusters.h"
#include "api/validate.h"

typedef struct request {
    hf_source source;
    hdrfuse_clusters clusters;
    const hdrfuse_plane *labels;
} request;

static hdrfuse_status execute(hf_job *job, request *r, const hdrfuse_image *image,
                              hdrfuse_error *error) {
    r->source = hf_source_of(image, hf_cpu_level());
    return hf_execute(job, r, NULL, hf_workers_for(0, (int64_t)image->width * image->height),
                      error);
}

static void find_clusters(hf_run *run, void *arguments) {
    request *r = arguments;
    const hf_histogram histogram =
        hf_count_levels(run, &r->source, r->source.format.image.height, "image");
    r->clusters = hf_three_means(&histogram);
}

hdrfuse_status hdrfuse_find_clusters(const hdrfuse_image *image, hdrfuse_clusters *clusters,
                                     hdrfuse_error *error) {
    HF_TRY(hf_check_input("image", image, error));
    HF_TRY(hf_check_given("clusters", clusters, error));
    request r = {0};
    HF_TRY(execute(find_clusters, &r, image, error));
    *clusters = r.clusters;
    return HDRFUSE_OK;
}

static void label_pixels(hf_run *run, void *arguments) {
    const request *r = arguments;
    hf_label_pixels(run, &r->source, &r->clusters, r->labels);
}

hdrfuse_status hdrfuse_label_pixels(const hdrfuse_image *image, const hdrfuse_clusters *clusters,
                                    const hdrfuse_plane *labels, hdrfuse_error *error) {
    HF_TRY(hf_check_input("image", image, error));
    HF_TRY(hf_check_given("clusters", clusters, error));
    HF_TRY(hf_check_int("normal_from", clusters->normal_from, 0, HF_LEVELS, error));
    HF_TRY(hf_check_int("bright_from", clusters->bright_from, clusters->normal_from, HF_LEVELS,
                        error));
    HF_TRY(hf_check_plane("labels", labels, image->width, image->height, error));
    return execute(label_pixels, &(request){.clusters = *clusters, .labels = labels}, image, error);
}
