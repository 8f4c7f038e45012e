/* For neon.py to count: reads three RGB frames, then does the work named, if any, on one thread.
 *
 *     neon FILE WIDTH HEIGHT [paper|detail|hand-held] */
#include <hdrfuse.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(int count, char **words) {
    const int width = atoi(words[2]);
    const int height = atoi(words[3]);
    const char *work = count > 4 ? words[4] : "";
    const size_t size = (size_t)3 * width * height;
    unsigned char *pixels = malloc(4 * size);
    FILE *file = fopen(words[1], "rb");
    if (!pixels || !file || fread(pixels, size, 3, file) != 3)
        return EXIT_FAILURE;
    hdrfuse_image images[4];
    for (int i = 0; i < 4; i++)
        images[i] = hdrfuse_interleaved(pixels + i * size, width, height, 0, HDRFUSE_LAYOUT_RGB,
                                        HDRFUSE_U8);

    hdrfuse_settings settings = hdrfuse_default_settings();
    settings.method =
        !*work || !strcmp(work, "paper") ? HDRFUSE_METHOD_PAPER : HDRFUSE_METHOD_DETAIL;
    settings.deghost = !strcmp(work, "hand-held");
    settings.threads = 1;
    hdrfuse_plan *plan = NULL;
    hdrfuse_alignment alignment;
    hdrfuse_status status = hdrfuse_plan_create(&plan, width, height, 3, &settings, NULL);
    if (status == HDRFUSE_OK && settings.deghost) {
        status = hdrfuse_align(images, 3, 1, 1, &alignment, NULL);
        if (status == HDRFUSE_OK && alignment.matches[0] != HDRFUSE_MATCH_MOVED)
            return EXIT_FAILURE;
    }
    if (status == HDRFUSE_OK && *work)
        status = hdrfuse_fuse(plan, images, NULL, settings.deghost ? &alignment : NULL, &images[3],
                              NULL);
    hdrfuse_plan_destroy(plan);
    return status;
}
