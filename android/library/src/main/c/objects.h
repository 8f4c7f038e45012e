/* Converts between the library's Java objects and the core's structs.
 *
 * A function that returns false or NULL has left a Java exception pending.
 */
#ifndef HDRFUSE_JNI_OBJECTS_H
#define HDRFUSE_JNI_OBJECTS_H

#include <jni.h>
#include <stdbool.h>

#include "hdrfuse.h"

#define LENGTH(array) ((jsize)(sizeof(array) / sizeof((array)[0])))

/* The signature of one of the library's classes. */
#define TYPE(name) "Lorg/hdrfuse/" #name ";"

typedef struct bracket {
    hdrfuse_image frames[HDRFUSE_MAX_FRAMES];
    int count;
} bracket;

typedef struct gain_map {
    hdrfuse_image image;
    double headroom;
    bool has_times;
    double times[HDRFUSE_MAX_FRAMES];
} gain_map;

/* A Java Progress, which the core calls through `callback`. */
typedef struct listener {
    JNIEnv *env;
    jobject progress;
    hdrfuse_progress callback;
} listener;

/* Looks up the classes' members. It comes first, and runs once. */
bool bind_classes(JNIEnv *env);

/* Throws the exception for any status but HDRFUSE_OK, unless a Progress has thrown its own. */
bool succeeded(JNIEnv *env, hdrfuse_status status, const hdrfuse_error *error);

/* These four make sure that every sample lies inside its buffer. */
bool read_plane(JNIEnv *env, jobject plane, const char *name, int width, int height,
                hdrfuse_plane *out);
bool read_frame(JNIEnv *env, jobject frame, hdrfuse_image *out);
bool read_bracket(JNIEnv *env, jobjectArray frames, bracket *out);
bool read_gain_map(JNIEnv *env, jobject map, int count, gain_map *out);

bool read_response(JNIEnv *env, jdoubleArray response, hdrfuse_response *out);
hdrfuse_settings read_settings(JNIEnv *env, jobject settings);
void read_alignment(JNIEnv *env, jobject alignment, int count, hdrfuse_alignment *out);

/* Returns the option that reports to `progress` for as long as `to` lives. A null `progress` gives
 * the end of a list. */
hdrfuse_option progress_option(JNIEnv *env, jobject progress, listener *to);

void write_alignment(JNIEnv *env, const hdrfuse_alignment *alignment, int count,
                     jdoubleArray transforms, jintArray matches, jintArray common_area);
jobject new_selection(JNIEnv *env, const hdrfuse_selection *selection);

#endif
