#include "core/filter.h"

#include "nmea/pattern.h"

#include <string.h>

/* The index of the first pattern that fits, or their count. */
HOT static size_t first_fit(const struct patterns *patterns, const struct sentence *sentence)
{
    size_t i = 0;
    while (i < patterns->count &&
           !pattern_glob((struct field){patterns->text[i], strlen(patterns->text[i])},
                         sentence_field(sentence, 0)))
        i++;
    return i;
}

HOT bool filter_allows(const struct output_settings *settings, const struct sentence *sentence)
{
    const struct patterns *allow = &settings->allow, *deny = &settings->deny;
    return first_fit(deny, sentence) == deny->count &&
           (allow->count == 0 || first_fit(allow, sentence) < allow->count);
}

static struct limited_kind *entry_for(struct filter *filter, uint32_t kind)
{
    struct limited_kind *soonest = filter->kinds;

    for (struct limited_kind *entry = filter->kinds; entry < filter->kinds + filter->count;
         entry++) {
        if (entry->kind == kind)
            return entry;
        if (entry->due_ms < soonest->due_ms)
            soonest = entry;
    }
    if (filter->count < LIMITED_KINDS_MAX)
        soonest = &filter->kinds[filter->count++];
    *soonest = (struct limited_kind){kind, 0};
    return soonest;
}

HOT bool filter_is_due(struct filter *filter, const struct output_settings *settings,
                       const struct sentence *sentence, struct digest digest, uint64_t now_ms)
{
    size_t limit = first_fit(&settings->limit, sentence);
    if (limit == settings->limit.count || digest.traits & TRAIT_ALARM)
        return true;

    uint64_t interval_ms = settings->limit_interval_ms[limit];
    struct limited_kind *entry = entry_for(filter, digest.kind);
    /* Without some slack, jitter would halve a source that runs just at the limit. */
    if (now_ms + interval_ms / 8 < entry->due_ms)
        return false;
    entry->due_ms = MAX(entry->due_ms, now_ms - MIN(now_ms, interval_ms / 8)) + interval_ms;
    return true;
}
