#include "bracket/bracket.h"

hf_bracket hf_bracket_of(hf_run *run, const hdrfuse_image *images, int count,
                         const hdrfuse_alignment *alignment, int reference, hdrfuse_wrap wrap) {
    const hf_source *given = hf_sources_of(run, images, count);
    hf_bracket bracket = {.width = images->width,
                          .height = images->height,
                          .wrap = wrap,
                          .level = run->level,
                          .order = hf_order_frames(run, given, count)};
    bracket.frames = hf_alloc(run, count, sizeof(hf_source));
    for (int rank = 0; rank < bracket.order.count; rank++) {
        const int index = bracket.order.index[rank];
        hf_source *frame = &bracket.frames[rank];
        *frame = given[index];
        hf_drop_opaque_alpha(run, frame);
        if (alignment && alignment->matches[index] == HDRFUSE_MATCH_MOVED)
            frame->transform = alignment->transforms[index];
        if (index == (alignment ? alignment->reference : reference))
            bracket.order.reference = rank;
        if (images[index].model != HDRFUSE_MODEL_GREY)
            bracket.channels = HF_COLOUR;
        bracket.deep |= images[index].sample != HDRFUSE_U8;
        bracket.has_gaps |= frame->transform || frame->format.image.alpha.data;
    }
    return bracket;
}

hf_members hf_all_members(const hf_bracket *bracket) {
    hf_members members = {.count = bracket->order.count};
    for (int frame = 0; frame < members.count; frame++)
        members.frames[frame] = frame;
    return members;
}
