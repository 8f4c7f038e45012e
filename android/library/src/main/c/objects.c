#include "objects.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>

/* Written while the library loads, and only read from then on. */
static struct { jfieldID buffer, row_stride, pixel_stride; } plane_ids;
static struct { jfieldID width, height, yuv, range, planes; } frame_ids;
static struct {
    jfieldID method, exact, lam, radius, eps, downsample, wrap, deghost, reference;
    jfieldID brightness, contrast, saturation, threads;
} settings_ids;
static struct { jfieldID reference, transforms, matches, common_area; } alignment_ids;
static struct { jfieldID width, height, plane, headroom, times; } gain_map_ids;
static jmethodID keep_going_id;

/* ---- Binding --------------------------------------------------------------------------------- */

typedef struct field {
    jfieldID *id;
    const char *name;
    const char *signature;
} field;

static const field plane_fields[] = {
    {&plane_ids.buffer, "buffer", "Ljava/nio/ByteBuffer;"},
    {&plane_ids.row_stride, "rowStride", "I"},
    {&plane_ids.pixel_stride, "pixelStride", "I"},
};

static const field frame_fields[] = {
    {&frame_ids.width, "width", "I"},
    {&frame_ids.height, "height", "I"},
    {&frame_ids.yuv, "yuv", "Z"},
    {&frame_ids.range, "range", "I"},
    {&frame_ids.planes, "planes", "[" TYPE(Plane)},
};

static const field settings_fields[] = {
    {&settings_ids.method, "method", "I"},
    {&settings_ids.exact, "exact", "Z"},
    {&settings_ids.lam, "lam", "D"},
    {&settings_ids.radius, "radius", "I"},
    {&settings_ids.eps, "eps", "D"},
    {&settings_ids.downsample, "downsample", "I"},
    {&settings_ids.wrap, "wrap", "I"},
    {&settings_ids.deghost, "deghost", "Z"},
    {&settings_ids.reference, "reference", "I"},
    {&settings_ids.brightness, "brightness", "D"},
    {&settings_ids.contrast, "contrast", "D"},
    {&settings_ids.saturation, "saturation", "D"},
    {&settings_ids.threads, "threads", "I"},
};

static const field alignment_fields[] = {
    {&alignment_ids.reference, "reference", "I"},
    {&alignment_ids.transforms, "transforms", "[D"},
    {&alignment_ids.matches, "matches", "[I"},
    {&alignment_ids.common_area, "commonArea", "[I"},
};

static const field gain_map_fields[] = {
    {&gain_map_ids.width, "width", "I"},         {&gain_map_ids.height, "height", "I"},
    {&gain_map_ids.plane, "plane", TYPE(Plane)}, {&gain_map_ids.headroom, "headroom", "D"},
    {&gain_map_ids.times, "times", "[D"},
};

static bool bind_fields(JNIEnv *env, const char *class_name, const field *fields, int count) {
    jclass type = (*env)->FindClass(env, class_name);
    if (!type)
        return false;
    for (int i = 0; i < count; i++) {
        *fields[i].id = (*env)->GetFieldID(env, type, fields[i].name, fields[i].signature);
        if (!*fields[i].id)
            return false;
    }
    return true;
}

static bool bind_progress(JNIEnv *env) {
    jclass type = (*env)->FindClass(env, "org/hdrfuse/Progress");
    keep_going_id = type ? (*env)->GetMethodID(env, type, "keepGoing", "(D)Z") : NULL;
    return keep_going_id != NULL;
}

bool bind_classes(JNIEnv *env) {
    return bind_progress(env) &&
           bind_fields(env, "org/hdrfuse/Plane", plane_fields, LENGTH(plane_fields)) &&
           bind_fields(env, "org/hdrfuse/Frame", frame_fields, LENGTH(frame_fields)) &&
           bind_fields(env, "org/hdrfuse/Settings", settings_fields, LENGTH(settings_fields)) &&
           bind_fields(env, "org/hdrfuse/Alignment", alignment_fields, LENGTH(alignment_fields)) &&
           bind_fields(env, "org/hdrfuse/GainMap", gain_map_fields, LENGTH(gain_map_fields));
}

/* ---- Exceptions ------------------------------------------------------------------------------ */

static const char *exception_for(hdrfuse_status status) {
    switch (status) {
    case HDRFUSE_ERROR_MEMORY:
        return "java/lang/OutOfMemoryError";
    case HDRFUSE_CANCELLED:
        return "java/util/concurrent/CancellationException";
    default:
        return "java/lang/IllegalArgumentException";
    }
}

bool succeeded(JNIEnv *env, hdrfuse_status status, const hdrfuse_error *error) {
    if ((*env)->ExceptionCheck(env))
        return false;
    if (status == HDRFUSE_OK)
        return true;
    jclass type = (*env)->FindClass(env, exception_for(status));
    if (type)
        (*env)->ThrowNew(env, type, error->message);
    return false;
}

__attribute__((format(printf, 2, 3))) static void reject(JNIEnv *env, const char *format, ...) {
    hdrfuse_error error;
    va_list values;
    va_start(values, format);
    (void)vsnprintf(error.message, sizeof error.message, format, values);
    va_end(values);
    succeeded(env, HDRFUSE_ERROR_ARGUMENT, &error);
}

/* ---- Progress -------------------------------------------------------------------------------- */

static int report(void *context, double done) {
    const listener *to = context;
    JNIEnv *env = to->env;
    bool keep_going = (*env)->CallBooleanMethod(env, to->progress, keep_going_id, done);
    return (*env)->ExceptionCheck(env) || !keep_going;
}

hdrfuse_option progress_option(JNIEnv *env, jobject progress, listener *to) {
    *to = (listener){env, progress, {report, to}};
    return (hdrfuse_option){.key = progress ? HDRFUSE_OPTION_PROGRESS : HDRFUSE_OPTION_END,
                            .pointer = &to->callback};
}

/* ---- Arrays and pixels ----------------------------------------------------------------------- */

static bool read_doubles(JNIEnv *env, jdoubleArray array, const char *name, int count,
                         double *out) {
    jsize length = (*env)->GetArrayLength(env, array);
    if (length != count) {
        reject(env, "%s must have %d values, not %d", name, count, length);
        return false;
    }
    (*env)->GetDoubleArrayRegion(env, array, 0, count, out);
    return true;
}

bool read_plane(JNIEnv *env, jobject plane, const char *name, int width, int height,
                hdrfuse_plane *out) {
    jobject buffer = (*env)->GetObjectField(env, plane, plane_ids.buffer);
    int64_t capacity = (*env)->GetDirectBufferCapacity(env, buffer);
    out->data = (*env)->GetDirectBufferAddress(env, buffer);
    out->row_stride = (*env)->GetIntField(env, plane, plane_ids.row_stride);
    out->pixel_stride = (*env)->GetIntField(env, plane, plane_ids.pixel_stride);
    (*env)->DeleteLocalRef(env, buffer);

    /* A camera's last row ends with its last sample, short of the row stride. */
    int64_t row_span = (int64_t)(width - 1) * out->pixel_stride + 1;
    int64_t span = (int64_t)(height - 1) * out->row_stride + row_span;
    if (!out->data || capacity < span) {
        reject(env, "the %s plane needs %lld bytes, but its buffer has %lld", name, (long long)span,
               (long long)capacity);
        return false;
    }
    if (height > 1 && out->row_stride < row_span) {
        reject(env, "the %s plane's row stride of %td is less than a row's %lld bytes", name,
               out->row_stride, (long long)row_span);
        return false;
    }
    return true;
}

static bool read_channel(JNIEnv *env, jobjectArray planes, int index, hdrfuse_image *image) {
    static const char *const yuv_names[] = {"Y", "Cb", "Cr"};
    static const char *const rgba_names[] = {"red", "green", "blue", "alpha"};
    bool yuv = image->model == HDRFUSE_MODEL_YUV420;
    const char *name = (yuv ? yuv_names : rgba_names)[index];
    int step = yuv && index > 0 ? 2 : 1;

    jobject plane = (*env)->GetObjectArrayElement(env, planes, index);
    if (!plane) {
        reject(env, "the %s plane is null", name);
        return false;
    }
    bool ok =
        read_plane(env, plane, name, (image->width - 1) / step + 1, (image->height - 1) / step + 1,
                   index < 3 ? &image->planes[index] : &image->alpha);
    (*env)->DeleteLocalRef(env, plane);
    return ok;
}

bool read_frame(JNIEnv *env, jobject frame, hdrfuse_image *out) {
    bool yuv = (*env)->GetBooleanField(env, frame, frame_ids.yuv);
    *out = (hdrfuse_image){
        .width = (*env)->GetIntField(env, frame, frame_ids.width),
        .height = (*env)->GetIntField(env, frame, frame_ids.height),
        .model = yuv ? HDRFUSE_MODEL_YUV420 : HDRFUSE_MODEL_RGB,
        .sample = HDRFUSE_U8,
        .range = (hdrfuse_range)(*env)->GetIntField(env, frame, frame_ids.range),
    };
    if (out->width < 1 || out->height < 1) {
        reject(env, "a frame's size must be positive, not %dx%d", out->width, out->height);
        return false;
    }
    jobjectArray planes = (*env)->GetObjectField(env, frame, frame_ids.planes);
    bool ok = true;
    for (int i = 0; ok && i < (yuv ? 3 : 4); i++)
        ok = read_channel(env, planes, i, out);
    (*env)->DeleteLocalRef(env, planes);
    return ok;
}

bool read_bracket(JNIEnv *env, jobjectArray frames, bracket *out) {
    out->count = (*env)->GetArrayLength(env, frames);
    if (out->count < 1 || out->count > HDRFUSE_MAX_FRAMES) {
        reject(env, "there must be 1 to %d frames, not %d", HDRFUSE_MAX_FRAMES, out->count);
        return false;
    }
    bool ok = true;
    for (int i = 0; ok && i < out->count; i++) {
        jobject frame = (*env)->GetObjectArrayElement(env, frames, i);
        ok = read_frame(env, frame, &out->frames[i]);
        (*env)->DeleteLocalRef(env, frame);
    }
    return ok;
}

bool read_gain_map(JNIEnv *env, jobject map, int count, gain_map *out) {
    hdrfuse_image *image = &out->image;
    *image = (hdrfuse_image){
        .width = (*env)->GetIntField(env, map, gain_map_ids.width),
        .height = (*env)->GetIntField(env, map, gain_map_ids.height),
        .model = HDRFUSE_MODEL_GREY,
        .sample = HDRFUSE_U8,
    };
    jobject plane = (*env)->GetObjectField(env, map, gain_map_ids.plane);
    jdoubleArray times = (*env)->GetObjectField(env, map, gain_map_ids.times);
    out->headroom = (*env)->GetDoubleField(env, map, gain_map_ids.headroom);
    out->has_times = times != NULL;
    return read_plane(env, plane, "gain map", image->width, image->height, &image->planes[0]) &&
           (!times || read_doubles(env, times, "times", count, out->times));
}

/* ---- Settings and alignment ------------------------------------------------------------------ */

hdrfuse_settings read_settings(JNIEnv *env, jobject settings) {
    return (hdrfuse_settings){
        .method = (hdrfuse_method)(*env)->GetIntField(env, settings, settings_ids.method),
        .exact = (*env)->GetBooleanField(env, settings, settings_ids.exact),
        .lam = (*env)->GetDoubleField(env, settings, settings_ids.lam),
        .radius = (*env)->GetIntField(env, settings, settings_ids.radius),
        .eps = (*env)->GetDoubleField(env, settings, settings_ids.eps),
        .downsample = (*env)->GetIntField(env, settings, settings_ids.downsample),
        .wrap = (hdrfuse_wrap)(*env)->GetIntField(env, settings, settings_ids.wrap),
        .deghost = (*env)->GetBooleanField(env, settings, settings_ids.deghost),
        .reference = (*env)->GetIntField(env, settings, settings_ids.reference),
        .brightness = (*env)->GetDoubleField(env, settings, settings_ids.brightness),
        .contrast = (*env)->GetDoubleField(env, settings, settings_ids.contrast),
        .saturation = (*env)->GetDoubleField(env, settings, settings_ids.saturation),
        .threads = (*env)->GetIntField(env, settings, settings_ids.threads),
    };
}

_Static_assert(sizeof(hdrfuse_match) == sizeof(jint), "matches are copied as an int[]");

/* Alignment.java sizes the arrays for `count` frames, so no copy in these two can throw. */
void read_alignment(JNIEnv *env, jobject alignment, int count, hdrfuse_alignment *out) {
    jdoubleArray transforms = (*env)->GetObjectField(env, alignment, alignment_ids.transforms);
    jintArray matches = (*env)->GetObjectField(env, alignment, alignment_ids.matches);
    jintArray common_area = (*env)->GetObjectField(env, alignment, alignment_ids.common_area);
    out->reference = (*env)->GetIntField(env, alignment, alignment_ids.reference);
    (*env)->GetDoubleArrayRegion(env, transforms, 0, count * 9, (jdouble *)out->transforms);
    (*env)->GetIntArrayRegion(env, matches, 0, count, (jint *)out->matches);
    (*env)->GetIntArrayRegion(env, common_area, 0, LENGTH(out->common_area), out->common_area);
}

void write_alignment(JNIEnv *env, const hdrfuse_alignment *alignment, int count,
                     jdoubleArray transforms, jintArray matches, jintArray common_area) {
    (*env)->SetDoubleArrayRegion(env, transforms, 0, count * 9,
                                 (const jdouble *)alignment->transforms);
    (*env)->SetIntArrayRegion(env, matches, 0, count, (const jint *)alignment->matches);
    (*env)->SetIntArrayRegion(env, common_area, 0, LENGTH(alignment->common_area),
                              alignment->common_area);
}

/* ---- Exposure selection ---------------------------------------------------------------------- */

bool read_response(JNIEnv *env, jdoubleArray response, hdrfuse_response *out) {
    return read_doubles(env, response, "response", LENGTH(out->log_exposure), out->log_exposure);
}

static jobject construct(JNIEnv *env, const char *class_name, const char *signature, ...) {
    jclass type = (*env)->FindClass(env, class_name);
    jmethodID constructor = type ? (*env)->GetMethodID(env, type, "<init>", signature) : NULL;
    if (!constructor)
        return NULL;
    va_list arguments;
    va_start(arguments, signature);
    jobject object = (*env)->NewObjectV(env, type, constructor, arguments);
    va_end(arguments);
    return object;
}

static jdoubleArray new_triple(JNIEnv *env, const double values[3]) {
    jdoubleArray array = (*env)->NewDoubleArray(env, 3);
    if (array)
        (*env)->SetDoubleArrayRegion(env, array, 0, 3, values);
    return array;
}

static jobject new_clusters(JNIEnv *env, const hdrfuse_clusters *clusters) {
    jdoubleArray means = new_triple(env, clusters->mean);
    jdoubleArray shares = means ? new_triple(env, clusters->share) : NULL;
    if (!shares)
        return NULL;
    return construct(env, "org/hdrfuse/Clusters", "(II[D[D)V", clusters->normal_from,
                     clusters->bright_from, means, shares);
}

jobject new_selection(JNIEnv *env, const hdrfuse_selection *selection) {
    jobject clusters = new_clusters(env, &selection->clusters);
    jintArray clamped = clusters ? (*env)->NewIntArray(env, 3) : NULL;
    if (!clamped)
        return NULL;
    (*env)->SetIntArrayRegion(env, clamped, 0, 3, selection->clamped);
    return construct(env, "org/hdrfuse/Selection", "(DDD[IZ" TYPE(Clusters) ")V", selection->under,
                     selection->normal, selection->over, clamped, selection->needs_bracket != 0,
                     clusters);
}
