/* Fuses a made-up bracket by the method named, or only sets it up, for neon.py to count. */
#include <hdrfuse.h>
#include <string.h>

int main(int count, char **words) {
    static unsigned char pixels[4][HEIGHT][WIDTH][3];
    hdrfuse_image images[4];
    for (int i = 0; i < 4; i++) {
        for (int y = 0; y < HEIGHT; y++)
            memset(pixels[i][y], y * (i + 1) * 60 / HEIGHT, sizeof pixels[i][y]);
        images[i] =
            hdrfuse_interleaved(pixels[i], WIDTH, HEIGHT, 0, HDRFUSE_LAYOUT_RGB, HDRFUSE_U8);
    }
    hdrfuse_settings settings = hdrfuse_default_settings();
    settings.method =
        count > 1 && strcmp(words[1], "detail") == 0 ? HDRFUSE_METHOD_DETAIL : HDRFUSE_METHOD_PAPER;
    settings.threads = 1;
    hdrfuse_plan *plan = NULL;
    hdrfuse_status status = hdrfuse_plan_create(&plan, WIDTH, HEIGHT, 3, &settings, NULL);
    if (status == HDRFUSE_OK && count > 1)
        status = hdrfuse_fuse(plan, images, NULL, NULL, &images[3], NULL);
    hdrfuse_plan_destroy(plan);
    return status;
}
