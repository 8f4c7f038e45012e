/* The methods of org.hdrfuse.Native: each reads its arguments, calls the core, and throws. */
#include <stdint.h>

#include "objects.h"

#define STATIC_METHOD JNIEnv *env, __attribute__((unused)) jclass type

enum { MAX_OPTIONS = 5 };

static hdrfuse_plan *plan_of(jlong handle) {
    return (hdrfuse_plan *)(intptr_t)handle; // NOLINT(performance-no-int-to-ptr)
}

static void check_frame(STATIC_METHOD, jobject frame) {
    hdrfuse_image image;
    read_frame(env, frame, &image);
}

static jobject select_exposures(STATIC_METHOD, jobject frame, jdouble exposure_time,
                                jdoubleArray curve, jdouble shortest, jdouble longest) {
    hdrfuse_image image;
    hdrfuse_response response;
    if (!read_frame(env, frame, &image) || (curve && !read_response(env, curve, &response)))
        return NULL;
    hdrfuse_selection selection;
    hdrfuse_error error;
    hdrfuse_status status = hdrfuse_select_exposures(
        &image, exposure_time, curve ? &response : NULL, shortest, longest, &selection, &error);
    return succeeded(env, status, &error) ? new_selection(env, &selection) : NULL;
}

static void label_pixels(STATIC_METHOD, jobject frame, jint normal_from, jint bright_from,
                         jobject plane) {
    hdrfuse_image image;
    hdrfuse_plane labels;
    if (!read_frame(env, frame, &image) ||
        !read_plane(env, plane, "labels", image.width, image.height, &labels))
        return;
    hdrfuse_clusters clusters = {.normal_from = normal_from, .bright_from = bright_from};
    hdrfuse_error error;
    succeeded(env, hdrfuse_label_pixels(&image, &clusters, &labels, &error), &error);
}

static jint reference_frame(STATIC_METHOD, jobjectArray frames) {
    bracket in;
    int reference = 0;
    hdrfuse_error error;
    if (read_bracket(env, frames, &in))
        succeeded(env, hdrfuse_reference_frame(in.frames, in.count, &reference, &error), &error);
    return reference;
}

static jint align(STATIC_METHOD, jobjectArray frames, jint reference, jint threads,
                  jobject progress, jdoubleArray transforms, jintArray matches,
                  jintArray common_area) {
    bracket in;
    if (!read_bracket(env, frames, &in))
        return 0;
    listener to;
    const hdrfuse_option options[] = {progress_option(env, progress, &to), {0}};
    hdrfuse_alignment found;
    hdrfuse_error error;
    hdrfuse_status status =
        hdrfuse_align_with(in.frames, in.count, reference, threads, options, &found, &error);
    if (!succeeded(env, status, &error))
        return 0;
    write_alignment(env, &found, in.count, transforms, matches, common_area);
    return found.reference;
}

static jlong create_plan(STATIC_METHOD, jint width, jint height, jint count, jobject options) {
    hdrfuse_settings settings = read_settings(env, options);
    hdrfuse_plan *plan = NULL;
    hdrfuse_error error;
    succeeded(env, hdrfuse_plan_create(&plan, width, height, count, &settings, &error), &error);
    return (intptr_t)plan;
}

static void destroy_plan(STATIC_METHOD, jlong plan) {
    (void)env;
    hdrfuse_plan_destroy(plan_of(plan));
}

static void fuse(STATIC_METHOD, jlong plan, jobjectArray frames, jobject label_plane,
                 jobject aligned, jdouble balance, jobject out_frame, jobject map,
                 jobject progress) {
    bracket in;
    hdrfuse_image out;
    hdrfuse_plane labels;
    if (!read_bracket(env, frames, &in) || !read_frame(env, out_frame, &out))
        return;
    /* The core reads labels only if `out` has the plan's size. */
    if (label_plane && !read_plane(env, label_plane, "labels", out.width, out.height, &labels))
        return;
    hdrfuse_alignment alignment = {0};
    if (aligned)
        read_alignment(env, aligned, in.count, &alignment);

    hdrfuse_option options[MAX_OPTIONS + 1] = {{.key = HDRFUSE_OPTION_BALANCE, .number = balance}};
    hdrfuse_option *next = options + 1;
    gain_map gains;
    if (map) {
        if (!read_gain_map(env, map, in.count, &gains))
            return;
        *next++ = (hdrfuse_option){.key = HDRFUSE_OPTION_GAIN_MAP, .pointer = &gains.image};
        *next++ = (hdrfuse_option){.key = HDRFUSE_OPTION_HEADROOM, .number = gains.headroom};
        if (gains.has_times)
            *next++ = (hdrfuse_option){.key = HDRFUSE_OPTION_TIMES, .pointer = gains.times};
    }
    listener to;
    *next = progress_option(env, progress, &to);

    hdrfuse_error error;
    hdrfuse_status status =
        hdrfuse_fuse_with(plan_of(plan), in.frames, label_plane ? &labels : NULL,
                          aligned ? &alignment : NULL, options, &out, &error);
    succeeded(env, status, &error);
}

static jint version(STATIC_METHOD) {
    (void)env;
    return hdrfuse_version();
}

static jstring cpu_level(STATIC_METHOD) { return (*env)->NewStringUTF(env, hdrfuse_cpu_level()); }

static const JNINativeMethod methods[] = {
    {"checkFrame", "(" TYPE(Frame) ")V", check_frame},
    {"selectExposures", "(" TYPE(Frame) "D[DDD)" TYPE(Selection), select_exposures},
    {"labelPixels", "(" TYPE(Frame) "II" TYPE(Plane) ")V", label_pixels},
    {"referenceFrame", "([" TYPE(Frame) ")I", reference_frame},
    {"align", "([" TYPE(Frame) "II" TYPE(Progress) "[D[I[I)I", align},
    {"createPlan", "(III" TYPE(Settings) ")J", create_plan},
    {"destroyPlan", "(J)V", destroy_plan},
    {"fuse",
     "(J[" TYPE(Frame) TYPE(Plane) TYPE(Alignment) "D" TYPE(Frame) TYPE(GainMap)
         TYPE(Progress) ")V",
     fuse},
    {"version", "()I", version},
    {"cpuLevel", "()Ljava/lang/String;", cpu_level},
};

/* Registering the methods makes a wrong name or signature fail as the library loads. */
JNIEXPORT jint JNI_OnLoad(JavaVM *vm, __attribute__((unused)) void *reserved) {
    JNIEnv *env = NULL;
    if ((*vm)->GetEnv(vm, (void **)&env, JNI_VERSION_1_6) != JNI_OK || !bind_classes(env))
        return JNI_ERR;
    jclass type = (*env)->FindClass(env, "org/hdrfuse/Native");
    if (!type || (*env)->RegisterNatives(env, type, methods, LENGTH(methods)) != JNI_OK)
        return JNI_ERR;
    return JNI_VERSION_1_6;
}
